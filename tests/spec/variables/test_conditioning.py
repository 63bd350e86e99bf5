"""Variables that depend on others. A chain of normal ones has a closed form."""

import pickle
import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import reliab
from reliab.methods.problem import Problem
from reliab.spec.load import load_job
from reliab.studies.solving.designs import Designs
from tests.helpers import column_at, job, lognormal, meaning, normal, solved

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

# C = 3 + 2·A + 1.5·u2 + 2·u3, so R − C has a mean of r − 23 and a variance of 9 + 16 + 2.25 + 4.
CHAIN = {
    "C": normal("B + 3", 2),
    "R": normal("r", 3),
    "B": normal("doubled", 1.5),
    "A": normal(10, 2),
}
SPREAD = np.sqrt(31.25)


def chain(method="form", r=(35, 40), **tables):
    tables = {"sweep": {"r": list(r)}, "parameters": {"doubled": "2 * A"}} | tables
    return job("R - C", CHAIN, method, **tables)


@pytest.mark.parametrize(
    ("method", "tolerance"),
    [("form", 1e-5), ("sorm", 1e-3), ("line_sampling", 0.01)]
    + [(name, 0.07) for name in ("auto", "monte_carlo", "subset", "directional")],
)
def test_chain_of_normals_in_any_order(method, tolerance):
    result = reliab.run(chain(method))
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx(np.array([12, 17]) / SPREAD, abs=tolerance)


def test_design_point_and_partial_factors():
    result = reliab.run(chain(output={"keep": ["alpha", "design_point", "partial_factor"]}))
    at = result.sel(r=40, variable=["A", "B", "C", "R"])
    assert at.alpha.values == pytest.approx(np.array([4, 1.5, 2, -3]) / SPREAD, abs=1e-4)
    means = np.array([10, 20, 23, 40])
    point = means + 17 / 31.25 * np.array([8, 18.25, 22.25, -9])  # Covariances with C − R.
    assert at.design_point.values == pytest.approx(point, abs=1e-3)
    assert at.partial_factor.values == pytest.approx(point / means, abs=1e-4)


def test_iso_safety_solves_for_a_dimension_that_acts_through_two_generations():
    variables = CHAIN | {"A": normal("a", 2), "R": normal(40, 3)}
    tables = {"sweep": {"a": [5, 10, 15]}, "parameters": {"doubled": "2 * A"}}
    result = solved("R - C", variables, iso_safety={"solve_for": "a", "target_beta": 3}, **tables)
    assert result.iso_a.item() == pytest.approx((37 - 3 * SPREAD) / 2, abs=0.005)


def test_parent_can_be_correlated_and_a_child_can_have_no_scatter():
    variables = {"R": normal(40, 3), "A": normal(10, 2), "B": normal("2 * A", 0)}
    result = solved("R - B", variables, correlation={"between": ["R", "A"], "rho": 0.5})
    assert result.beta == pytest.approx(20 / np.sqrt(9 + 16 - 12), abs=1e-5)


def test_system():
    source = chain()
    source["limit_state"] = {"system": "series", "components": {"a": "R - C", "b": "17 - A"}}
    rho = 4 / SPREAD
    safe = stats.multivariate_normal(cov=[[1, rho], [rho, 1]]).cdf([17 / SPREAD, 3.5])
    assert reliab.run(source).beta[1] == pytest.approx(stats.norm.ppf(safe), abs=0.005)


def test_large_sweep_is_recorded_and_right():
    r = np.linspace(30, 50, 3000)
    result = reliab.run(chain("auto", r))
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx((r - 23) / SPREAD, abs=0.01)


