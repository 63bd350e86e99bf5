"""Finding the variables whose numbers are expressions of other variables."""

from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from reliab.errors import InputError
from reliab.methods.graph import Graph
from reliab.spec.variables.variable import Condition, Variable


def with_conditions(variables: Mapping[str, Variable], graph: Graph) -> dict[str, Variable]:
    """The conditional variables, each with its condition. A wave response's extreme has none."""
    random = graph.split(variables)[1]
    reached = {step.name for step in random.steps}
    graphs = {
        name: random.upstream(variable.arguments.values())
        for name, variable in variables.items()
        if not (variable.response or reached.isdisjoint(variable.arguments.values()))
    }
    parents = {name: sorted(each.inputs & variables.keys()) for name, each in graphs.items()}
    found: dict[str, Variable] = {}
    for name in (name for name in _in_order(parents) if name in graphs):
        variable, own = variables[name], graphs[name]
        above = [found.get(parent, variables[parent]) for parent in parents[name]]
        fixed = own.inputs.union(variable.arguments.values()) - reached - variables.keys()
        condition = Condition(
            variable.distribution,
            variable.fit,
            tuple(variable.arguments.items()),
            own,
            tuple(parents[name]),
            tuple(sorted(fixed)),
            inherited=tuple(dict.fromkeys(need for each in above for need in each.needs)),
            depth=1 + max(each.condition.depth if each.condition else 0 for each in above),
        )
        found[name] = replace(variable, condition=condition)
    return found


def _in_order(parents: Mapping[str, list[str]]) -> list[str]:
    try:
        return list(TopologicalSorter(parents).static_order())
    except CycleError as error:
        circle = error.args[1][::-1]
    raise InputError(
        f"variables.{circle[0]} is circular: {' -> '.join(circle)}. A variable can depend on "
        "others, but not through them on itself."
    )
