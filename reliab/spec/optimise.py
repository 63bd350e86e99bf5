"""The `[optimise]` table."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass

from reliab.errors import InputError, suggest
from reliab.methods.graph import Step
from reliab.spec.expressions.functions import OPERATORS
from reliab.spec.expressions.parser import compile_expression
from reliab.spec.schema import OptimiseTable, show
from reliab.spec.scope import Scope

TARGET = "target_beta"
MAX_DESIGNS = 100_000
_STARTS, _FRAME_STARTS = 8, 2
_BELOW = [OPERATORS[kind] for kind in (ast.Lt, ast.LtE)]
_ABOVE = [OPERATORS[kind] for kind in (ast.Gt, ast.GtE)]


@dataclass(frozen=True)
class Optimisation:
    """Every text here names a value of the job's graph. A constraint is (lesser, greater).

    In that graph each optimised name has the middle of its bounds, for checks made before the run.
    """

    objective: str
    target: str
    component_target: str | None
    bounds: Mapping[str, tuple[str, str]]
    integers: tuple[str, ...]
    constraints: tuple[tuple[str, str], ...]
    starts: int
    in_range: bool

    @property
    def givens(self) -> list[str]:
        """What cannot depend on the optimised names."""
        ends = [end for pair in self.bounds.values() for end in pair]
        return [self.target, *filter(None, [self.component_target]), *ends]

    @property
    def needs(self) -> list[str]:
        return [self.objective, *self.givens, *(side for pair in self.constraints for side in pair)]


def middle(lower: float, upper: float) -> float:
    return (lower + upper) / 2


def read_optimisation(table: OptimiseTable, scope: Scope, frame: bool) -> Optimisation:
    bounds = {}
    for name, ends in table.bounds.items():
        place = f"optimise.bounds.{name}"
        bounds[name] = scope.define(f"{place}[1]", ends[0]), scope.define(f"{place}[2]", ends[1])
        scope.add(Step(name, middle, bounds[name]))
    for name in (name for name in table.integers if name not in bounds):
        raise InputError(f"optimise.integers {show(name)} has no bounds. {suggest(name, bounds)}")
    if table.target_beta is None and TARGET not in scope:
        raise InputError(f"optimise.{TARGET} is missing.")
    target = TARGET if isinstance(table.target_beta, list | None) else table.target_beta
    own = table.component_beta
    return Optimisation(
        objective=scope.define("optimise.minimise", table.minimise),
        target=scope.define(f"optimise.{TARGET}", target),
        component_target=None if own is None else scope.define("optimise.component_beta", own),
        bounds=bounds,
        integers=tuple(table.integers),
        constraints=tuple(
            pair
            for number, text in enumerate(table.constraints, 1)
            for pair in _inequalities(f"optimise.constraints[{number}]", text, scope)
        ),
        starts=table.starts or (_FRAME_STARTS if frame else _STARTS),
        in_range=table.in_range,
    )


def _inequalities(place: str, text: str, scope: Scope) -> list[tuple[str, str]]:
    steps = compile_expression(place, text, place, scope.numbers, scope.texts)
    named, pairs, left = {step.name: step for step in steps}, [], [scope.add(*steps)]
    while left:
        step = named.get(left.pop())
        if step and step.function is OPERATORS[ast.And]:
            left += step.inputs
        elif step and step.function in _BELOW + _ABOVE:
            first, second = step.inputs
            pairs.append((first, second) if step.function in _BELOW else (second, first))
        else:
            raise InputError(
                f'{place} must be an inequality, such as "depth <= 3 * width". For an equality, '
                "make one of the names a parameter."
            )
    return pairs
