"""The ways to fail that a limit state's own text shows: the branches of min, max, abs and tests.

Holding a branching step to one of its arms gives a smooth limit state with a design point of its
own. That point is a way to fail if the real limit state changes sign there too.
"""

from dataclasses import replace
from functools import lru_cache, reduce

import numpy as np

from reliab.arrays import Array, Values
from reliab.methods.first_order.modes import Modes
from reliab.methods.first_order.warm_start import search_sweep
from reliab.methods.graph import Graph, Step
from reliab.methods.problem import MARGIN, Problem

_MOST_COMBINED = 48  # Beyond this many, steps that lie side by side are held one at a time.
_MOST_BRANCHES = 256
_ITERATIONS = 64
_NUDGE = 0.02  # Either side of a design point, in standard deviations.

Choice = frozenset[tuple[str, int]]
"""Some branching steps by name, each with the number of the arm that it is held to."""


@lru_cache(maxsize=128)
def branches_of(graph: Graph) -> list[Graph]:
    """The limit state with each useful choice of arms held."""
    if not any(step.arms for step in graph.steps):
        return []
    found = []
    for choice in _choices(graph):
        held = dict(choice)
        plain = [
            _held(step, held[step.name]) if step.name in held else step for step in graph.steps
        ]
        found.append(Graph(tuple(plain)).upstream([MARGIN]))
        if conditions := _conditions(graph, held):
            found.append(_given(plain, conditions))
    return found


def _choices(graph: Graph) -> list[Choice]:
    """An inner step counts only along with the arms that lead to it."""
    below: dict[str, list[Choice]] = {}
    for step in graph.steps:
        inner = [below.get(name, []) for name in step.inputs]
        own = [] if step.arms else reduce(_combined, inner, list[Choice]())
        for number, arm in enumerate(step.arms):
            within = reduce(_combined, [inner[k] for k in arm.follows], list[Choice]())
            own += [choice | {(step.name, number)} for choice in (frozenset(), *within)]
        below[step.name] = sorted(own, key=len)[:_MOST_BRANCHES]
    return below[MARGIN]


def _combined(first: list[Choice], second: list[Choice]) -> list[Choice]:
    found = [*first, *second]
    if len(found) + len(first) * len(second) <= _MOST_COMBINED:
        found += [a | b for a in first for b in second if len(dict(a | b)) == len(a | b)]
    return list(dict.fromkeys(found))


def _held(step: Step, number: int) -> Step:
    return Step(step.name, step.arms[number].function, step.inputs)


def _conditions(graph: Graph, held: dict[str, int]) -> list[Step]:
    return [
        Step(f"<when {step.name}>", condition, step.inputs)
        for step in graph.steps
        if step.name in held and (condition := step.arms[held[step.name]].condition)
    ]


def _given(steps: list[Step], conditions: list[Step]) -> Graph:
    """A limit state that fails only where the conditions hold too."""
    steps = [replace(step, name="<held>") if step.name == MARGIN else step for step in steps]
    joined = Step(MARGIN, _greatest, ("<held>", *(step.name for step in conditions)))
    return Graph((*steps, *conditions, joined)).upstream([MARGIN])


def _greatest(*values: Values) -> Values:
    return reduce(np.maximum, values)


def followed(problem: Problem) -> list[Graph]:
    """A system's components are solved one by one, and a costly solver is spared the branches."""
    return [] if problem.system or problem.costly else branches_of(problem.limit_state)


@np.errstate(all="ignore")
def follow_branches(problem: Problem, modes: Modes, side: Array, max_iterations: int) -> None:
    """Add each branch's design point to `modes`. `side` is the sign of g at the origin."""
    origin = np.broadcast_to(0.0, (problem.dimension, problem.size))
    for graph in followed(problem):
        found = search_sweep(
            problem.with_limit_state(graph), origin, min(max_iterations, _ITERATIONS)
        )
        beyond, before = problem.run(_crossed_either_side, found.beta, found.alpha, side)
        real = np.flatnonzero(beyond & (found.beta * side > 0))
        modes.add_branch(real, found.beta[real], found.alpha[:, real], ~before[real])


def _crossed_either_side(problem: Problem, beta: Array, alpha: Array, side: Array) -> list[Array]:
    margins = [problem.g((beta + nudge * side) * alpha) for nudge in (_NUDGE, -_NUDGE)]
    return [crossed(margin, side) for margin in margins]


def crossed(margin: Array, side: Array) -> Array:
    """Whether g has the other outcome than it has at the origin. NaN has neither."""
    return ((side > 0) & (margin <= 0)) | ((side < 0) & (margin > 0))
