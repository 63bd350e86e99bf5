"""Line sampling and `auto` on sweeps, against closed forms and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.special import ndtr, ndtri

import reliab
from reliab.methods.auto import lines_first
from reliab.methods.lines.method import line_sampling
from reliab.methods.lines.points import pairs
from reliab.spec.load import load_job
from reliab.studies.solving.designs import Designs
from tests.helpers import PROBLEMS, job, meaning, normal, solved, standard

MANY = {"n": {"start": 1, "stop": 40, "step": 1}}


def problem_of(expression, variables):
    return Designs(load_job(job(expression, variables, "line_sampling")), {}, 1, print).problem


@pytest.mark.parametrize("dimension", [1, 2, 10])
def test_points_have_exact_first_and_second_moments(dimension):
    z, weights = pairs(dimension, 32, 0, 0)
    weights = np.tile(weights, 2)
    assert np.average(z, axis=1, weights=weights) == pytest.approx(0, abs=1e-12)
    assert (z * weights) @ z.T / weights.sum() == pytest.approx(np.eye(dimension), abs=1e-12)


@pytest.mark.parametrize("name", PROBLEMS)
def test_interval_covers_the_truth(name):
    problem, pf = (
        problem_of(PROBLEMS[name]["expression"], PROBLEMS[name]["variables"]),
        PROBLEMS[name]["pf"],
    )
    runs = [line_sampling(problem, seed=seed, target_cov=0.1) for seed in range(20)]
    assert all(run.status == 0 for run in runs)
    assert sum(run.details["pf_lower"] <= pf <= run.details["pf_upper"] for run in runs) >= 18


@pytest.mark.parametrize("name", PROBLEMS)
def test_auto_solves_scaled_copies_as_a_sweep(name):
    problem, sweep = PROBLEMS[name], {"n": np.logspace(-6, 6, 33).tolist()}
    result = solved(f"n * ({problem['expression']})", problem["variables"], "auto", sweep=sweep)
    assert (result.status == 0).all()
    assert abs(result.pf / problem["pf"] - 1).max() < 0.15  # Three standard errors.


def test_each_design_gets_as_many_lines_as_its_own_error_needs():
    sweep = {"bend": [0.0, 0.05, 0.5]}
    result = solved("3 - x1 + bend * x2**2", standard(2), "line_sampling", sweep=sweep)
    exact = [
        integrate.quad(lambda z, k=k: ndtr(-3 - k * z * z) * stats.norm.pdf(z), -9, 9)[0]
        for k in sweep["bend"]
    ]
    assert (result.pf_cov <= 0.05).all()
    assert ((result.pf_lower < exact) & (exact < result.pf_upper)).all()
    assert result.samples[2] > 4 * result.samples[0]


def test_answer_in_a_sweep_is_the_answer_alone():
    expression, levels = "level - x1 - 0.1 * x2**2 + 0.3 * abs(x3)", np.linspace(-2, 6, 2500)
    swept = solved(expression, standard(3), "line_sampling", sweep={"level": levels.tolist()})
    for place in (0, 777, 2499):
        alone = solved(
            expression, standard(3), "line_sampling", parameters={"level": levels[place]}
        )
        assert alone.status == swept.status[place]
        assert alone.beta.item() == pytest.approx(swept.beta[place].item(), abs=0.005)


@pytest.mark.parametrize(
    ("expression", "pf"),
    [
        ("abs(x1 - 3.6) - 0.6 + 0 * x2", ndtr(-3) - ndtr(-4.2)),
        ("where(x1 + x2 > 6.5, -1, 1)", ndtr(-6.5 / np.sqrt(2))),
        ("x1 + x2 - 8", ndtr(8 / np.sqrt(2))),
        ("max(x1 - 1, x2 - 1.5)", ndtr(1) * ndtr(1.5)),
    ],
    ids=["band", "cliff", "origin fails", "origin fails twice"],
)
def test_lines_that_do_not_cross_once_and_smoothly(expression, pf):
    result = solved(expression, standard(2), "line_sampling", {"target_cov": 0.02})
    assert result.status == 0
    assert result.beta.item() == pytest.approx(-ndtri(pf), abs=0.03)


def test_index_whose_probability_underflows():
    result = solved("50 - x1 + 0 * x2", standard(2), "line_sampling")
    assert (result.status, result.pf) == (0, 0)
    assert result.beta.item() == pytest.approx(50, abs=1e-3)


def test_remote_design_has_the_same_index_alone_as_in_a_sweep():
    result = solved("b - x1 + 0 * x2", standard(2), "auto", sweep={"b": [-60, 3, 300]})
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx([-60, 3, 300], abs=0.05)


def test_undefined_margin_is_counted_and_flagged():
    result = solved("sqrt(A) - 4", {"A": normal(100, 30)}, "line_sampling")
    assert meaning(result.status) == "undefined_margin"
    assert result.pf_undefined.item() == pytest.approx(ndtr(-100 / 30), rel=0.01)


def test_design_that_lines_cannot_solve_is_flagged_by_them_and_solved_by_auto():
    squares = " + ".join(f"x{k}**2" for k in range(1, 11))
    problem = problem_of(f"50 - ({squares})", standard(10))
    assert line_sampling(problem, samples=100_000).status != 0
    result = lines_first(problem, 0.03, seed=0)
    assert result.status == 0
    assert result.pf == pytest.approx(stats.chi2.sf(50, 10), rel=0.12)


def test_auto_takes_lines_for_a_sweep_and_the_full_search_for_a_small_job():
    many = solved("3 + n / 40 - x1", standard(1), "auto", sweep=MANY)
    few = solved("3 + n / 40 - x1", standard(1), "auto", sweep={"n": [1, 2]})
    assert {meaning(each) for each in many.method_used} == {"line_sampling"}
    assert "line_sampling" not in {meaning(each) for each in few.method_used}


@pytest.mark.parametrize(("system", "needed"), [("series", 1), ({"failed": 2}, 2), ("parallel", 3)])
def test_systems_in_a_sweep(system, needed):
    components = {f"c{k}": f"3 + n / 40 - 0.6 * x{k} - 0.8 * x4" for k in (1, 2, 3)}
    tables = {"limit_state": {"system": system, "components": components}, "sweep": MANY}
    result = reliab.run(job("", standard(4), "auto") | tables)
    load = np.linspace(-9, 12, 4001)[:, None]
    each = ndtr((0.8 * load - 3 - result.n.values / 40) / 0.6)
    exact = np.trapezoid(stats.binom.sf(needed - 1, 3, each) * stats.norm.pdf(load), load, axis=0)
    assert (result.status == 0).all()
    assert {meaning(each) for each in result.method_used} == {"line_sampling"}
    assert abs(result.pf / exact - 1).max() < 0.15  # Three standard errors.
