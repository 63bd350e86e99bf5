"""The ways in which a design of a job can be invalid."""

import ast
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reliab.arrays import Values
from reliab.methods.graph import Step
from reliab.methods.problem import MARGIN
from reliab.probability.correlation import as_matrix, normal_correlations
from reliab.probability.families import MODIFIERS, Rule
from reliab.spec.expressions.functions import FUNCTIONS, OPERATORS
from reliab.spec.job import Job
from reliab.spec.limit_state.parts import FORMULATION, Part
from reliab.spec.requirement import Requirement
from reliab.spec.variables.variable import Variable
from reliab.strength.geometry import geometry_rules

VALUE = "{value}"
Named = Mapping[str, Values]

_POSITIVE = Rule(lambda x: x > 0, "it must be positive")
_WITHIN_ONE = Rule(lambda x: np.abs(x) <= 1, "it must be between -1 and 1")
_DOMAINS = {
    "sqrt": Rule(lambda x: x >= 0, "it cannot be negative"),
    "log1p": Rule(lambda x: x > -1, "it must be above -1"),
    **dict.fromkeys(["log", "log2", "log10"], _POSITIVE),
    **dict.fromkeys(["asin", "acos"], _WITHIN_ONE),
}
_ALWAYS_POSSIBLE = ("normal", "lognormal", "gumbel")  # Once their families' rules are met.


@dataclass(frozen=True)
class Cause:
    """`measure` takes the job's values at the variables' medians.

    It gives the number that stands for `VALUE` in `text`, and whether the cause is present.
    """

    text: str
    measure: Callable[[Named], tuple[Values, Values]]


def causes(job: Job) -> Iterator[Cause]:
    """Each comes before those that it can bring about."""
    yield from _outside_domains(job)
    yield from (_unmet(each.names[0], each) for each in job.requirements)
    for name, variable in job.variables.items():
        modified = not variable.arguments.keys().isdisjoint(MODIFIERS)
        if modified or variable.distribution not in _ALWAYS_POSSIBLE:
            yield _impossible(name, variable)
    yield from _unattainable(job)
    for name, part in job.limit_state.parts.items():
        yield from _model_inputs(part, f"{name}: " * bool(name))


def _unmet(subject: str, requirement: Requirement, only: tuple[str, str] | None = None) -> Cause:
    """With `only`, it applies just to the designs in which that name holds that text."""

    def measure(values: Named) -> tuple[Values, Values]:
        given = [values[name] for name in requirement.names]
        applies = values[only[0]] == only[1] if only else True
        known = ~np.isnan(np.broadcast_arrays(*given)).any(axis=0)
        return given[0], applies & known & np.logical_not(requirement.holds(*given))

    return Cause(f"{subject} is {VALUE}, but {requirement.reason}", measure)


def _outside_domains(job: Job) -> Iterator[Cause]:
    constants = {step.name: step.function() for step in job.graph.steps if not step.inputs}
    for step in (step for step in job.graph.steps if not constants.keys() >= set(step.inputs)):
        if name := next((name for name in _DOMAINS if FUNCTIONS[name][0] is step.function), ""):
            requirement = Requirement(step.inputs, _DOMAINS[name].holds, _DOMAINS[name].reason)
            yield _unmet(f"the argument of {name}() in {_owner(step)}", requirement)
        elif step.function is OPERATORS[ast.Pow] and constants.get(step.inputs[1], 0.5) % 1:
            reason = "it cannot be negative unless the exponent is whole"
            requirement = Requirement(step.inputs, lambda x, n: (x >= 0) | (n % 1 == 0), reason)
            yield _unmet(f"the base of a power in {_owner(step)}", requirement)


def _owner(step: Step) -> str:
    """The parameter, key or margin whose expression holds this step."""
    name = step.name.partition("#")[0]
    return "the limit state" if name == MARGIN else name.strip("<>")


def _impossible(name: str, variable: Variable) -> Cause:
    def has_median(*given: Values) -> Values:
        built = variable.family.build(variable.given(dict(zip(names, given, strict=True))))
        return ~np.isnan(built.from_normal(np.zeros(1)))

    names, keys = list(variable.arguments.values()), ", ".join(variable.keys)
    reason = f"no {variable.distribution} distribution has the {keys} of {name}"
    return _unmet(names[0], Requirement(names, has_median, reason))


def _unattainable(job: Job) -> Iterator[Cause]:
    names, variables = list(job.variables), list(job.variables.values())

    def normal(pair: tuple[int, int], values: Named) -> Values:
        marginals = {row: variables[row].build(values) for row in pair}
        name, ranked = job.correlations[pair]
        return normal_correlations(marginals, {pair: values[name]}, [pair] * ranked)[0][pair]

    def beyond_reach(pair: tuple[int, int], values: Named) -> tuple[Values, Values]:
        rho = values[job.correlations[pair].name]
        return rho, np.isnan(normal(pair, values)) & ~np.isnan(rho)

    def indefinite(values: Named) -> tuple[Values, Values]:
        matrix = as_matrix({pair: normal(pair, values) for pair in job.correlations})
        least = np.linalg.eigvalsh(np.nan_to_num(matrix.T))[:, 0]
        return least, least < -1e-9

    for (i, j), (place, _) in job.correlations.items():
        reason = f"the distributions of {names[i]} and {names[j]} cannot attain it"
        yield Cause(f"{place} is {VALUE}, but {reason}", partial(beyond_reach, (i, j)))
    if len(job.correlations) > 1:
        text = f"the least eigenvalue of the correlations is {VALUE}, but it cannot be negative"
        yield Cause(text, indefinite)


def _model_inputs(part: Part, prefix: str) -> Iterator[Cause]:
    if (model := part.model) is None:
        return
    for formulation in part.formulations:
        only, needed = (part.names[FORMULATION], formulation), model.needs([formulation])
        rules: list[tuple[Sequence[str], Callable[..., Values], str]] = [
            ([key], each.allows, f"it must be {each.sign}")
            for key, each in model.inputs.items()
            if key in needed and each.sign != "any"
        ]
        rules += [
            (r.keys, r.holds, r.reason) for r in geometry_rules(model.formulations[formulation])
        ]
        for keys, holds, reason in rules:
            requirement = Requirement([part.names[key] for key in keys], holds, reason)
            yield _unmet(prefix + keys[0], requirement, only)
