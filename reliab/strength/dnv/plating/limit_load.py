"""U of a check whose usage is not proportional to the loads."""

from collections.abc import Callable
from math import inf, nan

from reliab.strength.formula import formula

_TOLERANCE = 1e-14
_STRIDE = 1.15  # The most by which the loads grow in a step, until one has failed.
_MOST_STEPS = 300  # A jump takes up to about 100, and a smooth usage about 10.


@formula
def limit_divisor(
    usage: Callable[..., float],
    arguments: tuple[object, ...],
    least: float,
    start: float,
    jump: float,
) -> float:
    """The divisor of the loads at which `usage(divisor, *arguments)` reaches 1, or else `least`.

    `least` and `start` scale with the loads, and are 0 only if they are. A usage that can fall
    again as the loads grow needs a `start` well above `least`, so that the first limit is met.
    `jump` is a divisor at which the usage is known to jump, or 0. It only saves steps.

    The secant rule is applied to 1/usage, which is linear in the divisor both for a stress over
    a strength and for an amplified moment, and is 0 past a pole. The rule has kinks and jumps,
    so a step that leaves the bracket or makes too little progress gives way to bisection.
    """
    if least == 0:
        return 0.0
    fails, passes, divisor = 0.0, inf, start
    last, last_reserve, step, last_step = 0.0, 0.0, inf, inf
    before, after = jump * (1 - 0.25 * _TOLERANCE), jump * (1 + 0.25 * _TOLERANCE)
    for _ in range(_MOST_STEPS):
        reserve = 1 / usage(divisor, *arguments)
        if reserve >= 1:
            passes = divisor
        else:
            fails = divisor
        if abs(reserve - 1) <= _TOLERANCE or passes <= max(fails, least) * (1 + _TOLERANCE):
            return divisor
        guess = divisor + (1 - reserve) * (divisor - last) / (reserve - last_reserve)
        if fails == 0:
            guess = max(guess if guess < divisor else 0.0, divisor / _STRIDE, least)
        elif not (fails < guess < passes and abs(guess - divisor) < 0.5 * last_step):
            guess = min(0.5 * (fails + passes), 2 * fails)
            guess = before if fails < before < passes else guess
            guess = after if fails < after < passes else guess
        last, last_reserve, step, last_step = divisor, reserve, abs(guess - divisor), step
        divisor = guess
    return nan
