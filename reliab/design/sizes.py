"""The sizes that can be ordered: the multiples of a step, or those of a list."""

from collections.abc import Sequence

import numpy as np

from reliab.arrays import Array

_SLACK = 1e-9  # Relative. It keeps a size that is buildable already, despite its rounding.


def next_size(x: Array, side: Array, round_to: Sequence[float], further: int = 0) -> Array:
    """The nearest size at or beyond x, upwards where `side` is 1 and downwards where it is −1.

    `further` skips so many sizes. It is NaN if the list ends too soon.
    """
    if len(round_to) == 1:
        steps = x * side / round_to[0]
        count = np.ceil(steps - _SLACK * np.abs(steps)) + further
        return np.round(side * count * round_to[0], 10) + 0.0
    sizes, slack = np.unique(round_to), _SLACK * np.abs(x)
    above = np.searchsorted(sizes, x - slack) + further
    below = np.searchsorted(sizes, x + slack, "right") - 1 - further
    index = np.where(side > 0, above, below)
    known = (index >= 0) & (index < len(sizes)) & np.isfinite(x)
    return np.where(known, sizes[np.clip(index, 0, len(sizes) - 1)], np.nan)
