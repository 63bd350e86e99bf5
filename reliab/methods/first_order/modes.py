"""The design points that are known for each design, and the choice of one to stand for it."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, dot
from reliab.methods.first_order.design_point import DesignPoints
from reliab.methods.multinormal import both
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status

MOST_MODES = 64
SAME_DISTANCE = 0.3
_SAME_DIRECTION = 0.98
_DISTINCT = 0.9  # Cosine below which two design points are different ways to fail.
_COUNTED = 2.5  # A design point that is farther beyond the nearest adds next to nothing to pf.
_MOST_MISSED = 0.25  # Share of pf that other design points can add before FORM is flagged.


@dataclass(frozen=True)
class Modes:
    """Points β·α of g = 0, shaped (mode, design) and padded with NaN.

    Mode 0 is the search from the origin, or a typed branch that is nearer. One that is not
    `exact` is on the surface but may not be locally nearest, as on a cliff of a discontinuous g.
    """

    beta: Array
    alpha: Array
    exact: Array

    @classmethod
    def of(cls, first: DesignPoints, side: Array, room: int) -> Self:
        """`side` is the sign of g at the origin."""
        dimension, size = first.alpha.shape
        beta = np.full((room, size), np.nan)
        # A plane that leaves the origin on the wrong side is the far wall of a failure region.
        beta[0] = np.where(first.beta * side > -1e-6, first.beta, np.nan)
        if room == 1:
            return cls(beta, first.alpha[:, None], np.ones((1, size), bool))
        alpha = np.zeros((room, dimension, size))  # Rows that are never used take no memory.
        alpha[0] = first.alpha
        return cls(beta, alpha.swapaxes(0, 1), np.ones((room, size), bool))

    @property
    def used(self) -> slice:
        """The modes that any design has."""
        count = 1
        while count < len(self.beta) and np.isfinite(self.beta[count]).any():
            count += 1
        return slice(count)

    def add(self, designs: Array, beta: Array, alpha: Array, exact: Array) -> Array:
        """Add a point to each of these distinct designs. Returns which of them were new."""
        used = self.used
        same = dot(self.alpha[:, used, designs], alpha[:, None]) > _SAME_DIRECTION
        same &= np.abs(self.beta[used, designs] - beta) < SAME_DISTANCE
        same &= self.exact[used, designs] | ~exact
        row = 1 + np.isfinite(self.beta[1 : used.stop, designs]).sum(axis=0)
        new = np.isfinite(beta) & ~same.any(axis=0) & (row < len(self.beta))
        at = row[new], designs[new]
        self.beta[at], self.alpha[:, *at], self.exact[at] = beta[new], alpha[:, new], exact[new]
        return new

    def add_branch(self, designs: Array, beta: Array, alpha: Array, exact: Array) -> None:
        """The same for a typed branch's point, which becomes mode 0 if it is at all nearer."""
        first, direction = self.beta[0, designs], self.alpha[:, 0, designs]
        nearer = exact & ~(np.abs(first) < np.abs(beta) + 1e-6)
        self.beta[0, designs] = np.where(nearer, beta, first)
        self.alpha[:, 0, designs] = np.where(nearer, alpha, direction)
        self.add(designs, np.where(nearer, first, beta), np.where(nearer, direction, alpha), exact)


class Rivals(NamedTuple):
    """Design points other than the nearest, each with the number of its design."""

    design: Array
    beta: Array
    alpha: Array


@dataclass
class Nearest:
    """The design point β·α that stands for each design, and the number that were found."""

    beta: Array
    alpha: Array
    status: Array
    count: Array
    rivals: Rivals

    @classmethod
    def unknown(cls, dimension: int, size: int) -> Self:
        none = Rivals(np.empty(0, int), np.empty(0), np.empty((dimension, 0)))
        alpha = np.empty((dimension, size))
        return cls(np.empty(size), alpha, np.empty(size, np.int8), np.empty(size, int), none)

    def put(self, index: slice | Array, other: "Nearest") -> None:
        self.beta[index], self.alpha[:, index] = other.beta, other.alpha
        self.status[index], self.count[index] = other.status, other.count
        if len(self.rivals.design) or len(other.rivals.design):
            numbers = np.arange(len(self.beta))[index]
            kept = ~np.isin(self.rivals.design, numbers)
            added = other.rivals._replace(design=numbers[other.rivals.design])
            pairs = zip(self.rivals, added, strict=True)
            self.rivals = Rivals(*(np.concatenate([a[..., kept], b], axis=-1) for a, b in pairs))

    def result(self, problem: Problem) -> Result:
        locate = partial(problem.located, self.beta, self.alpha)
        return Result(self.beta, self.status, {"n_design_points": self.count}, locate)


@np.errstate(all="ignore")
def choose(modes: Modes, centre: Array) -> Nearest:
    """Mode 0, unless a distinct one is nearer.

    Points a hair apart, either side of a kink or a small jump in a formula, count as one.
    """
    beta, alpha, used = modes.beta[0].copy(), modes.alpha[:, 0], modes.used
    status, count = np.zeros(len(beta), np.int8), np.isfinite(beta).astype(int)
    rivals = Nearest.unknown(len(alpha), 0).rivals
    if used.stop > 1:
        several = np.flatnonzero(np.isfinite(modes.beta[1]))
        alpha, columns = alpha.copy(), np.arange(len(several))
        distance, directions = np.abs(modes.beta[used, several]), modes.alpha[:, used, several]
        exact = modes.exact[used, several] & np.isfinite(distance)
        rival = dot(directions, directions[:, :1]) < _DISTINCT
        rival |= ~(distance > distance[0] - SAME_DISTANCE)
        rival[0] = True
        best = np.where(exact & rival, distance, np.inf).argmin(axis=0)
        least, direction = distance[best, columns], directions[:, best, columns]
        beta[several], alpha[:, several] = modes.beta[best, several], direction

        rho = dot(directions, direction[:, None])
        others = np.isfinite(distance) & (rho < _DISTINCT)
        weighty = others & (distance < least + 4)
        beyond = np.zeros(others.shape)
        beyond[weighty] = both(distance[weighty], -(least + beyond)[weighty], -rho[weighty])
        count[several] = 1 + (others & exact & (distance < least + _COUNTED)).sum(axis=0)
        status[several] = np.select(
            [
                (distance < least - SAME_DISTANCE).any(axis=0),
                beyond.sum(axis=0) > _MOST_MISSED * ndtr(-least),
            ],
            [Status.NOT_CONVERGED, Status.SEVERAL_DESIGN_POINTS],
        )
        distance[best, columns] = np.nan
        row, column = np.nonzero(np.isfinite(distance))
        owner = several[column]
        rivals = Rivals(owner, modes.beta[row, owner], directions[:, row, column])
    status[np.isnan(beta)] = Status.NOT_CONVERGED
    status[np.isnan(centre)] = Status.INVALID_INPUT
    failed = np.flatnonzero((status == Status.NOT_CONVERGED) | (status == Status.INVALID_INPUT))
    beta[failed], alpha[:, failed], count[failed] = np.nan, np.nan, 0
    return Nearest(beta, alpha, status, count, rivals)
