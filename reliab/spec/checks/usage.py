"""Names that a job defines and never uses, which are often misspelt."""

from collections.abc import Iterable

from reliab.errors import InputError
from reliab.spec.job import Job
from reliab.spec.limit_state.checks import refuse_misspelt_input
from reliab.spec.scope import Scope


def check_use(job: Job, scope: Scope, needed: Iterable[str], notes: list[str]) -> None:
    """`needed` are the names that the job's tables use, apart from the limit state."""
    if job.sources(job.limit_state.needs).isdisjoint(job.variables):
        table = job.limit_state.table
        raise InputError(f"{table} uses no random variable. Define one in [variables].")
    used = job.influences() | job.sources(needed)
    # A column of text may be there only to describe its rows.
    carried = {n for n, table in scope.tables.items() if "." in table and n in scope.texts}
    carried |= job.sources(scope.texts_read)
    carried.update(name for rows in job.rows.values() for name in rows.faults)
    for name, table in scope.tables.items():
        if name not in used and name not in carried:
            refuse_misspelt_input(job, f"{table}.{name}", name, set(scope.tables))
            notes.append(f"{table}.{name} is not used by anything.")
