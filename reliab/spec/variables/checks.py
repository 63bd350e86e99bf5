"""Variables that no design can have, and methods that cannot solve them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from reliab.arrays import Values
from reliab.errors import InputError
from reliab.methods.catalogue import METHODS
from reliab.probability.conditional import medians
from reliab.spec.table import Draft
from reliab.spec.variables.variable import Variable, parents_first

if TYPE_CHECKING:
    from reliab.spec.job import Job

_SHOWN = 8  # Entries of a list.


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
                f"output.keep needs design points, but variables.{name} is discrete, so there "
                "are none."
            )


def check_variables(job: "Job") -> None:
    for name in job.discrete[:1]:
        table = job.limit_state.table if not job.method.takes_discrete else "optimise"
        if table in job.tables:
            raise InputError(
                f"variables.{name} is discrete, but [{table}] steers by gradients and cannot "
                "solve that. Sweep over its values as a dimension instead."
            )
    for name, variable in job.variables.items():
        if variable.published:
            continue
        for place in _never_random(variable):
            job.refuse_random(place, place)
        if not variable.condition and (values := job.survey_values(variable.needs)):
            _check_numbers(name, variable, values, "")
    _check_conditional(job)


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
    if not conditional or (values := job.survey_values(names)) is None:
        return
    family = {name: each for name, each in job.variables.items() if name in sources}
    values |= medians({name: each.build(values) for name, each in family.items()})
    for name, variable in parents_first(family):
        if condition := variable.condition:
            where = f" at the median of {' and '.join(condition.parents)}"
            _check_numbers(name, variable, condition.graph.evaluate(values), where)


@np.errstate(all="ignore")
def _check_numbers(name: str, variable: Variable, values: Mapping[str, Values], where: str) -> None:
    """Refuse what no design meets. What only some miss flags those designs."""
    family, given = variable.family, variable.given(values)

    def refuse(place: str, value: Values, reason: str) -> InputError:
        entries = value if isinstance(value, tuple) else (value,)
        shown = ", ".join(f"{np.ravel(entry)[0]:g}" for entry in entries[:_SHOWN])
        if isinstance(value, tuple):
            shown = f"[{shown}{', ...' * (len(entries) > _SHOWN)}]"
        first = " in the first design" * any(np.size(entry) > 1 for entry in entries)
        return InputError(f"{place} is {shown}{where}{first}, but {reason}.")

    nominal = {"nominal": variable.nominal} if variable.nominal else {}
    for key, place in {**variable.arguments, **nominal}.items():
        value = values[place]
        if not np.any(~np.isnan(value) if key in family.unbounded else np.isfinite(value)):
            raise refuse(place, value, "it must be finite")
    for rule in family.rules(given):
        if not np.any(rule.holds(*(given[key] for key in rule.keys))):
            key = rule.keys[0]
            place = variable.arguments.get(key, f"variables.{name}.{key}")
            raise refuse(place, given[key], rule.reason)
    if np.isnan(family.build(given).from_normal(np.zeros(1))).all():
        raise InputError(
            f"variables.{name} is impossible{where}: no {variable.distribution} distribution has "
            f"its {', '.join(given)}."
        )
