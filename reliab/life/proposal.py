"""The mixture of normal distributions that a life is sampled from, and how it is fitted."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliab.arrays import Array, dot

_MOST_CLUSTERS = 8
_POINTS_PER_VARIABLE = 6  # Fewer cannot tell a narrow direction from chance.
_INFLATION = 2.5  # Of a narrow direction's variance, since tails that are too light hide errors.
_SHARES = np.array([0.72, 0.2, 0.08])  # Of a cluster's three widths.
_GUARD = 0.1  # The share that stays about the origin, whatever was fitted.
_LANDMARKS, _LANDMARK_SPREADS = 0.25, (1.0, 1.0, 1.3)  # The share about design points.
_GUARD_SPREADS, _FIRST_SPREADS = (1.0, 2.0, 3.0), (1.0, 2.3, 3.6)


@dataclass(frozen=True)
class Proposal:
    """Clusters in standard normal space, each of three normal distributions with the same axes.

    `means` is shaped (cluster, variable), `axes` (cluster, variable, axis), `spreads`
    (cluster, width, axis) and `shares` (cluster, width).
    """

    means: Array
    axes: Array
    spreads: Array
    shares: Array

    @classmethod
    def wide(cls, dimension: int) -> Self:
        """It knows nothing yet, and reaches far in every direction."""
        spreads = np.outer(_FIRST_SPREADS, np.ones(dimension))
        shares = np.array([[0.2, 0.4, 0.4]])
        return cls(np.zeros((1, dimension)), np.eye(dimension)[None], spreads[None], shares)

    @classmethod
    def fitted(cls, u: Array, weights: Array) -> Self:
        """It covers these weighted points, with room to spare."""
        dimension, kept = len(u), weights > 1e-3 * weights.mean()
        u, weights = u[:, kept], weights[kept] / weights[kept].sum()
        count = 1 / dot(weights, weights) // (2 * _POINTS_PER_VARIABLE * dimension)
        label = _clusters(u, weights, int(np.clip(count, 2, _MOST_CLUSTERS)))
        members = [label == each for each in np.unique(label)]
        means, axes, spreads = zip(*(_shape(u[:, m], weights[m]) for m in members), strict=True)
        # A small cluster may be a way to fail that has only just been seen.
        mass = np.array([weights[m].sum() for m in members]) + 0.1 / len(members)
        shares = np.outer((1 - _GUARD) * mass / mass.sum(), _SHARES)
        return cls(
            np.array([*means, np.zeros(dimension)]),
            np.array([*axes, np.eye(dimension)]),
            np.array([*spreads, np.outer(_GUARD_SPREADS, np.ones(dimension))]),
            np.vstack([shares, _GUARD * np.array([0.5, 0.25, 0.25])]),
        )

    def including(self, points: Array) -> Self:
        """With one more cluster about each row, as wide as the standard normal distribution."""
        count, dimension = points.shape
        if not count:
            return self
        spreads = np.outer(_LANDMARK_SPREADS, np.ones(dimension))
        shares = np.tile(_SHARES * _LANDMARKS / count, (count, 1))
        return type(self)(
            np.vstack([self.means, points]),
            np.vstack([self.axes, np.tile(np.eye(dimension), (count, 1, 1))]),
            np.vstack([self.spreads, np.tile(spreads, (count, 1, 1))]),
            np.vstack([(1 - _LANDMARKS) * self.shares, shares]),
        )

    def draw(self, normal: Array, uniform: Array) -> tuple[Array, Array]:
        """Points, and the logarithm of their true density over this one. `uniform` ascends."""
        ends = np.searchsorted(uniform, np.cumsum(self.shares))
        ends[-1] = len(uniform)
        counts, widths = np.diff(ends, prepend=0), self.shares.shape[1]
        u = normal * self.spreads.reshape(len(ends), -1).T.repeat(counts, axis=1)
        last = ends[widths - 1 :: widths]
        for mean, axes, part in zip(
            self.means, self.axes, map(slice, [0, *last], last), strict=False
        ):
            u[:, part] = mean[:, None] + np.einsum("ij,jn->in", axes, u[:, part])
        along = np.einsum("kij,kin->kjn", self.axes, u - self.means[:, :, None])
        logs = np.einsum("kwj,kjn->kwn", -0.5 / self.spreads**2, along * along)
        logs += (np.log(self.shares) - np.log(self.spreads).sum(axis=2))[:, :, None]
        top = logs.max(axis=(0, 1))
        density = np.exp(np.maximum(logs - top, -50)).sum(axis=(0, 1))
        return u, -dot(u, u) / 2 - top - np.log(density)


def _clusters(u: Array, weights: Array, count: int) -> Array:
    """Each point's cluster by k-means, started from points that are both heavy and far apart."""
    centres, nearest = [u[:, weights.argmax()]], np.full(len(weights), np.inf)
    for _ in range(count - 1):
        gap = u - centres[-1][:, None]
        nearest = np.minimum(nearest, dot(gap, gap))
        centres.append(u[:, (weights * nearest).argmax()])
    means, weighted = np.array(centres), u * weights
    for _ in range(3):
        label = (np.einsum("ki,in->kn", means, u) - dot(means.T, means.T)[:, None] / 2).argmax(0)
        mass = np.maximum(np.bincount(label, weights, count), 1e-300)
        means = np.array([np.bincount(label, row, count) / mass for row in weighted]).T
    return label


def _shape(u: Array, weights: Array) -> tuple[Array, Array, Array]:
    """A cluster's mean, axes and three sets of spreads. What may be chance is left at 1."""
    weights = weights / weights.sum()
    mean, points = np.einsum("in,n->i", u, weights), 1 / dot(weights, weights)
    gap = u - mean[:, None]
    variances, axes = np.linalg.eigh(np.einsum("in,jn->ij", gap * weights, gap))
    # The eigenvalues of a sample from the unit normal lie between these two.
    least, most = (max(1 + sign * np.sqrt(len(u) / points), 0) ** 2 for sign in (-1, 1))
    narrow = np.clip(variances * _INFLATION / least, 1e-14, 1) if least > 0.2 else 1.0
    spread = np.sqrt(np.where(variances > most, variances, narrow))
    wider = np.maximum(spread, np.minimum(2.5 * spread, 1))
    return mean, axes, np.array([spread, wider, np.maximum(2.5 * spread, wider)])
