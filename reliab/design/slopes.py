"""The slope of β by one quantity, from differences whose steps suit each design."""

from collections.abc import Callable

import numpy as np

from reliab.arrays import Array

_TRIES = 5
_WANTED, _MOST = 20, 50  # The change of β over one step, in multiples of `_NOISE`.
_NOISE = 0.002
_MOST_BEND = 0.1  # The difference of the two sides' changes, as a share of their sum.


@np.errstate(all="ignore")
def slopes(
    solve: Callable[[Array, Array], Array], values: Array, beta: Array, steps: Array
) -> Array:
    """`solve(index, values)` gives some designs' β at other values, or NaN where it has none.

    A step shrinks until β is nearly straight over it. Where only one side can be solved, as at a
    standard deviation of zero, the slope is that side's. At a kink it is the mean of the two
    sides', and at a jump it is NaN.
    """
    found, steps = np.full(len(beta), np.nan), np.array(steps, float)
    index = np.flatnonzero(np.isfinite(beta + values + steps))
    for _ in range(_TRIES):
        if not len(index):
            break
        at, step = values[index], steps[index]
        rise, fall = solve(index, at + step) - beta[index], beta[index] - solve(index, at - step)
        slope = (rise + fall) / (2 * step)
        if len(lone := np.flatnonzero(np.isnan(rise) != np.isnan(fall))):
            upward = np.isnan(fall[lone])
            side = np.where(upward, 1.0, -1.0)
            near = np.where(upward, rise[lone], fall[lone])
            far = side * (solve(index[lone], at[lone] + 2 * side * step[lone]) - beta[index[lone]])
            rise[lone], fall[lone] = near, far - near
            slope[lone] = (4 * near - far) / (2 * step[lone])
        change = np.maximum(np.abs(rise), np.abs(fall))
        straight = np.abs(rise - fall) <= _MOST_BEND * np.abs(rise + fall) + _NOISE
        done = straight & (change <= _MOST * _NOISE)
        found[index[done]] = slope[done]
        steps[index] *= np.fmin(_WANTED * _NOISE / change, np.where(np.isnan(change), 0.05, 0.25))
        index = index[~done]
    return found
