"""Distributions that are given point by point: a table of exceedance, and discrete variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, pairwise
from typing import Self

import numpy as np
from scipy.special import log_ndtr, ndtri

from reliab.arrays import Array, Values, is_swept
from reliab.probability.derived import FromScipy, scipy_family
from reliab.probability.distribution import Distribution
from reliab.tiles.traced import is_traced

_MOST_RECORDED = 64  # Rows. A longer table is searched more quickly than it is compared.
_NEGLIGIBLE = 1e-40  # The probability of a count at which a list of them may end.
_MOST_COUNTS = 2**16
_SCIPY_REACH = 7.5  # SciPy's discrete quantiles pass through 1 − p, and fail beyond this.


def _look_up(at: Values, edges: Sequence[Values], *columns: Sequence[Values]) -> list[Values]:
    """Each column's entry in the row that holds `at`. The rising `edges` lie between the rows."""
    recorded = is_traced(at) and len(edges) <= _MOST_RECORDED
    if not (recorded or any(is_swept(v) or is_traced(v) for v in chain(edges, *columns))):
        rows = np.searchsorted(edges, at)
        return [np.take(column, rows) for column in columns]
    found = [column[0] for column in columns]
    for row, edge in enumerate(edges, 1):
        beyond = at > edge
        found = [np.where(beyond, c[row], old) for c, old in zip(columns, found, strict=True)]
    return found


@dataclass(frozen=True)
class Exceedance(Distribution):
    """Straight lines through the `values` against their `rarities`, which are −ln P(X > x).

    The first and the last line go on beyond the table. `rates` are the lines' slopes.
    """

    values: tuple[Values, ...]
    rarities: tuple[Values, ...]
    rates: tuple[Values, ...]

    @classmethod
    def of(cls, values: tuple[Values, ...], exceedance: tuple[Values, ...]) -> Self:
        rarities = tuple(-np.log(each) for each in exceedance)
        lines = zip(pairwise(values), pairwise(rarities), strict=True)
        return cls(values, rarities, tuple((b - a) / (t - s) for (a, b), (s, t) in lines))

    def from_normal(self, u: Array) -> Array:
        rarity = -log_ndtr(-u)
        columns = self.values[:-1], self.rarities[:-1], self.rates
        value, start, rate = _look_up(rarity, self.rarities[1:-1], *columns)
        return value + rate * (rarity - start)

    def slope(self, u: Array, x: Array) -> Values:
        rarity = -log_ndtr(-u)
        (rate,) = _look_up(rarity, self.rarities[1:-1], self.rates)
        return rate * np.exp(rarity - 0.5 * u * u) / np.sqrt(2 * np.pi)

    def moments(self) -> tuple[Values, Values]:
        """The rarity is a unit exponential variable, so each line's part has a closed form."""
        starts = (0.0, *self.rarities[1:-1])
        least = self.values[0] - self.rates[0] * self.rarities[0]
        heights = (0.0, *(value - least for value in self.values[1:-1]))
        mean = square = before = 0.0
        for start, height, rate in zip(starts, heights, self.rates, strict=True):
            mean = mean + np.exp(-start) * (rate - before)
            square = square + 2 * np.exp(-start) * (rate - before) * (height + rate + before)
            before = rate
        return least + mean, np.sqrt(square - mean**2)


@dataclass(frozen=True)
class Discrete(Distribution):
    """One of the rising `values`. It steps to the next where u passes one of the `edges`."""

    values: tuple[Values, ...]
    probabilities: tuple[Values, ...]
    edges: tuple[Values, ...]

    @classmethod
    def of(cls, values: Sequence[Values], probabilities: Sequence[Values]) -> Self:
        """The values may come in any order."""
        both = np.array(np.broadcast_arrays(*values, *probabilities))
        order = np.argsort(both[: len(values)], axis=0, kind="stable")
        x, p = (np.take_along_axis(half, order, axis=0) for half in np.split(both, 2))
        p = p / p.sum(axis=0)
        return cls(tuple(x), tuple(p), tuple(_edges(p)))

    @property
    def discrete(self) -> bool:
        return True

    def from_normal(self, u: Array) -> Array:
        return _look_up(u, self.edges, self.values)[0] + 0 * u

    def moments(self) -> tuple[Values, Values]:
        pairs = list(zip(self.values, self.probabilities, strict=True))
        mean = sum(x * p for x, p in pairs)
        return mean, np.sqrt(sum((x - mean) ** 2 * p for x, p in pairs))


def _edges(probabilities: Array) -> Array:
    """Each edge is found from its nearer end, so that a rare value keeps its probability."""
    below = np.cumsum(probabilities, axis=0)[:-1]
    above = np.cumsum(probabilities[::-1], axis=0)[-2::-1]
    return np.where(below < above, ndtri(below), -ndtri(above))


@dataclass(frozen=True)
class CountFromScipy(FromScipy):
    """`arguments` are the shapes of a discrete family, and then its location."""

    @property
    def discrete(self) -> bool:
        return True

    def from_normal(self, u: Array) -> Array:
        shared = not any(is_swept(each) or is_traced(each) for each in self.arguments)
        if shared and (listed := _listed(self.name, self.arguments)):
            first, edges = listed
            return first + np.searchsorted(edges, u) + 0 * u
        return super().from_normal(np.clip(u, -_SCIPY_REACH, _SCIPY_REACH))

    def to_normal(self, x: Values) -> Values:
        """The edge above x. SciPy's quantiles are too slow to bisect."""
        family, (*shapes, location) = scipy_family(self.name), self.arguments
        count = np.floor(x - location)
        # The subtraction may have rounded across a count.
        count = count - (count + location > x) + (count + 1 + location <= x)
        below, above = family.cdf(count, *shapes), family.sf(count, *shapes)
        return np.clip(np.where(below < above, ndtri(below), -ndtri(above)), -38, 38)[()]


@lru_cache(maxsize=64)
@np.errstate(all="ignore")
def _listed(name: str, arguments: tuple[float, ...]) -> tuple[float, Array] | None:
    """The least count that matters, and the edges from there on. None if they are too many."""
    family, (*shapes, location) = scipy_family(name), arguments
    middle, reach = family.ppf(0.5, *shapes), 64
    while np.isfinite(middle) and reach <= _MOST_COUNTS:
        counts = middle + np.arange(-reach, reach + 1)
        p = family.pmf(counts, *shapes)
        if max(p[0], p[-1]) < _NEGLIGIBLE and abs(p.sum() - 1) < 1e-6:
            first, last = np.flatnonzero(p > 0)[[0, -1]]
            return location + counts[first], _edges(p[first : last + 1])
        reach *= 4
    return None
