"""Failure modes, each of which fails when all of its margins do."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.optimize import nnls
from scipy.special import log_ndtr, ndtr

from reliab.arrays import Array, batches
from reliab.methods.multinormal import both, ditlevsen_bounds
from reliab.methods.sampling.mixture import Mixture
from reliab.rounds import Record

_MOST_CENTRES = 64
_ALIKE = 0.9
_BOUNDED_IN_FULL = 48


@dataclass(frozen=True)
class Modes:
    """The mode is the first index of every array. β and α are those of its equivalent margin.

    `margins` (mode, step, quantity) have about unit scatter, and a short path repeats its last.
    `order` (mode, facet) numbers the facets as they fail, and is 0 elsewhere. `flows` are the
    plastic flows of the mechanism, and `point` is the likeliest point at which the mode fails.
    """

    beta: Array
    alpha: Array
    point: Array
    margins: Array
    order: Array
    flows: Array

    @classmethod
    def join(cls, parts: Sequence[Record]) -> Self:
        steps = max(part["margins"].shape[1] for part in parts)
        padding = [((0, 0), (0, steps - part["margins"].shape[1]), (0, 0)) for part in parts]
        arrays = {each.name: [part[each.name] for part in parts] for each in fields(cls)}
        arrays["margins"] = [
            np.pad(margins, widths, "edge") if widths[1][1] else margins
            for margins, widths in zip(arrays["margins"], padding, strict=True)
        ]
        return cls(**{name: np.concatenate(each) for name, each in arrays.items()})

    def __len__(self) -> int:
        return len(self.beta)

    @property
    def record(self) -> dict[str, Array]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    def take(self, index: Array | slice) -> Self:
        return type(self)(**{name: values[index] for name, values in self.record.items()})

    def lean(self) -> Self:
        """Without its hinges, which are bulky to send and of no use in sampling."""
        return replace(self, order=self.order[:, :0], flows=self.flows[:, :0])

    def ranked(self) -> Self:
        """Likeliest first."""
        return self.take(np.argsort(self.beta.round(9), kind="stable"))

    def governing(self, quantities: Array) -> tuple[Array, Array]:
        """For each point, the least of the modes' margins, and the mode that has it."""
        count, steps, width = self.margins.shape
        least, which = np.full(quantities.shape[1], np.inf), np.zeros(quantities.shape[1], int)
        for part in batches(len(least) if count else 0, max(2**17 // max(count * steps, 1), 32)):
            values = quantities[:, part].T @ self.margins.reshape(-1, width).T
            values = values.reshape(-1, count, steps).max(axis=2) if steps > 1 else values
            which[part] = values.argmin(axis=1)
            least[part] = values[np.arange(len(values)), which[part]]
        return least, which

    @cached_property
    def mixture(self) -> Mixture:
        """A sampling density about the likeliest point of each unlike mode. They must be ranked."""
        left = np.flatnonzero(np.isfinite(self.beta))
        chosen: list[int] = []
        while len(left) and len(chosen) < _MOST_CENTRES:
            chosen.append(left[0])
            left = left[1:][self.alpha[left[1:]] @ self.alpha[left[0]] < _ALIKE]
        logs = log_ndtr(-self.beta[chosen])
        return Mixture.about(self.point[chosen].T, np.exp(0.75 * (logs - logs.max())))

    def bounds(self) -> tuple[float, float]:
        """Ditlevsen's, on ranked modes. Beyond the first 48, each is paired with one of those."""
        lead, rest = self.take(slice(_BOUNDED_IN_FULL)), self.take(slice(_BOUNDED_IN_FULL, None))
        beta = np.clip(lead.beta, -37, 37)
        lower, upper = ditlevsen_bounds(beta[:, None], (lead.alpha @ lead.alpha.T)[..., None])
        rho, far = rest.alpha @ lead.alpha.T, np.clip(rest.beta, -37, 37)
        shared = both(far, beta[rho.argmax(axis=1)], rho.max(axis=1))
        return lower.item(), min(upper.item() + np.sum(ndtr(-far) - shared), 1.0)


def nearest_point(beta: Array, alpha: Array) -> Array:
    """The point nearest to the origin with α·u ≥ β for all these planes, α being (plane, variable).

    It is Lawson and Hanson's least-distance problem. NaN if there is no such point.
    """
    system, unit = np.vstack([alpha.T, beta]), np.eye(alpha.shape[1] + 1)[-1]
    residual = system @ nnls(system, unit, maxiter=100 * len(system))[0] - unit
    return -residual[:-1] / (residual[-1] if residual[-1] < -1e-9 else np.nan)
