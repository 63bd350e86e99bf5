"""Design points along a smooth sweep, most of them started from their neighbours'."""

import numpy as np

from reliab.arrays import Array, batches, dot, spread_positions
from reliab.methods.first_order.design_point import DesignPoints, first_step, search, tolerance
from reliab.methods.problem import BATCH, Problem

_SPACING = 8
_FEWEST = 2048  # Below this, the extra rounds cost more than they save.
_WARM_STEPS = 4
_NEAR_GUESS = 0.02
_ROUGH = 0.3  # Two solved points this far apart say too little of those between them.


def search_sweep(problem: Problem, start: Array, max_iterations: int) -> DesignPoints:
    """What `search` gives, in a fraction of the steps.

    Every eighth design is solved first, and those between start from interpolated points. Each
    still has to pass the same test of convergence. If any ends far from its guess, the design
    point changes branch in that stretch, and all of the stretch is solved again from `start`.
    """
    if problem.size < _FEWEST or not _is_smooth(problem, start, max_iterations):
        return search(problem, start, max_iterations)
    positions = np.append(np.arange(0, problem.size - 1, _SPACING), problem.size - 1)
    anchors = search_sweep(problem.take(positions), start[:, positions], max_iterations)
    known = anchors.beta * anchors.alpha
    rises = np.diff(known) / np.diff(positions)
    stretches, offsets = len(positions) - 1, np.arange(_SPACING, dtype=float)

    def guess(index: Array) -> Array:
        left = np.minimum(index // _SPACING, stretches - 1)
        return known[:, left] + rises[:, left] * (index - left * _SPACING)

    points, distance = DesignPoints.unknown(problem.dimension, problem.size), np.empty(problem.size)
    distance[-1] = 0
    for part in batches(stretches, 2 * BATCH // _SPACING):
        span = slice(_SPACING * part.start, min(_SPACING * part.stop, problem.size - 1))
        ends = np.stack([known[:, part], rises[:, part]], axis=-1)
        u = (ends @ np.array([1 + 0 * offsets, offsets])).reshape(len(ends), -1)
        beta, alpha, distance[span] = problem.take(span).run(
            first_step, u[:, : span.stop - span.start]
        )
        points.put(span, DesignPoints(beta, alpha))
    # Those that need more steps are few on a fine grid, so they are pooled.
    unsettled = np.flatnonzero(~(distance < tolerance(problem)))
    for index in (unsettled[part] for part in batches(len(unsettled), BATCH)):
        feet = points.beta[index] * points.alpha.take(index, axis=1)
        found = search(problem.take(index), feet, min(max_iterations - 1, _WARM_STEPS))
        gap = guess(index) - found.beta * found.alpha
        distance[index] = np.sqrt(dot(gap, gap))
        points.put(index, found)
    broken = np.unique(np.flatnonzero(~(distance < _NEAR_GUESS)) // _SPACING)
    index = (_SPACING * broken[:, None] + np.arange(_SPACING)).ravel()
    index = np.append(index[index < problem.size - 1], problem.size - 1)
    points.put(index, search(problem.take(index), start[:, index], max_iterations))
    return points


def _is_smooth(problem: Problem, start: Array, max_iterations: int) -> bool:
    """Whether most of a few pairs of designs, one spacing apart, have like design points."""
    left = spread_positions(16, problem.size - _SPACING)
    index = np.concatenate([left, left + _SPACING])
    found = search(problem.take(index), start[:, index], min(max_iterations, 16))
    gap = np.subtract(*np.split(found.beta * found.alpha, 2, axis=1))
    return bool(np.mean(dot(gap, gap) < _ROUGH**2) > 0.5)
