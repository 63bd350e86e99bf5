"""Rows from a spreadsheet, from a list of tables in the job, or from a pandas DataFrame."""

import hashlib
import keyword
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from reliab.errors import InputError, suggest
from reliab.reading import units
from reliab.reading.keys import Table, show, validate
from reliab.reading.quantities import read_quantity
from reliab.reading.tables.cells import Cell, is_nothing, is_number
from reliab.reading.tables.columns import Column
from reliab.reading.tables.labels import label
from reliab.reading.tables.spreadsheet import MAX_BYTES, Sheet, read_sheet
from reliab.spec.data_files import Files
from reliab.spec.sweep.rows import NumberColumn, Rows, TextColumn

MAX_ROWS = 2_000_000
_ROOM = 20  # Times the usual limits on a table.
_MOST_OTHER_ROWS = 1000  # Titles, headers and notes.
_USUAL_LABELS = ("label", "name", "id")
_SAMPLE = 200  # Cells that tell a column of numbers from one of text.


@dataclass(frozen=True)
class DataFrame:
    """The cells of a pandas DataFrame. Its `repr` stands for it in the job's text."""

    columns: Mapping[str, list[Any]]
    digest: str

    @classmethod
    def of(cls, frame: Any, place: str) -> "DataFrame":
        if len(frame) > MAX_ROWS:
            raise InputError(f"{place} has more than the limit of {MAX_ROWS:,} rows.")
        if frame.columns.has_duplicates:
            raise InputError(f"{place} has two columns with one name.")
        columns = {str(name): frame[name].tolist() for name in frame.columns}
        index = str(frame.index.name or "label")
        if (frame.index.name or frame.index.dtype.kind not in "iu") and index not in columns:
            columns = {index: frame.index.tolist(), **columns}
        return cls(columns, hashlib.sha256(repr(columns).encode()).hexdigest()[:32])

    def __repr__(self) -> str:
        return f"<DataFrame {self.digest}>"


class _Keys(Table):
    file: str | None = None
    rows: Any = None
    label: str | None = None
    columns: Annotated[list[str], Field(max_length=1000)] | None = None


def holds_rows(entry: Any) -> bool:
    if isinstance(entry, Mapping):
        return not entry.keys().isdisjoint(_Keys.model_fields)
    listed = isinstance(entry, list) and any(isinstance(row, Mapping) for row in entry[:1])
    return listed or isinstance(entry, DataFrame)


def read_rows(name: str, entry: Any, files: Files, words: Collection[str]) -> Rows:
    """`words` are those of the job, which decide whether a column's capitals are kept."""
    place = f"sweep.{name}"
    keys = validate(_Keys, entry if isinstance(entry, Mapping) else {"rows": entry}, "sweep", name)
    if (keys.file is None) == (keys.rows is None):
        raise InputError(f"{place} needs either file or rows.")
    if keys.file is None:
        with _about(place):
            return _rows(_typed_sheet(keys.rows), name, keys, f"{place}: ", words)
    with files.open(f"{place}.file", keys.file, _ROOM * MAX_BYTES) as (data, notes):
        wanted = [*([keys.label] if keys.label else (name, *_USUAL_LABELS)), *(keys.columns or ())]
        sheet = read_sheet(
            data, {label(each)[0] for each in wanted}, MAX_ROWS + _MOST_OTHER_ROWS, _ROOM
        )
        rows = _rows(sheet, name, keys, f"{place}.file {show(keys.file)}: ", words)
        notes += sheet.notes
    return rows


