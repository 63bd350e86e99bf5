"""The ways to fail that a typed limit state joins, as the components of a series system.

A margin such as `min(a, b) - 1` or `strength - max(p, q)` is the least of the margins that each
branch would give alone. Whether a branching step is of that kind is found by trying it on
scattered points, so the steps between it and the margin may be anything.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reliab.arrays import Array, Values
from reliab.methods.graph import Graph, Step
from reliab.methods.problem import MARGIN, Problem, System
from reliab.spec.expressions.functions import FUNCTIONS

_MOST_BRANCHES = 32
_POINTS, _SCATTER = 256, 1.5
_AGREEING = 0.98  # Not all, since a far point can turn the sign of a factor.


@dataclass(frozen=True)
class Branches:
    """`graph` computes each of the `margins`, whose least is the limit state's own."""

    graph: Graph
    margins: tuple[str, ...]

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, problem: Problem) -> "Branches | None":
        """None unless this problem, of one design, has several branches."""
        u = _SCATTER * np.random.default_rng(0).standard_normal((problem.dimension, _POINTS))
        given = {
            **problem.parameters,
            **dict(zip(problem.variables, problem.physical(u), strict=True)),
        }

        def margin(graph: Graph) -> Array:
            return np.broadcast_to(graph.evaluate(given)[MARGIN], _POINTS)

        waiting, whole = [problem.limit_state], list[Graph]()
        while waiting:
            graph = waiting.pop()
            parts = _split(graph, margin)
            if parts and len(parts) + len(waiting) + len(whole) <= _MOST_BRANCHES:
                waiting += parts
            elif not graph.inputs.isdisjoint(problem.variables):
                whole.append(graph)
        if len(whole) < 2:
            return None
        steps = [step for number, graph in enumerate(whole) for step in _renamed(graph, number)]
        return cls(Graph(tuple(steps)), tuple(_name(MARGIN, k) for k in range(len(whole))))

    def series(self, problem: Problem, kept: Sequence[int]) -> Problem:
        """These designs, with some of the branches as a series system."""
        margins = tuple(self.margins[number] for number in kept)
        steps = (*self.graph.upstream(margins).steps, Step(MARGIN, FUNCTIONS["min"][0], margins))
        system = System(margins, tuple((number,) for number in range(len(margins))))
        return replace(problem, limit_state=Graph(steps), system=system)


def _split(graph: Graph, margin: Callable[[Graph], Array]) -> list[Graph]:
    """The branches of the last step over which the margin is the least, if there is one."""
    for step in reversed(graph.steps):
        parts = [
            Graph(tuple(choice if each is step else each for each in graph.steps)).upstream(
                [MARGIN]
            )
            for choice in _choices(step)
        ]
        if parts:
            own, each = margin(graph), np.array([margin(part) for part in parts])
            telling = np.isfinite(own) & (np.ptp(each, axis=0) > 0)
            agree = np.isclose(own, each.min(axis=0), rtol=1e-9, atol=0)[telling]
            if telling.mean() > 0.5 and agree.mean() >= _AGREEING:
                return parts
    return []


def _choices(step: Step) -> list[Step]:
    """The steps that this one chooses between."""
    if _calls(step, "abs"):
        return [Step(step.name, sign, step.inputs) for sign in (np.positive, np.negative)]
    names = step.inputs if _calls(step, "min") or _calls(step, "max") else ()
    return [Step(step.name, np.positive, (name,)) for name in dict.fromkeys(names)]


def _calls(step: Step, name: str) -> bool:
    return _identity(step.function) == _identity(FUNCTIONS[name][0])


def _identity(function: Callable[..., Values]) -> tuple[object, object]:
    """What is left the same when a worker is sent a copy of a partial function."""
    return getattr(function, "func", function), getattr(function, "args", ())


def _name(name: str, number: int) -> str:
    return f"<{name} in branch {number}>"


def _renamed(graph: Graph, number: int) -> list[Step]:
    names = {step.name: _name(step.name, number) for step in graph.steps}
    return [
        replace(step, name=names[step.name], inputs=tuple(names.get(n, n) for n in step.inputs))
        for step in graph.steps
    ]
