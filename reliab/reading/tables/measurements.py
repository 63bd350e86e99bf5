"""One column of measurements, from a CSV file or an xlsx workbook."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import takewhile

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.keys import show
from reliab.reading.tables.cells import is_number
from reliab.reading.tables.columns import Column
from reliab.reading.tables.labels import is_unit, label
from reliab.reading.tables.spreadsheet import Sheet, listing, read_sheet


@dataclass(frozen=True)
class Measurements:
    """`values` are in `unit`. `place` says where one is and what it holds, to open a message.

    `column` picks them from their file. It is their `name`, unless another column has that too.
    """

    name: str
    values: Array
    unit: str | None
    place: Callable[[int], str]
    column: str = ""


def read_measurements(data: bytes, column: str | None, notes: list[str]) -> Measurements:
    """`column` is a header, in any case and with or without its unit.

    It may be left out if only one column holds numbers.
    """
    sheet = read_sheet(data, [label(column).name] if column else [])
    found = _named(sheet, column) if column else _only_numbers(sheet)
    if not (column or found.unit) and (header := _header_below(found)):
        return read_measurements(data, header, notes)
    values = sheet.values(found)
    for at in sorted(found.merged)[:1]:
        raise InputError(f"{found.locate(at)} is merged with another. Give each its measurement.")
    notes += sheet.notes
    key = found.name if len(sheet.find([found.name])) == 1 else found.header
    return Measurements(found.name, values, found.unit, found.place, key)


def _header_below(column: Column) -> str | None:
    """With no name to look for, a title is taken for the header. A unit shows the real one."""
    texts = list(takewhile(lambda cell: not is_number(cell), column.cells))
    unit = label(str(texts[-1])).unit if texts else None
    return str(texts[-1]) if unit and is_unit(unit) else None


def _named(sheet: Sheet, wanted: str) -> Column:
    name, unit = label(wanted)
    if not (found := sheet.find([name])):
        raise sheet.lacks(show(wanted))
    if len(found) > 1:
        found = [each for each in found if each.header.casefold() == wanted.casefold()] or found
    if len(found) > 1:
        raise InputError(f"{sheet.heading} has {len(found)} columns named {name}.")
    if unit and unit.casefold() != (found[0].unit or "").casefold():
        raise sheet.lacks(show(wanted))
    return found[0]


def _only_numbers(sheet: Sheet) -> Column:
    """A column with a unit is one of numbers, however badly its cells are typed."""
    found = [
        each
        for each in sheet.columns
        if each.unit or 2 * sum(map(is_number, each.cells)) > (~each.empty).sum()
    ] or list(sheet.columns)
    if any(is_number(each.header) for each in found):
        raise InputError(
            f"{sheet.line} {sheet.header_row} holds numbers, but it must be a header. Put the name "
            'of each column above it, such as "yield (MPa)".'
        )
    if len(found) > 1:
        names = listing([each.name for each in found])
        raise InputError(f"has several columns. Name the column to use: one of {names}.")
    return found[0]
