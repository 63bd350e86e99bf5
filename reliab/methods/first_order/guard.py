"""A few probes of each design for a way to fail that none of its known design points explains.

Most probes move one variable, so most of the limit state need not be worked out again. Only the
sign of g is used, so it does not matter whether g is a difference, a ratio or a logarithm.
"""

from collections.abc import Iterator
from functools import reduce
from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.methods.first_order.modes import SAME_DISTANCE
from reliab.methods.problem import Problem

_LEANS = 0.1  # A direction cosine above this shows that a variable takes part in a known mode.


def reach_beyond(beta: Array) -> Array:
    """A design point at this distance would add about 1% to pf."""
    return np.minimum(np.abs(beta), 8) + 1.5


def probes(beta: Array, alpha: Array, side: Array) -> Iterator[dict[int, Any]]:
    """Each probe's coordinates that are not zero. `beta` and `alpha` are those of `Modes`.

    An axis along which no known mode lies is probed twice as far, since a mode that shares its
    risk among several variables meets each axis well beyond its own design point.
    """
    near = reach_beyond(beta[0])
    for row, cosines in enumerate(alpha * side):
        yield {row: np.where(reduce(np.maximum, cosines) > _LEANS, near, 2 * near)}
        yield {row: np.where(reduce(np.minimum, cosines) < -_LEANS, -near, -2 * near)}
    for distance in (-side * near, 0.5 * beta[0]):
        yield {row: distance * cosines[0] for row, cosines in enumerate(alpha)}


def unexplained(problem: Problem, beta: Array, alpha: Array, side: Array) -> tuple[Array]:
    """Whether any probe reaches g = 0 well short of every known plane."""
    raised: Any = 0.0
    zero, outward, nearest = np.zeros(1), alpha * side, np.abs(beta) - SAME_DISTANCE
    for point in probes(beta, alpha, side):
        margin = problem.g([point.get(row, zero) for row in range(problem.dimension)])
        height = sum(outward[row] * value for row, value in point.items())
        explained = reduce(np.logical_or, height > nearest)
        raised = raised + (explained < (margin * side <= 0))
    return (raised > 0,)
