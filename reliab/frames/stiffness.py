"""Safety margins by the stiffness method, and what a hinge does to them (Pu 1995, section 2.3.2).

The stiffness matrix is factorised once, in square-root form, which keeps stiff links accurate. What
is left is a basis of the frame's self-stresses. A hinge removes one of them: a rank-one update.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy.linalg import block_diag, qr, solve_triangular

from reliab.arrays import Array
from reliab.frames.facets import Facets
from reliab.frames.structure import Frame

ZERO_PIVOT = 1e-8
"""The root of the share of its clamped stiffness below which a facet flows freely."""


@dataclass(frozen=True)
class State:
    """A frame with some `hinges`, which are facets held at yield, and some members removed.

    `forces` is shaped (force, quantity). A plastic deformation v adds −GᵀG·v to the forces, where G
    is `stresses`, and `flows`·v to the hinges' flows. `clamped` is the root of each force's
    stiffness with all the joints held.
    """

    facets: Facets
    forces: Array
    stresses: Array
    clamped: Array
    brittle: Array
    hinges: tuple[int, ...] = ()
    flows: Array | None = None
    removed: frozenset[int] = frozenset()

    @classmethod
    def elastic(cls, frame: Frame) -> Self:
        root = block_diag(*(_root_stiffness(frame, n) for n in range(len(frame.members))))
        matrix, loads = frame.equilibrium
        tall = (matrix @ root).T
        order = np.argsort(-np.abs(tall).max(axis=1, initial=0), kind="stable")  # Stiffest first.
        basis, triangle = qr(tall[order])
        basis, count = root[:, order] @ basis, len(matrix)
        stresses = np.ascontiguousarray(basis[:, count:].T)
        forces = basis[:, :count] @ solve_triangular(triangle[:count], loads, trans="T")
        # A spread load turns the ends of a simply supported member by ±wL³/24EI.
        rigidity = np.array([m.youngs_modulus * m.inertia for m in frame.members])
        turn = (frame.lengths**3 / (24 * rigidity))[:, None] * frame.spread[:, 1]
        forces -= stresses.T @ (
            stresses @ np.stack([0 * turn, turn, -turn], 1).reshape(forces.shape)
        )
        facets = Facets.of(frame)
        brittle = np.array([m.brittle for m in frame.members])[facets.member] & ~facets.slack
        return cls(facets, forces, stresses, np.linalg.norm(root, axis=1), brittle)

    @cached_property
    def margins(self) -> Array:
        """Eq. 2.55 for every facet, shaped (facet, quantity)."""
        return self.facets.capacity - self.facets.demand(self.forces)

    @cached_property
    def thresholds(self) -> Array:
        """The pivot below which each facet flows freely."""
        clamped = self.facets.normal * self.clamped[self.facets.columns]
        return ZERO_PIVOT * np.linalg.norm(clamped, axis=1) + 1e-100  # A span on pins has none.

    def _pivot(self, facet: int) -> Array:
        return self.stresses[:, self.facets.columns[facet]] @ self.facets.normal[facet]

    def mechanism(self, facet: int) -> Array:
        """The flow at every facet, in a unit flow at this one."""
        flows = 1.0 * (np.arange(len(self.brittle)) == facet)
        if self.flows is not None:
            columns, normal = self.facets.columns[facet], self.facets.normal[facet]
            flows[list(self.hinges)] = self.flows[:, columns] @ normal
        return flows

    def flows_freely(self, facet: int) -> bool:
        return bool(np.linalg.norm(self._pivot(facet)) < self.thresholds[facet])

    def flows_backwards(self, facet: int) -> bool:
        """Whether some hinge would have to close for this facet to flow."""
        weights = self.mechanism(facet) * self.thresholds
        return bool((weights < -1e-7 * self.thresholds[facet]).any())

    def _constrained(self, columns: Array, normal: Array, margin: Array) -> tuple[Self, Array]:
        """The state in which this margin is zero, and the new flow for each unit deformation."""
        pivot = self.stresses[:, columns] @ normal
        response = pivot @ self.stresses / (pivot @ pivot)
        flows = self.flows
        if flows is not None:
            flows = flows - np.outer(flows[:, columns] @ normal, response)
        forces = self.forces + np.outer(response, margin)
        stresses = self.stresses - np.outer(pivot, response)
        return replace(self, forces=forces, stresses=stresses, flows=flows), -response

    def hinged(self, facet: int) -> Self:
        """With this facet at yield. It must not flow freely."""
        columns, normal = self.facets.columns[facet], self.facets.normal[facet]
        margin = self.facets.capacity[facet] - normal @ self.forces[columns]
        state, flow = self._constrained(columns, normal, margin)
        flows = flow[None] if state.flows is None else np.vstack([state.flows, flow])
        return replace(state, hinges=(*self.hinges, facet), flows=flows)

    def slackened(self, quantities: Array) -> Self:
        """Without the tension-only bars that these loads compress, as far as it still stands."""
        state = self
        while True:
            margins = state.margins @ quantities / quantities[self.facets.strength]
            pressed = np.flatnonzero(self.facets.slack & (margins < -1e-9))
            pressed = pressed[[not state.flows_freely(facet) for facet in pressed.tolist()]]
            if not len(pressed):
                return state
            state = state.hinged(pressed[margins[pressed].argmin()])

    def without(self, member: int) -> Self | None:
        """With a brittle member gone, or None if the rest cannot carry the loads."""
        state, size = self, np.abs(self.forces).max(axis=0)
        for column in range(3 * member, 3 * member + 3):
            if np.linalg.norm(state.stresses[:, column]) > ZERO_PIVOT * self.clamped[column]:
                state, _ = state._constrained(np.array([column]), np.ones(1), -state.forces[column])
            elif (np.abs(state.forces[column]) > 1e-7 * size).any():
                return None
        return replace(state, removed=self.removed | {member})

    def after(self, facet: int) -> Self | None:
        """The state once this facet has failed, or None if that is collapse."""
        if self.brittle[facet]:
            return self.without(int(self.facets.member[facet]))
        return None if self.flows_freely(facet) else self.hinged(facet)

    @property
    def standing(self) -> Array:
        """Which facets belong to a member that is still there."""
        return ~np.isin(self.facets.member, list(self.removed))


def _root_stiffness(frame: Frame, number: int) -> Array:
    """L, where L·Lᵀ gives a member's forces from its deformations. A pin takes away a column."""
    member, length = frame.members[number], frame.lengths[number]
    axial = np.sqrt(member.youngs_modulus * member.area / length)
    bending = np.sqrt(member.youngs_modulus * member.inertia / length)
    columns = {
        (False, False): [[0, 2, 1], [0, 0, np.sqrt(3)]],
        (False, True): [[0, np.sqrt(3), 0]],
        (True, False): [[0, 0, np.sqrt(3)]],
        (True, True): [],
    }[member.pinned]
    return np.array([[axial, 0, 0], *(bending * np.array(column) for column in columns)]).T
