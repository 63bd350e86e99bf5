"""The compiled form of `Spline`. A program calls it by its address, as it does a formula."""

from typing import Any

import numba
import numpy as np
from numba.core.ccallback import CFunc

from reliab.compiling import with_cache
from reliab.tiles.operations import STRIDE
from reliab.tiles.vectors import floats_at

_FLOATS = numba.types.CPointer(numba.float64)


def _evaluate(tile: Any, out: Any, count: int) -> None:
    """The tile's first row holds positions within the table, and its second the table's address."""
    table = floats_at(np.int64(tile[STRIDE]))
    for i in range(count):
        piece = int(tile[i]) if tile[i] > 0 else 0
        t, k = tile[i] - piece, 4 * piece
        out[i] = table[k] + t * (table[k + 1] + t * (table[k + 2] + t * table[k + 3]))


loop = CFunc(_evaluate, ((_FLOATS, _FLOATS, numba.intp), numba.void), {}, {})
with_cache(loop, _evaluate).compile()
