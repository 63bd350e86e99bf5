"""The `[[correlation]]` tables."""

from collections.abc import Iterable, Sequence
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from reliab.errors import InputError, suggest
from reliab.probability.correlation import Correlations, Pair, as_matrix, cholesky
from reliab.reading.keys import Table
from reliab.spec.job import Job
from reliab.spec.schema import Quantity, listed, show
from reliab.spec.scope import Scope
from reliab.spec.table import Draft, JobTable, Wanted

_MOST_TRIED = 2000  # Designs. Each costs a quadrature for every pair.


class Correlation(Table):
    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rho: Quantity


def _read(
    tables: Sequence[Correlation], variables: list[str], scope: Scope
) -> dict[tuple[int, int], str]:
    found: dict[tuple[int, int], str] = {}
    for number, table in enumerate(tables, 1):
        place = f"correlation[{number}]"
        for name in table.between:
            if name not in variables:
                hint = suggest(name, variables)
                raise InputError(f"{place}.between {show(name)} is not a variable. {hint}")
        first, second = sorted(map(variables.index, table.between))
        if first == second:
            raise InputError(f"{place}.between names {show(table.between[0])} twice.")
        if (first, second) in found:
            raise InputError(f"{place} repeats the pair of {found[first, second].split('.')[0]}.")
        found[first, second] = scope.define(f"{place}.rho", table.rho)
    return found


@np.errstate(all="ignore")
def _check_attainable(job: Job) -> None:
    """Refuse correlations that no design can have. They are never repaired."""
    if not job.correlations:
        return
    names = list(job.variables)
    variables = {row: job.variables[names[row]] for pair in job.correlations for row in pair}
    needs = [*job.correlations.values(), *(n for v in variables.values() for n in v.needs)]
    if any(variable.published for variable in variables.values()):
        raise InputError("correlation names a model's own uncertainty. Define it in [variables].")
    values = job.survey_values(needs)
    if values is None or max(map(np.size, values.values())) > _MOST_TRIED:
        return
    _refuse_indefinite({pair: values[name] for pair, name in job.correlations.items()}, "")
    normal = {}
    for (i, j), place in job.correlations.items():
        pair = Pair.of(variables[i].build(values), variables[j].build(values))
        normal[i, j] = pair.normal(values[place])
        if np.isnan(normal[i, j]).all():
            raise InputError(
                f"{place} is {np.ravel(values[place])[0]:g}, but the distributions of {names[i]} "
                f"and {names[j]} can attain only {pair.pearson(-1.0)[0]:.3f} to "
                f"{pair.pearson(1.0)[0]:.3f}."
            )
    _refuse_indefinite(normal, " for these distributions")


def _refuse_indefinite(correlations: Correlations, condition: str) -> None:
    matrix = as_matrix(correlations)
    if np.isnan(cholesky(matrix)[0, 0]).all():
        smallest = np.linalg.eigvalsh(np.nan_to_num(matrix[..., 0]))[0]
        raise InputError(
            f"correlation: these coefficients cannot hold together{condition}. Their matrix is not "
            f"positive definite: its smallest eigenvalue is {smallest:.4g}."
        )


class _Correlation(JobTable[list[Correlation], dict[tuple[int, int], str]]):
    name, keys = "correlation", Annotated[list[Correlation], BeforeValidator(listed)]

    def read(self, keys: list[Correlation], draft: Draft) -> dict[tuple[int, int], str]:
        return _read(keys, list(draft.variables), draft.scope)

    def check(self, value: dict[tuple[int, int], str], job: Job, draft: Draft) -> None:
        for place in value.values():
            job.refuse_random(place, place)
            job.require([place], lambda rho: np.abs(rho) <= 1, "it must be between -1 and 1")
        _check_attainable(job)

    def needs(self, value: dict[tuple[int, int], str]) -> Iterable[str]:
        return value.values()

    def units(self, value: dict[tuple[int, int], str]) -> Iterable[Wanted]:
        return [Wanted(name, "1") for name in value.values()]


CORRELATION = _Correlation()
