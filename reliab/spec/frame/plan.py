"""From the keys of `[frame]` to a frame whose numbers are values of the job."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import Any

from reliab.arrays import Values
from reliab.errors import InputError, suggest
from reliab.frames.structure import (
    INTERACTIONS,
    MEMBER_LOADS,
    MOTIONS,
    NODE_LOADS,
    Frame,
    Load,
    Member,
)
from reliab.spec.frame.keys import FrameTable, LoadTable, MemberTable, Strengths
from reliab.spec.schema import show
from reliab.spec.scope import Scope

INTERACTION = "interaction"
_RATIO = "buckling_stress_ratio"
_SUPPORTS = {"fixed": MOTIONS, "pinned": MOTIONS[:2]} | {motion: (motion,) for motion in MOTIONS}


@dataclass(frozen=True)
class FramePlan:
    """A `template` whose numbers are still names of values in the job's graph.

    `quantities` are the strengths and loads, which may be random. Nothing else may.
    """

    template: Frame
    positions: Mapping[str, tuple[str, ...]]
    properties: Sequence[Mapping[str, str]]
    quantities: tuple[str, ...]
    strengths: tuple[str, ...]
    interaction: str

    @property
    def sizes(self) -> list[str]:
        return list(dict.fromkeys(name for each in self.properties for name in each.values()))

    @property
    def fixed(self) -> list[str]:
        coordinates = (name for pair in self.positions.values() for name in pair)
        return [*coordinates, *self.sizes, self.interaction]

    @property
    def brittle(self) -> bool:
        return any(member.brittle for member in self.template.members)

    @property
    def compressive(self) -> set[str]:
        """The strengths that serve only bars in compression, and so may be zero."""
        members = self.template.members
        others = {k for member in members for k in (*member.moments, member.forces[0])}
        found = {member.forces[1] for member in members} - others
        return {self.quantities[k] for k in found if k is not None}

    def build(self, values: Mapping[str, Values]) -> Frame:
        """From the values of one design. A bar whose compressive strength is 0 there goes slack."""
        zero = {self.quantities.index(name) for name in self.compressive if values.get(name) == 0}
        nodes = {name: (values[x], values[y]) for name, (x, y) in self.positions.items()}
        members = [
            replace(member, **{key: values[name] for key, name in names.items()})
            for member, names in zip(self.template.members, self.properties, strict=True)
        ]
        members = [
            replace(m, forces=(m.forces[0], None), tension_only=True) if m.forces[1] in zero else m
            for m in members
        ]
        interaction = values[self.interaction]
        return replace(self.template, nodes=nodes, members=members, interaction=interaction)


def read_frame(table: FrameTable, scope: Scope, notes: list[str]) -> FramePlan:
    reader = _Reader(table, scope, _interaction(table, scope))
    members = [reader.member(n, member) for n, member in enumerate(table.members, 1)]
    used = {name for member in table.members for name in member.nodes}
    for name in (name for name in table.nodes if name not in used):
        raise InputError(f"frame.nodes.{name} is loose: no member ends at it.")
    if not (strengths := tuple(reader.quantities.values())):
        raise InputError("frame has no member that can fail: every strength is inf.")
    loads = [each for n, load in enumerate(table.loads, 1) for each in reader.loads(n, load)]
    fixed = frozenset(reader.supports())

    sections = {member.section for member in table.members}
    notes += [
        f"frame.sections.{s} is not used by any member."
        for s in table.sections
        if s not in sections
    ]
    if (
        table.interaction is None
        and INTERACTION not in scope
        and any(m.forces == (None, None) for m, _ in members)
    ):
        notes.append(
            'frame.interaction is not given, so it is "bending": axial force takes nothing off a '
            "plastic moment."
        )
    positions = {
        name: tuple(
            scope.define(f"frame.nodes.{name}[{k}]", value) for k, value in enumerate(pair, 1)
        )
        for name, pair in table.nodes.items()
    }
    quantities = tuple(reader.quantities.values())
    nowhere = dict.fromkeys(positions, (0.0, 0.0))
    template = Frame(nowhere, [member for member, _ in members], fixed, loads, len(quantities))
    properties = [names for _, names in members]
    return FramePlan(template, positions, properties, quantities, strengths, reader.interaction)


def _interaction(table: FrameTable, scope: Scope) -> str:
    given = table.interaction or (INTERACTION if INTERACTION in scope else INTERACTIONS[0])
    return scope.choice(f"frame.{INTERACTION}", given, INTERACTIONS, "an interaction")


def _position(place: str, name: Any, kind: str, known: Collection[str]) -> int:
    if name not in known:
        raise InputError(f"{place} {show(name)} is not a {kind}. {suggest(str(name), known)}")
    return list(known).index(name)


@dataclass
class _Reader:
    table: FrameTable
    scope: Scope
    interaction: str
    quantities: dict[tuple[bool, float | str], str] = field(default_factory=dict)

    def _quantity(self, place: str, source: float | str, strength: bool) -> int:
        """Equal expressions are one quantity, but a strength is never a load."""
        if (strength, source) not in self.quantities:
            self.quantities[strength, source] = self.scope.define(place, source)
        return list(self.quantities).index((strength, source))

    def _strength(self, place: str, source: float | str | None) -> int | None:
        return None if source is None or source == inf else self._quantity(place, source, True)

    def member(self, number: int, table: MemberTable) -> tuple[Member, dict[str, str]]:
        place = f"frame.members[{number}]"
        start, end = (_position(f"{place}.nodes", n, "node", self.table.nodes) for n in table.nodes)
        _position(f"{place}.section", table.section, "section", self.table.sections)
        section, home = self.table.sections[table.section], f"frame.sections.{table.section}"

        def given(key: str) -> tuple[str, Any]:
            own = key in Strengths.model_fields and getattr(table, key) is not None
            return f"{place if own else home}.{key}", getattr(table if own else section, key)

        member = Member((start, end), 1.0, 1.0, 1.0, brittle=bool(given("brittle")[1]))
        (where, moments), tension, compression = map(given, _STRENGTHS)
        keys, interactions = ["area", "youngs_modulus"], set(self.scope.texts[self.interaction])
        if (moments is None) == (tension[1] is None) or (moments and compression[1] is not None):
            raise InputError(
                f"{place} needs either plastic_moment, for a beam, or axial_strength, for a "
                "pin-ended bar. Its section can give it."
            )
        if moments is None:
            if inf in (tension[1], compression[1]) and compression[1] not in (None, tension[1]):
                raise InputError(f"{place} must have both of its axial strengths inf, or neither.")
            forces = self._strength(*tension), self._strength(*compression)
            member = replace(member, forces=forces, pinned=(True, True))
            yields = forces[0] is not None and forces[1] is None
        else:
            pinned = moments[0] == 0, moments[-1] == 0
            places = [
                f"{where}[{k + 1}]" if len(moments) > 1 else where for k in range(len(moments))
            ]
            found = [
                None
                if source == 0 and (k == 0 or k == len(moments) - 1)
                else self._strength(at, source)
                for k, (at, source) in enumerate(zip(places, moments, strict=True))
            ]
            span = found[1] if len(found) == 3 else None
            member = replace(member, moments=(found[0], span, found[-1]), pinned=pinned)
            yields = member.moments != (None, None, None)
            if not yields and any(pinned) and inf not in moments:
                raise InputError(
                    f"{where} leaves it no strength. Give [0, span, 0] for a beam on pins, or "
                    "axial_strength for a bar."
                )
            keys += [
                "inertia",
                *["plastic_modulus"] * (yields and interactions != {INTERACTIONS[0]}),
            ]

        names = {}
        for key in keys:
            if given(key)[1] is None:
                raise InputError(f"{home}.{key} is missing, and {place} needs it.")
            names[key] = self.scope.define(*given(key))
        for key in {"plastic_modulus", _RATIO}.difference(keys):  # So that they count as used.
            if given(key)[1] is not None:
                names[key] = self.scope.define(*given(key))
        shared = self.table.buckling_stress_ratio
        if _RATIO not in names and (shared is not None or _RATIO in self.scope):
            names[_RATIO] = self.scope.define(
                f"frame.{_RATIO}", _RATIO if shared is None else shared
            )
        if _RATIO not in names and yields and INTERACTIONS[2] in interactions:
            raise InputError(
                f'frame.{_RATIO} is missing, and "{INTERACTIONS[2]}" needs it. Give it in '
                "[frame], [parameters] or each section."
            )
        return member, dict(sorted(names.items()))

    def loads(self, number: int, table: LoadTable) -> list[Load]:
        place = f"frame.loads[{number}]"
        if (table.node is None) == (table.member is None):
            raise InputError(f"{place} needs either node or member.")
        kinds, others = (NODE_LOADS, MEMBER_LOADS)[:: -1 if table.node is None else 1]
        for key in (key for key in others if getattr(table, key) is not None):
            raise InputError(f"{place}.{key} cannot act there. {suggest('', kinds)}")
        given = {key: getattr(table, key) for key in kinds if getattr(table, key) is not None}
        if not given:
            raise InputError(f"{place} needs one of: {', '.join(kinds)}.")
        if table.node is None:
            on = self._loaded_member(f"{place}.member", table.member)
        else:
            on = _position(f"{place}.node", table.node, "node", self.table.nodes)
        return [
            Load(key, on, self._quantity(f"{place}.{key}", source, False))
            for key, source in given.items()
            if source != 0
        ]

    def _loaded_member(self, place: str, member: Any) -> int:
        members = self.table.members
        if type(member) is int and 1 <= member <= len(members):
            return member - 1
        ends = sorted(map(str, member)) if isinstance(member, list) else None
        if len(found := [k for k, m in enumerate(members) if sorted(m.nodes) == ends]) == 1:
            return found[0]
        raise InputError(
            f"{place} {show(member)} is not one member. Give its two nodes, or its number from 1 "
            f"to {len(members)}."
        )

    def supports(self) -> list[tuple[int, int]]:
        held = []
        for name, words in self.table.supports.items():
            node = _position("frame.supports", name, "node", self.table.nodes)
            for word in words:
                _position(f"frame.supports.{name}", word, "motion or a kind of support", _SUPPORTS)
                held += [(node, MOTIONS.index(motion)) for motion in _SUPPORTS[word]]
        return held


_STRENGTHS = ("plastic_moment", "axial_strength", "compressive_strength")
