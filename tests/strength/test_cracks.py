"""Crack growth against closed forms, and against adaptive quadrature of the published formulas."""

import pickle
from inspect import signature
from math import exp, log, pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import gamma, gammainc, gammaincc

from reliab.strength.ageing.crack import SIMPLE_MODEL, WELD_TOE_MODEL
from reliab.strength.ageing.intensity import weld_toe
from reliab.strength.ageing.rates import weibull_knee_moment
from reliab.strength.fatigue.ranges import Histogram, Spectra
from reliab.tiles.program import Program

MODELS = {"simple": SIMPLE_MODEL, "weld_toe": WELD_TOE_MODEL}
EVERY = [(model, name) for model in MODELS for name in SIMPLE_MODEL.formulations]
ROWS = np.array([15.0, 40, 90]), np.array([2e6, 1e5, 2e3])
DETAIL = {
    "initial_depth": 0.15,
    "critical_depth": 30,
    "geometry_factor": 1.12,
    "thickness": 30,
    "aspect_ratio": 0.2,
    "attachment_length": 36,
    "paris_constant": 5.86e-13,
    "paris_exponent": 2.88,
    "slow_constant": 4.8e-18,
    "slow_exponent": 5.1,
    "stress_concentration": 1.3,
    "stress_range": 60,
    "weibull_scale": 12,
    "weibull_shape": 0.8,
    "cycles_per_year": 1e6,
    "model_uncertainty": 1,
    "inspection_time": 5,
}
TABLES = {"histogram": Histogram.of(*ROWS), "response": Spectra.of(*ROWS)}


def apply(model, function, **changes):
    values = {key: np.float64(value) for key, value in DETAIL.items()} | TABLES | changes
    return function(
        *(
            values[key] if key in values else apply(model, MODELS[model].derived[key])
            for key in signature(function).parameters
        )
    )


def life(model, name, **changes):
    return apply(model, MODELS[model].formulations[name].formula, **changes)


def depth(model, name, **changes):
    return apply(model, MODELS[model].formulations[name].outputs["depth"], **changes)


def toe_factor(a, thickness, aspect_ratio, attachment_length, **_):
    x, r, span = a / thickness, aspect_ratio, attachment_length / thickness
    mm = 1.13 - 0.09 * r + (0.89 / (0.2 + r) - 0.54) * x**2
    mm += (0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24) * x**4
    if span > 2:
        mk = 0.615 * x**-0.31 if x <= 0.073 else 0.83 * x**-0.2
    elif x <= 0.05 * span**0.55:
        mk = 0.51 * span**0.27 * x**-0.31
    else:
        mk = 0.83 * x ** (-0.15 * span**0.46)
    return mm / sqrt(1 + 1.464 * r**1.65) * max(mk, 1)


def years_to(end, model, name, **changes):
    """The lesser line for each cycle, summed over the ranges and integrated over the depth."""
    d, kind = DETAIL | changes, name.partition("_")[0]
    z = np.exp(np.linspace(-14, 4.5, 4000))  # A unit exponential variable, by the trapezoid rule.
    share = z * np.exp(-z) * 18.5 / 3999
    stress, cycles = {
        "constant": (np.array([d["stress_range"]]), np.array([d["cycles_per_year"]])),
        "weibull": (
            d["weibull_scale"] * z ** (1 / d["weibull_shape"]),
            d["cycles_per_year"] * share,
        ),
        "histogram": ROWS,
        "spectral": (np.outer(ROWS[0], np.sqrt(z)).ravel(), np.outer(ROWS[1], share).ravel()),
    }[kind]

    def slowness(s):
        y = d["geometry_factor"] if model == "simple" else toe_factor(exp(s), **d)
        k = stress * d["stress_concentration"] * y * sqrt(pi * exp(s))
        growth = d["paris_constant"] * k ** d["paris_exponent"]
        if name != kind:
            growth = np.minimum(growth, d["slow_constant"] * k ** d["slow_exponent"])
        return exp(s) / (growth @ cycles)

    return quad(slowness, log(d["initial_depth"]), log(end), epsrel=1e-6, limit=200)[0]


def test_the_weld_toe_factor_at_four_worked_depths():
    path = weld_toe(*np.array([0.1, 30, 30, 0.2, 36]))
    for a, expected in {0.15: 2.932, 1: 1.631, 5: 1.226, 15: 1.424}.items():
        (stretch,) = (each for each in path.stretches if each.start <= log(a) < each.end)
        assert exp(stretch.log_factor(log(a))) == pytest.approx(expected, abs=5e-4)


