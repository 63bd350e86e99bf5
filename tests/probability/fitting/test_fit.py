import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.special import ndtr, ndtri

from reliab.probability.fitting.catalogue import RECIPES
from reliab.probability.fitting.fit import fit
from reliab.probability.fitting.sample import FitError

COUPONS = np.array([394, 378, 380, 357, 424, 408, 382, 409.0])
U = np.array([-5, -3.7, -2, -0.3, 0, 1, 3.7, 5])
TRUTHS = {
    "normal": stats.norm(10, 2),
    "lognormal": stats.lognorm(0.3, scale=5),
    "gumbel": stats.gumbel_r(10, 2),
    "gumbel_min": stats.gumbel_l(10, 2),
    "weibull": stats.weibull_min(3, scale=5),
    "frechet": stats.invweibull(4, scale=5),
    "gamma": stats.gamma(2.5, scale=3),
    "exponential": stats.expon(scale=3),
    "rayleigh": stats.rayleigh(scale=3),
    "uniform": stats.uniform(2, 5),
}


def quantiles(name, x, u=U, **held):
    return fit(name, x, held).distribution.from_normal(u)


@pytest.mark.parametrize("size", [3, 8, 5000])
def test_normal_and_lognormal_follow_students_law(size):
    """The table is good to 1e-4 in the standard normal value."""
    y, u = np.random.default_rng(size).normal(5, 0.01, size), np.linspace(-5, 5, 41)
    law = stats.t(size - 1, y.mean(), y.std(ddof=1) * np.sqrt(1 + 1 / size))
    for found in (quantiles("normal", y, u), np.log(quantiles("lognormal", np.exp(y), u))):
        assert ndtri(law.cdf(found)) == pytest.approx(u, abs=1e-4)


def test_exponential_follows_lomax_law():
    """The next of n exceeds x with the probability (1 + x/Σx)^−n."""
    law = stats.lomax(len(COUPONS), loc=300, scale=(COUPONS - 300).sum())
    assert ndtri(law.cdf(quantiles("exponential", COUPONS, location=300))) == pytest.approx(
        U, abs=1e-4
    )


def exceedances(name, truth, size, trials, p):
    """For each sample, the true probabilities beyond its two fitted p-fractiles."""
    samples = truth.rvs((trials, size), random_state=np.random.default_rng(1))
    u = np.array([1, -1]) * ndtri(p)
    low, high = np.array([quantiles(name, x, u) for x in samples]).T
    return np.array([truth.cdf(low), truth.sf(high)])


def assert_covers(found, p):
    """Within three standard errors of the simulation, which must be able to see a doubling."""
    error = found.std(axis=1) / np.sqrt(found.shape[1])
    assert (np.abs(found.mean(axis=1) - p) < 3 * error).all()
    assert (error < p / 3).all()


@pytest.mark.parametrize("name", RECIPES)
@pytest.mark.slow
def test_the_next_measurement_passes_a_fractile_as_often_as_it_says(name):
    """With six normal values, the plain 5% fractile is passed 9.4% of the time."""
    assert_covers(exceedances(name, TRUTHS[name], 6, 100 if name == "gamma" else 250, 0.05), 0.05)


@pytest.mark.slow
def test_so_it_does_where_a_shape_is_sampled():
    assert_covers(exceedances("gev", stats.genextreme(-0.1, 10, 2), 12, 60, 0.05), 0.05)


@pytest.mark.parametrize(
    ("name", "own", "held"),
    [
        ("scipy.norm", "normal", {}),
        ("gumbel_r", "gumbel", {}),
        ("weibull_min", "weibull", {"loc": 0.0}),
        ("scipy.uniform", "uniform", {}),
    ],
)
def test_sampling_the_parameters_agrees_with_integrating_them(name, own, held):
    """They share no code but the table, and the sampling has an error of its own."""
    u = np.array([-3.7, -2, 0, 2, 3.7])
    found = fit(own, COUPONS).distribution.to_normal(quantiles(name, COUPONS, u, **held))
    assert found == pytest.approx(u, abs=0.06)


@pytest.mark.parametrize("name", [*RECIPES, "gev", "beta"])
def test_a_large_sample_gives_the_true_law(name):
    truth = {**TRUTHS, "gev": stats.genextreme(-0.1, 10, 2), "beta": stats.beta(2, 4)}[name]
    x, u = truth.ppf((np.arange(50_000) + 0.5) / 50_000), np.arange(-3, 3.1, 0.25)
    assert ndtri(truth.cdf(quantiles(name, x, u))) == pytest.approx(u, abs=0.01)


@pytest.mark.parametrize("name", ["normal", "lognormal", "gumbel", "weibull", "gamma", "rayleigh"])
def test_likelihoods_are_those_of_scipy(name):
    family, held = TRUTHS[name].dist, {"floc": 0} if RECIPES[name].logarithmic else {}
    best = family.logpdf(COUPONS, *family.fit(COUPONS, **held)).sum()
    assert fit(name, COUPONS).log_likelihood == pytest.approx(best, abs=1e-3)


@given(
    st.sampled_from(list(RECIPES)),
    st.lists(st.floats(1e-3, 1e3), min_size=3, max_size=12),
    st.sampled_from([0, 1e6]),
)
def test_any_sample_is_refused_or_gives_a_rising_finite_law(name, values, offset):
    x = np.array(values) + offset
    try:
        law = fit(name, x).distribution
    except FitError:
        assert np.ptp(x) < 1e-6 * x.max()
        return
    found = law.from_normal(np.linspace(-40, 40, 801))
    assert np.isfinite(found).all()
    assert (np.diff(found) >= -1e-9 * np.abs(found[1:])).all()
    if RECIPES[name].unknowns == 2:
        assert 0.02 < ndtr(law.to_normal(np.median(x))) < 0.98


def test_the_same_measurements_give_the_same_law():
    assert fit("gev", COUPONS) == fit("gev", COUPONS)
