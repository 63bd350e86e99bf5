"""The keys of `[responses.NAME]`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from reliab.errors import InputError
from reliab.reading.keys import Table
from reliab.spec.schema import Number, Quantity, listed

MAX_FREQUENCIES = 2000
MAX_HEADINGS = 73
MAX_STATES = 1000


def _rows(value: Any) -> Any:
    return (
        [value] if isinstance(value, list) and value and not isinstance(value[0], list) else value
    )


Numbers = Annotated[list[Number], BeforeValidator(listed), Field(min_length=1)]
Rows = Annotated[list[list[Number]], BeforeValidator(_rows)]


class OperatorTable(Table):
    file: str | None = None
    column: str | None = None
    frequency: Numbers | None = None
    heading: Numbers | None = None
    amplitude: Rows | None = None
    frequency_unit: str | None = None
    heading_unit: str | None = None
    units: str | None = None

    capytaine: str | None = None
    motion: str | None = None
    acceleration: Literal["x", "y", "z"] | None = None
    point: Annotated[list[Quantity], Field(min_length=3, max_length=3)] | None = None


class SeaTable(Table):
    hs: Quantity
    tp: Quantity | None = None
    tz: Quantity | None = None


class ScatterTable(Table):
    file: str | None = None
    periods: Literal["tp", "tz"] | None = None
    hs: Numbers | None = None
    tp: Numbers | None = None
    tz: Numbers | None = None
    occurrences: Rows | None = None
    hs_unit: str | None = None


class ResponseTable(Table):
    operator: OperatorTable
    spectrum: Literal["pierson_moskowitz", "jonswap"]
    gamma: Number | None = None
    sea: SeaTable | None = None
    scatter: ScatterTable | None = None
    duration: Quantity
    headings: Numbers | None = None
    heading_weights: Numbers | None = None
    speed: Quantity | None = None
    risk: Number = 0.01


def one_of(table: Table, place: str, *keys: str) -> str:
    """Which of these keys the table gives."""
    given = [key for key in keys if getattr(table, key) is not None]
    if len(given) != 1:
        cause = f"gives {' and '.join(given)}, but it takes" if given else "needs"
        raise InputError(f"{place} {cause} one of {', '.join(keys[:-1])} and {keys[-1]}.")
    return given[0]


def only(table: Table, place: str, source: str, *keys: str) -> None:
    """Refuse every key but `source` and those that go with it."""
    for key in sorted(table.model_fields_set - {source, *keys}):
        raise InputError(f"{place}.{key} has no effect beside {source}. Remove it.")
