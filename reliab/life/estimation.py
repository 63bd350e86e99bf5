"""Adaptive importance sampling of a whole life. docs/theory/methods.md describes it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from reliab.arrays import Array, Values
from reliab.life.history import History
from reliab.life.landmarks import Landmarks
from reliab.life.proposal import Proposal
from reliab.life.samples import Samples
from reliab.life.tally import GROUPS, Estimate, Tally
from reliab.methods.result import Status

BUDGET = 4_000_000
ROUGH_COV = 0.3
"""Enough to tell that a year is not the one that matters."""

_FEWEST_FITS, _SEARCHING_FITS, _MOST_FITS = 2, 5, 14
_LARGEST_BATCH = 16_384
_WORTH_REFITTING = 12  # If the proposal needs more batches than this, a better one is sought.
_MOST_UNDEFINED = 1e-3  # The share of pf that may rest on NaN.
_MOMENT_SAMPLES = 10  # Times 1/cov². It gives means to a third of cov, in standard deviations.

Allowed = Callable[[Estimate, float], tuple[Values, Values]]
"""From an estimate so far and the target, the errors allowed in the annual and cumulative pf."""


def every_year(_: Estimate, cov: float) -> tuple[Values, Values]:
    return cov, cov


def worst_year(found: Estimate, cov: float) -> tuple[Values, Values]:
    pf, _, error = found.annual
    return np.where(pf * (1 + 3 * error) >= pf.max(), cov, max(cov, ROUGH_COV)), np.inf


def whole_life(found: Estimate, cov: float) -> tuple[Values, Values]:
    return np.inf, np.append(np.full(len(found.total.pf) - 1, np.inf), cov)


@dataclass(frozen=True)
class Sampling:
    """`budget` is the most lives that are drawn from the final proposal."""

    seed: int
    target_cov: float
    budget: int = BUDGET
    allowed: Allowed = every_year

    def shortfall(self, found: Estimate) -> Array:
        """For each year, the samples that it needs over those that it has."""
        annual, total = self.allowed(found, self.target_cov)
        ratios = np.fmax(found.annual.error / annual, found.total.error / total)
        return np.where(np.isnan(ratios), 0, ratios) ** 2

    def _shortfalls(self, history: History, found: Estimate) -> tuple[Array, Array]:
        """Those of the years, and those of the updated variables in each period."""
        moments = _MOMENT_SAMPLES / self.target_cov**2 / found.effective
        kept = bool(history.evidence) and self.allowed is every_year
        return self.shortfall(found), moments if kept else np.zeros(len(moments))

    @np.errstate(all="ignore")
    def run(self, history: History) -> Estimate:
        """Proposals are fitted in turn. Only the samples of the last one count."""
        proposal, best = Proposal.wide(history.dimension), None
        size = GROUPS * max(8, history.dimension, history.years // 4)
        for fit in range(_MOST_FITS):
            batch, tally = Samples.draw(history, proposal, size, (self.seed, fit)), Tally(history)
            tally.add(batch)
            if fit == 0:
                landmarks = Landmarks.of(batch)
            found = tally.estimate(searched := fit >= _SEARCHING_FITS)
            years, periods = self._shortfalls(history, found)
            if fit >= _FEWEST_FITS:
                need = np.minimum(size * np.append(years, periods), 100 * self.budget)
                # A tighter target calls for more samples, and not for a better proposal.
                if need.max() <= _WORTH_REFITTING * size * max(0.05 / self.target_cov, 1) ** 2:
                    return self._finish(history, proposal, searched)
                if searched and (best is None or need.mean() < best[0]):
                    best = need.mean(), proposal
            if (weights := batch.wanted(*_shares(history, found, years, periods))).any():
                proposal = Proposal.fitted(batch.u, weights)
                proposal = proposal.including(landmarks.that_matter(found.annual.pf))
            size = min(2 * size if fit and fit % 2 else size, max(size, _LARGEST_BATCH))
        return self._finish(history, best[1] if best else proposal, True)

    def _finish(self, history: History, proposal: Proposal, searched: bool) -> Estimate:
        tally, need = Tally(history), 0.0
        for number in count():
            size = 2048 if need < 8 * 2048 else _LARGEST_BATCH // 2
            size = min(size, GROUPS * -(-(self.budget - tally.samples) // GROUPS))
            tally.add(Samples.draw(history, proposal, size, (self.seed, _MOST_FITS, number)))
            if tally.samples < min(need / 2, self.budget):
                continue
            found = tally.estimate(searched)
            needs = tally.samples * np.append(*self._shortfalls(history, found))
            # What the budget cannot give is given up, once that is plain.
            hopeless = (needs > 4 * self.budget) & (tally.samples >= self.budget // 32)
            need = min(needs[~hopeless].max(initial=0), 4 * tally.samples)
            if need <= tally.samples or tally.samples >= self.budget:
                break
        return found

    @np.errstate(all="ignore")
    def status(self, history: History, found: Estimate) -> Array:
        """How far each year's numbers can be trusted."""
        so_far = np.concatenate([found.undefined[span].cumsum() for span in history.spans])
        latest = history.updated
        few = (found.effective[latest] < 1 / max(self.target_cov, 0.05) ** 2) & (latest > 0)
        unknown = found.unknown > max(_MOST_UNDEFINED * np.nanmax(found.total.pf, initial=0), 1e-11)
        return np.select(
            [
                found.impossible[latest] | (unknown & (latest > 0)),
                so_far > np.maximum(_MOST_UNDEFINED * found.total.pf, 1e-11),
                (self.shortfall(found) > 1) | (few & (self.allowed is every_year)),
            ],
            [Status.INVALID_INPUT, Status.UNDEFINED_MARGIN, Status.PRECISION_NOT_MET],
            Status.OK,
        ).astype(np.int8)


def _shares(history: History, found: Estimate, years: Array, periods: Array) -> list[Array]:
    """How much of the next proposal goes to failures, survivors and updated variables.

    What is furthest from its precision gets most.
    """
    finite = years[(years > 0) & (years < np.inf)]
    typical = np.median(finite) if len(finite) else 1.0
    failures = np.where(found.annual.error > 0, np.sqrt(np.clip(years / typical, 0.2, 5)), 0)
    failures = failures / max(failures.sum(), 1e-300)
    last = [span.stop - 1 for span in history.spans if span.stop > span.start]
    survivors = np.zeros(history.years)
    survivors[last] = np.where(found.total.pf[last] < 0.5, 0.2, 0.6) / len(last)
    return [failures, survivors, np.where(periods > 0, 0.3 / len(periods), 0)]
