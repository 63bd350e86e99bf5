"""The probability along each line of the outcome that the origin does not have.

Most lines cross g = 0 once, near their plane, and two values of g place the crossing. A line that
needs more gets more, and one that does not behave is scanned from end to end.
"""

from dataclasses import dataclass
from math import ceil, log2
from typing import Any

import numpy as np

from reliab.arrays import Array, batches
from reliab.methods.first_order.branches import crossed
from reliab.methods.lines.cells import Cells, Line
from reliab.methods.lines.points import WIDE_SHARE
from reliab.methods.problem import Problem

_LONGEST_STEP = 1.5
_SECANT_STEPS = 6
_SCAN = np.linspace(0, 1, 24)[:, None]
_SCAN_FROM, _SCAN_BEYOND = -3.0, 4.5


def _secant(
    cells: Cells, wall: Any, t0: Array, g0: Array, t1: Array, g1: Array
) -> tuple[Array, Array]:
    """The next guess at the crossing, and whether it is final."""
    slope = (g1 - g0) / (t1 - t0)
    step = -g1 / slope
    root = t1 + step
    near = (np.abs(step * (root - t0)) < cells.slack) & (np.abs(step) < 0.1)
    settled = near & (slope * cells.side < 0)
    if len(cells.distance) > 1:  # A line that has crossed at its cell's wall needs no root.
        walled = (t1 <= wall) & crossed(g1, cells.side)
        root, settled = np.where(walled, wall, np.maximum(root, wall)), settled | walled
    return root, settled


def _towards(t: Array, goal: Array, wall: Any) -> Array:
    """A step that is neither too long nor too short to measure a slope by, within the cell."""
    step = np.clip(goal - t, -_LONGEST_STEP, _LONGEST_STEP)
    moved = t + np.where(np.abs(step) < 1e-4, 1e-4, step)
    return moved if isinstance(wall, float) else np.maximum(moved, wall)


def _first_two(problem: Problem, z: Array, *fields: Array) -> list[Array]:
    cells = Cells(*fields)
    line, t0 = cells.line(z), cells.distance[0]
    t0 = np.maximum(t0, line.wall) if len(cells.distance) > 1 else t0
    g0 = problem.g(line.at(t0))
    return _step(problem, cells, line, t0 - g0 / cells.slope, t0, g0)


def _one_more(
    problem: Problem, root: Array, t0: Array, g0: Array, z: Array, *fields: Array
) -> list[Array]:
    cells = Cells(*fields)
    return _step(problem, cells, cells.line(z), root, t0, g0)


def _step(
    problem: Problem, cells: Cells, line: Line, goal: Array, t0: Array, g0: Array
) -> list[Array]:
    """The line's share, or NaN if it is not settled; the next guess; and the last t and g."""
    t1 = _towards(t0, goal, line.wall)
    g1 = problem.g(line.at(t1))
    root, settled = _secant(cells, line.wall, t0, g0, t1, g1)
    return [np.where(settled, line.share(root), np.nan), root, t1, g1]


def _contradicts(
    problem: Problem, root: Array, offset: Array, z: Array, *fields: Array
) -> list[Any]:
    """Whether g at a point well away from the crossing denies that it is the only one."""
    cells = Cells(*fields)
    line = cells.line(z)
    margin = problem.g(line.at(root + offset))
    agrees = crossed(margin, np.where(offset > 0, cells.side, -cells.side))
    return [~agrees & (root + offset > line.wall)]


def _outcome(problem: Problem, t: Array, foot: Array, own: Array) -> list[Array]:
    """1 for failure, 0 for safety, and 2 where g is undefined."""
    margin = problem.g(foot + t * own)
    return [np.where(np.isnan(margin), 2.0, 1.0 * (margin <= 0))]