@pytest.mark.parametrize("m", [1.11, 2, 3.5])
def test_one_slope_and_a_constant_factor_have_a_closed_form(m):
    rate, e = 5.86e-13 * 1e6 * (1.3 * 60 * 1.12 * sqrt(pi)) ** m, 1 - m / 2
    whole = (30**e - 0.15**e) / (e * rate) if e else log(30 / 0.15) / rate
    midway = (0.15**e + e * rate * whole * 0.7) ** (1 / e) if e else 0.15 * exp(rate * whole * 0.7)
    assert life("simple", "constant", paris_exponent=m) == pytest.approx(whole, rel=1e-10)
    found = depth("simple", "constant", paris_exponent=m, inspection_time=0.7 * whole)
    assert found == pytest.approx(midway, rel=1e-9)


@pytest.mark.parametrize(("model", "name"), EVERY)
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"initial_depth": 0.01, "attachment_length": 200, "stress_concentration": 3},
        {"initial_depth": 4, "aspect_ratio": 0.9, "attachment_length": 10, "critical_depth": 24},
    ],
)
@pytest.mark.slow
def test_life_and_depth_against_quadrature(model, name, changes):
    """Two slopes have kinks where a range crosses the knee. 0.2% of life is about 0.002 in β."""
    within = 2e-3 if name.endswith("two_slope") else 2e-4
    whole = years_to((DETAIL | changes)["critical_depth"], model, name, **changes)
    assert life(model, name, **changes) == pytest.approx(whole, rel=within)
    for share in (0.3, 0.9):
        found = depth(model, name, inspection_time=share * whole, **changes)
        assert years_to(found, model, name, **changes) == pytest.approx(share * whole, rel=2e-3)


def test_the_compiled_incomplete_gamma_functions_against_scipy():
    z = np.exp(np.linspace(-20, 20, 801))
    for a, b in [(2.0, 3.0), (4.6, 7.375), (2.44, 17.3)]:
        above, below = gamma(a) * gammaincc(a, z), gamma(b) * gammainc(b, z)
        expected = z ** (1 - a) * above + z ** (1 - b) * below
        assert weibull_knee_moment(np.log(z), a, b) == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize(("model", "name"), EVERY)
@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.floats(-25, 5), st.floats(-5, 8))
def test_a_crack_only_grows_and_stops_where_it_has_failed(model, name, start, load):
    changes = {"initial_depth": exp(start), "stress_concentration": exp(load)}
    whole = life(model, name, **changes)
    times = 2 * whole * np.array([0, 0.01, 0.5, 0.999, 1.001, 1e9])
    found = depth(model, name, inspection_time=times, model_uncertainty=2, **changes)
    assert 0 < whole < np.inf
    assert found[0] == pytest.approx(min(exp(start), 30))
    assert (np.diff(found) >= 0).all()
    assert list(found[-2:]) == [30, 30]
    assert found[-3] < 30 or exp(start) >= 30


@pytest.mark.parametrize(("model", "name"), EVERY)
@pytest.mark.parametrize("bad", [np.nan, -1.0])
def test_an_impossible_input_gives_nan(model, name, bad):
    chosen = MODELS[model].formulations[name]
    for function in (chosen.formula, chosen.outputs["depth"]):
        for key in DETAIL.keys() & signature(function).parameters.keys():
            assert np.isnan(apply(model, function, **{key: np.float64(bad)})), key


def test_a_crack_through_the_wall_has_failed():
    assert life("weld_toe", "weibull", critical_depth=50) == life("weld_toe", "weibull")


@pytest.mark.parametrize(
    ("model", "name"),
    [each for each in EVERY if not each[1].startswith(("histogram_", "spectral_"))],
)
def test_tiles_agree_with_numpy(model, name):
    def both(start, factor):
        changes = {"initial_depth": start, "stress_concentration": factor}
        return [life(model, name, **changes), depth(model, name, **changes)]

    arrays = [np.append(np.geomspace(1e-3, 50, 40), np.nan), np.linspace(3, 0.2, 41)]
    np.testing.assert_allclose(Program.record(both, arrays)(arrays), both(*arrays), rtol=1e-9)


def test_a_formula_can_be_sent_to_a_worker():
    function = WELD_TOE_MODEL.formulations["weibull"].outputs["depth"]
    assert apply("weld_toe", function) == apply("weld_toe", pickle.loads(pickle.dumps(function)))
