"""Numba's compiler with the options that every hand-written loop here takes."""

from collections.abc import Callable
from typing import Any

import numba


def jit(function: Callable[..., Any], *freedoms: str) -> Any:
    """A product may be fused with a sum, so write `x * x` and never a power of a variable.

    Numba compiles `**` once in a process, with the options of whichever function first needs it.
    The last bits would then depend on what each worker had compiled before.
    """
    return _compiled(function, {"contract", *freedoms})


def jit_exact(function: Callable[..., Any]) -> Any:
    """For a loop that must round every operation as NumPy does."""
    return _compiled(function, False)


def _compiled(function: Callable[..., Any], freedoms: set[str] | bool) -> Any:
    options = {"nogil": True, "error_model": "numpy", "fastmath": freedoms}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # There is nowhere to write a cache.
        return numba.njit(**options)(function)


def jit_sum(function: Callable[..., Any]) -> Any:
    """For a loop whose sum may be taken in any order, so that it vectorises."""
    return jit(function, "reassoc")
