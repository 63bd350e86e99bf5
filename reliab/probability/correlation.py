"""Correlated variables by the Nataf model: a Gaussian copula that gives the stated correlations."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from reliab.arrays import Array, Values, batches
from reliab.probability.distribution import Distribution, quadrature
from reliab.tiles.traced import stacked

_TERMS = 48
_ROUNDING = 1e-9
_SOLVED_AT_ONCE = 8192  # Pairs times designs.

Correlations = Mapping[tuple[int, int], Values]
"""A coefficient for some pairs of variables, by their rows."""


def _expansion(variable: Distribution) -> Array:
    """The variable in orthonormal Hermite polynomials, scaled to unit variance: (term, design).

    The terms of a constant are all zero, and those of a variable with no finite variance are NaN.
    """
    nodes, weights = quadrature()
    basis = [np.ones(len(weights)), nodes[:, 0]]
    for k in range(1, _TERMS):
        basis.append((nodes[:, 0] * basis[k] - np.sqrt(k) * basis[k - 1]) / np.sqrt(k + 1))
    # The far nodes weigh under 1e-30, and not every quantile function is finite there.
    x = variable.with_moments().from_normal(np.clip(nodes, -12, 12))
    terms = np.einsum("kq,qd->kd", np.array(basis[1:]) * weights, x - x[len(x) // 2])
    with np.errstate(invalid="ignore"):
        std = variable.moments()[1]
        return np.where(std == 0, 0.0, terms / np.sqrt((terms**2).sum(axis=0)) + 0 * std)


@dataclass(frozen=True)
class Pair:
    """Two variables' Pearson correlation, as a power series in that of their standard normals."""

    series: Array

    @classmethod
    def of(cls, first: Distribution, second: Distribution) -> Self:
        return cls.of_expansions(_expansion(first), _expansion(second))

    @classmethod
    def of_expansions(cls, first: Array, second: Array) -> Self:
        # A constant suits any correlation, which then has no effect.
        constant = ~first.any(axis=0) | ~second.any(axis=0)
        return cls(np.where(constant, np.eye(_TERMS, 1), first * second))

    def pearson(self, normal: Values) -> Array:
        return normal * np.polynomial.polynomial.polyval(normal, self.series, tensor=False)

    def normal(self, pearson: Values) -> Array:
        """The correlation of the standard normals, or NaN where none attains `pearson`."""
        rho, step = np.zeros(1), 1.0
        for _ in range(48):
            step /= 2
            rho = rho + step * np.sign(pearson - self.pearson(rho))
        return np.where(np.abs(self.pearson(rho) - pearson) < _ROUNDING, rho, np.nan)