@dataclass
class Crossings:
    """The lines through `z` in some cells. `problem` has the design of each cell.

    Shares are shaped (line, cell). `undefined` is the part of each for which g is NaN, or None.
    `spent` counts each cell's calls of the limit state. A root is found to within `tolerance`.
    """

    problem: Problem
    cells: Cells
    z: Array
    tolerance: float

    def __post_init__(self) -> None:
        self.undefined: Array | None = None
        self.n_undefined = np.zeros(self.problem.size, int)
        self.spent = np.full(self.problem.size, 2 * self.z.shape[1])

    def find(self, irregular: Array, check: bool) -> Array:
        """Every line of an `irregular` cell is scanned. A `check` may add to those cells."""
        across, cells = self.problem.take((None, slice(None))), self.cells.as_row()
        shares, *last = across.run(_first_two, self.z[..., None], *cells, axes=2)
        shares, roots, count = shares.ravel(), last[0].ravel(), self.problem.size
        open_ = np.flatnonzero(np.isnan(shares))
        index, state = open_, [each[np.divmod(open_, count)] for each in last]
        for _ in range(_SECANT_STEPS):
            if not len(index):
                break
            line, cell = np.divmod(index, count)
            found, *state = self.problem.take(cell).run(
                _one_more, *state, self.z.take(line, axis=1), *self.cells.take(cell)
            )
            self.spent += np.bincount(cell, minlength=count)
            shares[index], roots[index] = found, state[0]
            going = np.flatnonzero(np.isnan(found) & np.isfinite(state[0]))
            index, state = index[going], [each[going] for each in state]
        open_ = open_[np.isnan(shares[open_])]
        roots[open_] = np.nan
        if check:
            irregular |= self._contradicted(across, cells, roots.reshape(-1, count))
        if irregular.any():
            every = count * np.arange(self.z.shape[1])[:, None] + np.flatnonzero(irregular)
            open_ = np.union1d(open_, every)
        for part in batches(len(open_), 100_000 // self.problem.dimension):
            shares[open_[part]] = self._scan(open_[part])
        return shares.reshape(-1, count)

    def _contradicted(self, across: Problem, cells: Cells, roots: Array) -> Array:
        half = self.z.shape[1] // 2
        lines = np.add.outer([0, half], np.arange(half // WIDE_SHARE)).ravel()
        offsets = np.linspace(0.3, 1.8, len(lines)) * (-1) ** np.arange(len(lines))
        given = roots[lines], offsets[:, None], self.z[:, lines, None]
        self.spent += len(lines)
        return np.asarray(across.run(_contradicts, *given, *cells, axes=2)[0].any(axis=0))

    def _scan(self, index: Array) -> Array:
        """Find every change of outcome on a grid, and then place each one by bisection."""
        line, row = np.divmod(index, self.problem.size)
        cells = self.cells.take(row)
        foot, own, wall, unit, stretch = lines = cells.line(self.z[:, line])
        low = np.maximum(wall, _SCAN_FROM) + 0 * cells.side
        grid = low + _SCAN * (np.maximum(low, cells.distance[0]) + _SCAN_BEYOND - low)
        across = self.problem.take((None, row))
        (outcomes,) = across.run(_outcome, grid, foot[:, None], own[:, None], axes=2)

        step, which = np.nonzero(outcomes[1:] != outcomes[:-1])
        before, after = outcomes[step, which], outcomes[step + 1, which]
        t, width = grid[step, which], (grid[1] - grid[0])[which]
        changing, ends = self.problem.take(row[which]), (foot[:, which], own[:, which])
        halvings = ceil(log2(0.25 / self.tolerance))
        for _ in range(halvings if len(which) else 0):
            width = width / 2
            t = t + width * (changing.run(_outcome, t + width, *ends)[0] == before)
        self.spent += len(_SCAN) * np.bincount(row, minlength=len(self.spent))
        self.spent += halvings * np.bincount(row[which], minlength=len(self.spent))

        def measure(counted: Any) -> Array:
            """The probability of the stretches whose outcome is `counted`."""
            change = 1.0 * counted(after, which) - counted(before, which)
            beyond = change * Line(*ends, None, unit[which], stretch[which]).share(t + width / 2)
            first = np.where(counted(outcomes[0], slice(None)), lines.share(wall), 0.0)
            return first + np.bincount(which, beyond, len(row))

        if (outcomes == 2).any():
            if self.undefined is None:
                self.undefined = np.zeros((self.z.shape[1], self.problem.size))
            self.undefined[line, row] = measure(lambda outcome, _: outcome == 2)
            np.add.at(self.n_undefined, row, (outcomes == 2).sum(axis=0))
        return measure(lambda outcome, at: (outcome > 0) == (cells.side[at] > 0))
