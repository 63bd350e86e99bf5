"""The probability that a system of linear margins β − α·u fails, however many its cut sets.

The correlation is put down to one common cause v, as ρᵢⱼ = lᵢ·lⱼ. Given v the margins are
independent, so the system's decision diagram gives its chance exactly. One integral remains.

`beta` is shaped (margin, design), and their correlation `rho` (margin, margin, design).
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from reliab.arrays import Array, dot
from reliab.methods.system_logic import Diagram

_EDGES = np.array([-38.0, -9, -3, 3, 9, 38])  # Of the first panels of v.
_INTERVALS = 16  # Between the nodes of a panel.
_TOLERANCE = 1e-5  # Of the check on a panel. The rule that is used is far better.
_MOST_HALVINGS = 20
_LEAST_SPREAD = 1e-4  # Left to a margin that the cause determines.
_SHARP = 0.05  # Opposed margins with less spread can fail together wholly between two nodes.
_REFITS = 20


@dataclass(frozen=True)
class Integral:
    """The system's index, ∂β/∂βᵢ, and a cautious error of β for the correlation left out."""

    beta: Array
    slopes: Array
    doubt: Array


@np.errstate(all="ignore")
def over_common_cause(diagram: Diagram, beta: Array, rho: Array) -> Integral:
    """The index stops at ±37, where the probability would underflow."""
    count, size = beta.shape
    loading = _loadings(rho)
    spread = np.sqrt(1 - loading**2)
    rate, offset = loading / spread, beta / spread
    (holds, fails), design, v, weight = _integrate(diagram, rate, offset)
    index = np.where(fails < holds, -1, 1) * ndtri(np.maximum(np.minimum(fails, holds), 1e-300))

    z = rate[:, design, None] * v - offset[:, design, None]
    pivotal = _pivotal(diagram, z, (fails > holds)[design, None])
    pivotal = (weight * np.exp(-z * z / 2) * pivotal).sum(axis=-1)
    slopes = np.array([np.bincount(design, row, size) for row in pivotal])
    slopes = slopes * np.exp(index**2 / 2) / spread
    slopes = np.where(slopes.max(axis=0) > 1e-9, slopes, 1 / count)  # It has underflowed.

    # As if every pair of margins were as far from the fitted angle between them as the worst.
    misfit = np.abs(np.arccos(rho) - np.arccos(loading * loading[:, None]))
    misfit[range(count), range(count)] = 0
    doubt = misfit.max(axis=(0, 1)) * np.maximum(np.abs(index), 1) * slopes.sum(axis=0) ** 2 / 2
    sharp = np.where(spread < _SHARP, loading, 0)
    doubt[(sharp.min(axis=0) < 0) & (sharp.max(axis=0) > 0)] = np.inf
    return Integral(index, slopes, doubt)


def _loadings(rho: Array) -> Array:
    """The l of ρᵢⱼ ≈ lᵢ·lⱼ by least squares, from a start that is exact if any l is."""
    count, design = len(rho), np.arange(rho.shape[2])
    links, most = rho * (1 - np.eye(count))[..., None], np.sqrt(1 - _LEAST_SPREAD**2)
    pivot = dot(links, links).argmax(axis=0)
    row = links[pivot, :, design].T
    squares = row**2
    # The pivot's own l² is ρₚᵢ·ρₚⱼ/ρᵢⱼ for any two others.
    own = dot(squares, squares.sum(axis=0) - squares) / dot(row, dot(links, row[:, None]))
    own = np.sqrt(np.fmin(np.fmax(own, squares.max(axis=0) + 1e-30), 1))
    loading = row / own
    loading[pivot, design] = own
    for _ in range(_REFITS):
        others = dot(loading, loading) - loading**2
        best = np.where(others > 1e-12, dot(links, loading[:, None]) / others, loading)
        loading = np.clip((loading + best) / 2, -most, most)
    return loading


