import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.special import ndtri

import reliab
from reliab.errors import InputError
from reliab.methods.problem import Problem, margin_of
from reliab.probability.fitting.fit import fit
from reliab.spec.load import load_job
from tests.helpers import ROOT, job, normal

COUPONS = [394, 378, 380, 357, 424, 408, 382, 409]
LOGS = np.log(COUPONS)
LOG_LAW = stats.t(7, LOGS.mean(), LOGS.std(ddof=1) * np.sqrt(9 / 8))
KSI = 6.894757293168
FILE = {"file": "tests.csv", "column": "yield"}


def measured(data, expression="R - 300", method="form", tables=None, **keys):
    variables = {"R": {"distribution": "lognormal", "data": data, **keys}}
    return job(expression, variables, method, **(tables or {}))


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(*cells, header="heat,yield (MPa)"):
    rows = (f"H{number},{cell}\n" for number, cell in enumerate(cells))
    Path("tests.csv").write_text(f"{header}\n{''.join(rows)}", encoding="utf-8")


def exact(load):
    """Against a Gumbel stress with a COV of 12%, by quadrature."""
    u, scale = np.linspace(-9, 9, 1801), 0.12 * load * np.sqrt(6) / np.pi
    stress = stats.gumbel_r(load - np.euler_gamma * scale, scale).isf(stats.norm.sf(u).clip(0, 1))
    return -ndtri(LOG_LAW.cdf(np.log(stress.clip(1))) @ stats.norm.pdf(u) * 0.01)


def test_eight_coupons_give_the_index_of_students_law_without_a_warning():
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        result = reliab.run(ROOT / "tests/cli/data/measured.toml")
    assert exact(200) == pytest.approx(3.81, abs=0.005)
    assert result.status == 0
    assert result.beta.item() == pytest.approx(3.81, abs=0.015)  # Three standard errors.


def test_a_large_sweep_is_right_and_runs_as_a_recorded_program():
    loads = np.linspace(150, 300, 2500)
    source = measured(COUPONS, "R - S", "auto", {"sweep": {"load": loads}})
    source["variables"]["S"] = {"distribution": "gumbel", "mean": "load", "cov": 0.12}
    result = reliab.run(source)
    assert (result.status == 0).all()
    assert result.beta.values[::250] == pytest.approx([*map(exact, loads[::250])], abs=0.045)
    problem = Problem.of(lambda x: x, {"x": fit("weibull", np.array(COUPONS, float)).distribution})
    assert problem._record(margin_of, [np.zeros((1, 9))], 1, 0)
    assert problem._record(Problem.linearise, [np.zeros((1, 9))], 1, 0)


@pytest.mark.parametrize(
    "data",
    [
        COUPONS,
        np.array(COUPONS),
        pd.Series(COUPONS, index=range(10, 18)),
        pd.Series(np.array(COUPONS) / KSI, name="Yield (ksi)"),
        [f"{value / KSI} ksi" for value in COUPONS],
        {"values": pd.Series(COUPONS) / KSI, "unit": "ksi"},
        FILE,
        {"file": "tests.csv"},
        {"file": "tests.csv", "column": "YIELD (ksi)", "unit": "ksi"},
    ],
)
@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
def test_every_source_gives_the_same_variable(data):
    write(*np.array(COUPONS) / KSI, header="heat,Yield [ksi]")
    expected = -ndtri(LOG_LAW.cdf(np.log(300)))
    assert reliab.run(measured(data)).beta.item() == pytest.approx(expected, abs=1e-4)


def test_units_are_followed():
    write(*COUPONS, header="heat,yield (ksi)")
    assert "has no unit" in " ".join(load_job(measured(FILE, "R - S", tables=_s(300))).notes)
    write(*COUPONS)
    with pytest.raises(InputError, match="mixes a quantity in MPa with a quantity in mm"):
        load_job(measured(FILE, "R - S", tables=_s("3 mm")))


def _s(value):
    return {"parameters": {"S": value}}


def test_editing_the_file_makes_another_job():
    write(*COUPONS)
    first = load_job(measured(FILE)).fingerprint
    assert load_job(measured(FILE)).fingerprint == first
    write(*COUPONS, 390)
    assert load_job(measured(FILE)).fingerprint != first


@pytest.mark.parametrize("size", [3, 8])
def test_partial_factors_refer_to_the_mean_of_the_sample(size):
    result = reliab.run(measured(COUPONS[:size]))
    assert result.design_point.item() == pytest.approx(300)
    keep = {"output": {"keep": ["partial_factor"]}}
    for keys, nominal in (
        ({}, np.mean(COUPONS[:size])),
        ({"at_least": 100}, np.mean(COUPONS[:size])),
        ({"nominal": 355}, 355),
    ):
        found = reliab.run(measured(COUPONS[:size], tables=keep, **keys)).partial_factor.item()
        assert found == pytest.approx(300 / nominal, rel=1e-4)


