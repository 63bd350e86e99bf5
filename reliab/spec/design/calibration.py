"""The `[calibration]` table."""

from collections.abc import Iterable
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field

from reliab.errors import InputError, suggest
from reliab.reading.keys import Table, show
from reliab.spec.design.iso_safety import ISO_SAFETY
from reliab.spec.job import Job
from reliab.spec.schema import (
    Number,
    Quantity,
    listed,
    positive,
)
from reliab.spec.table import Draft, JobTable

WEIGHT = "calibration.weight"
MAX_SITUATIONS = 10_000


class Calibration(Table):
    strength: str
    factors: dict[str, Annotated[Number, AfterValidator(positive)]] = Field(default_factory=dict)
    fit: Annotated[list[str], BeforeValidator(listed), Field(max_length=20)] = Field(
        default_factory=list
    )
    weight: Quantity = 1


def _check(table: Calibration, job: Job) -> None:
    if (iso := ISO_SAFETY.of(job)) is None or not job.limit_state.parts:
        raise InputError(
            "calibration needs a [limit_state], and an [iso_safety] table with the targets and "
            "the dimension that a designer chooses."
        )
    names = [("strength", table.strength), *(("fit", name) for name in table.fit)]
    names += [("factors", name) for name in table.factors]
    for number, (key, name) in enumerate(names):
        if name not in job.sources(job.limit_state.needs) & set(job.variables):
            raise InputError(
                f"calibration.{key} {show(name)} is not a variable of the limit state. "
                f"{suggest(name, job.variables)}"
            )
        if name in [earlier for _, earlier in names[:number]]:
            raise InputError(f"calibration.{key} names {show(name)}, which has a factor already.")
    solved = iso.solve_for
    if (count := iso.lines(job)) > MAX_SITUATIONS:
        raise InputError(f"calibration has {count:,} situations. The limit is {MAX_SITUATIONS:,}.")
    job.refuse_random(WEIGHT, WEIGHT)
    if solved in job.sources([WEIGHT]):
        raise InputError(f'{WEIGHT} cannot depend on "{solved}", which the rule chooses.')
    weights = (job.survey_values([WEIGHT]) or {})[WEIGHT]
    if not (np.all((weights >= 0) & (weights < np.inf)) and np.any(weights > 0)):
        raise InputError(f"{WEIGHT} must be finite and not negative, and somewhere positive.")


class _Calibration(JobTable[Calibration, Calibration]):
    name, keys = "calibration", Calibration
    ordered = ("factors",)

    def read(self, keys: Calibration, draft: Draft) -> Calibration:
        draft.scope.define(WEIGHT, keys.weight)
        return keys

    def check(self, value: Calibration, job: Job, draft: Draft) -> None:
        _check(value, job)

    def needs(self, value: Calibration) -> Iterable[str]:
        return [WEIGHT]


CALIBRATION = _Calibration()
