"""The branches of the functions that an expression can use. Each may be a way to fail."""

import ast
from collections.abc import Callable
from functools import partial

import numpy as np

from reliab.arrays import Values
from reliab.methods.graph import Arm
from reliab.spec.expressions.functions import FUNCTIONS, OPERATORS
from reliab.strength.ageing import wastage

_BELOW = [OPERATORS[ast.Lt], OPERATORS[ast.LtE]]
_ABOVE = [OPERATORS[ast.Gt], OPERATORS[ast.GtE]]
_ONCE_BARE: dict[object, Callable[..., Values]] = {
    wastage.wastage_linear: wastage.linear_once_bare,
    wastage.wastage_exponential: wastage.exponential_once_bare,
}


def arms_of(function: Callable[..., Values], count: int) -> tuple[Arm, ...]:
    """For a step with `count` inputs. `where` has none, since its condition is what branches."""
    if function in (FUNCTIONS["min"][0], FUNCTIONS["max"][0]):
        return tuple(Arm(partial(_sum_of, (k,)), (k,)) for k in range(count))
    if function is FUNCTIONS["turkstra"][0]:
        extremes = range(0, count, 2)
        cases = [tuple(k + (k != top) for k in extremes) for top in extremes]
        return tuple(Arm(partial(_sum_of, case), case) for case in cases)
    if function in _ONCE_BARE:
        return Arm(_ONCE_BARE[function], tuple(range(count))), Arm(partial(_constant, 0.0), ())
    if function is np.abs:
        return Arm(np.positive, (0,)), Arm(np.negative, (0,))
    if function in _BELOW + _ABOVE:
        below = float(function in _BELOW)
        return (
            Arm(partial(_constant, below), (), np.subtract),
            Arm(partial(_constant, 1 - below), (), _reverse_difference),
        )
    return ()


def _sum_of(positions: tuple[int, ...], *values: Values) -> Values:
    return sum((values[k] for k in positions[1:]), values[positions[0]])


def _constant(value: float, *_: Values) -> Values:
    return np.float64(value)


def _reverse_difference(a: Values, b: Values) -> Values:
    return b - a
