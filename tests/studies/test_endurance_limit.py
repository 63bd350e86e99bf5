"""An S-N curve below whose knee a cycle does no damage."""

from itertools import pairwise
from math import exp, inf

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import norm

import reliab
from reliab.strength.fatigue import life
from reliab.strength.fatigue.ranges import Histogram, Spectra

RANGES, CYCLES = np.array([20.0, 40, 60, 90]), np.array([4e5, 6e4, 5e3, 300])


@pytest.mark.parametrize("second", [inf, 1000, 150])
@pytest.mark.parametrize("knee", [3, 40, 90])
def test_rayleigh_ranges_match_quadrature(second, knee):
    def density(s):
        return 2 * s / 400 * exp(-((s / 20) ** 2))

    damage = quad(lambda s: s**3 * density(s), knee, inf, epsabs=0)[0]
    if second < inf:
        damage += knee**3 * quad(lambda s: (s / knee) ** second * density(s), 0.8 * knee, knee)[0]
    expected = 1e12 / (1e6 * damage)
    assert life.weibull_two_slope(12, 3, second, knee, 1, 20, 2, 1e6) == pytest.approx(expected)
    found = life.spectral_two_slope(12, 3, second, knee, 1, Spectra.of([20], [1e6]))
    assert found == pytest.approx(expected, rel=1e-5)


def test_histogram_by_hand():
    seconds = np.array([inf, 1000, 3])
    found = life.histogram_two_slope(12, 3, seconds, 45, 1, Histogram.of(RANGES, CYCLES))
    above = 5e3 * 60**3 + 300 * 90**3
    assert found == pytest.approx(1e12 / np.array([above, above, CYCLES @ RANGES**3]))


def exact_index(knee):
    """By quadrature over the stress factor, between the points at which a row passes the knee."""

    def failing(z):
        stress = np.exp(0.15 * z) * RANGES
        damage = 60 * (CYCLES * stress**3)[stress >= knee].sum()
        return norm.pdf(z) * norm.cdf((np.log(damage) - 27.5) / np.hypot(0.4, 0.3))

    ends = np.clip([*np.log(knee / RANGES[::-1]) / 0.15, 9], -9, 9)
    return norm.isf(sum(quad(failing, a, b, epsabs=1e-14)[0] for a, b in pairwise(ends) if a < b))


@pytest.mark.parametrize("knees", [[45, 100], np.linspace(15, 105, 40)], ids=["few", "by lines"])
def test_index_matches_quadrature_even_if_the_median_life_is_endless(knees):
    def by_logs(mean, std):
        return {"distribution": "lognormal", "log_mean": mean, "log_std": std}

    table = {"range": RANGES, "cycles": CYCLES, "unit": "MPa", "duration": "1 year"}
    inputs = {"service_life": 60, "sn_log_intercept": "log10(K)", "sn_slope": 3}
    inputs |= {"thickness": 20, "reference_thickness": 25, "thickness_exponent": 0.25}
    inputs |= {"formulation": "histogram_two_slope", "histogram": "h", "sn_second_slope": inf}
    variables = {"K": by_logs(27.5, 0.4), "stress_concentration": by_logs(0, 0.15)}
    result = reliab.run(
        {
            "sweep": {"sn_knee_stress": knees},
            "histograms": {"h": table},
            "variables": variables | {"model_uncertainty": by_logs(0, 0.3)},
            "limit_state": {"model": "fatigue", **inputs},
        }
    )
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx([exact_index(knee) for knee in knees], abs=0.06)
