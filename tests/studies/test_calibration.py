import numpy as np
import pytest
from scipy import optimize, stats

import reliab
from reliab.errors import InputError
from reliab.report.html import render
from reliab.report.view import View
from reliab.spec.load import load_job
from tests.helpers import example, job, meaning

ISO = {"solve_for": "size", "target_beta": [3, 4]}
RATIOS = np.array([0.5, 1, 2, 4])


def variable(distribution, nominal, bias, cov):
    return {"distribution": distribution, "nominal": nominal, "bias": bias, "cov": cov}


def normal_case(stop=30, ratios=RATIOS, **calibration):
    variables = {
        "R": variable("normal", "size", 1.1, 0.1),
        "D": variable("normal", 1, 1.05, 0.1),
        "L": variable("normal", "ratio", 1, 0.3),
    }
    sweep = {"ratio": list(ratios), "size": {"start": 1, "stop": stop, "count": 8}}
    table = {"strength": "R", "factors": {"D": 1.2, "L": 1.6}} | calibration
    return job("R - D - L", variables, sweep=sweep, iso_safety=ISO, calibration=table)


def normal_beta(size, ratio):
    return (1.1 * size - 1.05 - ratio) / np.sqrt((0.11 * size) ** 2 + 0.105**2 + (0.3 * ratio) ** 2)


def test_normal_factors_and_assakkafs_strength_factor():
    result = reliab.run(normal_case()).sel(ratio=2, target_beta=3)
    size = optimize.brentq(lambda size: normal_beta(size, 2) - 3, 1, 30)
    spreads = np.array([-0.11 * size, 0.105, 0.6])
    exact = np.array([1.1, 1.05, 1]) + 3 * spreads / np.linalg.norm(spreads) * [0.11, 0.105, 0.3]
    assert result.iso_partial_factor.values == pytest.approx(exact, abs=1e-4)
    assert result.iso_strength_factor == pytest.approx((1.2 + 1.6 * 2) / size, abs=1e-4)


def test_lognormal_factors():
    variables = {"R": variable("lognormal", "size", 1, 0.15), "S": variable("lognormal", 1, 1, 0.3)}
    result = reliab.run(job("R - S", variables, sweep={"size": [1, 9]}, iso_safety=ISO))
    logs = np.log1p(np.array([0.15, 0.3]) ** 2)
    exact = np.exp(-logs / 2 + np.outer([3, 4], [-1, 1] * logs) / np.sqrt(logs.sum()))
    assert result.iso_partial_factor.values == pytest.approx(exact, abs=1e-4)


def test_fit_matches_a_search_on_the_closed_form():
    result = reliab.run(normal_case(factors={"D": 1.2}, fit="L", weight="1 / ratio"))

    def achieved(factors):
        return normal_beta((1.2 + factors[1] * RATIOS) / factors[0], RATIOS)

    best = optimize.minimize(
        lambda at: np.sum((achieved(at) - 4) ** 2 / RATIOS), [1, 1], method="Nelder-Mead", tol=1e-9
    )
    fitted = result.sel(target_beta=4)
    assert fitted.calibration_status == 0
    assert fitted.calibrated_factor.values == pytest.approx([*best.x, 1.2], abs=1e-3)
    assert fitted.calibrated_beta.values == pytest.approx(achieved(best.x), abs=1e-3)


def test_factors_by_auto_centre_the_true_index_on_the_target():
    strength, load = variable("lognormal", "size", 1, 0.15), variable("gumbel", 1, 1, "scatter")
    variables = {"R": strength, "S": load, "T": variable("gumbel", 1, 1, "scatter")}
    tables = {
        "sweep": {"scatter": [0.2, 0.3], "size": [2, 9]},
        "iso_safety": ISO | {"target_beta": 3},
        "calibration": {"strength": "R"},
    }
    result = reliab.run(job("R - S - T", variables, "auto", **tables)).squeeze()

    def true(size, scatter):
        """The trapezoidal rule over both loads. FORM is about 0.1 above it."""
        z, scale = np.linspace(-4, 40, 441), scatter * np.sqrt(6) / np.pi
        x, mass = 1 + scale * (z - np.euler_gamma), 0.1 * stats.gumbel_r.pdf(z)
        weak = stats.lognorm.cdf(x + x[:, None], np.sqrt(np.log(1.0225)), scale=size / 1.0225**0.5)
        return stats.norm.isf(mass @ weak @ mass)

    achieved = list(map(true, result.calibrated_size.values, result.scatter.values))
    scaled = [
        true(1.01 * size, s)
        for size, s in zip(result.calibrated_size.values, [0.2, 0.3], strict=True)
    ]
    slopes = np.subtract(scaled, achieved)
    # At the least squares, the misses weighted by their slopes cancel. Three standard errors.
    assert np.average(achieved, weights=slopes) == pytest.approx(3, abs=0.012)
    assert result.calibrated_beta.values == pytest.approx(achieved, abs=0.012)


@pytest.mark.parametrize(
    ("source", "flag"),
    [
        (normal_case(factors={}, fit=["D", "L"]), "factors_not_unique"),
        (normal_case(ratios=[2], factors={"D": 1}, fit="L"), "factors_not_unique"),
        (normal_case(stop=6), "outside_the_sweep"),
    ],
)
def test_doubtful_fit_is_flagged(source, flag):
    assert meaning(reliab.run(source).calibration_status[1]) == flag


@pytest.mark.slow
def test_ready_job_plots_its_achieved_index(tmp_path):
    result = reliab.run(example("hull_girder_factors"), tmp_path / "out.zarr")
    assert (result.calibrated_status == 0).all()
    assert 'alt="Safety under the fitted factors"' in render(View(tmp_path / "out.zarr"))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"strength": "r"}, 'Did you mean "R"'),
        ({"fit": ["D"]}, "has a factor already"),
        ({"weight": "ratio - 1"}, "not negative"),
        ({"weight": "size"}, "cannot depend on"),
        ({"factors": {"D": 0}}, "must be positive"),
    ],
)
def test_bad_table_is_refused(table, words):
    with pytest.raises(InputError, match=words):
        load_job(normal_case(**table))