@contextmanager
def _about(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _typed_sheet(rows: Any) -> Sheet:
    if isinstance(rows, DataFrame):
        columns = rows.columns
    elif isinstance(rows, list) and all(isinstance(row, Mapping) for row in rows):
        headers = dict.fromkeys(key for row in rows for key in row)
        columns = {header: [row.get(header) for row in rows] for header in headers}
    else:
        raise InputError('every row must be a table, such as { name = "A", span = 3200 }.')
    if not (count := max(map(len, columns.values()), default=0)):
        raise InputError("there are no rows, so there is no design to analyse.")
    return Sheet([_typed_column(*each) for each in columns.items()], range(1, count + 1), 0, [])


def _typed_column(header: str, values: Sequence[Any]) -> Column:
    """Cells such as "3 m" are converted, if every cell of the column has a like unit."""
    (name, unit), cells = label(header), list(map(_cell, values))

    def locate(at: int) -> str:
        return f"row {at + 1}, column {header}"

    if isinstance(cells[0], str) and not unit:
        with suppress(InputError):
            found = [first := read_quantity("", cells[0])]
            found += [read_quantity("", cell) for cell in cells[1:]] if first else []
            if first and all(each and each[1] == first[1] for each in found):
                share = 100 if "%" in cells[0] else 1
                numbers: list[Cell] = [share * each[0] for each in found if each]
                return Column(
                    header, name, "%" if share > 1 else _unit_of(first[1]), numbers, locate
                )
    return Column(header, name, unit, cells, locate)


def _unit_of(dimension: units.Dimension) -> str:
    return "rad" if dimension == units.Dimension() else str(dimension)


def _cell(value: Any) -> Cell:
    if isinstance(value, Real):
        return "" if value != value else float(value)
    return "" if value is None or str(value) in ("<NA>", "NaT") else str(value).strip()


def _name(column: Column, words: Collection[str]) -> str:
    """As typed if the job spells it so, and otherwise in lower case with underscores."""
    typed = re.sub(r"\W+", "_", re.split(r"[(\[]", column.header)[0].strip())
    name = typed if typed in words and typed.casefold() == column.name else column.name
    name = name if name.isidentifier() else re.sub(r"\W+", "_", f"column_{name}")
    return f"{name}_" if keyword.iskeyword(name) else name[:100]


def _rows(sheet: Sheet, dim: str, keys: _Keys, source: str, words: Collection[str]) -> Rows:
    if len(sheet.rows) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows.")
    sheet = replace(sheet, columns=[replace(c, name=_name(c, words)) for c in sheet.columns])
    names = [column.name for column in sheet.columns]

    def find(key: str, wanted: str) -> str:
        plain = label(wanted)[0]
        for column in sorted(sheet.columns, key=lambda column: column.name != wanted):
            if column.name == wanted or label(column.header)[0] == plain:
                return column.name
        raise InputError(f"{key} {show(wanted)} is not a column. {suggest(wanted, names)}")

    usual = (name for each in (dim, *_USUAL_LABELS) for name in names if name.lower() == each)
    named = next(usual, None) if keys.label is None else find("label", keys.label)
    kept = names if keys.columns is None else [find("columns", each) for each in keys.columns]
    kept = [name for name in kept if name != named]
    columns, faults = _columns(sheet, kept)
    faults = {name: source + fault for name, fault in faults.items()}
    return Rows(source, np.array(sheet.rows), _labels(sheet, named), named, columns, faults)


def _labels(sheet: Sheet, name: str | None) -> TextColumn:
    if name is None:
        return TextColumn.of("", [str(number + 1) for number in range(len(sheet.rows))])
    labels = TextColumn.of(sheet[name].header, cells := sheet.text(name))
    if "" in cells:
        raise InputError(f"{sheet.place(name, cells.index(''))}, but every row needs a label.")
    for at in np.flatnonzero(labels.codes != np.arange(len(cells)))[:1]:
        raise InputError(
            f"{sheet.place(name, at)}, but row {sheet.rows[labels.codes[at]]} has that label too."
        )
    return labels


def _is_numeric(column: Column) -> bool:
    given = [cell for cell in column.cells[:_SAMPLE] if not is_nothing(cell)]
    count = sum(map(is_number, given))
    return 2 * count >= len(given) or (count > 0 and column.stated_unit is not None)


def _numbers(sheet: Sheet, column: Column, beside: Collection[Column]) -> NumberColumn:
    values = sheet.values(column, beside=beside)
    try:
        size, dimension = units.parse(column.unit) if column.unit else (1.0, None)
    except InputError as error:
        raise InputError(f"column {column.header}: {error}") from None
    return NumberColumn(
        column.header, values * float(f"{size:.15g}"), dimension, column.unit == "%"
    )


def _columns(
    sheet: Sheet, names: list[str]
) -> tuple[dict[str, TextColumn | NumberColumn], dict[str, str]]:
    columns: dict[str, TextColumn | NumberColumn] = {}
    numeric, faults = [sheet[name] for name in names if _is_numeric(sheet[name])], {}
    for name in names:
        try:
            if sheet[name] in numeric:
                columns[name] = _numbers(sheet, sheet[name], numeric)
        except InputError as error:
            faults[name] = str(error)
        if name not in columns:
            columns[name] = TextColumn.of(sheet[name].header, sheet.text(name))
    return columns, faults
