import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr, ndtri

from reliab.methods.multinormal import both, ditlevsen_bounds
from reliab.methods.systems.equivalent_margins import Margins, parallel_index, series_index
from reliab.methods.systems.intersection import intersection


@given(st.floats(-4, 9), st.floats(-4, 9), st.floats(-0.9, 0.99))
def test_pair_matches_quadrature_far_into_the_tail(a, b, rho):
    def density(x):
        return stats.norm.pdf(x) * ndtr((rho * x - b) / np.sqrt(1 - rho**2))

    exact = integrate.quad(density, a, 20, epsabs=0, epsrel=1e-9, points=[a + 1, max(a, b)])[0]
    assert both(np.array(a), np.array(b), rho) == pytest.approx(exact, rel=1e-3, abs=1e-200)


def test_pair_that_is_fully_correlated():
    assert both(np.array([3.0, -1]), np.array([2.0, -2]), np.array([1, -1])) == pytest.approx(
        [ndtr(-3), ndtr(2) - ndtr(-1)], rel=1e-4
    )


def margins(seed, count, low, high):
    random = np.random.default_rng(seed)
    alpha = random.standard_normal((count, 8)) + random.uniform(0, 2)
    alpha /= np.linalg.norm(alpha, axis=1, keepdims=True)
    return random.uniform(low, high, count), alpha @ alpha.T


@pytest.mark.parametrize("seed", range(12))  # The last has six margins, some of them opposed.
def test_intersection_matches_scipy(seed):
    beta, rho = margins(seed, 3 + seed % 4, 0, 2)
    peer = stats.multivariate_normal(cov=rho, abseps=1e-12, releps=1e-4, maxpts=10**5, seed=0)
    found = np.exp(intersection(beta[:, None], rho[..., None]).log_p)
    assert found[0] == pytest.approx(peer.cdf(-beta), rel=0.01, abs=0)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.slow
def test_series_matches_scipy_within_ditlevsens_bounds(seed):
    beta, rho = margins(seed, 3 + seed % 4, 1.5, 2.5)
    peer = 1 - stats.multivariate_normal(cov=rho, abseps=1e-6, seed=0).cdf(beta)
    lower, upper = ditlevsen_bounds(beta[:, None], rho[..., None])
    assert lower - 1e-5 <= peer <= upper + 1e-5
    index = series_index(beta[:, None], rho[..., None])[0]
    assert ndtr(-index[0]) == pytest.approx(peer, rel=0.02)


def alike(count, beta, rho):
    return np.full((count, 1), float(beta)), (rho + (1 - rho) * np.eye(count))[..., None]


def all_alike_fail(count, beta, rho):
    v = np.linspace(-30, 30, 600_001)
    given = ndtr((np.sqrt(rho) * v - beta) / np.sqrt(1 - rho))
    return integrate.trapezoid(stats.norm.pdf(v) * given**count, v)


@pytest.mark.parametrize("rho", [0, 0.5, 0.9, 0.99, 0.9999])
@pytest.mark.parametrize("count", [3, 6, 20])
def test_equally_correlated_margins_match_quadrature(count, rho):
    parallel, series = parallel_index(*alike(count, 3, rho)), series_index(*alike(count, 3, rho))
    assert parallel[0] == pytest.approx(-ndtri(all_alike_fail(count, 3, rho)), abs=0.015)
    assert series[0] == pytest.approx(ndtri(all_alike_fail(count, -3, rho)), abs=0.015)


def test_nearly_certain_failure_keeps_its_digits():
    assert parallel_index(*alike(4, -9, 0))[0] == pytest.approx(ndtri(4 * ndtr(-9)))
    assert series_index(*alike(4, -5, 0))[0] == pytest.approx(ndtri(ndtr(-5) ** 4))


def test_intersection_beyond_the_range_of_floats():
    assert intersection(*alike(2, 30, 0)).log_p == pytest.approx(2 * stats.norm.logsf(30))


@given(st.integers(0, 1000), st.integers(2, 6))
def test_parallel_points_where_its_index_falls_fastest(seed, count):
    beta, rho = margins(seed, count, 1, 2)
    shifted = beta[:, None] + 0.01 * np.hstack([np.eye(count), -np.eye(count)])
    rhos = np.repeat(rho[..., None], 2 * count, axis=2)
    differences = np.subtract(*parallel_index(shifted, rhos)[0].reshape(2, count))
    alpha = np.linalg.cholesky(rho).T
    found, steepest = Margins(beta[:, None], alpha[..., None]).in_parallel()[1], alpha @ differences
    assert found[:, 0] == pytest.approx(steepest / np.linalg.norm(steepest), abs=0.03)


def test_series_points_at_the_centroid_of_its_failures():
    random = np.random.default_rng(0)
    alpha = random.standard_normal((4, 5)) + 0.7
    alpha /= np.linalg.norm(alpha, axis=0)
    beta, u = np.array([1.0, 1.2, 1.4, 0.9, 1.1]), random.standard_normal((400_000, 4))
    centroid = u[(u @ alpha > beta).any(axis=1)].mean(axis=0)
    found = Margins(beta[:, None], alpha[..., None]).series_direction()
    assert found[:, 0] == pytest.approx(centroid / np.linalg.norm(centroid), abs=0.015)
