"""The design points of a system's components."""

import numpy as np

from reliab.arrays import Array, batches
from reliab.methods.first_order.form import find_nearest
from reliab.methods.first_order.modes import Nearest
from reliab.methods.first_order.survey import scattered
from reliab.methods.problem import Problem
from reliab.methods.result import Status

ABSENT = 1000.0
"""The index that stands for a mode that cannot happen, so that the integrals pass it over."""

_FAR = (6.0, 12.0)  # Distances at which a mode with no design point must show no failure.
_IRRELEVANT = 2.5  # A mode this much safer than the least adds next to nothing, flagged or not.


def solve_components(problem: Problem, max_iterations: int, multistart: bool) -> list[Nearest]:
    assert problem.system is not None
    parts = [problem.component(margin) for margin in problem.system.margins]
    if not problem.system.of_modes:
        return [find_nearest(part, max_iterations, multistart) for part in parts]
    solved = [_solve_mode(part, max_iterations, multistart) for part in parts]
    least = np.min([each.beta for each in solved], axis=0)
    for each in solved:
        each.status[each.beta > np.maximum(least, 0) + _IRRELEVANT] = Status.OK
        each.status[least == ABSENT] = Status.NOT_CONVERGED
    return solved


def _solve_mode(mode: Problem, max_iterations: int, multistart: bool) -> Nearest:
    """A mode is absent where its g stays infinite, or where nothing that is tried makes it fail."""
    centre, found = mode.centre(), Nearest.unknown(mode.dimension, mode.size)
    absent, ends = centre == np.inf, _FAR[0] * np.eye(mode.dimension)
    # Whether a check applies can turn on a random size.
    absent[absent] = _lowest(mode.take(np.flatnonzero(absent)), np.hstack([ends, -ends])) == np.inf
    if not absent.any():
        found = find_nearest(mode, max_iterations, multistart)
    elif len(present := np.flatnonzero(~absent)):
        found.put(present, find_nearest(mode.take(present), max_iterations, multistart))
    lost = np.flatnonzero(~absent & (found.status == Status.NOT_CONVERGED) & (centre > 0))
    probes = np.hstack([distance * scattered(mode.dimension, False) for distance in _FAR])
    absent[lost] = _lowest(mode.take(lost), probes) > 0
    found.beta[absent], found.status[absent], found.count[absent] = ABSENT, Status.OK, 0
    found.alpha[:, absent] = np.eye(mode.dimension)[:, :1]
    return found


def _lowest(mode: Problem, probes: Array) -> Array:
    """Each design's least g at these points, passing over any at which it is undefined."""
    lowest = np.empty(mode.size)
    for part in batches(mode.size, 1_000_000 // probes.size):
        index = np.arange(part.start, part.stop)
        margin = mode.take(index.repeat(probes.shape[1])).margin(np.tile(probes, len(index)))
        lowest[part] = np.fmin.reduce(margin.reshape(len(index), -1), axis=1)
    return lowest
