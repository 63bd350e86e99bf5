"""Piecewise quintics, which stand in for slow special functions to about 1e-14."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.compiling import jit
from reliab.tiles.traced import log_hazard

PIECES = 64
"""In each unit of a standard normal value, and in each octave of probability."""

REACH = 40
_TERMS = 6


def fit(function: Callable[[Array], Array], edges: Array) -> Array:
    """For each piece, the polynomial in its own coordinate from 0 to 1 through Chebyshev points."""
    nodes = (1 - np.cos(np.pi * (np.arange(_TERMS) + 0.5) / _TERMS)) / 2
    values = function(edges[:-1] + nodes[:, None] * np.diff(edges))
    table = np.linalg.solve(np.vander(nodes, increasing=True), values - values[0])
    table[0] += values[0]
    return table.T.ravel()


@jit
def polynomial(table: Any, piece: int, t: float) -> float:
    k = np.uintp(piece * _TERMS)
    at = np.uintp  # An unsigned index spares the test for counting from the end.
    high = table[k + at(3)] + t * (table[k + at(4)] + t * table[k + at(5)])
    return table[k] + t * (table[k + at(1)] + t * (table[k + at(2)] + t * high))


@cache
def hazard_table() -> Array:
    return fit(log_hazard, np.arange(-REACH * PIECES, REACH * PIECES + 1) / PIECES)
