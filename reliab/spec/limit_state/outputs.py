"""What a model finds on its way, such as a crack's depth, under a name that the job chooses.

`output_depth = "depth"` adds that output's steps to the job's graph, so it is as any parameter.
"""

from collections.abc import Callable, Mapping
from inspect import signature

from reliab.arrays import Values
from reliab.errors import InputError
from reliab.methods.graph import Step
from reliab.spec.expressions.functions import FUNCTIONS
from reliab.spec.expressions.parser import identity
from reliab.spec.expressions.texts import TextFunction
from reliab.spec.schema import show
from reliab.spec.scope import Scope
from reliab.spec.variables.variable import Variable
from reliab.strength.model import Model

_PREFIX = "output_"


def output_keys(model: Model) -> list[str]:
    each = (name for formulation in model.formulations.values() for name in formulation.outputs)
    return [_PREFIX + name for name in dict.fromkeys(each)]


def named_outputs(model: Model, bound: Mapping[str, float | str], place: str) -> dict[str, str]:
    """The job's name for each output that it asks for, by its key."""
    named = {key: bound[key] for key in output_keys(model) if key in bound}
    for key, name in named.items():
        if not (isinstance(name, str) and name.isidentifier()):
            raise InputError(
                f"{place}.{key} is {show(name)}, but it must be a new name for that output, such "
                f'as "{key.removeprefix(_PREFIX)}".'
            )
    return {key: str(name) for key, name in named.items()}


def define_output(
    model: Model, key: str, name: str, names: Mapping[str, str], chooser: str, scope: Scope
) -> None:
    """`names` are those of the model's inputs, and `chooser` holds each design's formulation."""

    def add(step: str, function: Callable[..., Values]) -> str:
        inputs = [
            names[each] if each in names else add(f"{name}#{each}", model.derived[each])
            for each in signature(function).parameters
        ]
        return scope.add(Step(step, function, tuple(inputs)))

    so_far = ""
    for text in scope.texts[chooser]:
        own = add(f"{name}#{text}", model.formulations[text].outputs[key.removeprefix(_PREFIX)])
        if so_far:
            chosen = scope.add(scope.of_text(f"{own}?", chooser, TextFunction(text.__eq__)))
            own = scope.add(Step(f"{own} or earlier", FUNCTIONS["where"][0], (chosen, own, so_far)))
        so_far = own
    scope.add(Step(name, identity, (so_far,)))


def refuse_in_variables(name: str, variables: Mapping[str, Variable], scope: Scope) -> None:
    """The variables are put in their order of dependence before a model's outputs are known."""
    reached = {step.name for step in scope.graph().split([name])[1].steps}
    for key, variable in variables.items():
        if not reached.isdisjoint(variable.needs):
            raise InputError(
                f'variables.{key} depends on "{name}", but a distribution cannot use a model\'s '
                f'output. Give the scatter a variable of its own, as in "{name} + error".'
            )