@cache
def _clenshaw_curtis(intervals: int) -> tuple[Array, Array]:
    """Nodes and weights on [−1, 1]. The ends are nodes, so that no step can hide beside one."""
    order = np.arange(intervals + 1)
    angles, moments = np.pi * order / intervals, np.zeros(intervals + 1)
    moments[::2] = 2 / (1 - order[::2] ** 2)
    return np.cos(angles), np.linalg.solve(np.cos(order[:, None] * angles), moments)


def _integrate(diagram: Diagram, rate: Array, offset: Array) -> tuple[Array, Array, Array, Array]:
    """P(the system holds) and P(it fails), halving panels of v until both are precise.

    Also the panels that count: each one's design, and its nodes and their weights.
    """
    size = rate.shape[1]
    (nodes, fine), coarse = _clenshaw_curtis(_INTERVALS), _clenshaw_curtis(_INTERVALS // 2)[1]
    design = np.repeat(np.arange(size), len(_EDGES) - 1)
    middle, half = np.tile([(_EDGES[1:] + _EDGES[:-1]) / 2, np.diff(_EDGES) / 2], size)
    total, kept = np.zeros((2, size)), []

    def by_design(values: Array) -> Array:
        return np.array([np.bincount(design, row, size) for row in values])

    for halvings in range(_MOST_HALVINGS + 1):
        v = middle[:, None] + half[:, None] * nodes
        density = half[:, None] * np.exp(-v * v / 2) / np.sqrt(2 * np.pi)
        z = rate[:, design, None] * v - offset[:, design, None]
        values = density * _outcomes(diagram, z)
        areas = (values * fine).sum(axis=-1)
        error = np.abs(areas - (values[..., ::2] * coarse).sum(axis=-1))
        allowed = _TOLERANCE * (total + by_design(areas))[:, design] + 1e-305
        rough = (error > allowed).any(axis=0) & (halvings < _MOST_HALVINGS)
        total += by_design(areas * ~rough)
        counts = ~rough & (areas > allowed / 100).all(axis=0)
        kept.append((design[counts], v[counts], density[counts] * fine))
        if not rough.any():
            break
        middle = (middle[rough, None] + half[rough, None] * [-0.5, 0.5]).ravel()
        design, half = design[rough].repeat(2), half[rough].repeat(2) / 2
    design, v, weight = map(np.concatenate, zip(*kept, strict=True))
    return total, design, v, weight


def _chances(z: Array) -> Array:
    """Φ(−z) and Φ(z), each precise when it is small, shaped (margin, 2, 1, point)."""
    z = z.reshape(len(z), 1, 1, -1)
    tail = ndtr(-np.abs(z))
    return np.where(np.concatenate([z > 0, z <= 0], axis=1), tail, 1 - tail)


def _onward(moves: Array, chances: Array, reach: Array) -> Array:
    return moves @ (chances * reach).reshape(moves.shape[1], -1)


def _outcomes(diagram: Diagram, z: Array) -> Array:
    """The chances that the system holds and that it fails, if each margin fails with Φ(z)."""
    reach = np.ones((1, 1))
    for moves, chances in zip(diagram, _chances(z), strict=True):
        reach = _onward(moves, chances, reach)
    return reach.reshape(2, *z.shape[1:])


def _pivotal(diagram: Diagram, z: Array, likely: Array) -> Array:
    """For each margin, the chance that the others leave the system's fate to it."""
    chances, reach = _chances(z), [np.ones((1, 1))]
    for i, moves in enumerate(diagram[:-1]):
        reach.append(_onward(moves, chances[i], reach[i]))
    # The chance of failing from each state on, less one where it is `likely`, to keep its digits.
    ahead = np.array([[0.0], [1.0]]) - np.broadcast_to(likely, z.shape[1:]).ravel()
    pivotal = np.empty((len(z), ahead.shape[1]))
    for i in reversed(range(len(z))):
        branches = (diagram[i].T @ ahead).reshape(2, len(reach[i]), -1)
        pivotal[i] = (reach[i] * (branches[1] - branches[0])).sum(axis=0)
        ahead = (chances[i] * branches).sum(axis=0)
    return pivotal.reshape(z.shape)
