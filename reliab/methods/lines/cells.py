"""Standard normal space divided among a design's ways to fail, so that none is counted twice.

A way to fail is a plane at a distance along a unit direction. Its cell is where a point is farther
beyond that plane than beyond any other. Each cell has its own lines, along its own direction.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import log_ndtr

from reliab.arrays import Array, dot
from reliab.methods.first_order.branches import crossed
from reliab.methods.problem import Problem
from reliab.tiles.traced import stacked

MOST_CELLS = 24
_BESIDE = 0.25  # How far either side of the plane g's slope and bend are measured.
_LEAST_BEND = 0.05
_POWER_STEPS = 3
_NEGLIGIBLE = 6.0  # A plane whose half square distance is this much greater adds under 0.25% to pf.
_IN_SIGHT = 1.0  # Lines along one direction cover a design point that is this near to their axis.


@dataclass(frozen=True)
class Planes:
    """`distance` is shaped (plane, design), and `direction` (variable, plane, design).

    The directions point away from the origin. A plane that a design lacks has a NaN distance.
    """

    distance: Array
    direction: Array

    def take(self, designs: Any) -> Self:
        return type(self)(self.distance[:, designs], self.direction[:, :, designs])

    def first(self, count: int) -> Self:
        return type(self)(self.distance[:count], self.direction[:, :count])

    def sorted(self) -> Self:
        order = np.argsort(self.distance, axis=0, kind="stable")
        direction = np.take_along_axis(self.direction, order[None], axis=1)
        return type(self)(np.take_along_axis(self.distance, order, axis=0), direction)

    def needing_cells(self) -> Self:
        """Nearest first, less those that matter little or that another's lines will cover."""
        planes = self.sorted()
        distance, direction = planes.distance, planes.direction
        distance[1:][distance[1:] ** 2 > distance[0] ** 2 + 2 * _NEGLIGIBLE] = np.nan
        for k in range(1, np.flatnonzero(np.isfinite(distance).any(axis=1)).max(initial=0) + 1):
            rho = dot(direction[:, :k], direction[:, k : k + 1])
            covered = (rho > 0.5) & (distance[k] ** 2 * (1 - rho**2) < _IN_SIGHT**2)
            distance[k, (covered & np.isfinite(distance[:k])).any(axis=0)] = np.nan
        return planes.sorted()

    def each_cell(self) -> Self:
        """Every design once for each of its planes, with that plane first."""
        count = len(self.distance)
        turns = (np.arange(count)[:, None] + np.arange(count)) % count
        distance = self.distance[turns].swapaxes(1, 2).reshape(count, -1)
        direction = self.direction[:, turns].swapaxes(2, 3).reshape(-1, *distance.shape)
        return type(self)(distance, direction)


class Cells(NamedTuple):
    """Some cells' `Planes`, each with its own plane first, and what g is like about that plane.

    `side` is the sign of g at the origin. A probability is given as a multiple of e^`log_unit`.
    `slope` is that of g along the cell's axis. `slack` is the most that the last two errors of a
    secant's root may multiply to. The lines are spread `stretch` times as widely along `hollow`.
    """

    distance: Array
    direction: Array
    side: Array
    log_unit: Array
    slope: Array
    slack: Array
    hollow: Array
    stretch: Array

    def take(self, index: Array) -> "Cells":
        return Cells(*(each.take(index, axis=-1, mode="clip") for each in self))

    def as_row(self) -> "Cells":
        return Cells(*(each[..., None, :] for each in self))

    def line(self, z: Array) -> "Line":
        """The line of each cell that the standard normal point z stands for."""
        own, sideways, wall = self.direction[:, 0], dot(self.hollow, z), -np.inf
        foot = z - dot(own, z) * own + ((self.stretch - 1) * sideways) * self.hollow
        for k in range(1, len(self.distance)):
            other = self.direction[:, k]
            meets = (dot(other, foot) + (self.distance[0] - self.distance[k])) / (
                1 - dot(own, other)
            )
            wall = np.maximum(wall, meets) if k > 1 else meets
        return Line(
            foot,
            own,
            wall,
            self.log_unit + (0.5 * self.stretch**2 - 0.5) * sideways**2,
            self.stretch,
        )


class Line(NamedTuple):
    """The points `foot` + t·`own`, which are in their cell from t = `wall` on."""

    foot: Array
    own: Array
    wall: Any
    log_unit: Array
    stretch: Array

    def at(self, t: Array) -> Array:
        return self.foot + t * self.own

    def share(self, t: Array) -> Array:
        """The probability beyond t, weighted to undo the stretch."""
        return self.stretch * np.exp(log_ndtr(-t) - self.log_unit)


def measure_cells(
    every: Problem, planes: Planes, side: Array, tolerance: float
) -> tuple[Cells, Array, Array]:
    """The cells of each design in turn. `every` holds the design of each.

    Also whether g has crossed just beyond each plane, and whether it stays so farther out.
    """
    each, own = len(planes.distance), planes.each_cell()
    side, unit = side.repeat(each), log_ndtr(-planes.distance[0]).repeat(each)
    axis = own.distance[0], own.direction[:, 0], side
    slope, bend, crosses, stays = every.run(_along_axis, *axis)
    slack, (hollow, stretch) = tolerance / np.fmax(bend, _LEAST_BEND), every.run(_hollow, *axis)
    cells = Cells(own.distance, own.direction, side, unit, slope, slack, hollow, stretch)
    return cells, crosses, stays


def _along_axis(problem: Problem, distance: Array, direction: Array, side: Array) -> list[Array]:
    offsets = -_BESIDE, 0.0, _BESIDE, 1.0, 2.5
    before, at, after, *far = (problem.g((distance + t) * direction) for t in offsets)
    slope = (after - before) / (2 * _BESIDE)
    bend = np.abs((after - 2 * at + before) / (2 * _BESIDE**2 * slope))
    return [slope, bend, crossed(after, side), crossed(far[0], side) & crossed(far[1], side)]


def _hollow(problem: Problem, distance: Array, direction: Array, side: Array) -> list[Array]:
    """The direction in which the surface bends most towards the origin, by power iteration.

    Lines far out along it carry much of the probability. For a paraboloid of curvature κ, spreading
    them by 1/√(1 + βκ) gives them all the same weight.
    """

    def across(vector: Array) -> Array:
        return vector - dot(vector, direction) * direction

    uneven = np.cos(2.4 * np.arange(problem.dimension) + 1)
    turn = across(stacked([0 * distance + each for each in uneven]))
    for _ in range(_POWER_STEPS):
        hollow = turn * (1 / np.sqrt(dot(turn, turn)))
        _, gradient = problem.linearise(distance * direction + hollow)
        turn = across(gradient) * (distance / dot(gradient, direction))
    growth, length = dot(turn, hollow), np.sqrt(dot(turn, turn))
    useful = (growth > 0.05) & (length < np.inf)
    stretch = 1 / np.sqrt(1 - np.minimum(growth, 0.75))
    return [np.where(useful, turn * (1 / length), 0.0), np.where(useful, stretch, 1.0)]
