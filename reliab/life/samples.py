"""A batch of weighted lives of one design.

A sample is one point u. Whether it still stands at the start of a year is found with the renewed
variables drawn afresh, from their own distributions, for each year before. Whether it then fails in
that year is found with the renewed variables of u itself, which the proposal has made severe. So
each year's estimate is unbiased, and one weight serves all the years.
"""

from dataclasses import dataclass
from functools import lru_cache
from math import ceil, sqrt
from typing import Self

import numpy as np

from reliab.arrays import Array, dot
from reliab.life.history import History
from reliab.life.proposal import Proposal

_MOST_SHARED = 500_000  # Random numbers in a batch that is kept for the next design.
_REACH = 80  # In squared standard deviations. Nothing beyond it can matter.


def _numbers(key: tuple[int, ...], size: int, rows: int, fresh: tuple[int, int]) -> list[Array]:
    random = np.random.default_rng(key)
    uniform = random.random(size)
    order = np.argsort(uniform)
    normal = random.standard_normal((rows, size))
    return [normal, uniform[order], order, random.standard_normal((*fresh, size))]


_shared_numbers = lru_cache(maxsize=16)(_numbers)


@dataclass(frozen=True)
class Samples:
    """`margins` and `fails` are shaped (year, sample), and `log_weights` (period, sample).

    `lasted` counts the years that each sample came through. `logs` has each observation's
    log-likelihood. `unknown` is the share of the weight at which one was negative or NaN.
    """

    history: History
    u: Array
    margins: Array
    fails: Array
    lasted: Array
    log_weights: Array
    logs: Array
    unknown: float

    @classmethod
    def draw(cls, history: History, proposal: Proposal, size: int, key: tuple[int, ...]) -> Self:
        """The random numbers depend on `key` and not on the design."""
        shape = len(history.renewed), history.years
        small = size * (history.dimension + shape[0] * shape[1]) <= _MOST_SHARED
        numbers = _shared_numbers if small else _numbers
        normal, uniform, order, fresh = numbers(key, size, history.dimension, shape)
        # The proposal gives its points cluster by cluster, and they must be in no order.
        u, log_weight = (each.take(order, axis=-1) for each in proposal.draw(normal, uniform))
        margins = history.margins(u)
        fails = ~(margins > 0)
        stands = history.margins(u, fresh) > 0 if history.renewed else ~fails
        lasted, alive = np.zeros(size, np.int16), np.ones(size, bool)
        for year in stands:
            alive &= year
            lasted += alive
        logs, weights, unknown = history.log_likelihoods(u), [log_weight], 0.0
        for start in history.starts[1:]:
            before = np.where(lasted >= start, weights[-1], -np.inf)
            seen = logs[[each.year == start for each in history.evidence]].sum(axis=0)
            if (bad := ~(seen < np.inf)).any() and before.max() > -np.inf:
                share = np.exp(before - before.max())
                unknown += share[bad].sum() / share.sum()
            weights.append(np.where(bad, -np.inf, before + seen))
        return cls(history, u, margins, fails, lasted, np.array(weights), logs, unknown)

    @property
    def standing(self) -> Array:
        """Whether each sample stands at the start of each year."""
        return np.arange(self.history.years, dtype=np.int16)[:, None] <= self.lasted

    def wanted(self, failures: Array, survivors: Array, periods: Array) -> Array:
        """Weights under which the points show where the next proposal should lie.

        The arguments say how much each year's failures, each year's survivors and each period's
        updated variables count. A year without a failure is led towards one by its margins.
        """
        found, standing = np.zeros(len(self.lasted)), self.standing
        possible = self.log_weights > -np.inf

        def add(index: Array, logs: Array, share: float) -> None:
            if len(index):
                # The heaviest weights are cut down, or a poor proposal would shrink to one point.
                rank = min(ceil(len(index) / 4), max(int(sqrt(len(index))), 8 * len(self.u)))
                weights = np.exp(np.minimum(logs - np.partition(logs, -rank)[-rank], 0))
                found[index] += weights * (share / weights.sum())

        for year, period in enumerate(self.history.period):
            logs = self.log_weights[period]
            if failures[year]:
                candidates = standing[year] & possible[period]
                if len(index := np.flatnonzero(candidates & self.fails[year])):
                    add(index, logs[index], failures[year])
                else:
                    index = np.flatnonzero(
                        candidates & (dot(self.u, self.u) < _REACH + 2 * len(self.u))
                    )
                    rank = self.margins[year, index].argsort().argsort()
                    add(index, -10.0 * rank, failures[year])
            if survivors[year]:
                index = np.flatnonzero((self.lasted > year) & possible[period])
                add(index, logs[index], survivors[year])
        for logs, each, share in zip(self.log_weights, possible, periods, strict=True):
            if share:
                add(np.flatnonzero(each), logs[each], share)
        return found
