"""The `[responses]` table."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from reliab.spec.responses.checks import check_responses
from reliab.spec.responses.response import ARGUMENT_UNITS, WaveResponse, read_responses
from reliab.spec.table import Draft, JobTable, Wanted

if TYPE_CHECKING:
    from reliab.spec.job import Job

Responses = dict[str, WaveResponse]


class _Responses(JobTable[dict[str, Any], Responses]):
    name, keys = "responses", dict[str, Any]

    def read(self, keys: dict[str, Any], draft: Draft) -> Responses:
        responses = read_responses(keys, draft.scope, draft.origin, draft.notes)
        draft.digests += [each for name in sorted(responses) for each in responses[name].digests]
        return responses

    def check(self, value: Responses, job: "Job", draft: Draft) -> None:
        check_responses(value, job, draft.scope, draft.notes)

    def needs(self, value: Responses) -> Iterable[str]:
        return [name for each in value.values() for name in each.arguments.values()]

    def units(self, value: Responses) -> Iterator[Wanted]:
        for given in (response.arguments for response in value.values()):
            yield from (Wanted(given[k], unit) for k, unit in ARGUMENT_UNITS.items() if k in given)


RESPONSES = _Responses()
