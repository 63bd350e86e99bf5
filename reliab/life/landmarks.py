"""The design points of the ways to fail, which keep a fitted proposal from losing one of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, dot
from reliab.life.samples import Samples

_FEWEST_VARIABLES = 4  # With fewer, the wide part of a proposal sees every direction often.
_MOST_STARTS, _MOST_KEPT, _STEPS = 512, 64, 8
_DIFFERENCE, _SETTLED, _APART = 0.01, 0.3, 1.5  # In standard deviations.
_LEAST_SHARE = 1e-3  # Of a year's probability.


@dataclass(frozen=True)
class Landmarks:
    """`points` are shaped (variable, point). Each is on the limit state in one of the `years`."""

    points: Array
    years: Array

    @classmethod
    def of(cls, batch: Samples) -> Self:
        """By Hasofer and Lind's iteration, from failures that are spread over all the years."""
        history, dimension = batch.history, len(batch.u)
        sample, years = np.nonzero(batch.fails.T)
        count = min(len(years), 24 * dimension, _MOST_STARTS) * (dimension >= _FEWEST_VARIABLES)
        chosen = np.linspace(0, len(years) - 1, count).astype(int)
        u, years, gap = batch.u[:, sample[chosen]], years[chosen], np.zeros(count)
        steps = _DIFFERENCE * np.eye(dimension, dimension + 1)
        for _ in range(_STEPS if count else 0):
            margins = history.margins_in(years, u[:, :, None] + steps[:, None]).T
            gradient = (margins[:-1] - margins[-1]) / _DIFFERENCE
            length = np.sqrt(dot(gradient, gradient))
            gap, alpha = margins[-1] / length, gradient / length
            u = np.clip(np.nan_to_num((dot(alpha, u) - gap) * alpha), -10, 10)
        settled = np.abs(gap) < _SETTLED
        return cls(u[:, settled], years[settled])

    def that_matter(self, annual_pf: Array) -> Array:
        """The distinct points that may hold a fair part of a year's probability, one to a row."""
        share = ndtr(-np.sqrt(dot(self.points, self.points))) / annual_pf[self.years]
        order = np.argsort(-share, kind="stable")
        left, kept = self.points[:, order[share[order] > _LEAST_SHARE]], list[Array]()
        while left.size and len(kept) < _MOST_KEPT:
            kept.append(left[:, 0])
            gap = left - left[:, :1]
            left = left[:, dot(gap, gap) > _APART**2]
        return np.reshape(kept, (len(kept), len(self.points)))
