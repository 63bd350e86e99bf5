"""The `[iso_safety]` table."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import BeforeValidator, Field

from reliab.errors import InputError, suggest
from reliab.reading.keys import Table, show
from reliab.spec.job import Job
from reliab.spec.schema import Number, listed
from reliab.spec.sweep import is_text
from reliab.spec.table import Draft, JobTable


class IsoSafety(Table):
    solve_for: str
    target_beta: Annotated[
        list[Number], BeforeValidator(listed), Field(min_length=1, max_length=100)
    ]
    minimise: str | None = None


class _IsoSafety(JobTable[IsoSafety, IsoSafety]):
    name, keys = "iso_safety", IsoSafety
    recommends = True

    def read(self, keys: IsoSafety, draft: Draft) -> IsoSafety:
        return keys

    def check(self, iso: IsoSafety, job: Job, draft: Draft) -> None:
        place = f"iso_safety.solve_for {show(iso.solve_for)}"
        if iso.solve_for not in job.sweep:
            hint = suggest(iso.solve_for, job.sweep)
            raise InputError(f"{place} is not a dimension of [sweep]. {hint}".strip())
        if is_text(job.sweep[iso.solve_for]) or len(job.sweep[iso.solve_for]) < 2:
            raise InputError(f"{place} must be swept over two or more numbers.")
        if len(set(iso.target_beta)) < len(iso.target_beta):
            raise InputError("iso_safety.target_beta holds a value more than once.")
        if iso.minimise is not None:
            choices = [name for name in draft.scope.numbers if name not in job.variables]
            if iso.minimise not in choices:
                hint = suggest(iso.minimise, choices)
                raise InputError(
                    f"iso_safety.minimise {show(iso.minimise)} is not a parameter. {hint}"
                )
            job.refuse_random("iso_safety.minimise", iso.minimise)
        if iso.solve_for not in job.influences():
            raise InputError(f"{place} has no effect on the limit state.")

    def needs(self, value: IsoSafety) -> Iterable[str]:
        return filter(None, [value.minimise])


ISO_SAFETY = _IsoSafety()
