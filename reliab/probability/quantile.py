"""A quick normal quantile, for work that repays loading Numba. It takes about 3 ns."""

from functools import cache

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array
from reliab.compiling import jit
from reliab.tiles.quintics import PIECES, fit, polynomial

_OCTAVES = 54
_LEAST = 2.0**-_OCTAVES


@cache
def _quantile_table() -> Array:
    octave, piece = np.divmod(np.arange(_OCTAVES * PIECES + 1), PIECES)
    return fit(ndtri, np.ldexp(1 + piece / PIECES, octave - _OCTAVES))


@jit
def _quantile(table: Array, p: Array) -> None:
    for i in range(len(p)):
        # A float's exponent and leading bits number the piece, and the rest place it there.
        bits = np.float64(max(min(p[i], 1.0 - p[i]), _LEAST)).view(np.int64)
        piece = (bits >> 46) - (1023 - _OCTAVES) * PIECES
        tail = polynomial(table, piece, (bits & (2**46 - 1)) * 2.0**-46)
        p[i] = np.copysign(tail, p[i] - 0.5)


def normal_quantile(p: Array) -> Array:
    """Φ⁻¹(p), written over `p`, a contiguous array of floats in [0, 1]. It stops at ±8.3."""
    _quantile(_quantile_table(), p.reshape(-1))
    return p
