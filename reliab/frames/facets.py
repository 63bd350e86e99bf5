"""The linear yield conditions of a frame's critical sections (Pu 1995, eq. 2.38).

A section yields at |M| + d·(w/A)·|N| = R. Each side of that diamond is a facet.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Self

import numpy as np

from reliab.arrays import Array
from reliab.frames.structure import INTERACTIONS, Frame, Member

DIVISIONS = 20
"""A member under a spread load can hinge at these intervals. The moment between two of them exceeds
the larger of theirs by at most 0.25% of the free moment."""

START, END, WITHIN = range(3)


@dataclass(frozen=True)
class Facets:
    """Facet f holds while `normal[f]`·(forces of `member[f]`) ≤ `capacity[f]`·quantities.

    The capacity is the facet's `strength`, less what a spread load takes of it. `place` is one of
    START, END and WITHIN. `turn` is the sign of the moment, at the share `position` of the length.
    A `slack` facet is a tension-only bar in compression. It has no capacity of its own, and its
    `strength`, which is that in tension, serves only as a scale.
    """

    label: Array
    member: Array
    place: Array
    position: Array
    turn: Array
    strength: Array
    normal: Array
    capacity: Array
    slack: Array

    @classmethod
    def of(cls, frame: Frame) -> Self:
        rows = [row for number in range(len(frame.members)) for row in _facets(frame, number)]
        return cls(*map(np.array, zip(*rows, strict=True)))

    @property
    def section(self) -> Array:
        """A number for each end of a member, and for its span."""
        return 3 * self.member + self.place

    @cached_property
    def columns(self) -> Array:
        """The positions of each facet's three forces among those of all the members."""
        return 3 * self.member[:, None] + np.arange(3)

    def demand(self, forces: Array) -> Array:
        """What these forces, along the first axis, use of each facet."""
        return np.einsum("fk,fk...->f...", self.normal, forces[self.columns])

    def deformations(self, flows: Array, count: int) -> Array:
        """The deformations of `count` members that go with these plastic flows (case, facet)."""
        deformations = np.zeros((len(flows), 3 * count))
        case, facet = np.nonzero(flows)
        parts = flows[case, facet, None] * self.normal[facet]
        np.add.at(deformations, (case[:, None], self.columns[facet]), parts)
        return deformations


def least_of_each(facets: Array, group: Array, values: Array) -> Array:
    """Of these facets, the one in each group that has the least value."""
    order = facets[np.argsort(values[facets], kind="stable")]
    return order[np.sort(np.unique(group[order], return_index=True)[1])]


def _axial_sides(member: Member, interaction: str) -> dict[str, float]:
    """d·w/A with its sign, for tension and for compression."""
    if interaction == INTERACTIONS[0]:
        return {"": 0.0}
    arm = member.plastic_modulus / member.area
    return {"t": arm, "c": -arm / _buckling(member, interaction)}


def _buckling(member: Member, interaction: str) -> float:
    return member.buckling_stress_ratio if interaction == INTERACTIONS[2] else 1.0


def _sections(frame: Frame, number: int) -> Iterator[tuple[str, int, float, int | None]]:
    start, span, end = frame.members[number].moments
    yield f"{2 * number + 1}", START, 0.0, start
    yield f"{2 * number + 2}", END, 1.0, end
    for step in range(1, DIVISIONS) if frame.spread[number, 1].any() else ():
        position = step / DIVISIONS
        near, far = (start, end) if position <= 0.5 else (end, start)
        strength = next((each for each in (span, near, far) if each is not None), None)
        yield f"m{number + 1}@{position:g}", WITHIN, position, strength


def _facets(frame: Frame, number: int) -> Iterator[tuple[object, ...]]:
    member, length = frame.members[number], frame.lengths[number]
    along, across = frame.spread[number]

    def facet(
        label: str, place: int, position: float, strength: int, turn: float, arm: float
    ) -> tuple[object, ...]:
        capacity = turn * across * length**2 * position * (1 - position) / 2
        capacity -= arm * along * length * (0.5 - position)
        slack = member.tension_only and arm < 0
        capacity[strength] += not slack
        normal = np.array([arm, turn * (position - 1), turn * position])
        normal *= frame.carried[3 * number : 3 * number + 3]
        return label, number, place, position, turn, strength, normal, capacity, slack

    for name, place, position, strength in _sections(frame, number):
        sides = _axial_sides(member, frame.interaction).items()
        for sign, (side, arm) in product((1, -1), sides) if strength is not None else ():
            assert strength is not None
            turn = -sign if place == START else sign  # An end's label has the sign of Mi or Mj.
            yield facet(f"{name}{sign:+}"[:-1] + side, place, position, strength, turn, arm)

    tension, compression = member.forces
    for position in (0.0, 1.0) if along.any() else (0.5,):
        if tension is not None:
            yield facet(f"m{number + 1}t", WITHIN, position, tension, 0, 1)
            reduction = _buckling(member, frame.interaction) if compression is None else 1
            strength = tension if compression is None else compression
            yield facet(f"m{number + 1}c", WITHIN, position, strength, 0, -1 / reduction)
