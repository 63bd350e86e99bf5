"""Variables that no design can have, and methods that cannot solve them."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab.arrays import Values
from reliab.errors import InputError
from reliab.methods.catalogue import METHODS
from reliab.probability.conditional import medians
from reliab.probability.families import Rule
from reliab.spec.requirement import Requirement
from reliab.spec.table import Draft
from reliab.spec.variables.variable import Variable, parents_first

if TYPE_CHECKING:
    from reliab.spec.job import Job

_SHOWN = 8  # Entries of a list.

Lookup = Callable[[Sequence[str]], Mapping[str, Values] | None]
"""Gives at least these values, or None if they vary over too many designs."""


def check_method(draft: Draft) -> None:
    method = draft.analysis.method
    for name, variable in draft.variables.items():
        if variable.condition and method == "mean_value":
            raise InputError(
                f'analysis.method "mean_value" cannot solve variables.{name}, which depends on '
                f'"{variable.condition.parents[0]}". Use "form" or "auto".'
            )
        if not variable.family.discrete:
            continue
        if method in METHODS and not METHODS[method].takes_discrete:
            able = ", ".join(f'"{key}"' for key, each in METHODS.items() if each.takes_discrete)
            raise InputError(
                f'analysis.method "{method}" cannot solve variables.{name}, which is discrete. '
                f"Use one of: {able}."
            )
        if draft.output.keep:
            raise InputError(
                f"output.keep needs design points or slopes, but variables.{name} is discrete, so "
                "there are none."
            )


def check_variables(job: "Job") -> None:
    for variable in job.variables.values():
        for place in _never_random(variable):
            job.refuse_random(place, place)
    own = {name: variable for name, variable in job.variables.items() if not variable.published}
    for name, variable in own.items():
        if not variable.condition:
            _check_numbers(job, name, _surveyed(job, variable), "")
    _check_conditional(job)


def _surveyed(job: "Job", variable: Variable) -> Lookup:
    """One survey serves all its numbers, unless together they vary over too many designs."""
    values = job.survey_values(variable.needs)
    return job.survey_values if values is None else lambda _: values


def _never_random(variable: Variable) -> list[str]:
    if variable.response:
        return variable.needs
    table = variable.keys if variable.distribution == "table" else {}
    found = [*table.get("values", ()), *table.get("exceedance", ())]
    return [*filter(variable.is_random, found), *([variable.nominal] if variable.nominal else [])]


@np.errstate(all="ignore")
def _check_conditional(job: "Job") -> None:
    """Each is tried with its parents at their medians."""
    conditional = {name for name, variable in job.variables.items() if variable.condition}
    needs = {need for name in conditional for need in job.variables[name].needs}
    sources = job.sources(needs) | conditional
    fixed = job.graph.upstream(needs).split(job.variables)[0]
    names = {step.name for step in fixed.steps} | (sources & job.sweep.keys())
    kin = {name: each for name, each in job.variables.items() if name in sources}
    if (values := job.survey_values(names) if conditional else None) is not None:
        values |= medians({name: each.build(values) for name, each in kin.items()})
        values = job.graph.upstream(needs).split(kin)[1].evaluate(values)
    for name, variable in parents_first(kin):
        if condition := variable.condition:
            where = f" at the median of {' and '.join(condition.parents)}"
            _check_numbers(job, name, lambda _: values, where)


@np.errstate(all="ignore")
def _check_numbers(job: "Job", name: str, look_up: Lookup, where: str) -> None:
    """Refuse what no design meets. What only some miss flags those designs."""
    variable = job.variables[name]
    family, keys = variable.family, variable.keys

    def require(place: str, blamed: Sequence[str], requirement: Requirement) -> None:
        values = look_up(requirement.names)
        met = requirement.holds(*(values[n] for n in requirement.names)) if values else False
        if values and not np.any(met):
            shown = _shown([values[each] for each in blamed], listed=place not in blamed)
            raise InputError(f"{place} is {shown}{where}, but {requirement.reason}.")
        if not np.all(met):
            job.requirements.append(requirement)

    nominal = {"nominal": variable.nominal} if variable.nominal else {}
    for key, place in {**variable.arguments, **nominal}.items():
        holds = _is_number if key in family.unbounded else np.isfinite
        require(place, [place], Requirement([place], holds, "it must be finite"))
    for rule in family.rules(keys):
        groups = [keys[key] if key in family.lists else (keys[key],) for key in rule.keys]
        names = [each for group in groups for each in group]
        holds = partial(_holds, rule, [keys[key] for key in rule.keys], names)
        place = f"variables.{name}.{rule.keys[0]}" if rule.keys[0] in family.lists else names[0]
        require(place, groups[0], Requirement(names, holds, rule.reason))
    values = look_up(list(variable.arguments.values()))
    if values and np.isnan(family.build(variable.given(values)).from_normal(np.zeros(1))).all():
        raise InputError(
            f"variables.{name} is impossible{where}: no {variable.distribution} distribution has "
            f"its {', '.join(keys)}."
        )


def _is_number(value: Values) -> Values:
    return ~np.isnan(value)


def _holds(rule: Rule, keys: list[Any], names: list[str], *given: Values) -> Values:
    """The rule, given the entries of its lists one by one."""
    values = dict(zip(names, given, strict=True))
    return rule.holds(
        *(tuple(map(values.get, key)) if isinstance(key, tuple) else values[key] for key in keys)
    )


def _shown(entries: list[Values], listed: bool) -> str:
    shown = ", ".join(f"{np.ravel(entry)[0]:g}" for entry in entries[:_SHOWN])
    shown = f"[{shown}{', ...' * (len(entries) > _SHOWN)}]" if listed else shown
    return shown + " in the first design" * any(np.size(entry) > 1 for entry in entries)
