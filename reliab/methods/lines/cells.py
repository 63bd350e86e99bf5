"""Standard normal space divided among a design's ways to fail, so that none is counted twice.

A way to fail is a plane at a distance along a unit direction. Its cell is where a point is farther
beyond that plane than beyond any other. Each cell has its own lines, along its own direction.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from reliab.arrays import Array, dot

MOST_CELLS = 24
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
        for k in range(1, np.isfinite(distance).any(axis=1).nonzero()[0].max(initial=0) + 1):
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


def foot_and_wall(z: Array, distance: Array, direction: Array) -> tuple[Array, Any]:
    """Where the line through z meets the plane across the origin, and how far along its cell begins.

    The line is parallel to the first of the directions.
    """
    own, wall = direction[:, 0], -np.inf
    foot = z - dot(own, z) * own
    for k in range(1, len(distance)):
        other = direction[:, k]
        meets = (dot(other, foot) + (distance[0] - distance[k])) / (1 - dot(own, other))
        wall = np.maximum(wall, meets) if k > 1 else meets
    return foot, wall
