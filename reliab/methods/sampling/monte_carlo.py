"""Plain Monte Carlo, as counts over numbered batches of one random stream.

Counts are whole numbers, so they add up to the same however the batches are shared out. All the
designs of a sweep see the same points, and what they have in common is computed once.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from reliab.arrays import Array, batches
from reliab.methods.problem import Problem, margin_of
from reliab.methods.result import Result
from reliab.methods.sampling.estimate import Effort, Estimate, from_count, interval

BATCH_SIZE = 2**13
DEFAULT_BUDGET = 10**8
COUNTS = ("samples", "failures", "undefined", "squared failures")

_POINTS_AT_ONCE = 2**16
_DESIGNS_AT_ONCE = 128
_FEWEST_SCRAMBLINGS = 16


@dataclass(frozen=True)
class Stream:
    """The points of one job, and the rounds after which a design can stop."""

    effort: Effort
    seed: int
    sobol: bool

    @classmethod
    def of(
        cls,
        samples: int | None = None,
        target_cov: float | None = None,
        seed: int = 0,
        sequence: str = "random",
        budget: int = DEFAULT_BUDGET,
    ) -> Self:
        return cls(Effort.of(samples, target_cov, budget), seed, sequence == "sobol")

    def rounds(self) -> list[range]:
        """The batches of each round. The total doubles, or with no target grows eightfold."""
        total, growth = -(-self.effort.budget // BATCH_SIZE), 2 if self.effort.target_cov else 8
        ends = [1]
        while ends[-1] < total:
            ends.append(min(growth * ends[-1], total))
        return [range(start, stop) for start, stop in zip([0, *ends], ends, strict=False)]

    def points(self, number: int, dimension: int) -> Array:
        """One batch of standard normal points. Each Sobol batch is scrambled afresh."""
        from reliab.probability.quantile import normal_quantile
        from reliab.probability.ziggurat import standard_normals

        size = min(BATCH_SIZE, self.effort.budget - number * BATCH_SIZE)
        bits = np.random.SFC64([number, self.seed])
        if not self.sobol:
            return standard_normals(bits, (dimension, size))
        from scipy.stats import qmc

        net = (
            qmc.Sobol(dimension, bits=30, rng=np.random.Generator(bits)).random(BATCH_SIZE)[:size].T
        )
        return normal_quantile(np.ascontiguousarray(net) + 2.0**-31)

    @np.errstate(all="ignore")
    def count(self, problem: Problem, numbers: Sequence[int]) -> Array:
        """`COUNTS` over these batches, shaped (count, design)."""
        counts = np.zeros((len(COUNTS), problem.size), np.int64)
        problem = replace(problem, compiled=True)
        # Designs run down a column and points along a row.
        groups = [(p, problem.take((p, None))) for p in batches(problem.size, _DESIGNS_AT_ONCE)]
        for number in numbers if groups else ():
            u = self.points(number, problem.dimension)[:, None]
            for part, group in groups:
                counts[:, part] += _tally(group, u)
        return counts

    def estimate(self, counts: Array) -> Estimate:
        samples, failures, undefined, squares = counts.astype(float)
        estimate = from_count(failures, samples, undefined)
        if not self.sobol:
            return estimate
        # The scatter between scramblings measures what the even spread of the points has gained.
        # With few of them, or a short last one, the larger error of independent points is kept.
        with np.errstate(all="ignore"):
            draws = samples / BATCH_SIZE
            variance = np.maximum(squares - failures**2 / draws, 0) / (draws - 1)
            cov = np.sqrt(variance / draws) / (BATCH_SIZE * estimate.p)
        better = (draws >= _FEWEST_SCRAMBLINGS) & (cov > 0) & (cov < estimate.cov)
        better &= estimate.p * samples > 100
        lower, upper = interval(estimate.p, cov, draws)
        return replace(
            estimate,
            cov=np.where(better, cov, estimate.cov),
            lower=np.where(better, lower, estimate.lower),
            upper=np.where(better, upper, estimate.upper),
        )

    def unfinished(self, counts: Array) -> Array:
        """Which designs go on to the next round."""
        return ~(self.estimate(counts).cov <= (self.effort.target_cov or -1))

    def result(self, totals: Sequence[Array], valid: Array) -> Result:
        """From the counts so far after each round."""
        history = []
        final = self.estimate(totals[-1])
        for before, counts in zip([0 * totals[0], *totals], totals, strict=False):
            then = self.estimate(counts)
            shown = np.where((counts[0] > before[0]) & np.isfinite(then.cov), 0.0, np.nan)
            turned = then.flipped != final.flipped
            history.append(
                (counts[0] + shown, np.where(turned, 1 - then.p, then.p) + shown, then.cov + shown)
            )
        return replace(final, history=history).result(self.effort, valid)


def _tally(designs: Problem, u: Array) -> Array:
    """A point at which g is NaN counts as a failure, and is counted apart too."""
    samples = np.full(designs.size, u.shape[-1])
    failures, undefined = samples.copy(), 0 * samples
    for part in batches(u.shape[-1], _POINTS_AT_ONCE // designs.size):
        (margin,) = designs.run(margin_of, u[..., part], axes=2)
        safe = margin > 0
        failures -= safe.sum(axis=1, dtype=np.int16) if len(safe) > 1 else np.count_nonzero(safe)
        undefined += np.isnan(margin).sum(axis=1) if np.isnan(margin.min()) else 0
    return np.array([samples, failures, undefined, failures**2])


@np.errstate(all="ignore")
def monte_carlo(
    problem: Problem,
    *,
    samples: int | None = None,
    target_cov: float | None = None,
    seed: int = 0,
    sequence: Literal["random", "sobol"] = "random",
    budget: int = DEFAULT_BUDGET,
) -> Result:
    stream = Stream.of(samples, target_cov, seed, sequence, budget)
    valid = ~np.isnan(problem.centre())
    totals = [np.zeros((len(COUNTS), problem.size), np.int64)]
    for numbers in stream.rounds():
        active = np.flatnonzero(valid & stream.unfinished(totals[-1]))
        if not len(active):
            break
        totals.append(totals[-1].copy())
        totals[-1][:, active] += stream.count(problem.take(active), numbers)
    return stream.result(totals[1:] or totals, valid)
