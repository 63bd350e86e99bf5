"""One dive: load the frame along a line, opening and closing hinges, until it is a mechanism.

The self-stresses that the open hinges have used up are kept as a QR factorisation. Opening a hinge
adds a column to it, and closing one rotates a column out.
"""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from reliab.arrays import Array, Values, take
from reliab.compiling import jit, jit_sum
from reliab.frames.stiffness import State

FARTHEST = 1e4


@dataclass(frozen=True)
class Dives:
    """Where each dive stopped, as a multiple `reach` of its line. It is NaN if the dive got lost.

    `flows` (dive, facet) is the mechanism, and `opened` numbers the event that opened each hinge.
    `broken` is the brittle facet that ended a dive, or −1.
    """

    reach: Array
    flows: Array
    opened: Array
    broken: Array


def dive(state: State, start: Array, end: Array, farthest: Values = FARTHEST) -> Dives:
    """From the quantities `start`, which load nothing, towards `end`. Both are (quantity, dive)."""
    start, end = np.broadcast_arrays(start, end)
    margins, rates = (np.ascontiguousarray(y.T @ state.margins.T) for y in (start, end - start))
    margins[:, ~state.standing], rates[:, ~state.standing] = 1.0, 0.0
    size = np.abs(state.facets.capacity) @ np.abs(start) + np.abs(rates).T
    size[state.facets.slack] += np.abs(start[state.facets.strength[state.facets.slack]])
    count = len(margins)
    found = Dives(
        np.empty(count), np.zeros(margins.shape), np.zeros(margins.shape), np.empty(count, int)
    )
    frame = state.stresses, state.facets.member, state.facets.normal, state.thresholds
    for k, slack in enumerate(np.ascontiguousarray(1e-9 * size.T)):
        line = margins[k], rates[k], slack, float(take(farthest, k))
        found.reach[k], found.broken[k] = _dive(
            *frame, state.brittle, *line, found.flows[k], found.opened[k]
        )
    return found


