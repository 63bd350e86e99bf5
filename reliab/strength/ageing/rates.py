"""A year's growth by Paris' law, da/dN = C·ΔK^m, for each way of giving the stress ranges.

Each function gives a `Rate`. With two slopes, every cycle takes the lesser of the two lines.
"""

from collections.abc import Callable
from math import exp, lgamma, nan

import numpy as np
from scipy.special import gamma

from reliab.arrays import Values
from reliab.strength.ageing.intensity import log_of
from reliab.strength.fatigue.ranges import Histogram, Ranges, Spectra
from reliab.strength.formula import formula

Rate = Callable[[Values], Values]
"""From ln(ΔK/S), for a nominal range S, to the logarithm of the growth in mm a year."""

_MOST_TERMS = 500
_PRECISION = 1e-14


def _positive(value: Values) -> Values:
    return np.where(value > 0, value, np.nan)


def _line(constant: Values, exponent: Values, log_moment: Values) -> Rate:
    """`log_moment` is that of a year's sum of S^m."""
    intercept, slope = log_of(constant) + log_moment, _positive(exponent)
    return lambda intensity: intercept + slope * intensity


def _knee(
    constant: Values, exponent: Values, slow_constant: Values, slow_exponent: Values
) -> tuple[Values, Values]:
    """The logarithms of ΔK and of da/dN where the two lines cross."""
    knee = (log_of(constant) - log_of(slow_constant)) / _positive(slow_exponent - exponent)
    return knee, log_of(constant) + _positive(exponent) * knee


def constant(
    paris_constant: Values, paris_exponent: Values, stress_range: Values, cycles_per_year: Values
) -> Rate:
    moment = log_of(cycles_per_year) + paris_exponent * log_of(stress_range)
    return _line(paris_constant, paris_exponent, moment)


def constant_two_slope(
    paris_constant: Values,
    paris_exponent: Values,
    slow_constant: Values,
    slow_exponent: Values,
    stress_range: Values,
    cycles_per_year: Values,
) -> Rate:
    steeper = np.where(slow_exponent > paris_exponent, slow_exponent, np.nan)
    fast = constant(paris_constant, paris_exponent, stress_range, cycles_per_year)
    slow = constant(slow_constant, steeper, stress_range, cycles_per_year)
    return lambda intensity: np.minimum(fast(intensity), slow(intensity))


def weibull(
    paris_constant: Values,
    paris_exponent: Values,
    weibull_scale: Values,
    weibull_shape: Values,
    cycles_per_year: Values,
) -> Rate:
    cycles = cycles_per_year * gamma(1 + paris_exponent / _positive(weibull_shape))
    return constant(paris_constant, paris_exponent, weibull_scale, cycles)


@formula
def _series(a: float, z: float) -> float:
    """γ(a, z)/(z^a·e^−z), which converges quickly for z < a + 1."""
    total = term = 1 / a
    for k in range(1, _MOST_TERMS):
        term *= z / (a + k)
        total += term
        if term < _PRECISION * total:
            return total
    return nan


@formula
def _fraction(a: float, z: float) -> float:
    """Γ(a, z)/(z^a·e^−z), by Legendre's continued fraction, for larger z."""
    b = z + 1 - a
    total = change = ratio = 1 / b
    for k in range(1, _MOST_TERMS):
        b += 2
        ratio = 1 / (b + k * (a - k) * ratio)
        change *= b * ratio - 1
        total += change
        if abs(change) < _PRECISION * total:
            return total
    return nan


@formula
def weibull_knee_moment(log_split: float, first: float, second: float) -> float:
    """z^(1 − first)·Γ(first, z) + z^(1 − second)·γ(second, z), where z = (knee/scale)^shape.

    `first` and `second` are 1 + m/shape, above and below the knee. SciPy's incomplete gamma
    functions cannot be called from compiled code.
    """
    z = exp(log_split)
    edge = exp(log_split - z)
    if z < first + 1:
        above = exp(lgamma(first) + (1 - first) * log_split) - edge * _series(first, z)
    else:
        above = 0.0 if edge == 0 else edge * _fraction(first, z)
    if z < second + 1:
        return above + edge * _series(second, z)
    whole = exp(lgamma(second) + (1 - second) * log_split)
    return above + whole - (0.0 if edge == 0 else edge * _fraction(second, z))


def weibull_two_slope(
    paris_constant: Values,
    paris_exponent: Values,
    slow_constant: Values,
    slow_exponent: Values,
    weibull_scale: Values,
    weibull_shape: Values,
    cycles_per_year: Values,
) -> Rate:
    knee, at_knee = _knee(paris_constant, paris_exponent, slow_constant, slow_exponent)
    shape, split = _positive(weibull_shape), knee - log_of(weibull_scale)
    orders = 1 + paris_exponent / shape, 1 + slow_exponent / shape
    yearly = at_knee + log_of(cycles_per_year)
    return lambda k: yearly + np.log(weibull_knee_moment(shape * (split - k), *orders))


def counted_moment(histogram: Histogram, paris_exponent: Values) -> Values:
    return histogram.moment(paris_exponent)


def spectral_moment(response: Spectra, paris_exponent: Values) -> Values:
    return response.moment(paris_exponent)


def histogram(paris_constant: Values, paris_exponent: Values, counted_moment: Values) -> Rate:
    return _line(paris_constant, paris_exponent, log_of(counted_moment))


def spectral(paris_constant: Values, paris_exponent: Values, spectral_moment: Values) -> Rate:
    return _line(paris_constant, paris_exponent, log_of(spectral_moment))


def _two_lines(
    table: Ranges, constant: Values, exponent: Values, slow_constant: Values, slow_exponent: Values
) -> Rate:
    knee, at_knee = _knee(constant, exponent, slow_constant, slow_exponent)
    return lambda k: at_knee + np.log(table.knee_moment(exponent, slow_exponent, np.exp(knee - k)))


def histogram_two_slope(
    paris_constant: Values,
    paris_exponent: Values,
    slow_constant: Values,
    slow_exponent: Values,
    histogram: Histogram,
) -> Rate:
    return _two_lines(histogram, paris_constant, paris_exponent, slow_constant, slow_exponent)


def spectral_two_slope(
    paris_constant: Values,
    paris_exponent: Values,
    slow_constant: Values,
    slow_exponent: Values,
    response: Spectra,
) -> Rate:
    return _two_lines(response, paris_constant, paris_exponent, slow_constant, slow_exponent)
