"""U of a check whose usage is not proportional to the loads."""

from collections.abc import Callable
from math import inf

from reliab.strength.formula import formula

_TOLERANCE = 1e-14
_MOST_STEPS = 200  # A jump takes up to about 100, and a smooth usage under 10.


@formula
def limit_divisor(
    usage: Callable[..., float], arguments: tuple[object, ...], least: float, jump: float
) -> float:
    """The divisor of the loads at which `usage(divisor, *arguments)` falls to 1.

    The result is at least `least`, which must scale with the loads and be 0 only if they are.
    `jump` is a divisor at which the usage is known to jump, or 0. It only saves steps.

    The secant rule is applied to 1/usage, which is linear in the divisor both for a stress over
    a strength and for an amplified moment, and is 0 past a pole. The rule has kinks and jumps,
    so a step that leaves the bracket or makes too little progress gives way to bisection.
    """
    if least == 0:
        return 0.0
    fails, passes, divisor = least, inf, least
    last, last_reserve, step, last_step = 0.0, 0.0, inf, inf
    before, after = jump * (1 - 0.25 * _TOLERANCE), jump * (1 + 0.25 * _TOLERANCE)
    for _ in range(_MOST_STEPS):
        reserve = 1 / usage(divisor, *arguments)
        if reserve >= 1:
            passes = divisor
        else:
            fails = divisor
        if abs(reserve - 1) <= _TOLERANCE or passes - fails <= _TOLERANCE * fails:
            break
        guess = divisor + (1 - reserve) * (divisor - last) / (reserve - last_reserve)
        if not (fails < guess < passes and abs(guess - divisor) < 0.5 * last_step):
            guess = min(0.5 * (fails + passes), 2 * fails)
            guess = before if fails < before < passes else guess
            guess = after if fails < after < passes else guess
        last, last_reserve, step, last_step = divisor, reserve, abs(guess - divisor), step
        divisor = guess
    return divisor
