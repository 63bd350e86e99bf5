"""A plane frame: its parts, and the equilibrium of its nodes.

x is to the right, y is up and moments are anticlockwise. A member's forces are (N, Mi, Mj): its
tension at mid-length and the moments on its ends. Strengths and loads are not numbers but positions
in a list of *quantities*, so that every margin is a row of coefficients of that list.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliab.arrays import Array

_TOUCHING = 2e-3  # Of a member's length, which allows for rounded coordinates.
MOTIONS = ("ux", "uy", "rz")
NODE_LOADS = ("fx", "fy", "mz")
MEMBER_LOADS = ("wx", "wy", "wn")
INTERACTIONS = ("bending", "bending_axial", "bending_axial_buckling")


@dataclass(frozen=True)
class Member:
    """`moments` are the plastic moments at its start, in its span and at its end.

    `forces` are a bar's strengths in tension and compression. None never yields.
    One that is `tension_only` goes slack under any compression.
    """

    nodes: tuple[int, int]
    area: float
    inertia: float
    youngs_modulus: float
    plastic_modulus: float = 0.0
    buckling_stress_ratio: float = 1.0
    moments: tuple[int | None, int | None, int | None] = (None, None, None)
    forces: tuple[int | None, int | None] = (None, None)
    pinned: tuple[bool, bool] = (False, False)
    brittle: bool = False
    tension_only: bool = False


@dataclass(frozen=True)
class Load:
    """One of `NODE_LOADS` on a node, or one of `MEMBER_LOADS` spread evenly along a member."""

    kind: str
    on: int
    quantity: int


@dataclass(frozen=True)
class Frame:
    """`fixed` holds pairs of a node and a position in `MOTIONS`."""

    nodes: Mapping[str, tuple[float, float]]
    members: Sequence[Member]
    fixed: frozenset[tuple[int, int]]
    loads: Sequence[Load]
    quantities: int
    interaction: str = INTERACTIONS[0]

    @cached_property
    def ends(self) -> Array:
        return np.array([member.nodes for member in self.members])

    @cached_property
    def points(self) -> Array:
        return np.array(list(self.nodes.values()), float)

    @cached_property
    def lengths(self) -> Array:
        return np.hypot(*np.diff(self.points[self.ends], axis=1)[:, 0].T)

    @cached_property
    def axes(self) -> Array:
        """Unit vectors along and to the left of each member, shaped (member, axis, x and y)."""
        along = np.diff(self.points[self.ends], axis=1)[:, 0] / self.lengths[:, None]
        return np.stack([along, along[:, ::-1] * [-1, 1]], axis=1)

    @cached_property
    def carried(self) -> Array:
        """Which of the members' forces exist: a pin carries no moment."""
        return np.array([(True, not m.pinned[0], not m.pinned[1]) for m in self.members]).ravel()

    @cached_property
    def spread(self) -> Array:
        """The load on a unit length along and across each member: (member, axis, quantity)."""
        spread = np.zeros((len(self.members), 2, self.quantities))
        for load in (load for load in self.loads if load.kind in MEMBER_LOADS):
            directions = [*self.axes[load.on].T, (0, 1)]
            spread[load.on, :, load.quantity] += directions[MEMBER_LOADS.index(load.kind)]
        return spread

    @cached_property
    def applied(self) -> Array:
        """The loads on the nodes, shaped (node, motion, quantity)."""
        applied = np.zeros((len(self.nodes), 3, self.quantities))
        for load in (load for load in self.loads if load.kind in NODE_LOADS):
            applied[load.on, NODE_LOADS.index(load.kind), load.quantity] += 1
        return applied

    @cached_property
    def _every_equation(self) -> tuple[Array, Array]:
        count = len(self.members)
        matrix = np.zeros((len(self.nodes), 3, count, 3))
        forces = self.applied.copy()
        each, shear = np.arange(count), self.axes[:, 1] / self.lengths[:, None]
        halves = np.einsum("m,mad,maq->mdq", self.lengths / 2, self.axes, self.spread)
        for end, sign in enumerate((-1, 1)):
            node = self.ends[:, end]
            matrix[node, :2, each, 0] = sign * self.axes[:, 0]
            matrix[node, :2, each, 1:] = -sign * shear[..., None]
            matrix[node, 2, each, 1 + end] = 1
            np.add.at(forces[:, :2], node, halves)
        return matrix.reshape(-1, 3 * count) * self.carried, forces.reshape(-1, self.quantities)

    @cached_property
    def free(self) -> Array:
        """Which motions are unknown, shaped (node, motion). A joint of pins has no rotation."""
        free = np.ones((len(self.nodes), 3), bool)
        free[:, 2] = np.hstack(self._every_equation)[2::3].any(axis=1)
        for node, motion in self.fixed:
            free[node, motion] = False
        return free

    @cached_property
    def equilibrium(self) -> tuple[Array, Array]:
        """B and F of B·forces = F·quantities, with a row for each free motion."""
        matrix, forces = self._every_equation
        return matrix[self.free.ravel()], forces[self.free.ravel()]

    @cached_property
    def levers(self) -> tuple[Array, Array]:
        """Lengths that turn the rows of B, and the members' forces, into moments."""
        lever = self.lengths.mean()
        rows = np.tile([lever, lever, 1], len(self.nodes))[self.free.ravel()]
        return rows, np.tile([lever, 1, 1], len(self.members))

    @cached_property
    def _geometry(self) -> tuple[Array, Array, Array]:
        """The singular value decomposition of B without units."""
        rows, columns = self.levers
        return np.linalg.svd((rows[:, None] * self.equilibrium[0] / columns)[:, self.carried])

    def motions(self, deformations: Array) -> tuple[Array, Array]:
        """The motions (case, node, motion) that fit these deformations, and the misfit."""
        (left, singular, right), (rows, columns) = self._geometry, self.levers
        scaled = (deformations / columns)[:, self.carried] @ right.T
        motions = np.zeros((len(deformations), *self.free.shape))
        motions[:, self.free] = scaled[:, : len(singular)] / singular @ left.T * rows
        return motions, np.linalg.norm(scaled[:, len(singular) :], axis=1)

    def outline(self) -> dict[str, object]:
        """What a drawing needs besides the nodes' positions. Nodes and members count from 0."""
        return {
            "members": self.ends.tolist(),
            "pinned": [member.pinned for member in self.members],
            "brittle": [member.brittle for member in self.members],
            "supports": [(node, MOTIONS[motion]) for node, motion in sorted(self.fixed)],
        }

    def name(self, member: int) -> str:
        start, end = (list(self.nodes)[node] for node in self.members[member].nodes)
        return f'members[{member + 1}], from "{start}" to "{end}",'

    def unjoined(self) -> list[tuple[str, int]]:
        """Each node that lies on a member without being one of its ends, with that member."""
        offsets = self.points[:, None] - self.points[self.ends[:, 0]]
        along, across = np.einsum("nmd,mad->anm", offsets, self.axes) / self.lengths
        touching = (np.abs(across) < _TOUCHING) & (np.abs(along - 0.5) < 0.5 + _TOUCHING)
        touching[self.ends.T, np.arange(len(self.members))] = False
        names = list(self.nodes)
        return [(names[node], member) for node, member in np.argwhere(touching).tolist()]

    def fault(self) -> str:
        """Why it cannot be analysed, beginning with the place. Empty if it can."""
        for name, point in self.nodes.items():
            if not np.isfinite(point).all():
                return f"nodes.{name} is not at a finite position."
        for number, member in enumerate(self.members):
            if not self.lengths[number] > 1e-9 * self.lengths.max():
                return f"{self.name(number)} has zero length."
            sizes = member.area, member.inertia, member.youngs_modulus, member.buckling_stress_ratio
            if not (all(0 < size < np.inf for size in sizes) and member.plastic_modulus >= 0):
                return f"{self.name(number)} has a section property that is not positive."
        left, singular, _ = self._geometry
        rank = np.count_nonzero(singular > 1e-9 * singular.max(initial=0))
        if rank < len(left):
            freedom = np.zeros(self.free.shape)
            freedom[self.free] = np.linalg.norm(left[:, rank:], axis=1)
            node, motion = np.unravel_index(
                (freedom * [1, 1, 0.1]).round(9).argmax(), freedom.shape
            )
            return (
                f"nodes.{list(self.nodes)[node]} can move in {MOTIONS[motion]} with no member "
                "deforming, so the frame is already a mechanism. Add a support or a member."
            )
        return ""
