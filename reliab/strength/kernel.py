"""Compiling a formula with Numba, and driving it over arrays that broadcast.

Each formula becomes a small loop over one tile, in which every input is contiguous so that the
loop vectorises. One driver, which is far slower to compile, fills the tiles for all of them.
"""

from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba.core.ccallback import CFunc
from numba.extending import overload

from reliab.arrays import Array
from reliab.compiling import with_cache
from reliab.tiles.operations import STRIDE, WIDTH
from reliab.tiles.vectors import call_at

_OPTIONS = {"error_model": "numpy"}  # Division by zero gives inf, and needs no branch.


def allow_calls(alias: object, scalar: Callable[..., Any]) -> None:
    """Let compiled code call `alias`, and get `scalar` inlined."""
    options = {**_OPTIONS, "forceinline": True}
    overload(alias, jit_options=options, strict=False)(lambda *_, **__: scalar)


def compile_tile_loop(loop: Callable[..., None], scalar: Callable[..., Any], maker: type) -> Any:
    """Compile `loop(tile, out, count)`, which `maker` wrote around the formula `scalar`."""
    # Numba files its cache by the function's name, and beside its source, which a loop lacks.
    named = FunctionType(loop.__code__.replace(co_filename=__file__), loop.__globals__)
    named.__qualname__, named.__module__ = f"{scalar.__module__}.{scalar.__qualname__}", __name__
    pointer = numba.types.CPointer(numba.float64)
    compiled = CFunc(named, ((pointer, pointer, numba.intp), numba.void), {}, dict(_OPTIONS))
    with_cache(compiled, named, scalar, maker).compile()
    return compiled


@cache
def driver(arity: int) -> Callable[[int, tuple[Array, ...], Array], None]:
    """`_drive` for this many inputs, without Numba's slow matching of argument types."""
    table = numba.float64[:, ::1]
    compiler = with_cache(numba.njit(nogil=True, **_OPTIONS)(_drive), _drive)
    return compiler.compile((numba.intp, numba.types.UniTuple(table, arity), table))


def _drive(address: int, inputs: tuple[Array, ...], out: Array) -> None:
    tile = np.empty(len(inputs) * STRIDE)
    rows, width = out.shape
    at = np.uintp  # An unsigned index spares the test for counting from the end.
    for row in range(rows):
        for start in range(0, width, WIDTH):
            count = min(WIDTH, width - start)
            for k, source in enumerate(inputs):
                line = at(row if source.shape[0] > 1 else 0)
                if source.shape[1] > 1:
                    for i in range(count):
                        tile[at(k * STRIDE + i)] = source[line, at(start + i)]
                elif start == 0:
                    for i in range(count):
                        tile[at(k * STRIDE + i)] = source[line, 0]
            call_at(address, tile.ctypes.data, out[row, start:].ctypes.data, count)
    tile[0] = 0.0  # A last use, or Numba could free the tile while only its address is held.
