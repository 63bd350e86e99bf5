"""The keys of the `[frame]` table."""

from math import inf
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from reliab.spec.schema import Quantity, Table, listed, quantity

MAX_MEMBERS = 500
MAX_LOADS = 2000


def _strength(value: Any) -> float | str:
    never = value == inf or (isinstance(value, str) and value.strip() == "inf")
    return inf if never else quantity(value)


def _node(value: Any) -> Any:
    return str(value) if type(value) is int else value


Strength = Annotated[float | str, PlainValidator(_strength)]
Node = Annotated[str, BeforeValidator(_node)]
NodePair = Annotated[list[Node], Field(min_length=2, max_length=2)]


class Strengths(Table):
    """What a member can give for itself, or leave to its section."""

    plastic_moment: (
        Annotated[list[Strength], BeforeValidator(listed), Field(min_length=1, max_length=3)] | None
    ) = None
    axial_strength: Strength | None = None
    compressive_strength: Strength | None = None
    buckling_stress_ratio: Quantity | None = None
    brittle: bool | None = None


class SectionTable(Strengths):
    area: Quantity
    youngs_modulus: Quantity
    inertia: Quantity | None = None
    plastic_modulus: Quantity | None = None


class MemberTable(Strengths):
    nodes: NodePair
    section: Node


class LoadTable(Table):
    node: Node | None = None
    member: Any = None
    fx: Quantity | None = None
    fy: Quantity | None = None
    mz: Quantity | None = None
    wx: Quantity | None = None
    wy: Quantity | None = None
    wn: Quantity | None = None


class FrameTable(Table):
    nodes: dict[str, Annotated[list[Quantity], Field(min_length=2, max_length=2)]]
    supports: dict[str, Annotated[list[str], BeforeValidator(listed)]]
    members: Annotated[list[MemberTable], Field(min_length=1, max_length=MAX_MEMBERS)]
    loads: Annotated[list[LoadTable], Field(min_length=1, max_length=MAX_LOADS)]
    sections: dict[str, SectionTable]
    interaction: str | None = None
    buckling_stress_ratio: Quantity | None = None
