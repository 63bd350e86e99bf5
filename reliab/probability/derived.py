"""Distributions made from others: scaled, truncated, the largest of some draws, and SciPy's."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from reliab.arrays import Array, Values
from reliab.probability.distribution import Distribution, from_either_tail

_UNDERFLOW = -37.6  # Below it, Φ is less than the smallest ordinary float.


@dataclass(frozen=True)
class Mirrored(Distribution):
    """−X."""

    base: Distribution

    def from_normal(self, u: Array) -> Array:
        return -self.base.from_normal(-u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.base.slope(-u, -x)


@dataclass(frozen=True)
class Scaled(Distribution):
    """location + scale·X, with a positive scale."""

    base: Distribution
    scale: Values
    location: Values

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * self.base.from_normal(u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.scale * self.base.slope(u, self.base.from_normal(u))

    def moments(self) -> tuple[Values, Values]:
        mean, std = self.base.moments()
        return self.location + self.scale * mean, self.scale * std


@dataclass(frozen=True)
class Largest(Distribution):
    """The largest of `draws` independent values: F(x) to that power, which may be below 1."""

    base: Distribution
    draws: Values

    def from_normal(self, u: Array) -> Array:
        return self.base.from_normal(ndtri_exp(log_ndtr(u) / self.draws))


@dataclass(frozen=True)
class Truncated(Distribution):
    """`base`, given that its own standard normal value lies between `low` and `high`."""

    base: Distribution
    low: Values
    high: Values

    @classmethod
    def between(cls, base: Distribution, lower: Values, upper: Values) -> Self:
        """Bounds that leave no probability give NaN."""
        if base.discrete:  # The bounds themselves are kept.
            lower, upper = np.nextafter(lower, -np.inf), np.nextafter(upper, np.inf)
        low, high = base.to_normal(lower), base.to_normal(upper)
        constant = (base.moments()[1] == 0) & (low <= 0) & (high >= 0)
        return cls(base, np.where((low < high) | constant, low, np.nan)[()], high)

    def from_normal(self, u: Array) -> Array:
        # Φ(v) = Φ(−u)·Φ(low) + Φ(u)·Φ(high), and its complement likewise: no term cancels.
        left, right = log_ndtr(-u), log_ndtr(u)
        below = np.logaddexp(left + log_ndtr(self.low), right + log_ndtr(self.high))
        above = np.logaddexp(left + log_ndtr(-self.low), right + log_ndtr(-self.high))
        tail = ndtri_exp(np.minimum(below, above))
        return self.base.from_normal(np.where(below < above, tail, -tail))


def scipy_family(name: str) -> Any:
    """The distribution of `scipy.stats` with this name, or None."""
    from scipy import stats  # Slow to import, and few jobs need it.

    family = getattr(stats, name, None)
    return family if isinstance(family, stats.rv_continuous | stats.rv_discrete) else None


def shape_names(family: Any) -> list[str]:
    """Those of a family of SciPy's, in the order in which it takes them."""
    return (getattr(family, "shapes", None) or "").replace(",", " ").split()


@np.errstate(all="ignore")
def _far_below(family: Any, log_p: Array, arguments: list[Array]) -> Array:
    """Quantiles whose probability underflows. A small `largest_of` makes them common values."""
    start = family.ppf(1e-300, *arguments)
    unit = family.ppf(1e-299, *arguments) - start
    power, step = np.full(len(log_p), -5.0), 64.0
    for _ in range(40):
        step /= 2
        power += step * (family.logcdf(start - unit * np.exp(power + step), *arguments) > log_p)
    return start - unit * np.exp(power)


@dataclass(frozen=True)
class FromScipy(Distribution):
    """`arguments` are the family's shapes, then its location and scale."""

    name: str
    arguments: tuple[Values, ...]

    def from_normal(self, u: Array) -> Array:
        family = scipy_family(self.name)
        x = from_either_tail(
            lambda *a: family.ppf(a[-1], *a[:-1]),
            lambda *a: family.isf(a[-1], *a[:-1]),
            u,
            *self.arguments,
        )
        if (lost := np.isneginf(x) & (u < _UNDERFLOW) & (u > -np.inf)).any():
            at, *arguments = (np.broadcast_to(v, x.shape)[lost] for v in (u, *self.arguments))
            x[lost] = _far_below(family, log_ndtr(at), arguments)
        return x

    def moments(self) -> tuple[Values, Values]:
        mean, variance = scipy_family(self.name).stats(*self.arguments)
        return mean[()], np.sqrt(variance)
