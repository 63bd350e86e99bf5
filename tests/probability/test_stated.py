"""Distributions by points, tables and counts, against SciPy and quadrature."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

from reliab.probability.families import find_family
from reliab.probability.fractiles import through_points

U = np.linspace(-5, 5, 11)


def quantiles(peer, u=U):
    return np.where(u > 0, peer.isf(stats.norm.sf(u)), peer.ppf(stats.norm.cdf(u)))


def assert_same(variable, peer):
    assert variable.from_normal(U) == pytest.approx(quantiles(peer), rel=1e-6, abs=1e-7)
    assert variable.moments() == pytest.approx((peer.mean(), peer.std()), rel=1e-6)


@pytest.mark.parametrize("shape", [-0.4, -0.01, 0, 0.15])
def test_gev_has_the_opposite_sign_to_scipys(shape):
    peer, family = stats.genextreme(-shape, 3, 2), find_family("gev")
    assert_same(family.build({"location": 3, "scale": 2, "shape": shape}), peer)
    assert_same(family.build({"mean": peer.mean(), "std": peer.std(), "shape": shape}), peer)


def test_gev_moments_have_no_step_near_gumbels():
    shapes = np.array([0.99999e-4, 1.00001e-4])
    for below, above in (
        find_family("gev").build({"location": 0, "scale": 1, "shape": shapes}).moments()
    ):
        assert below == pytest.approx(above, rel=1e-6)


def test_shifted_lognormal():
    peer, family = stats.lognorm(0.4, -20, np.exp(2)), find_family("lognormal")
    assert_same(family.build({"log_mean": 2, "log_std": 0.4, "location": -20}), peer)
    assert_same(family.build({"mean": peer.mean(), "std": peer.std(), "location": -20}), peer)


def test_share_of_a_gumbel_maximum_is_gumbel():
    variable = find_family("gumbel").build({"location": 5, "scale": 2, "largest_of": 0.02})
    assert_same(variable, stats.gumbel_r(5 + 2 * np.log(0.02), 2))


@pytest.mark.parametrize("draws", [0.02, 0.001])
def test_share_of_a_scipy_maximum_keeps_its_lower_tail(draws):
    variable = find_family("scipy.gumbel_r").build({"loc": 5, "scale": 2, "largest_of": draws})
    assert_same(variable, stats.gumbel_r(5 + 2 * np.log(draws), 2))


@pytest.mark.parametrize(
    ("name", "peer", "count", "keys"),
    [
        ("normal", stats.norm(-3, 2), 2, {}),
        ("normal", stats.norm(8, 2), 1, {"std": 2}),
        ("normal", stats.norm(8, 2), 1, {"mean": 8}),
        ("normal", stats.norm(8, 2), 1, {"cov": 0.25}),
        ("gumbel", stats.gumbel_r(8, 2), 2, {}),
        ("gumbel_min", stats.gumbel_l(8, 2), 2, {}),
        ("uniform", stats.uniform(8, 2), 2, {}),
        ("exponential", stats.expon(8, 2), 2, {}),
        ("rayleigh", stats.rayleigh(8, 2), 2, {}),
        ("lognormal", stats.lognorm(0.3, 0, 9), 2, {}),
        ("lognormal", stats.lognorm(0.3, 4, 9), 2, {"location": 4}),
        ("lognormal", stats.lognorm(0.3, 4, 9), 3, {}),
        ("weibull", stats.weibull_min(1.4, 0, 2), 2, {}),
        ("weibull", stats.weibull_min(1.4, 0.6, 2), 3, {}),
        ("frechet", stats.invweibull(6, 0, 2), 2, {}),
        ("gamma", stats.gamma(4, 0, 2), 1, {"cov": 0.5}),
        ("gamma", stats.gamma(4, 1, 2), 3, {}),
        ("gev", stats.genextreme(0.2, 5, 2), 2, {"shape": -0.2}),
        ("gev", stats.genextreme(0.2, 5, 2), 3, {}),
        ("gev", stats.genextreme(-0.1, 5, 2), 3, {}),
        ("scipy.t", stats.t(7, 5, 2), 2, {"df": 7}),
    ],
)
def test_points_of_a_distribution_give_it_back(name, peer, count, keys):
    periods = np.array([100, 3, 1000.0])[:count]
    values = tuple(peer.isf(1 / periods))
    by_period = {"return_period": tuple(periods), "return_value": values}
    assert_same(through_points(name, "return_period", count).build(by_period | keys), peer)
    by_fractile = {"fractile": tuple(1 - 1 / periods), "fractile_value": values}
    assert_same(through_points(name, "fractile", count).build(by_fractile | keys), peer)


def test_points_that_no_member_has_give_nan():
    points = {"fractile": (0.1, 0.5, 0.9), "fractile_value": (1.0, 9.0, 10.0)}
    assert np.isnan(through_points("lognormal", "fractile", 3).build(points).from_normal(U)).all()


@given(st.lists(st.tuples(st.floats(0.1, 9), st.floats(0.05, 0.9)), min_size=2, max_size=9))
def test_table_passes_through_its_points(steps):
    rises, factors = np.transpose(steps)
    values, exceedance = np.cumsum(rises), np.cumprod(factors)
    variable = find_family("table").build({"values": (*values,), "exceedance": (*exceedance,)})
    assert variable.from_normal(stats.norm.isf(exceedance)) == pytest.approx(values)
    assert (np.diff(variable.from_normal(U)) > 0).all()


def test_table_moments_and_slope():
    variable = find_family("table").build(
        {"values": (2, 3, 7, 8), "exceedance": (0.8, 0.5, 0.1, 0.01)}
    )
    kinks = stats.norm.isf([0.5, 0.1])

    def moment(power):
        def each(u):
            return variable.from_normal(np.array([u]))[0] ** power * stats.norm.pdf(u)

        return quad(each, -9, 9, points=kinks)[0]

    assert variable.moments() == pytest.approx((moment(1), np.sqrt(moment(2) - moment(1) ** 2)))
    u = U + 0.1
    difference = (variable.from_normal(u + 1e-5) - variable.from_normal(u - 1e-5)) / 2e-5
    assert variable.slope(u, variable.from_normal(u)) == pytest.approx(difference, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("poisson", {"mu": 0.8}),
        ("poisson", {"mu": 5000, "loc": 3}),
        ("poisson", {"mu": np.full(len(U), 4.0)}),
        ("binom", {"n": 12, "p": 0.3}),
        ("geom", {"p": 1e-5}),
    ],
)
def test_counts_match_scipy(name, keys):
    variable = find_family(name).build(keys)
    assert (variable.from_normal(U + 0.1) == quantiles(getattr(stats, name)(**keys), U + 0.1)).all()


def test_far_tail_of_a_count_is_not_clipped():
    edge = stats.norm.isf(stats.poisson.sf(25, 0.8))
    found = find_family("poisson").build({"mu": 0.8}).from_normal(edge + np.array([-1e-6, 1e-6]))
    assert edge > 10
    assert found.tolist() == [25, 26]


def test_truncated_count_keeps_its_bounds():
    variable = find_family("poisson").build({"mu": 2, "at_least": 1, "at_most": 3})
    edges = stats.norm.ppf([2 / (16 / 3), 4 / (16 / 3)])  # The weights are 2, 2 and 4/3.
    assert variable.discrete
    assert variable.from_normal(np.r_[-6, edges - 1e-6, edges + 1e-6, 6]).tolist() == [
        1,
        1,
        2,
        2,
        3,
        3,
    ]


def test_listed_values_in_any_order_and_for_several_designs():
    chance = np.array([0.2, 0.7])
    keys = {"values": (5.0, 1.0, 3.0), "probabilities": (chance, 1 - chance, 0.0)}
    variable = find_family("discrete").build(keys)
    assert variable.from_normal(np.zeros(1)).tolist() == [1, 5]
    assert variable.moments()[0] == pytest.approx(1 + 4 * chance)
