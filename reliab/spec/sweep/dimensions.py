"""Dimensions that are lists or ranges of values."""

from collections.abc import Mapping, Sized
from math import floor, log10, prod
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.keys import Table, Whole
from reliab.reading.quantities import read_quantity
from reliab.reading.units import Dimension
from reliab.spec.schema import Number, number, show, validate

MAX_DESIGNS = 10**10
MAX_DIMENSIONS = 16
MAX_VALUES = 10**7


class Range(Table):
    start: Number
    stop: Number
    step: Number | None = None
    count: Annotated[Whole, Field(ge=1)] | None = None


def is_text(values: Array) -> bool:
    return values.dtype.kind not in "iuf"


def read_sweep(
    table: Mapping[str, Any], rows: Mapping[str, Sized], notes: list[str]
) -> tuple[dict[str, Array], dict[str, Dimension]]:
    """The values of each dimension of the sweep, and what those with units measure."""
    if len(table) > MAX_DIMENSIONS:
        raise InputError(f"sweep has {len(table)} dimensions. The limit is {MAX_DIMENSIONS}.")
    sweep: dict[str, Array] = {}
    measures = {}
    for name, entry in table.items():
        place = f"sweep.{name}"
        if name not in rows and (converted := _without_units(entry, place)):
            entry, measures[name] = converted
        if name in rows:
            values = np.arange(len(rows[name]))
        elif isinstance(entry, Mapping):
            values = _from_range(validate(Range, entry, "sweep", name), place, notes)
        else:
            values = _from_list(entry, place)
        sweep[name] = values
        if (designs := prod(map(len, sweep.values()))) > MAX_DESIGNS:
            raise InputError(
                f"{place} brings the sweep to {designs:,} designs. The limit is {MAX_DESIGNS:,}."
            )
        ordered = np.sort(values)
        if len(repeated := ordered[1:][ordered[1:] == ordered[:-1]]):
            raise InputError(f"{place} holds {show(repeated.tolist()[0])} more than once.")
    return sweep, measures


def _without_units(entry: Any, place: str) -> tuple[Any, Dimension] | None:
    if isinstance(entry, Mapping):
        items = {f"{place}.{k}": entry[k] for k in ("start", "stop", "step") if k in entry}
    elif isinstance(entry, list):
        items = {f"{place}[{k}]": v for k, v in enumerate(entry, 1) if isinstance(entry[0], str)}
    else:
        return None
    try:
        read = {where: read_quantity(where, value) for where, value in items.items()}
    except InputError:
        if isinstance(entry, Mapping):
            raise
        return None  # Labels, such as "3 bays".
    found = [each for each in read.values() if each]
    labels = isinstance(entry, list) and len(found) < len(read)
    if not found or (labels and all(isinstance(value, str) for value in entry)):
        return None
    for where, each in read.items():
        if items[where] != 0 and (each is None or each[1] != found[0][1]):
            raise InputError(f"{where} needs a unit like the others', which are in {found[0][1]}.")
    values = [each[0] if each else 0.0 for each in read.values()]
    if isinstance(entry, list):
        return values, found[0][1]
    keys = (where.rpartition(".")[2] for where in read)
    return {**entry, **dict(zip(keys, values, strict=True))}, found[0][1]


def _from_list(entry: Any, place: str) -> Array:
    if not isinstance(entry, list):
        raise InputError(
            f"{place} is {show(entry)}, but it must be a list or {{start, stop, step}}. "
            "A fixed value goes in [parameters]."
        )
    if not entry:
        raise InputError(f"{place} is empty, so there is no design to analyse.")
    if all(isinstance(value, str) for value in entry):
        return np.array(entry, dtype=object)
    values = []
    for position, value in enumerate(entry, 1):
        try:
            values.append(number(value))
        except ValueError as error:
            raise InputError(f"{place}[{position}] is {show(value)}, but {error}.") from None
    return np.array(values)


def _from_range(span: Range, place: str, notes: list[str]) -> Array:
    start, stop = span.start, span.stop
    if span.count is not None and span.step is None:
        if span.count == 1 and start != stop:
            raise InputError(f"{place}.count is 1, which cannot include both start and stop.")
        steps: float = span.count - 1
    elif span.step is not None and span.count is None:
        if span.step == 0:
            raise InputError(f"{place}.step is 0, so it never reaches stop.")
        if (steps := (stop - start) / span.step) < 0:
            raise InputError(
                f"{place} is empty: a step of {span.step:g} from {start:g} never reaches {stop:g}."
            )
    else:
        raise InputError(f"{place} needs either step or count.")
    if steps >= MAX_VALUES:
        raise InputError(f"{place} has more values than the limit of {MAX_VALUES:,}.")

    whole = floor(steps + 1e-7)
    step = span.step or (stop - start) / max(whole, 1)
    values = start + step * np.arange(whole + 1)
    if steps - whole > 1e-7:
        notes.append(f"{place} ends at {values[-1]:g}, because no step lands on {stop:g}.")
    if values.dtype.kind == "f" and (largest := np.abs(values).max()):
        # Shed the rounding of start + i·step, so that the label 0.3 selects 0.3.
        digits = 13 - floor(log10(largest))
        values = values.round(digits) if 0 <= digits <= 22 else values
    return values
