"""The probability that any mode fails, and that the frame collapses where none does.

Both come from importance sampling on the exact strengths and loads, not on FORM's planes.
"""

from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from reliab.arrays import Array
from reliab.frames.model import Model
from reliab.frames.modes import Modes, nearest_point
from reliab.frames.oracles import limit_analysis, pushover
from reliab.methods.sampling.mixture import Mixture
from reliab.rounds import Record

BATCH = 4096


@dataclass(frozen=True)
class Integrand:
    """The event is collapse, or survival if `flipped`. Weights are in units of `exp(log_unit)`."""

    model: Model
    modes: Modes
    mixture: Mixture
    flipped: bool
    log_unit: float

    @classmethod
    def of(cls, model: Model, modes: Modes, steering: Modes) -> Self:
        """`steering` holds the modes about which to sample."""
        lean = modes.lean()
        if steering.beta[0] > -0.5:
            return cls(model, lean, steering.mixture, False, log_ndtr(-steering.beta[0]))
        lead = steering.take(np.flatnonzero(np.isfinite(steering.beta))[:200])
        safest = nearest_point(-lead.beta, -lead.alpha)
        safest = safest if np.isfinite(safest).all() else lead.beta[0] * lead.alpha[0]
        unit = log_ndtr(-np.linalg.norm(safest))
        return cls(model, lean, Mixture.about(safest[:, None]), True, unit)

    def _draw(self, seed: tuple[int, ...], count: int) -> tuple[Array, Array]:
        from reliab.probability.quantile import normal_quantile

        random = np.random.default_rng(seed)
        u = self.mixture.draw(normal_quantile(random.random((self.model.dimension, count))), random)
        return u, self.model.quantities(u)

    def _weights(self, u: Array) -> Array:
        return np.exp(self.mixture.log_weights(u) - self.log_unit)

    def union(self, seed: tuple[int, ...], sizes: list[int]) -> Record:
        """Sums over batches of these sizes. A point at which a quantity is NaN has collapsed."""
        sums, shares = np.zeros(5), np.zeros(len(self.modes))
        centre = np.zeros(self.model.dimension)
        for number, size in enumerate(sizes):
            u, quantities = self._draw((*seed, number), size)
            undefined = np.isnan(quantities).any(axis=0)
            least, which = self.modes.governing(quantities)
            failed = (least <= 0) | undefined
            weights = self._weights(u)
            counted = weights * (failed != self.flipped)
            sums[:3] += size, counted.sum(), counted @ counted
            sums[3:] += np.array([weights @ undefined, undefined.sum()])
            centre += u @ counted
            # Near the edge of a safe island, weights say nothing of the modes that surround it.
            claims = (1.0 if self.flipped else weights) * (failed & ~undefined)
            shares += np.bincount(which, claims, len(shares))[: len(shares)]
        return {"sums": sums, "shares": shares, "centre": centre}

    def check(self, seed: tuple[int, ...], count: int) -> Record:
        """Sums over the points that collapse outside every mode, and a count of those undecided."""
        model = self.model
        u, quantities = self._draw(seed, count)
        least, which = self.modes.governing(quantities)
        oracle = partial(limit_analysis, model.frame, model.elastic.facets, model.medians)
        if model.elastic.brittle.any():
            oracle = partial(pushover, model.elastic, model.is_strength)
        outside = np.flatnonzero((least > 0) & np.isfinite(quantities).all(axis=0))
        outside = outside[np.argsort(which[outside], kind="stable")]  # Like cases solve quicker.
        verdict = oracle(quantities[:, outside])
        weights = self._weights(u[:, outside][:, verdict > 1e-7])
        return {
            "sums": np.array([count, weights.sum(), weights @ weights, np.isnan(verdict).sum()])
        }
