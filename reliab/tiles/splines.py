"""A rising function from a table of cubic pieces, which a recorded program can call too."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

import numpy as np

from reliab.arrays import Array
from reliab.tiles.operations import Op
from reliab.tiles.traced import is_traced, record

TERMS = 4


@dataclass(frozen=True)
class Spline:
    """`table` holds each piece's polynomial in its own coordinate, which runs from 0 to 1.

    The pieces are `width` wide from `start`, and beyond them the function keeps its last value.
    The table is bytes so that equal splines compare equal, and share one recorded program.
    """

    start: float
    width: float
    table: bytes

    @classmethod
    def through(cls, x: Array, y: Array, pieces: int, outer: Any = np.positive) -> Self:
        """`outer` of the curve through points that rise in both x and y, at any spacing.

        Give a function that grows very fast in that way, or its far values disturb its near ones.
        """
        edges, width = np.linspace(x[0], x[-1], pieces + 1, retstep=True)
        even = _rising(np.arange(pieces + 1.0), outer(_rising(x, y)(edges)))
        return cls(float(x[0]), float(width), even.c[::-1].T.tobytes())

    def derivative(self) -> "Spline":
        terms = np.frombuffer(self.table).reshape(-1, TERMS) * np.arange(TERMS) / self.width
        return Spline(self.start, self.width, np.roll(terms, -1, axis=1).tobytes())

    def __call__(self, x: Any) -> Any:
        terms = np.frombuffer(self.table).reshape(-1, TERMS)
        position = np.clip((x - self.start) * (1 / self.width), 0.0, len(terms) - 1e-9)
        if is_traced(x):
            from reliab.tiles.spline_loop import loop  # Numba is slow to load.

            return record(Op.CALL, position, _address(self.table), detail=loop.address)
        piece = np.fmax(position, 0).astype(np.intp)  # NaN takes the first piece, and stays NaN.
        t, (a, b, c, d) = position - piece, terms.T.take(piece, axis=1)
        return a + t * (b + t * (c + t * d))


@cache
def _address(table: bytes) -> float:
    """The cache keeps the table alive, since a recorded program holds only its address."""
    return float(np.frombuffer(table).ctypes.data)


def _rising(x: Array, y: Array) -> Any:
    """A cubic spline whose slopes are limited so that it never falls (Hyman 1983)."""
    from scipy.interpolate import CubicHermiteSpline, CubicSpline  # Slow to import.

    chords = np.maximum(np.diff(y) / np.diff(x), 0)
    steepest = 3 * np.minimum(np.r_[chords[0], chords], np.r_[chords, chords[-1]])
    return CubicHermiteSpline(x, y, np.clip(CubicSpline(x, y)(x, 1), 0, steepest))
