from dataclasses import replace

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from reliab.methods.problem import Problem
from reliab.probability.families import FAMILIES, find_family
from reliab.probability.quantile import normal_quantile

# Each quantile as a function of p and q = 1 − p, which mpmath holds to 500 digits.
QUANTILES = [
    ("lognormal", {"log_mean": 1, "log_std": 0.5}, lambda u, p, q: mp.exp(1 + u / 2)),
    ("gumbel", {"location": 3, "scale": 2}, lambda u, p, q: 3 - 2 * mp.log(-mp.log(p))),
    ("uniform", {"lower": 0, "upper": 2}, lambda u, p, q: 2 * p),
    ("uniform", {"lower": -2, "upper": 0}, lambda u, p, q: -2 * q),
    ("exponential", {"mean": 4}, lambda u, p, q: -4 * mp.log(q)),
    ("exponential", {"rate": 4, "location": 1}, lambda u, p, q: 1 - mp.log(q) / 4),
    ("weibull", {"shape": 2.5, "scale": 3}, lambda u, p, q: 3 * (-mp.log(q)) ** (1 / mp.mpf(2.5))),
]


@pytest.mark.parametrize(("name", "arguments", "quantile"), QUANTILES)
@pytest.mark.parametrize("u", [-36, -9, -0.5, 0, 2, 9, 36])
def test_tails_are_exact(name, arguments, quantile, u):
    with mp.workdps(500):
        expected = float(quantile(mp.mpf(u), mp.ncdf(u), mp.ncdf(-u)))
    found = FAMILIES[name].build(arguments).from_normal(np.array([float(u)]))
    assert found[0] == pytest.approx(expected, rel=1e-11, abs=0)


def by_moments(name, mean, std):
    further = {"beta": {"upper": 3 * mean}, "gev": {"shape": 0.1}}.get(name, {})
    return FAMILIES[name].build({"mean": mean, "std": std, **further})


@pytest.mark.parametrize("name", FAMILIES)
@given(mean=st.floats(1e-3, 1e8), cov=st.floats(0.01, 0.4))
def test_mean_and_cov_are_those_asked_for(name, mean, cov):
    variable = by_moments(name, mean, mean * cov)
    u, weights = np.polynomial.hermite_e.hermegauss(120)
    x, weights = variable.from_normal(u), weights / weights.sum()
    integrated = weights @ x, np.sqrt(weights @ (x - mean) ** 2)
    assert integrated == pytest.approx((mean, mean * cov), rel=1e-6)
    assert variable.moments() == pytest.approx(integrated, rel=1e-6)


@pytest.mark.parametrize("name", FAMILIES)
def test_slope_is_the_derivative(name):
    variable = by_moments(name, 10.0, 2.0)
    u = np.linspace(-4, 4, 17)
    difference = (variable.from_normal(u + 1e-5) - variable.from_normal(u - 1e-5)) / 2e-5
    assert variable.slope(u, variable.from_normal(u)) == pytest.approx(difference, rel=1e-5)


@pytest.mark.parametrize("name", FAMILIES)
def test_variable_with_no_scatter_is_a_constant(name):
    variable = by_moments(name, 10.0, 0.0)
    u = np.array([-3.0, 0.0, 3.0])
    assert variable.from_normal(u) == pytest.approx(10)
    assert np.all(variable.slope(u, variable.from_normal(u)) == 0)


@pytest.mark.parametrize(
    ("name", "arguments", "peer"),
    [
        ("gamma", {"shape": 2.5, "scale": 3}, stats.gamma(2.5, scale=3)),
        ("beta", {"a": 2, "b": 5, "lower": 1, "upper": 4}, stats.beta(2, 5, 1, 3)),
        ("rayleigh", {"scale": 2}, stats.rayleigh(scale=2)),
        ("frechet", {"shape": 5, "scale": 2}, stats.invweibull(5, scale=2)),
        ("gumbel_min", {"location": 1, "scale": 2}, stats.gumbel_l(1, 2)),
        ("scipy.t", {"df": 9, "scale": 2}, stats.t(9, scale=2)),
        ("triang", {"c": 0.3, "loc": 1}, stats.triang(0.3, 1)),
        (
            "normal",
            {"mean": 1, "std": 2, "at_least": 0, "at_most": 6},
            stats.truncnorm(-0.5, 2.5, 1, 2),
        ),
        ("normal", {"mean": 0, "std": 1, "at_least": 12}, stats.truncnorm(12, np.inf)),
        (
            "gumbel",
            {"location": 0, "scale": 2, "largest_of": 1e7},
            stats.gumbel_r(2 * np.log(1e7), 2),
        ),
    ],
)
def test_quantiles_and_moments_match_scipy(name, arguments, peer):
    variable, u = find_family(name).build(arguments), np.linspace(0, 5, 6)
    assert variable.from_normal(u) == pytest.approx(peer.isf(stats.norm.sf(u)), rel=1e-7, abs=1e-12)
    assert variable.from_normal(-u) == pytest.approx(
        peer.ppf(stats.norm.sf(u)), rel=1e-7, abs=1e-12
    )
    assert variable.moments() == pytest.approx((peer.mean(), peer.std()), rel=1e-6)


@pytest.mark.parametrize("name", ["lognormal", "gumbel", "weibull"])
@pytest.mark.parametrize("reach", [8, 38, 200])
def test_compiled_map_is_the_same_map(name, reach):
    variable = FAMILIES[name].build({"mean": 10.0, "std": 2.0})
    u = np.append(np.linspace(-reach, reach, 10_001), [np.nan] * (reach > 100))
    expected = variable.from_normal(u)
    found = replace(Problem.of(lambda x: x, {"x": variable}), compiled=True).margin(u[None])
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-13)


def test_compiled_normal_quantile_matches_scipy_in_both_tails():
    small = np.concatenate([np.logspace(-15.9, np.log10(0.5), 20_000), [0.5]])
    for p in (small, 1 - small):
        assert normal_quantile(p.copy()) == pytest.approx(stats.norm.ppf(p), abs=1e-13)
    assert np.isfinite(normal_quantile(np.array([0.0, 1.0]))).all()