@jit
def _dive(
    stresses: Array,
    member: Array,
    normal: Array,
    threshold: Array,
    brittle: Array,
    margin: Array,
    load_rate: Array,
    slack: Array,
    farthest: float,
    mechanism: Array,
    opened: Array,
) -> tuple[float, int]:
    # Slices and array arithmetic are avoided, since they would treble the time to compile.
    rank, facets, at = stresses.shape[0], len(margin), np.uintp
    basis, triangle = np.zeros((rank + 1, rank)), np.zeros((rank + 1, rank + 1))
    hinges, flow, work = np.zeros(rank + 1, np.int64), np.zeros(rank + 1), np.zeros(rank + 1)
    relief, forces, rate = np.zeros(rank), np.zeros(stresses.shape[1]), np.zeros(facets)
    reach, count = 0.0, 0
    # Most dives take about `rank` events. One in a hundred of a tall frame's cycles in rounding.
    for event in range(1, 5 * rank + facets // 4 + 100):
        # The flows that keep every hinge at yield, and what they do to the other margins.
        for i in range(count):
            work[i] = -(load_rate[hinges[i]] + _dot(triangle[i], work, i)) / triangle[i, i]
        _combine(basis, work, count, relief)
        _combine(stresses, relief, rank, forces)
        _back_substitute(triangle, work, count)
        step, entering, leaving = farthest - reach, -1, -1
        for f in range(facets):
            k = 3 * member[f]
            change = normal[f, 0] * forces[at(k)] + normal[f, 1] * forces[at(k + 1)]
            rate[f] = load_rate[f] + change + normal[f, 2] * forces[at(k + 2)]
            if margin[f] < -step * rate[f] and rate[f] < -slack[f] and opened[f] == 0:
                step, entering = max(margin[f], 0.0) / -rate[f], f
        for i in range(count):
            pivot = triangle[i, i]
            if flow[i] < -step * work[i] and -work[i] * (pivot * pivot) > slack[hinges[i]]:
                step, leaving = max(flow[i], 0.0) / -work[i], i
        reach += step
        _add(margin, step, rate, facets)
        _add(flow, step, work, count)
        if leaving >= 0:
            count = _close(basis, triangle, hinges, flow, opened, count, leaving)
            continue
        if entering < 0:
            return np.inf, -1
        if brittle[entering]:
            return reach, entering

        flow[count], k = 0.0, 3 * member[entering]
        for i in range(rank):
            relief[i] = _dot(normal[entering], stresses[i, k:], 3)
        while _project(basis, triangle, count, relief) < threshold[entering]:
            # The frame can move freely. It collapses unless that turns some hinge backwards.
            for i in range(count):
                work[i] = triangle[count, i]
            _back_substitute(triangle, work, count)
            step, leaving = np.inf, -1
            for i in range(count):
                if abs(work[i]) * threshold[hinges[i]] < 1e-7 * threshold[entering]:
                    work[i] = 0.0
                elif work[i] > 0 and flow[i] < step * work[i]:
                    step, leaving = flow[i] / work[i], i
            if leaving < 0:
                for i in range(count):
                    mechanism[hinges[i]] = -work[i]
                mechanism[entering], opened[entering] = 1.0, event
                return reach, -1
            _add(flow, -step, work, count)
            flow[count] += step
            count = _close(basis, triangle, hinges, flow, opened, count, leaving)
        hinges[count], opened[entering] = entering, event
        count += 1
    return np.nan, -1


@jit_sum
def _dot(a: Array, b: Array, count: int) -> float:
    total = 0.0
    for k in range(count):
        total += a[k] * b[k]
    return total


@jit
def _add(total: Array, factor: float, values: Array, count: int) -> None:
    for k in range(count):
        total[k] += factor * values[k]


@jit
def _combine(rows: Array, factors: Array, count: int, total: Array) -> None:
    """The sum of the first `count` rows, each times its factor."""
    for k in range(len(total)):
        total[k] = 0.0
    for i in range(count):
        _add(total, factors[i], rows[i], len(total))


@jit
def _back_substitute(triangle: Array, values: Array, count: int) -> None:
    """`triangle[i]` is column i of R."""
    for i in range(count - 1, -1, -1):
        values[i] /= triangle[i, i]
        _add(values, -values[i], triangle[i], i)


@jit
def _project(basis: Array, triangle: Array, count: int, pivot: Array) -> float:
    """Write the next column of Q and of R, by Gram-Schmidt done twice. Returns the diagonal."""
    rest, rank = basis[count], len(pivot)
    for k in range(rank):
        rest[k], triangle[count, k] = pivot[k], 0.0
    for turn in range(2 * count):
        i = turn % count
        part = _dot(basis[i], rest, rank)
        _add(rest, -part, basis[i], rank)
        triangle[count, i] += part
    length = triangle[count, count] = sqrt(_dot(rest, rest, rank)) if count < rank else 0.0
    for k in range(rank):
        rest[k] /= length
    return length


@jit
def _close(
    basis: Array, triangle: Array, hinges: Array, flow: Array, opened: Array, count: int, gone: int
) -> int:
    """Take out one hinge, restoring R by Givens rotations. Returns how many are left."""
    opened[hinges[gone]] = 0
    for i in range(gone, count):
        hinges[i], flow[i] = hinges[i + 1], flow[i + 1]
        for k in range(i + 2):
            triangle[i, k] = triangle[i + 1, k]
    for i in range(gone, count - 1):
        a, b = triangle[i, i], triangle[i, i + 1]
        length = sqrt(a * a + b * b)
        cos, sin = a / length, b / length
        for k in range(i, count - 1):
            a, b = triangle[k, i], triangle[k, i + 1]
            triangle[k, i], triangle[k, i + 1] = cos * a + sin * b, cos * b - sin * a
        for k in range(basis.shape[1]):
            a, b = basis[i, k], basis[i + 1, k]
            basis[i, k], basis[i + 1, k] = cos * a + sin * b, cos * b - sin * a
    return count - 1
