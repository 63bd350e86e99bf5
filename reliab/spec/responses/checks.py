"""Faults of a job's responses that show only once its tables are put together."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from reliab.errors import InputError
from reliab.loads.combination import combined_moment, turkstra
from reliab.reading import units
from reliab.spec.responses.response import MAX_PERIODS, WaveResponse
from reliab.spec.scope import Scope

if TYPE_CHECKING:
    from reliab.spec.job import Job

_EXAMPLES = {"hs": "8 m", "period": "10 s", "duration": "3 hours"}
_MOST_MISSED = 0.05
_TERMS: dict[object, int] = {np.add: 2, np.subtract: 2, turkstra: 6, combined_moment: 3}


def check_responses(
    responses: Mapping[str, WaveResponse], job: "Job", scope: Scope, notes: list[str]
) -> None:
    for name, response in responses.items():
        place = f"responses.{name}"
        own = [v.arguments["duration"] for v in job.variables.values() if v.response is response]
        for key, value in (*response.arguments.items(), *(("duration", each) for each in own)):
            job.refuse_random(value, value)
            if job.sources([value]).isdisjoint(scope.dimensions):
                raise InputError(f'{value} needs a unit, such as "{_EXAMPLES[key]}".')
        for rule in response.family.rules(response.arguments):
            job.require([response.arguments[key] for key in rule.keys], rule.holds, rule.reason)
        _check_range(place, response, cases(job, place, response), notes)
    _check_plain_numbers(job, scope, notes)


def cases(job: "Job", place: str, response: WaveResponse) -> list[dict[str, float]]:
    """Each valid set of the response's arguments that the sweep holds."""
    if (values := job.survey_values(response.arguments.values())) is None:
        raise InputError(f"{place} is swept over too many seas and durations.")
    given = {key: values[name] for key, name in response.arguments.items()}
    table = np.array(np.broadcast_arrays(*given.values())).reshape(len(given), -1)
    valid = np.ones(table.shape[1], bool)
    for rule in response.family.rules(given):
        valid &= rule.holds(*(given[key] for key in rule.keys))
    if not valid.any():
        raise InputError(f"{place} has no design in which its sea and duration are both possible.")
    return [
        dict(zip(given, row, strict=True)) for row in np.unique(table.T[valid], axis=0).tolist()
    ]


def _check_range(
    place: str, response: WaveResponse, found: list[dict[str, float]], notes: list[str]
) -> None:
    periods = {case.get("period", 0.0) for case in found}
    if len(periods) > MAX_PERIODS:
        raise InputError(f"{place} is swept over more than the limit of {MAX_PERIODS} periods.")
    low, high = response.operator.frequency[[0, -1]]
    span = f"{place}.operator spans {low:.3g} to {high:.3g} rad/s"
    if not any(response.response(period=period).mean_rate > 0 for period in periods):
        raise InputError(f"{span}, and gives no response in this sea. Check its numbers and units.")
    missed, period = max((response.sea(period=p).share_outside(low, high), p) for p in periods)
    if missed > _MOST_MISSED:
        where = f" at {response.kind} = {period:g} s" * (len(periods) > 1)
        notes.append(
            f"{span}, which misses {missed:.0%} of the waves' variance{where}. The response counts "
            "as zero there. Extend the operator, or check its unit of frequency."
        )


def _check_plain_numbers(job: "Job", scope: Scope, notes: list[str]) -> None:
    """A response is converted to N, mm and s, so a plain number beside it must be in those too."""

    def origins(names: Iterable[str]) -> set[str]:
        found = job.sources(names)
        return found | job.sources(
            need for name in found & set(job.variables) for need in job.variables[name].needs
        )

    def is_plain(term: str) -> bool:
        if term not in scope:  # Part of an expression. Only a literal is surely without a unit.
            graph = job.graph.upstream([term])
            if not job.sources([term]).isdisjoint(scope.tables) or graph.evaluate({})[term] == 0:
                return False
        return origins([term]).isdisjoint(scope.dimensions)

    own = origins(name for name, variable in job.variables.items() if variable.response)
    for name, variable in job.variables.items():
        if (response := variable.response) is None:
            continue
        size, dimension = units.parse(response.unit)
        beside = [
            term
            for step in job.graph.split([name])[1].steps
            for term in step.inputs[: _TERMS.get(step.function, 0)]
            if is_plain(term)
        ]
        others = (n for n in scope.dimensions if n not in own and not n.startswith("responses."))
        if size != 1 and (beside or not any(others)):
            plain = next((term for term in beside if term in scope), "a plain number beside it")
            notes.append(
                f"variables.{name} is converted from {response.unit} to {dimension}, "
                f"so {plain} must be in N, mm and s too. Give it a unit."
            )
