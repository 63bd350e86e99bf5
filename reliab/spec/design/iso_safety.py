"""The `[iso_safety]` table."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import Annotated

import numpy as np
from pydantic import BeforeValidator, Field

from reliab.arrays import Array
from reliab.errors import InputError, suggest
from reliab.reading.keys import Table, show
from reliab.reading.quantities import read_quantity
from reliab.spec.job import Job
from reliab.spec.schema import Number, Quantity, listed
from reliab.spec.sweep.dimensions import is_text
from reliab.spec.table import Draft, JobTable

_POINTS = 12  # At which a line is solved between two values, before its root is refined.


class IsoSafetyKeys(Table):
    solve_for: str
    target_beta: Annotated[
        list[Number], BeforeValidator(listed), Field(min_length=1, max_length=100)
    ]
    minimise: str | None = None
    over: Annotated[list[str], BeforeValidator(listed)] | None = None
    between: Annotated[list[Quantity], Field(min_length=2, max_length=2)] | None = None
    round_to: (
        Annotated[list[Quantity], BeforeValidator(listed), Field(min_length=1, max_length=10_000)]
        | None
    ) = None


@dataclass(frozen=True)
class IsoSafety:
    """`between` is given if `solve_for` is no dimension. `round_to` is one step, or the sizes."""

    solve_for: str
    target_beta: list[float]
    minimise: str | None
    over: list[str] | None
    between: list[float] | None
    round_to: list[float] | None

    @property
    def own_names(self) -> list[str]:
        """The job's names that are stored for each root."""
        return list(dict.fromkeys(filter(None, [self.solve_for, self.minimise])))

    def grid(self, job: Job) -> Array:
        """The values of `solve_for` along each line, in ascending order."""
        if self.between is None:
            return np.sort(job.sweep[self.solve_for]).astype(float)
        low, high = sorted(self.between)
        return (np.geomspace if low > 0 else np.linspace)(low, high, _POINTS)

    def line_dims(self, job: Job) -> tuple[str, ...]:
        """The dimensions that tell one line from another."""
        return tuple(dim for dim in job.sweep if dim != self.solve_for)

    def lines(self, job: Job) -> int:
        return prod(len(job.sweep[dim]) for dim in self.line_dims(job))

    def options(self, job: Job) -> list[str]:
        """The dimensions among which the lightest design is sought.

        By default they are those that change the weight, unless each of their rows is a member
        that needs a size of its own.
        """
        if self.over is not None:
            wanted = set(self.over)
        else:
            members = {dim for dim, rows in job.rows.items() if self.solve_for in rows.columns}
            wanted = job.sources(filter(None, [self.minimise])) - members
        return [dim for dim in job.sweep if dim in wanted or dim == self.solve_for]


def _sizes(key: str, keys: IsoSafetyKeys, draft: Draft) -> list[float] | None:
    """Values of `solve_for`, which may have units."""
    if (given := getattr(keys, key)) is None:
        return None
    place, sizes, wanted = f"iso_safety.{key}", [], draft.scope.dimensions.get(keys.solve_for)
    for each in given:
        if not isinstance(each, str):
            if wanted and str(wanted) != "1":
                draft.notes.append(f"{place} has no unit, so it is read in {wanted}.")
        elif (quantity := read_quantity(place, each)) is None:
            raise InputError(f"{place} holds {show(each)}, but it must be a number.")
        elif wanted and quantity[1] != wanted:
            raise InputError(f"{place} is in {quantity[1]}, but {keys.solve_for} is in {wanted}.")
        else:
            each = quantity[0]
        sizes.append(float(each))
    return sizes


class _IsoSafety(JobTable[IsoSafetyKeys, IsoSafety]):
    name, keys = "iso_safety", IsoSafetyKeys
    recommends = True

    def read(self, keys: IsoSafetyKeys, draft: Draft) -> IsoSafety:
        draft.scope.refuse_faulty(filter(None, [keys.solve_for, keys.minimise]))
        between, round_to = (_sizes(key, keys, draft) for key in ("between", "round_to"))
        if between and between[0] == between[1]:
            raise InputError("iso_safety.between needs two different values.")
        if round_to and len(round_to) == 1 and round_to[0] <= 0:
            raise InputError(f"iso_safety.round_to is {round_to[0]:g}, but it must be positive.")
        if len(set(keys.target_beta)) < len(keys.target_beta):
            raise InputError("iso_safety.target_beta holds a value more than once.")
        if keys.over is not None and keys.minimise is None:
            raise InputError("iso_safety.over has no effect without minimise.")
        draft.ranges |= {keys.solve_for: between} if between else {}
        return IsoSafety(
            keys.solve_for, keys.target_beta, keys.minimise, keys.over, between, round_to
        )

    def check(self, iso: IsoSafety, job: Job, draft: Draft) -> None:
        choices = [name for name in draft.scope.numbers if name not in job.variables]
        _check_solved(iso, job, choices)
        if iso.minimise is not None:
            if iso.minimise not in choices:
                hint = suggest(iso.minimise, choices)
                raise InputError(
                    f"iso_safety.minimise {show(iso.minimise)} is not a parameter. {hint}"
                )
            job.refuse_random("iso_safety.minimise", iso.minimise)
        for dim in (dim for dim in iso.over or () if dim not in job.sweep):
            hint = suggest(dim, job.sweep)
            raise InputError(f"iso_safety.over {show(dim)} is not a dimension of [sweep]. {hint}")

    def needs(self, value: IsoSafety) -> Iterable[str]:
        return filter(None, [value.minimise])


def _check_solved(iso: IsoSafety, job: Job, parameters: list[str]) -> None:
    name, place = iso.solve_for, f"iso_safety.solve_for {show(iso.solve_for)}"
    if name in job.sweep:
        if name in job.rows or is_text(job.sweep[name]) or len(job.sweep[name]) < 2:
            raise InputError(f"{place} must be swept over two or more numbers.")
        if iso.between:
            raise InputError(f"iso_safety.between has no effect, since [sweep] gives {name}.")
    elif name not in parameters:
        hint = suggest(name, parameters)
        raise InputError(
            f"{place} is not a dimension of [sweep], a parameter or a column. {hint}".strip()
        )
    elif not iso.between:
        raise InputError(
            f"{place} is not a dimension of [sweep], so it needs a range, like between = [8, 40]."
        )
    job.refuse_random("iso_safety.solve_for", name)
    if name not in job.influences():
        raise InputError(f"{place} has no effect on the limit state.")


ISO_SAFETY = _IsoSafety()
