"""Variables by return periods, fractiles and tables of exceedance."""

import numpy as np
import pytest
from scipy import stats

import reliab
from reliab.spec.load import load_job
from tests.helpers import job, meaning, normal, solved

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

# Each metre is ten times as rare, so P(level > x) = 10^(1 − x).
DECADES = {"distribution": "table", "values": [1, 2, 3, 4], "exceedance": [1, 0.1, 0.01, 0.001]}


def gumbel(**keys):
    return {"distribution": "gumbel", **keys}


def test_swept_return_value_with_units_is_exceeded_once_in_its_period():
    load = gumbel(return_period=[100, 10], return_value=["top", "1 kN"])
    result = solved("top - S", {"S": load}, sweep={"top": ["1.2 kN", "2 kN", "0.9 kN"]})
    assert result.pf[:2].values == pytest.approx(0.01, rel=1e-5)
    assert meaning(result.status[2]) == "invalid_input"


def test_characteristic_value_and_cov():
    strength = {"distribution": "lognormal", "fractile": "5 %", "fractile_value": 355, "cov": 0.07}
    result = solved("R - 300", {"R": strength})
    expected = stats.norm.isf(0.05) + np.log(355 / 300) / np.sqrt(np.log1p(0.07**2))
    assert result.beta == pytest.approx(expected, abs=1e-5)


def test_annual_values_and_a_lifetime():
    load = gumbel(return_period=[10, 100], return_value=[120, 165], largest_of=50)
    assert solved("165 - S", {"S": load}).pf == pytest.approx(1 - 0.99**50, rel=1e-5)


@pytest.mark.parametrize(
    ("variable", "tail"),
    [
        (DECADES | {"values": ["1 + k", "2 + k", "3 + k", "4 + k"]}, lambda k: 10 ** (k - 2.5)),
        (
            {"distribution": "weibull", "fractile": [0.5, 0.99], "fractile_value": ["1 + k", 3.5]},
            lambda k: 0.01 + 0 * k,
        ),
    ],
)
def test_large_sweep_of_the_entries(variable, tail):
    k = np.linspace(-0.4, 1.4, 2500)
    result = solved("3.5 - S", {"S": variable}, "auto", sweep={"k": k})
    assert (result.status == 0).all()
    assert result.pf.values == pytest.approx(tail(k), rel=0.01)


@pytest.mark.parametrize("method", ["form", "auto", "monte_carlo", "directional"])
def test_failure_beyond_the_table_is_flagged_and_extrapolated(method):
    result = solved("crest - level", {"level": DECADES}, method, sweep={"crest": [3.5, 4.5]})
    assert [meaning(each) for each in result.status] == ["ok", "beyond_table"]
    assert result.pf.values == pytest.approx([10**-2.5, 10**-3.5], rel=0.15)


def test_failure_below_the_table_is_flagged_too():
    upper = DECADES | {"values": [2, 3, 4], "exceedance": [0.1, 0.01, 0.001]}
    result = solved("level - 1.01", {"level": upper})
    assert meaning(result.status) == "beyond_table"
    assert result.pf == pytest.approx(1 - 10**-0.01, rel=1e-4)


def test_table_is_flagged_without_a_design_point():
    variables = {"level": DECADES, "n": {"distribution": "bernoulli", "p": 0.5}}
    result = solved("crest - level - 0.1 * n", variables, "auto", sweep={"crest": [3, 5]})
    assert [meaning(each) for each in result.status] == ["ok", "beyond_table"]


def test_root_beyond_the_table_is_unreliable():
    iso = {"solve_for": "crest", "target_beta": [2.8, 3.5]}
    result = solved("crest - level", {"level": DECADES}, sweep={"crest": [2, 6]}, iso_safety=iso)
    assert [meaning(each) for each in result.iso_status] == ["ok", "unreliable_beta"]
    assert result.iso_crest[0] == pytest.approx(1 - np.log10(stats.norm.sf(2.8)), abs=0.005)


