"""The `[variables]` table."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from reliab.errors import InputError, suggest
from reliab.methods.graph import Step
from reliab.probability.families import FAMILIES, MODIFIERS, find_family
from reliab.probability.presets import PRESETS
from reliab.spec.responses.response import WaveResponse
from reliab.spec.responses.table import RESPONSES
from reliab.spec.schema import OpenTable, Quantity, show, validate
from reliab.spec.scope import Scope
from reliab.spec.table import Draft, JobTable
from reliab.spec.variables.measured import read_measured
from reliab.spec.variables.variable import Variable

if TYPE_CHECKING:
    from reliab.spec.job import Job

MAX_VARIABLES = 1000
_RESPONSE = "response"


class VariableTable(OpenTable):
    distribution: str | None = None
    preset: str | None = None
    data: Any = None
    bias: Quantity | None = None
    nominal: Quantity | None = None


def _with_preset(table: VariableTable, place: str, notes: list[str]) -> tuple[VariableTable, str]:
    """The table with its preset's numbers wherever it has none of its own, and their units."""
    if table.preset is None:
        return table, ""
    if (preset := PRESETS.get(table.preset)) is None:
        hint = suggest(table.preset, PRESETS)
        raise InputError(f"{place}.preset {show(table.preset)} is unknown. {hint}")
    given = {key: value for key, value in table if value is not None}
    own = {"distribution": preset.distribution, "bias": preset.bias}
    if given.keys().isdisjoint(("cov", "std")):
        own |= {"std": preset.std} if preset.cov is None else {"cov": preset.cov}
    for key, span in (preset.ranges or {}).items():
        if key in own and key not in given:
            notes.append(f"{place}.{key} is {own[key]}, the middle of the published {span}.")
    return validate(VariableTable, own | given), preset.units


def _extreme_of(
    table: VariableTable, place: str, scope: Scope, responses: Mapping[str, WaveResponse]
) -> Variable:
    given = {key: value for key, value in table if value is not None}
    name, keys = str(given.pop(_RESPONSE)), ("duration", "nominal", *MODIFIERS)
    if name not in responses:
        hint = suggest(name, responses)
        raise InputError(f"{place}.response {show(name)} is not in [responses]. {hint}".strip())
    for key in (key for key in given if key not in keys):
        raise InputError(f"{place}.{key} cannot be given with a response. {suggest(key, keys)}")
    own = {key: scope.define(f"{place}.{key}", value) for key, value in given.items()}
    nominal, response = own.pop("nominal", None), responses[name]
    return Variable("wave extreme", {**response.arguments, **own}, nominal, response=response)


def _read_variable(
    name: str,
    table: VariableTable,
    scope: Scope,
    notes: list[str],
    responses: Mapping[str, WaveResponse],
) -> Variable:
    place = f"variables.{name}"
    if _RESPONSE in table.others:
        return _extreme_of(table, place, scope, responses)
    table, units = _with_preset(table, place, notes)
    if table.bias is not None and (table.nominal is None or "mean" in table.others):
        raise InputError(
            f"{place} has a {'preset' if table.preset else 'bias'}: it takes nominal and no mean."
        )
    distribution = (table.distribution or "").strip().lower()
    family = find_family(distribution) if distribution else None
    if distribution and family is None:
        hint = suggest(distribution, FAMILIES)
        raise InputError(f"{place}.distribution {show(table.distribution)} is unknown. {hint}")
    families = [family] if family else FAMILIES.values()
    keys = [*(key for each in families for key in each.keys), *VariableTable.model_fields]
    keys.append(_RESPONSE)
    for key in table.others:
        if key not in keys:
            raise InputError(f"{place}.{key} is not a known key. {suggest(key, keys)}")
    if family is None:
        raise InputError(f"{place}.distribution is missing. {suggest('', FAMILIES)}")
    if family.form_for([*table.others, *["mean"] * (table.bias is not None)]) is None:
        raise InputError(
            f"{place} gives {', '.join(table.others) or 'no numbers'}, but a {distribution} "
            f"variable takes {family.describe()}."
        )
    arguments = {key: scope.define(f"{place}.{key}", value) for key, value in table.others.items()}
    nominal = None if table.nominal is None else scope.define(f"{place}.nominal", table.nominal)
    if table.bias is not None and nominal:
        factors = nominal, scope.define(f"{place}.bias", table.bias)
        arguments["mean"] = scope.add(Step(f"{place}.mean", np.multiply, factors))
    return Variable(distribution, arguments, nominal, units=units)


def _check_variables(job: "Job") -> None:
    for name, variable in job.variables.items():
        if variable.published:
            continue
        for place in variable.needs:
            job.refuse_random(place, place)
            job.require([place], np.isfinite, "it must be finite")
        for rule in variable.family.rules(variable.arguments):
            job.require([variable.arguments[key] for key in rule.keys], rule.holds, rule.reason)
        if values := job.survey_values(variable.needs):
            with np.errstate(all="ignore"):
                median = variable.build(values).from_normal(np.zeros(1))
            if np.isnan(median).all():
                raise InputError(
                    f"variables.{name} is impossible: no {variable.distribution} distribution has "
                    f"its {', '.join(variable.arguments)}."
                )


def _note_per_cent(job: "Job", cov: str, draft: Draft) -> None:
    values = job.survey_values([cov])
    stated = not job.sources([cov]).isdisjoint(draft.scope.shares)
    if values and not stated and (most := np.fmax.reduce(values[cov], axis=None)) > 1:
        draft.notes.append(
            f'{cov} is {most:g}, which means {100 * most:g}%. Write {most / 100:g} or "{most:g} %" '
            f'if that was meant, or "{100 * most:g} %" if not.'
        )


class _Variables(JobTable[dict[str, VariableTable], None]):
    name, keys = "variables", dict[str, VariableTable]

    def declare(self, keys: dict[str, VariableTable], draft: Draft) -> None:
        if len(keys) > MAX_VARIABLES:
            raise InputError(f"variables has more entries than the limit of {MAX_VARIABLES}.")
        draft.own_names += [(self.name, name) for name in keys]

    def read(self, keys: dict[str, VariableTable], draft: Draft) -> None:
        responses = RESPONSES.of(draft) or {}
        for name, table in keys.items():
            if table.data is not None:
                draft.variables[name] = read_measured(f"variables.{name}", dict(table), draft)
                continue
            draft.variables[name] = _read_variable(name, table, draft.scope, draft.notes, responses)

    def check(self, value: None, job: "Job", draft: Draft) -> None:
        _check_variables(job)
        for variable in job.variables.values():
            if (cov := variable.arguments.get("cov")) and not variable.published:
                _note_per_cent(job, cov, draft)

    def order(self, data: Mapping[str, Any]) -> list[list[str]]:
        return [list(data)]


VARIABLES = _Variables()