def test_a_correlation_is_that_of_the_ordinary_fit():
    """For a lognormal and a normal variable, the normals' is rho·V/√ln(1 + V²)."""
    source = measured(
        COUPONS, "R - S", tables={"correlation": [{"between": ["R", "S"], "rho": 0.5}]}
    )
    source["variables"]["S"] = normal(250, 30)
    cov = np.std(COUPONS, ddof=1) / np.mean(COUPONS)
    rho, u = 0.5 * cov / np.sqrt(np.log1p(cov**2)), np.linspace(-7, 7, 14001)
    strength = np.exp(LOG_LAW.ppf(stats.norm.cdf(u)))
    across = ((strength - 250) / 30 - rho * u) / np.sqrt(1 - rho**2)
    assert reliab.run(source).beta.item() == pytest.approx(np.hypot(u, across).min(), abs=1e-3)


@pytest.mark.parametrize(
    ("data", "keys", "words"),
    [
        ([], {}, "data has 0 measurements, but a fit needs at least 3"),
        ([1, 2], {}, "data has 2 measurements"),
        ([1, 2, 3, 4], {"distribution": "gev"}, "needs at least 5"),
        ([5, 5, 5, 5], {}, "constant value 5"),
        ([0.3, 0.1 + 0.2, 0.3], {"distribution": "normal"}, "constant value 0.3"),
        ([1, -2, 3], {}, r"data\[2\] is -2, but this lognormal variable can only be above 0"),
        ([0.1, 0.5, 1], {"distribution": "beta"}, r"data\[3\] is 1, .* below 1"),
        ([1, 2, 3], {"location": 1}, r"data\[1\] is 1, .* above 1"),
        ([1, "n/a", 3], {}, r'data\[2\] is "n/a", but it must be a number'),
        ([1, True, 3], {}, r"data\[2\] is true"),
        ([[1, 2], [3, 4]], {}, r"data\[1\] is \[1, 2\]"),
        (pd.Series([1, None, 3]), {}, r"data\[2\] is NaN, but it must be finite"),
        (["1 mm", 2, "3 mm"], {}, r"data\[2\] is 2, but it must be a quantity in mm"),
        ([1e200, 2e200, 3e200], {}, "need another unit"),
        ("tests.csv", {}, "must be a list of measurements, or a table"),
        ({"column": "yield"}, {}, "needs either file and column, or values"),
        ({"file": "tests.csv", "colum": "yield"}, {}, 'Did you mean "column"'),
        ({"file": "lost.csv"}, {}, 'data.file "lost.csv"'),
        (FILE | {"column": "yeild"}, {}, 'no column "yeild". It has "heat", "yield'),
        (FILE | {"column": "yield (ksi)"}, {}, "no column"),
        (FILE | {"unit": "ksi"}, {}, "differs from the header's MPa"),
        (COUPONS, {"cov": 0.1}, "R.cov cannot be given with data"),
        (COUPONS, {"bias": 1.1}, "R.bias cannot be given with data"),
        (COUPONS, {"location": "2 * 3"}, "beside data it must be a number"),
        (COUPONS, {"distribution": ""}, "distribution is missing"),
        (COUPONS, {"distribution": "lognormel"}, 'Did you mean "lognormal"'),
        (COUPONS, {"distribution": "discrete"}, 'cannot be fitted by "discrete"'),
        (COUPONS, {"distribution": "poisson"}, 'cannot be fitted by "poisson"'),
        (COUPONS, {"distribution": "levy_stable"}, "quantiles have no formula"),
        (COUPONS, {"distribution": "expon", "loc": 500}, "values that this family cannot take"),
    ],
)
def test_bad_data_is_refused(data, keys, words):
    write(*COUPONS)
    with pytest.raises(InputError, match=words):
        load_job(measured(data, **keys))


@pytest.mark.parametrize(("cell", "held"), [("", "empty"), ("39o", '"39o"'), ("0", '"0"')])
def test_a_bad_cell_is_named_by_its_row_and_column(cell, held):
    write(394, 378, cell, 380)
    with pytest.raises(InputError, match=rf'"tests.csv": row 4, column yield \(MPa\) is {held}'):
        load_job(measured(FILE))


def test_warnings_of_a_slip_in_the_data_and_of_a_method_that_makes_no_allowance():
    assert "fits a lognormal distribution poorly" in load_job(measured([*COUPONS, 3940])).notes[0]
    assert "no allowance" in load_job(measured(COUPONS, method="mean_value")).notes[0]