def normal_correlations(
    variables: Sequence[Distribution] | Mapping[int, Distribution],
    stated: Correlations,
    ranked: Collection[tuple[int, int]] = (),
) -> tuple[Correlations, Correlations]:
    """The correlations of the standard normals, and Pearson's of the variables themselves.

    The `stated` ones are Spearman's for the `ranked` pairs, and Pearson's for the others.
    """
    terms = {row: _expansion(variables[row]) for row in {row for pair in stated for row in pair}}
    normal, pearson = {}, dict(stated)
    for i, j in ranked:
        rank = np.where(np.abs(stated[i, j]) <= 1, stated[i, j], np.nan)
        normal[i, j] = 2 * np.sin(np.pi / 6 * rank)
        pearson[i, j] = Pair.of_expansions(terms[i], terms[j]).pearson(normal[i, j])
    # Pairs that vary over as many designs are solved together, since a matrix has thousands.
    by_size: dict[int, list[tuple[int, int]]] = {}
    for i, j in (pair for pair in stated if pair not in normal):
        size = max(terms[i].shape[1], terms[j].shape[1], np.size(stated[i, j]))
        by_size.setdefault(size, []).append((i, j))
    for size, pairs in by_size.items():
        for some in (pairs[part] for part in batches(len(pairs), _SOLVED_AT_ONCE // size)):
            series = [Pair.of_expansions(terms[i], terms[j]).series for i, j in some]
            together = Pair(np.stack(np.broadcast_arrays(*series), axis=1))
            wanted = np.array([np.broadcast_to(stated[pair], size) for pair in some])
            normal |= zip(some, together.normal(wanted), strict=True)
    return normal, pearson


def as_matrix(correlations: Correlations) -> Array:
    """The matrix of the variables that are in some pair, shaped (row, row, design)."""
    rows = sorted({row for pair in correlations for row in pair})
    matrix = np.repeat(np.eye(len(rows))[..., None], max(map(np.size, correlations.values())), 2)
    for pair, rho in correlations.items():
        i, j = map(rows.index, pair)
        matrix[i, j] = matrix[j, i] = rho
    return matrix


def cholesky(matrix: Array) -> Array:
    """The lower factor of each matrix, singular ones included. It is NaN for an indefinite one."""
    factor, rest = np.zeros_like(matrix), matrix.copy()
    for j in range(len(matrix)):
        pivot = rest[j, j]
        factor[j:, j] = rest[j:, j] / np.sqrt(np.where(pivot > _ROUNDING, pivot, np.inf))
        rest -= factor[:, None, j] * factor[None, :, j]
    return np.where(np.abs(rest).max(axis=(0, 1)) < 1e-6, factor, np.nan)


@dataclass(frozen=True)
class Copula:
    """z = L·u on some rows. `factor` is L, with a third axis if it differs between designs.

    `stated` is the factor of the variables' own correlation, for a method that uses moments alone.
    """

    rows: list[int]
    factor: Array
    stated: Array

    @classmethod
    def nataf(
        cls,
        variables: Sequence[Distribution],
        given: Correlations,
        ranked: Collection[tuple[int, int]] = (),
    ) -> Self:
        """A design whose correlations cannot be attained gets NaN.

        The `given` ones are Spearman's for the `ranked` pairs, and Pearson's for the others.
        """
        rows = sorted({row for pair in given for row in pair})
        both = normal_correlations(variables, given, ranked)
        factors = [cholesky(as_matrix(rho)) for rho in both]
        factor, stated = np.broadcast_arrays(factors[0], factors[1] + 0 * factors[0])
        return cls(rows, *(f if f.shape[2] > 1 else f[..., 0] for f in (factor, stated)))

    def as_stated(self) -> "Copula":
        return Copula(self.rows, self.stated, self.stated)

    def take(self, index: Any) -> "Copula":
        if self.factor.ndim == 2:
            return self
        if callable(index):
            return Copula(self.rows, index(self.factor), self.stated)
        parts = index if isinstance(index, tuple) else (index,)
        return Copula(self.rows, self.factor[:, :, *parts], self.stated[:, :, *parts])

    def _mixed(self, subscripts: str, vector: Any) -> list[Array]:
        result = list(vector)
        mixed = np.einsum(subscripts, self.factor, stacked([result[row] for row in self.rows]))
        for row, values in zip(self.rows, mixed, strict=True):
            result[row] = values
        return result

    def correlate(self, u: Any) -> list[Array]:
        return self._mixed("ij...,j...->i...", u)

    def pull_back(self, gradient: Array) -> Array:
        """A gradient by z as one by u."""
        return stacked(self._mixed("ij...,i...->j...", gradient))

    def per_variable(self, alpha: Array) -> Array:
        """A direction in u, whose axes mix the variables in their listed order, as one in z."""
        factors = np.nan_to_num(np.moveaxis(np.atleast_3d(self.factor), 2, 0))
        own = alpha.copy()
        inverse = np.moveaxis(np.linalg.pinv(factors), 0, 2)
        own[self.rows] = np.einsum("ij...,i...->j...", inverse, alpha[self.rows])
        return own / np.sqrt((own**2).sum(axis=0))
