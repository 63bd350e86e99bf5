"""The mean over each design's lines, with as many lines as its own error asks for."""

from dataclasses import dataclass
from itertools import count
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from reliab.arrays import Array, batches, dot
from reliab.methods.lines import points
from reliab.methods.lines.cells import Planes, measure_cells
from reliab.methods.lines.crossings import Crossings
from reliab.methods.problem import Problem
from reliab.methods.sampling.estimate import CHECKPOINTS, MOST_WITH_HISTORY, Effort

_LINES_AT_ONCE = 2**18
_FAR = 10.0  # The farther out a root is, the more its error changes pf.
_PAIRS_FOR_SCATTER = 200  # Times the square of one pair's relative scatter. Fewer misjudge it.


@dataclass(frozen=True)
class Averages:
    """For each design, the probability of the outcome that its origin does not have.

    `scatter` is that of one pair of lines, as a share of the rarer outcome. A `narrow` design has
    a way to fail that ends too soon beyond its plane for a scan to be sure of it. `history` is
    shaped (samples, log_p or cov; round; design).
    """

    log_p: Array
    cov: Array
    scatter: Array
    pairs: Array
    samples: Array
    n_undefined: Array
    p_undefined: Array
    narrow: Array
    history: Array

    @classmethod
    def unknown(cls, size: int, history: bool) -> Self:
        log_p, cov, scatter, p_undefined = np.full((4, size), np.nan)
        pairs, samples, n_undefined = np.zeros((3, size), int)
        rounds = np.full((3, CHECKPOINTS * history, size), np.nan)
        narrow = np.zeros(size, bool)
        return cls(log_p, cov, scatter, pairs, samples, n_undefined, p_undefined, narrow, rounds)

    def put(self, index: Array | slice, other: "Averages") -> None:
        for name, values in vars(other).items():
            getattr(self, name)[..., index] = values

    @property
    def enough(self) -> Array:
        """Whether there are enough lines for their scatter to be believed."""
        return self.pairs >= _PAIRS_FOR_SCATTER * self.scatter**2


def keeps_history(problem: Problem) -> bool:
    return max(problem.size, problem.job_size) <= MOST_WITH_HISTORY


@np.errstate(all="ignore")
def average(
    problem: Problem, planes: Planes, side: Array, effort: Effort, seed: int, history: bool
) -> Averages:
    """For designs that all have the same number of planes.

    The error is that of independent pairs. Whitening makes the true one smaller, and often much so.
    """
    tolerance = float(np.clip((effort.target_cov or 0.0025) / 25, 1e-6, 2e-3))
    tolerance *= _FAR / max(_FAR, planes.distance[0].max())
    found, each = Averages.unknown(problem.size, history), len(planes.distance)
    unit = log_ndtr(-planes.distance[0])
    every = problem.take(np.arange(problem.size).repeat(each)) if each > 1 else problem
    cells, crosses, regular = measure_cells(every, planes, side, tolerance)
    irregular = ~regular
    found.narrow[:] = ~crosses.reshape(-1, each).all(axis=1)
    found.samples[:] = 0

    sums, weight, squares = np.zeros((4, problem.size)), 0.0, 0.0
    active, total, numbers = np.arange(problem.size), 0, count()
    for turn in count():
        wanted = total or points.first_count(problem.dimension)
        for part in batches(wanted, points.MOST_PAIRS):
            z, weights = points.pairs(
                problem.dimension, part.stop - part.start, seed, next(numbers)
            )
            weight, squares = weight + weights.sum(), squares + (weights**2).sum()
            for few in batches(len(active), _LINES_AT_ONCE // (each * z.shape[1])):
                index = active[few]
                rows = (each * index[:, None] + np.arange(each)).ravel()
                lines = Crossings(every.take(rows), cells.take(rows), z, tolerance)
                odd = irregular[rows]
                sums[:3, index] += _sums(lines.find(odd, check=not turn), each, weights)
                if lines.undefined is not None:
                    sums[3, index] += _sums(lines.undefined, each, weights)[0]
                irregular[rows] = odd
                found.samples[index] += lines.spent.reshape(-1, each).sum(axis=1)
                found.n_undefined[index] += lines.n_undefined.reshape(-1, each).sum(axis=1)
        total += wanted

        first, cross, second, undefined = sums[:, active]
        mean = first / weight
        variance = np.maximum(second - 2 * mean * cross + mean**2 * squares, 0) / (total - 1)
        log_p = np.minimum(np.log(mean) + unit[active], 0)
        rarer = np.maximum(1, 1 / np.expm1(-log_p))  # A probability over a half is judged by 1 − p.
        scatter = np.sqrt(variance) / mean * rarer
        of_roots = tolerance * (planes.distance[0, active] + 0.5) / 2
        cov = np.sqrt(scatter**2 / total + of_roots**2)
        found.log_p[active], found.cov[active], found.scatter[active] = log_p, cov, scatter
        found.pairs[active] = total
        found.p_undefined[active] = undefined / weight * np.exp(unit[active])
        if turn < found.history.shape[1]:
            found.history[:, turn, active] = found.samples[active], log_p, cov
        done = (cov <= (effort.target_cov or -1)) & found.enough[active]
        active = active[~done & (2 * found.samples[active] <= effort.budget) & (mean > 0)]
        if not len(active):
            break
    return found


def _sums(shares: Array, each: int, weights: Array) -> Array:
    """Σwv, Σw²v and Σw²v² for each design, where v is a pair's mean share over all its cells."""
    if each > 1:
        shares = shares.reshape(len(shares), -1, each).sum(axis=2)
    weighted = (shares[: len(weights)] + shares[len(weights) :]) * (weights[:, None] / 2)
    return np.array([weighted.sum(axis=0), dot(weights, weighted), dot(weighted, weighted)])