@pytest.mark.parametrize(
    ("child", "recorded"),
    [
        (lognormal("k * A", "0.1 + 0.01 * A"), True),
        ({"distribution": "gumbel", "mean": "k * A", "std": "A - 6"}, True),
        ({"distribution": "gev", "location": "k * A", "scale": 2, "shape": "A / 100"}, True),
        ({"distribution": "weibull", "mean": "k * A", "cov": 0.2}, False),
        (normal("k * A", 4) | {"at_least": "A / 2", "largest_of": "A"}, False),
    ],
)
def test_gradient_is_that_of_the_margin_on_either_path(child, recorded):
    loaded = load_job(job("60 - A - B", {"A": normal(10, 1), "B": child}, sweep={"k": [1, 2]}))
    problem = Designs(pickle.loads(pickle.dumps(loaded)), {"k": np.r_[1.0, 2]}, 2, print).problem
    u = np.array([[0.5, -1.0], [2.0, 0.3]])
    steps = 1e-5 * np.eye(2)[..., None]
    expected = [(problem.margin(u + step) - problem.margin(u - step)) / 2e-5 for step in steps]
    for each in (problem, replace(problem, compiled=True)):
        assert each.run(Problem.linearise, u)[1] == pytest.approx(np.array(expected), rel=1e-4)
    program = problem._record(Problem.linearise, [u, *problem._arrays], 1, 0)
    assert (program is not None) == recorded


def test_swept_monte_carlo_with_a_truncated_child():
    variables = {"A": normal(0, 1), "B": normal("A + k", 1) | {"at_least": "A + k"}}
    result = solved("2 - B + A", variables, "monte_carlo", sweep={"k": [0, 0.5]})
    assert result.pf.values == pytest.approx(2 * stats.norm.sf([2, 1.5]), rel=0.1)


def test_numbers_that_become_impossible_in_the_tail_are_flagged():
    result = solved("9 - B", {"A": normal(2, 1), "B": normal(0, "A")}, "auto")
    assert meaning(result.status) == "undefined_margin"


def test_units_pass_from_parent_to_child():
    variables = {"B": normal("2 * A", "1.5 m"), "A": normal("10 m", "2 m")}
    result = solved("top - B", variables, parameters={"top": "0.03 km"})
    assert result.beta == pytest.approx(10 / np.sqrt(18.25), abs=1e-5)
    with pytest.raises(reliab.InputError, match=r"variables\.B mixes"):
        load_job(job("9 - B", variables | {"B": normal("A", "1.5 s")}))


@pytest.mark.parametrize(
    ("variables", "tables", "message"),
    [
        ({"A": normal("B", 1), "B": normal("A", 1)}, {}, "is circular: [AB] -> [AB] -> [AB]"),
        ({"B": normal("p", 1)}, {"parameters": {"p": "B / 2"}}, "B is circular: B -> B"),
        ({"B": normal(0, "-A")}, {}, r"B\.std is -10 at the median of A, but"),
        ({"B": normal(0, 1) | {"nominal": "A"}}, {}, "nominal depends on .* cannot be random"),
        ({}, {"method": "mean_value"}, 'cannot solve variables.B, which depends on "A"'),
        ({}, {"correlation": {"between": ["A", "B"], "rho": 0.3}}, '"B", which depends on'),
    ],
)
def test_bad_input(variables, tables, message):
    with pytest.raises(reliab.InputError, match=message):
        load_job(job("30 - B", {"A": normal(10, 2), "B": normal("A", 1)} | variables, **tables))


def test_child_as_the_input_of_a_model():
    """Half of the yield stress's scatter is moved into a parent, which changes nothing."""
    source = column_at(formulation=["rcc_new"], nominal_thickness=[25], n_stringers=[40])
    spread = np.sqrt(np.log1p(0.07**2) / 2)
    split = {
        "heat": normal(np.log(391) - spread**2, spread),
        "yield_stress": {"distribution": "lognormal", "log_mean": "heat", "log_std": spread},
    }
    with warnings.catch_warnings(action="ignore", category=reliab.JobWarning):
        whole = reliab.run(source).beta.item()
        source["variables"] |= split
        assert reliab.run(source).beta.item() == pytest.approx(whole, abs=1e-4)


def test_measured_child_keeps_its_allowance_for_the_sample():
    data = np.array([1, 2, 3, 4, 5, 6, 7.5, 3, 2, 1.2])
    load = {"distribution": "normal", "data": data, "largest_of": "N"}
    student = stats.t(9, data.mean(), data.std(ddof=1) * np.sqrt(1.1))
    with warnings.catch_warnings(action="ignore", category=reliab.JobWarning):
        result = solved("12 - S", {"N": normal(10, 0.01), "S": load})
    assert result.pf == pytest.approx(1 - student.cdf(12) ** 10, rel=1e-3)
