"""One column of measurements, from a CSV file or an xlsx workbook."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from reliab.arrays import Array
from reliab.errors import InputError, suggest
from reliab.reading import units
from reliab.reading.keys import show
from reliab.reading.numerals import readings
from reliab.reading.spreadsheet import Column, Sheet, listing, read_sheet

_UNIT = re.compile(r"\s*[(\[](.*)[)\]]\s*$")


@dataclass(frozen=True)
class Measurements:
    """`values` are in `unit`. `place` says where one is and what it holds, to open a message.

    `column` picks them from their file. It is their `name`, unless that is ambiguous.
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
    sheet = read_sheet(data, [_name_of(column)] if column else [])
    found = _named(sheet, column) if column else _only_numbers(sheet)
    if twinned := sum(each.name == found.name for each in sheet.columns) > 1:  # In other units.
        sheet = replace(sheet, columns=[found])
    # The other columns of numbers help to settle the decimal mark.
    others = [each.name for each in sheet.columns if each is not found and _all_numbers(each)]
    try:
        values = sheet.numbers([found.name])[found.name]
    except InputError as error:
        try:
            values = sheet.numbers([found.name, *others])[found.name]
        except InputError:
            raise error from None
    notes += sheet.notes
    place, column = partial(sheet.place, found.name), found.header if twinned else found.name
    return Measurements(found.name, values, found.unit, place, column)


def is_unit(text: str) -> bool:
    try:
        return bool(units.parse(text))
    except InputError:
        return False


def unit_in(header: str) -> str | None:
    return (match[1].strip(" -–") or None) if (match := _UNIT.search(header)) else None


def _name_of(header: str) -> str:
    name = re.sub("['’]", "", _UNIT.sub("", header).casefold()).strip()
    return name if readings(name) else re.sub(r"[\W_]+", "_", name).strip("_")


def _named(sheet: Sheet, wanted: str) -> Column:
    found = [each for each in sheet.columns if each.name == _name_of(wanted)]
    if len(found) > 1:
        found = [each for each in found if each.header.casefold() == wanted.casefold()] or found
    if len(found) != 1:
        cause = f"{len(found)} columns named" if found else "no column"
        hint = "" if found else suggest(_name_of(wanted), [each.name for each in sheet.columns])
        raise InputError(
            f"the header in row {sheet.header_row} has {cause} {show(wanted)}. {hint}".strip()
        )
    return found[0]


def _count_numbers(column: Column) -> int:
    return sum(not isinstance(cell, str) or bool(readings(cell)) for cell in column.cells)


def _all_numbers(column: Column) -> bool:
    return _count_numbers(column) == len(column.cells)


def _only_numbers(sheet: Sheet) -> Column:
    found = [each for each in sheet.columns if 2 * _count_numbers(each) > len(each.cells)]
    # A column with a unit is a measurement, however badly its cells are typed.
    found += [each for each in sheet.columns if each.unit and each not in found]
    found = found or list(sheet.columns)
    if any(readings(each.header) for each in found):
        raise InputError(
            f"row {sheet.header_row} holds numbers, but it must be a header. Put the name of "
            'each column above it, such as "yield (MPa)".'
        )
    if len(found) > 1:
        names = listing([each.name for each in found])
        raise InputError(f"has several columns. Name the column to use: one of {names}.")
    return found[0]