def test_report_names_the_flag(cli, tmp_path):
    source = job("crest - level", {"level": DECADES}, sweep={"crest": [3.5, 4.5]})
    reliab.run(source, tmp_path / "levee.zarr")
    assert "beyond" in cli("show", "levee.zarr")[1]


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        (gumbel(return_period=[10, 100]), "return_value is missing"),
        (gumbel(return_period=[10, 100], return_value=[1, 2, 3]), "has 3 entries and .* has 2"),
        (gumbel(return_period=[1, 100], return_value=[1, 2]), r"is \[1, 100\], but each must be"),
        (gumbel(return_period=[10, 100], return_value=[2, 1]), "must rise with their return"),
        (gumbel(return_period=[10, 10], return_value=[1, 2]), "must all differ"),
        (gumbel(return_period=["10 year", 100], return_value=[1, 2]), "must be a pure number"),
        (gumbel(return_period=[10, 100], return_value=["1 m", "2 s"]), "mixes"),
        (gumbel(return_period=[2, 5, 9], return_value=[1, 2, 3]), '2 with no other.*"table"'),
        (gumbel(return_period=100, return_value=5), "takes 1 with cov; or 1 with std"),
        (gumbel(return_period=100, return_value=5, mean=9), "is impossible"),
        (gumbel(fractile=[5, 95], fractile_value=[1, 2]), "such as 0.05 for 5%"),
        (gumbel(fractile=[], fractile_value=[]), "too few entries"),
        (gumbel(fractile=[0.1, True], fractile_value=[1, 2]), r"S\.fractile\[2\] is true"),
        (gumbel(mean=1, std=1, values=[1, 2]), "gives values, mean, std, but a gumbel"),
        (gumbel(mean=1, std=1, largest_of=0), "largest_of is 0, but it must be positive"),
        ({"distribution": "beta", "fractile": 0.5, "fractile_value": 1}, "cannot describe a beta"),
        (DECADES | {"values": [1, 3, 2, 4]}, "each must be above the one before"),
        (DECADES | {"exceedance": [0.1, 0.5, 0.9, 1]}, "each must be below the one before"),
        (DECADES | {"exceedance": [1, 0.5, 0.1, 0]}, "use at_most"),
        (DECADES | {"values": [1], "exceedance": [1]}, "at least two"),
        (DECADES | {"values": [1, 2, 3, "R"]}, r"values\[4\] depends on .* cannot be random"),
        ({"distribution": "table", "values": [1, 2]}, "takes values, exceedance"),
        ({"distribution": "discrete", "values": [1, 2], "probabilities": [1, 1]}, "add up to 1"),
        ({"distribution": "discrete", "values": [1, 2], "probabilities": [2, -1]}, "negative"),
        ({"distribution": "scipy.poisson", "mu": -1}, "is impossible"),
        ({"distribution": "lognormal", "mean": 1, "std": 1, "location": 2}, "above location"),
        ({"distribution": "gev", "mean": 1, "std": 1, "shape": 0.6}, "no standard deviation"),
        ({"distribution": "zzz"}, "table, discrete, scipy.NAME"),
    ],
)
def test_bad_input(variable, message):
    with pytest.raises(reliab.InputError, match=message):
        load_job(job("R - S", {"R": normal(9, 1), "S": variable}, "auto"))


def test_rows_give_the_entries_and_an_impossible_row_names_its_cause():
    sites = [{"name": "a", "x100": 165}, {"name": "b", "x100": 100}]
    load = gumbel(return_period=[10, 100], return_value=[120, "x100"])
    variables = {"S": load, "R": normal("165 + 0 * S", "1e-9 * x100")}
    result = solved("R - S", variables, sweep={"site": sites})
    assert result.pf[0] == pytest.approx(0.01, rel=1e-5)
    sentences = result.broken_limit.limits.splitlines()
    assert "must rise with their return" in sentences[result.broken_limit[1, 0].item() - 1]
