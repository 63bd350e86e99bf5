"""The load at which a check reaches 1, where its usage does not grow in step with the load."""

from collections.abc import Callable
from math import inf, nan
from typing import Any

from reliab.strength.formula import formula

_TOLERANCE = 1e-13  # It is tight because FORM differentiates the result.
_MOST_STEPS = 300


@formula
def load_divisor(per_load: Callable[..., float], member: Any, guess: float) -> float:
    """U, such that the usage is 1 under the loads times k = 1/U.

    `per_load(member, k)` is that usage over k, and is infinite past a pole. It changes little with
    k, so secant steps need about five values of it. They are kept within a bracket, which is halved
    where a kink or a jump slows them. `guess` estimates U, and is 0 only if U is.
    """
    if not 0 < guess < inf:
        return guess
    scale, low, high = 1 / guess, 0.0, inf
    slope, step, earlier_step, last_reserve = -1.0, inf, inf, 0.0
    for turn in range(_MOST_STEPS):
        reserve = 1 / per_load(member, scale) - scale
        low, high = (scale, high) if reserve > 0 else (low, scale)
        least = _TOLERANCE * scale
        if (abs(reserve) <= least) | (high - low <= 2 * least):
            return 1 / scale
        if turn > 0:
            slope = (reserve - last_reserve) / step
        change = -reserve / slope
        if abs(change) < least:  # Beside a pole, a short step does not show that the root is near.
            change = least if reserve > 0 else -least
        if not ((low < scale + change < high) & (abs(change) < 0.5 * abs(earlier_step))):
            change = 0.5 * (low + high) - scale if high < inf else scale
        scale += change
        step, earlier_step, last_reserve = change, step, reserve
    return nan
