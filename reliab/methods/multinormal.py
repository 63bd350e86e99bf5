"""Probabilities of pairs and unions of linear margins β − α·u ≤ 0.

`beta` is shaped (margin, design), and their correlation `rho` (margin, margin, design).
"""

from functools import cache

import numpy as np
from scipy.special import erfcx, log_ndtr, ndtr, ndtri_exp, owens_t

from reliab.arrays import Array, Values

FARTHEST = 37.0
"""The greatest index whose probability a float holds with room to spare."""

_CANCELLED = 1e-7  # A difference this much smaller than its terms has too few digits left.
_LEAST_VARIANCE = 1e-12  # Left to a margin that others determine.
_HERMITE = np.sqrt(3) * np.array([[-1.0], [0.0], [1.0]]), np.array([[1.0], [4.0], [1.0]]) / 6


def tail_mean(z: Array) -> Array:
    """E[X | X > z] of a standard normal X, which is φ(z)/Φ(−z)."""
    return np.sqrt(2 / np.pi) / erfcx(z * np.sqrt(0.5))


@cache
def _legendre() -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(64)
    return (nodes + 1) / 2, weights / 2


@np.errstate(all="ignore")
def both(a: Array, b: Array, rho: Values) -> Array:
    """P(X > a and Y > b), with a small relative error however far into the tail.

    By Owen's T function, except where its terms cancel.
    """
    a, b, rho = np.broadcast_arrays(a, b, np.clip(rho, -1, 1))
    a, b = np.where(a == 0, 1e-100, a), np.where(b == 0, 1e-100, b)
    spread = np.maximum(np.sqrt((1 - rho) * (1 + rho)), 1e-100)
    first, second = ndtr(-a), ndtr(-b)
    mean = (first + second) / 2
    found = np.array(mean - 0.5 * ((a < 0) != (b < 0)))
    found -= owens_t(a, (b - rho * a) / (a * spread)) + owens_t(b, (a - rho * b) / (b * spread))
    if (lost := found <= _CANCELLED * mean).any():
        found[lost] = _plackett(a[lost], b[lost], rho[lost])
    return np.minimum(found, np.minimum(first, second))


def _plackett(a: Array, b: Array, rho: Array) -> Array:
    """Plackett's integral over the correlation, taken from −1 so that no term is negative."""
    nodes, weights = _legendre()
    span, total = np.arcsin(rho) + np.pi / 2, np.empty(len(a))
    apart, product = (a + b) ** 2 / 8, a * b / 2
    for start in range(0, len(a), 512):
        part = slice(start, start + 512)
        square = np.tan(span[part, None] * (nodes / 2)) ** 2
        power = (1 + square) * (product[part, None] - apart[part, None] * (1 + 1 / square))
        total[part] = (np.exp(power) * weights).sum(axis=1)
    opposed = np.maximum(ndtr(-np.maximum(a, b)) - ndtr(np.minimum(a, b)), 0)
    return opposed + np.where(span > 0, total * span / (2 * np.pi), 0)


def _likeliest_first(beta: Array, rho: Array) -> tuple[Array, Array]:
    order, design = np.argsort(beta, axis=0, kind="stable"), np.arange(beta.shape[1])
    return beta[order, design], rho[order[:, None], order, design]


def _pairs(beta: Array, rho: Array) -> Array:
    """P(i and j fail) for j < i, and otherwise zero."""
    later, earlier = np.tril_indices(len(beta), -1)
    pairs = np.zeros(rho.shape)
    pairs[later, earlier] = both(beta[later], beta[earlier], rho[later, earlier])
    return pairs


def _bounds(alone: Array, pairs: Array) -> tuple[Array, Array]:
    lower = np.maximum(alone - pairs.sum(axis=1), 0).sum(axis=0)
    return lower, np.minimum((alone - pairs.max(axis=1)).sum(axis=0), 1)


def ditlevsen_bounds(beta: Array, rho: Array) -> tuple[Array, Array]:
    """Bounds on a union from its margins' probabilities in pairs."""
    beta, rho = _likeliest_first(beta, rho)
    return _bounds(ndtr(-beta), _pairs(beta, rho))


@np.errstate(all="ignore")
def union(beta: Array, rho: Array) -> tuple[Array, Array, Array]:
    """P(any margin fails), and Ditlevsen's lower and upper bounds, within which it is kept.

    It is the sum of each margin failing while every likelier one holds. Each term is exact as to
    the likelier margin that overlaps it most. The chance that the others hold too is averaged
    over three depths of the failure.
    """
    beta, rho = _likeliest_first(np.clip(beta, -FARTHEST, FARTHEST), rho)
    alone, pairs = ndtr(-beta), _pairs(beta, rho)
    lower, upper = _bounds(alone, pairs)
    terms = alone - pairs.max(axis=1)
    if len(beta) > 2:
        nodes, weights = _HERMITE
        depth = -ndtri_exp(log_ndtr(-beta)[:, None] + log_ndtr(nodes))
        closest, design = pairs.argmax(axis=1), np.arange(beta.shape[1])
        link = np.take_along_axis(rho, closest[:, None], axis=1)
        spread = np.sqrt(np.maximum(1 - link**2, _LEAST_VARIANCE))
        one = (weights * ndtr((beta[closest, design][:, None] - link * depth) / spread)).sum(axis=1)
        every = (weights * _others_hold(beta, rho, depth, earlier_only=True)).sum(axis=1)
        terms[2:] *= np.fmin(every / one, 1)[2:]
    return np.clip(terms.sum(axis=0), lower, upper), lower, upper


@np.errstate(all="ignore")
def union_slopes(beta: Array, rho: Array) -> Array:
    """In proportion to −∂P/∂βᵢ: the density on margin i, times the chance that the others hold."""
    holds = _others_hold(beta, rho, beta[:, None], earlier_only=False)[:, 0]
    logs = np.log(np.maximum(holds, 1e-300)) - beta**2 / 2
    return np.exp(logs - logs.max(axis=0))


def _others_hold(beta: Array, rho: Array, depth: Array, earlier_only: bool) -> Array:
    """P(the other margins hold), given that margin i's α·u is `depth[i]`, shaped (i, node, design).

    Mendell and Elston's way: as each is taken to hold, the rest stay normal with their new moments.
    """
    count = len(beta)
    holds, mean = np.ones(depth.shape), rho[:, :, None] * depth  # (other, i, node, design)
    factors = np.empty((count, *mean.shape))
    for j in range(count - earlier_only):
        given = slice(j + 1 if earlier_only else 0, None)
        known = factors[:j, j:, given]
        covariance = (rho[j:, j, None] - rho[j:, given] * rho[j, given])[:, :, None]
        covariance = covariance - np.einsum("sjind,sind->jind", known, known[:, 0])
        spread = np.sqrt(np.maximum(covariance[0], _LEAST_VARIANCE))
        z = np.minimum((mean[j, given] - beta[j]) / spread, FARTHEST)
        if not earlier_only:
            z[j] = -FARTHEST
        holds[given] *= ndtr(-z)
        shift = tail_mean(z)
        mean[j:, given] -= covariance * (shift / spread)
        np.multiply(covariance, np.sqrt(shift * (shift - z)) / spread, out=factors[j, j:, given])
    return holds
