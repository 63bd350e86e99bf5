"""The `[limit_state]` table: one limit state, or a system of several."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any

from reliab.errors import InputError, suggest
from reliab.methods.graph import Step
from reliab.methods.problem import MARGIN
from reliab.methods.system_logic import MAX_CUT_SETS, System, kth_smallest
from reliab.spec.expressions.functions import FUNCTIONS
from reliab.spec.frame.table import FramePlan
from reliab.spec.limit_state.parts import FORMULATION, Context, Part, kind_of, read_part
from reliab.spec.schema import LimitStateTable, show, validate
from reliab.strength.model import UNCERTAINTY

MAX_COMPONENTS = 100


@dataclass(frozen=True)
class LimitState:
    """`parts` are a system's components by name, or else the one limit state. A frame has none."""

    parts: Mapping[str, Part]
    system: System | None = None
    frame: FramePlan | None = None

    @property
    def outputs(self) -> list[str]:
        """What the solver needs of the graph."""
        return list(self.frame.quantities) if self.frame else [MARGIN]

    @property
    def needs(self) -> list[str]:
        if self.frame:
            return [*self.frame.quantities, *self.frame.fixed]
        return [name for part in self.parts.values() for name in part.needs]

    @property
    def call_seconds(self) -> float:
        """A guess at the time that users' own code takes for one point."""
        return sum(part.code.seconds for part in self.parts.values() if part.code)

    @property
    def costly(self) -> bool:
        return self.call_seconds > 0.01

    def joining_steps(self) -> list[Step]:
        """A system's own g: the least over its cut sets of the greatest within each.

        For k out of n, that is the k-th smallest margin.
        """
        if self.system is None:
            return []
        margins = self.system.margins
        if self.system.failed:
            return [Step(MARGIN, partial(kth_smallest, self.system.failed), margins)]
        cuts = [
            Step(f"<cut set {number}>", FUNCTIONS["max"][0], tuple(margins[k] for k in cut))
            for number, cut in enumerate(self.system.cut_sets)
        ]
        return [*cuts, Step(MARGIN, FUNCTIONS["min"][0], tuple(cut.name for cut in cuts))]


def _components(table: LimitStateTable) -> dict[str, LimitStateTable]:
    entries = (table.components or {}).items()
    tables = {name: {"expression": e} if isinstance(e, str) else e for name, e in entries}
    return {
        n: validate(LimitStateTable, t, "limit_state", "components", n) for n, t in tables.items()
    }


def formulation_names(table: LimitStateTable) -> set[float | str]:
    """The names that models look to for their formulation. Such a parameter holds text."""
    tables = [table, *_components(table).values()]
    return {each.others.get(FORMULATION, FORMULATION) for each in tables if each.model}


def read_limit_state(table: LimitStateTable, context: Context) -> LimitState:
    if kind_of(table, "limit_state") != "system":
        return LimitState({"": read_part(table, "limit_state", MARGIN, UNCERTAINTY, context)})
    components = _components(table)
    if not 1 <= len(components) <= MAX_COMPONENTS:
        raise InputError(
            f"limit_state.components must name from 1 to {MAX_COMPONENTS} limit states."
        )
    failed = _failed(table.system, len(components)) if isinstance(table.system, Mapping) else None
    cut_sets = () if failed else _cut_sets(table.system, list(components))
    parts = {
        name: read_part(
            each,
            f"limit_state.components.{name}",
            f"<g of {name}>",
            f"{name}_{UNCERTAINTY}",
            context,
        )
        for name, each in components.items()
    }
    margins = tuple(part.margin for part in parts.values())
    system = System.k_of_n(margins, failed) if failed else System(margins, cut_sets)
    return LimitState(parts, system)


def _failed(system: Mapping[str, Any], count: int) -> int:
    for key in (key for key in system if key != "failed"):
        raise InputError(
            f"limit_state.system has the unknown key {show(key)}. Its one key is "
            '"failed", the number of components whose failure fails the system.'
        )
    if "failed" not in system:
        raise InputError(
            'limit_state.system needs "failed", the number of components whose failure fails the '
            "system, as in { failed = 2 }."
        )
    failed = system["failed"]
    if isinstance(failed, bool) or not isinstance(failed, Integral) or not 0 < int(failed) <= count:
        raise InputError(
            f"limit_state.system.failed is {show(failed)}, but it must be a whole number from 1 "
            f"to {count}, the number of components."
        )
    return int(failed)


def _cut_sets(system: Any, names: list[str]) -> tuple[tuple[int, ...], ...]:
    if system in ("series", "parallel"):
        system = [[name] for name in names] if system == "series" else [names]
    if not (
        isinstance(system, list)
        and len(system) <= MAX_CUT_SETS
        and all(isinstance(cut, list) and cut for cut in system)
    ):
        raise InputError(
            f'limit_state.system is {show(system)}, but it must be "series", "parallel", a count '
            f"such as {{ failed = 2 }}, or a list of up to {MAX_CUT_SETS} cut sets such as "
            '[["a", "b"], ["c"]].'
        )
    for name in (name for cut in system for name in cut if name not in names):
        hint = suggest(str(name), names)
        raise InputError(f"limit_state.system names {show(name)}, which is not a component. {hint}")
    for name in (name for name in names if not any(name in cut for cut in system)):
        raise InputError(f"limit_state.components.{name} is in no cut set of limit_state.system.")
    cuts = list(dict.fromkeys(frozenset(map(names.index, cut)) for cut in system))
    # A cut set that holds another adds nothing to the system's failure.
    return tuple(tuple(sorted(cut)) for cut in cuts if not any(other < cut for other in cuts))
