"""Long-term distributions of stress range, and the moments of them that do damage.

On a curve N = K/S^m the mean damage of a cycle is E[S^m]/K. A second slope m2 below the knee Sk
puts Sk^m·(S/Sk)^m2 in place of S^m there. A `knee_moment` is the mean of that, over Sk^m.
An infinite m2 is an endurance limit, below which a cycle does no damage.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Self

import numpy as np
from scipy.special import gamma, gammainc, gammaincc, gammaln, hyp1f1

from reliab.arrays import Array, Values, is_swept

YEAR = 365.25 * 86400
"""In seconds."""

_GRID = np.arange(-12 * 32, 3 * 32 + 1) / 32  # Of ln(knee/largest scale). Beyond, one slope acts.
_MOST_KEPT = 256
_STEEP = 100  # From this argument on, Γ is near overflow and its incomplete share near underflow.

Curve = Callable[[Values], Values]


@np.errstate(all="ignore")
def weibull_parts(
    scale: Values, shape: Values, slope: Values, second_slope: Values, knee: Values
) -> tuple[Values, Values]:
    """The parts of the knee moment from above and below the knee, by incomplete gamma functions."""
    ratio, first, second = scale / knee, 1 + slope / shape, 1 + second_slope / shape
    split = ratio**-shape
    below = ratio**second_slope * gamma(second) * gammainc(second, split)
    if np.any(steep := (second > _STEEP) | ~np.isfinite(below)):
        below = np.where(steep, _steep_part(second, split), below)
    return ratio**slope * gamma(first) * gammaincc(first, split), below


def _steep_part(a: Values, z: Values) -> Values:
    """z^(1 − a)·γ(a, z) for a large or infinite a, by Kummer's function or in logarithms."""
    a, endless = np.where(np.isinf(a), np.nan, a), np.isinf(a)
    by_series = z * np.exp(-z) * hyp1f1(1, a + 1, np.minimum(z, a)) / a
    by_logs = np.exp((1 - a) * np.log(z) + gammaln(a)) * gammainc(a, z)
    return np.where(endless, 0.0, np.where(z < a, by_series, by_logs))


@dataclass(frozen=True, eq=False)
class Ranges(ABC):
    """A table of `stress` in MPa, in rising order, with the `cycles` of each row in a year.

    It is reduced once for each pair of slopes, so a sample costs the same however long it is.
    """

    stress: Array
    cycles: Array
    _curves: dict[tuple[float, float], Curve] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, stress: Values, cycles: Values) -> Self:
        """From rows in any order. Those that do no damage are dropped."""
        stress, cycles = np.asarray(stress, float), np.asarray(cycles, float)
        kept = (stress > 0) & (cycles > 0)
        levels, row = np.unique(stress[kept], return_inverse=True)
        return cls(levels, np.bincount(row, cycles[kept]))

    def moment(self, slope: Values) -> Values:
        """The sum of S^m over a year."""
        slopes, which = np.unique(slope, return_inverse=True)
        return np.array([self._moment(each) for each in slopes])[which.reshape(np.shape(slope))]

    def knee_moment(self, slope: Values, second_slope: Values, knee: Values) -> Values:
        """The knee moment, summed over a year."""
        if not (is_swept(slope) or is_swept(second_slope)):
            return self._curve(float(slope), float(second_slope))(knee)
        pairs = np.empty(np.broadcast(slope, second_slope).shape, complex)
        pairs.real, pairs.imag = slope, second_slope
        each_pair, knee = np.broadcast_arrays(pairs, knee)
        moment = np.full(knee.shape, np.nan)
        for pair in np.unique(pairs):
            chosen = each_pair == pair
            moment[chosen] = self._curve(pair.real, pair.imag)(knee[chosen])
        return moment

    def _curve(self, slope: float, second_slope: float) -> Curve:
        if (curve := self._curves.get((slope, second_slope))) is None:
            curve = self._reduce(slope, second_slope)
            if len(self._curves) < _MOST_KEPT:
                self._curves[slope, second_slope] = curve
        return curve

    @abstractmethod
    def _moment(self, slope: float) -> float: ...

    @abstractmethod
    def _reduce(self, slope: float, second_slope: float) -> Curve:
        """The knee moment as a quick function of the knee."""


class Histogram(Ranges):
    """Every cycle of a row has that row's range."""

    def _moment(self, slope: float) -> float:
        return float(self.cycles @ self.stress**slope)

    def _reduce(self, slope: float, second_slope: float) -> Curve:
        above = np.append(np.cumsum((self.cycles * self.stress**slope)[::-1])[::-1], 0)
        if second_slope == np.inf:
            return partial(_split_sums, self.stress, above, None, slope, second_slope)
        terms = np.log(self.cycles) + second_slope * np.log(self.stress)
        below = np.append(-np.inf, np.logaddexp.accumulate(terms))
        return partial(_split_sums, self.stress, above, below, slope, second_slope)


def _split_sums(
    stress: Array,
    above: Array,
    below: Array | None,
    slope: float,
    second_slope: float,
    knee: Values,
) -> Values:
    """The sums `below` are logarithms, since a steep slope would overflow."""
    row = np.searchsorted(stress, knee)
    lower = 0.0 if below is None else np.exp(below[row] - second_slope * np.log(knee))
    return above[row] * knee**-slope + lower


class Spectra(Ranges):
    """Each row is a narrow-banded Gaussian stress. Its ranges are Rayleigh: Weibull of shape 2."""

    @classmethod
    def of_conditions(cls, m0: Values, rate: Values, probability: Values) -> Self:
        """From variances in MPa², crossings a second and shares of the time.

        A range is twice an amplitude, so its Weibull scale is 2·√(2·m0).
        """
        return cls.of(2 * np.sqrt(2 * np.asarray(m0)), YEAR * np.multiply(rate, probability))

    def _moment(self, slope: float) -> float:
        return float(gamma(1 + slope / 2) * (self.cycles @ self.stress**slope))

    def _reduce(self, slope: float, second_slope: float) -> Curve:
        """A cubic in logarithms, through exact values and slopes."""
        from scipy.interpolate import CubicHermiteSpline  # Slow to import.

        knots = np.log(self.stress[-1]) + _GRID
        parts = (weibull_parts(self.stress, 2, slope, second_slope, k) for k in np.exp(knots))
        above, below = np.array([np.dot(each, self.cycles) for each in parts]).T
        values = np.log(total := above + below)
        if not np.isfinite(values).all():
            return partial(np.multiply, np.nan)
        if second_slope == np.inf:  # As the limit rises, the cycles at it cease to count.
            splits = ((k / self.stress) ** 2 for k in np.exp(knots))
            lost = np.array([(2 * z * np.exp(-z)) @ self.cycles for z in splits])
        else:
            lost = second_slope * below
        spline = CubicHermiteSpline(knots, values, -(slope * above + lost) / total)
        return partial(_interpolate, spline, knots[0], knots[-1], slope, second_slope)


def _interpolate(
    spline: Curve, low: float, high: float, slope: float, second_slope: float, knee: Values
) -> Values:
    inside = np.clip(at := np.log(knee), low, high)
    return np.exp(spline(inside) - (at - inside) * np.where(at > high, second_slope, slope))
