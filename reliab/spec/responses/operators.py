"""A response operator from a job's own numbers, or from a table in a file."""

import re
from collections.abc import Mapping
from math import isclose
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.loads.operators import Operator
from reliab.reading import units
from reliab.reading.keys import show
from reliab.reading.spreadsheet import Sheet, read_sheet
from reliab.spec.data_files import (
    Files,
    find_column,
    matrix,
    need_column,
    numbered_columns,
    require_cells,
    require_entries,
)
from reliab.spec.responses.keys import MAX_FREQUENCIES, MAX_HEADINGS, OperatorTable, only

_FREQUENCY = ("frequency", "freq", "omega", "ω", "period", "wave_frequency", "wave_period")
_HEADING = ("heading", "direction", "wave_direction")
_AMPLITUDE = ("amplitude", "rao")
_SPELLINGS = {
    "frequency_unit": {"rad/s": "rad/s", "rad/sec": "rad/s", "hz": "Hz", "s": "s", "period": "s"},
    "heading_unit": {"deg": "deg", "degree": "deg", "degrees": "deg", "°": "deg", "rad": "rad"},
}
_CHOICES = {"frequency_unit": '"rad/s", "Hz", or "s" for periods', "heading_unit": '"deg" or "rad"'}
_STATED = ("frequency_unit", "heading_unit", "units")
_HIGHEST = 1000  # rad/s


class Measured(NamedTuple):
    """An operator in `unit` for each metre of wave amplitude. Its heading may be unstated."""

    operator: Operator
    unit: str
    headed: bool = True


def from_numbers(table: OperatorTable, place: str) -> Measured:
    only(table, place, "amplitude", "frequency", "heading", *_STATED)
    if table.frequency is None:
        raise InputError(f"{place}.frequency is missing.")
    unit, per_metre = _units(table, place)
    given, heading = np.array(table.frequency, float), np.array(table.heading or [0], float)
    frequency, holds, reason = _angular(given, _stated(table, place, "frequency_unit"))
    require_entries(f"{place}.frequency", given, holds, reason)
    require_entries(f"{place}.frequency", given, _first(given), "that value came before")
    if table.heading:
        degrees = _degrees(heading, _stated(table, place, "heading_unit"))
        require_entries(f"{place}.heading", heading, _first(degrees), "that heading came before")
        heading = degrees
    layout = "a row for each heading, with a number for each frequency"
    values = matrix(f"{place}.amplitude", table.amplitude or [], (len(heading), len(given)), layout)
    operator = assemble(f"{place} ", frequency, heading, values * per_metre)
    return Measured(operator, unit, bool(table.heading))


def from_file(table: OperatorTable, place: str, files: Files) -> Measured:
    only(table, place, "file", "column", *_STATED)
    unit, per_metre = _units(table, place)
    with files.open(f"{place}.file", table.file or "") as (data, notes):
        sheet = read_sheet(data, {*_FREQUENCY, *_HEADING, *_AMPLITUDE})
        across, by = need_column(sheet, _FREQUENCY), find_column(sheet, _HEADING)
        wide = {} if by or table.column else numbered_columns(sheet)
        names = list(wide) or _value_columns(sheet, table.column)
        read = sheet.numbers([across, *filter(None, [by]), *names])
        kind = _stated(table, place, "frequency_unit", sheet[across].unit)
        if ("period" in across) != (kind == "s"):
            raise InputError(f"column {sheet[across].header} cannot be in {kind}.")
        frequency, holds, reason = _angular(read[across], kind)
        require_cells(sheet, across, holds, reason)
        if not wide and len(names) == 2:
            values = np.hypot(*(read[name] for name in names))[None]
        else:
            values = np.array([read[name] for name in names])
            for name in names:
                require_cells(sheet, name, read[name] >= 0, "an amplitude cannot be negative")
        heading = np.zeros((1, 1))
        if wide:
            own = re.search("°|deg|rad", sheet[names[0]].header)
            kind = _stated(table, place, "heading_unit", own and own[0])
            heading = _degrees(np.array(list(wide.values())), kind)[:, None]
        else:
            for name in names:
                _check_header(sheet, name, unit, per_metre)
            if by:
                heading = _degrees(read[by], _stated(table, place, "heading_unit", sheet[by].unit))
        operator = _gridded(sheet, across, read, frequency, heading, values * per_metre)
        notes += sheet.notes
    return Measured(operator, unit, bool(wide or by))


def assemble(subject: str, frequency: Array, heading: Array, values: Array) -> Operator:
    """An operator of an allowed size, from frequencies in any order."""
    _check_size(subject, len(frequency), len(heading))
    if not np.all(np.abs(values) < 1e100):
        raise InputError(f"{subject}holds a response that is not finite, or is beyond 1e100.")
    order = np.argsort(frequency)
    return Operator(frequency[order], heading, values[:, order])


def _check_size(subject: str, frequencies: int, headings: int) -> None:
    if not 2 <= frequencies <= MAX_FREQUENCIES:
        raise InputError(
            f"{subject}needs 2 to {MAX_FREQUENCIES:,} frequencies, not {frequencies:,}."
        )
    if headings > MAX_HEADINGS:
        raise InputError(f"{subject}has more than the limit of {MAX_HEADINGS} headings.")


def _gridded(sheet: Sheet, across: str, read: Mapping[str, Array], *entries: Array) -> Operator:
    """From a frequency, heading and value for each cell, whose last axis runs down the rows."""
    frequency, heading, values = (each.ravel() for each in np.broadcast_arrays(*entries))
    frequencies, first, column = np.unique(frequency, return_index=True, return_inverse=True)
    headings, row = np.unique(heading, return_inverse=True)
    _check_size("", len(frequencies), len(headings))
    fresh = _first(row * len(frequencies) + column).reshape(-1, len(sheet.rows)).min(axis=0)
    require_cells(sheet, across, fresh, "that frequency came before at the same heading")
    grid = np.full((len(headings), len(frequencies)), np.nan)
    grid[row, column] = values
    for i, j in np.argwhere(np.isnan(grid))[:1]:
        raise InputError(
            f"heading {headings[i]:g}° has no row with {across} {read[across][first[j]]:g}, which "
            f"row {sheet.rows[first[j]]} has. Every heading needs the same frequencies."
        )
    return assemble("", frequencies, headings, grid)


def _value_columns(sheet: Sheet, chosen: str | None) -> list[str]:
    if chosen is not None:
        plain = re.sub(r"[\W_]+", "_", chosen.casefold()).strip("_")
        return [next((c.name for c in sheet.columns if c.header == chosen), plain)]
    if "real" in sheet and not find_column(sheet, _AMPLITUDE):
        return ["real", need_column(sheet, ("imag", "imaginary"))]
    return [need_column(sheet, _AMPLITUDE)]


def _first(values: Array) -> Array:
    """Which entries are the first of their value."""
    return np.isin(np.arange(len(values)), np.unique(values, return_index=True)[1])


def _stated(table: OperatorTable, place: str, key: str, in_header: str | None = None) -> str:
    """A unit that the job or the header states. If both do, they must agree."""
    found = set()
    for where, text in ((f"{place}.{key}", getattr(table, key)), ("the header's unit", in_header)):
        if text is not None:
            if (unit := _SPELLINGS[key].get(text.strip().lower())) is None:
                raise InputError(f"{where} is {show(text)}, but it must be {_CHOICES[key]}.")
            found.add(unit)
    if not found:
        raise InputError(f"{place}.{key} is missing, and is never guessed. Give {_CHOICES[key]}.")
    if len(found) > 1:
        raise InputError(f"the header says {in_header}, but {place}.{key} says otherwise.")
    return found.pop()


def _angular(given: Array, unit: str) -> tuple[Array, Array, str]:
    """In rad/s, with which entries are allowed and why."""
    with np.errstate(all="ignore"):
        omega = 2 * np.pi / given if unit == "s" else given * (2 * np.pi if unit == "Hz" else 1)
    holds = (given >= 0) & (omega <= _HIGHEST)
    return omega, holds, f"a wave's frequency must be from 0 to {_HIGHEST} rad/s"


def _degrees(given: Array, unit: str) -> Array:
    return np.degrees(given) if unit == "rad" else given


def _units(table: OperatorTable, place: str) -> tuple[str, float]:
    """The response's unit, and the factor that makes the operator one for a metre of wave."""
    unit, per, length = (table.units or "").partition(" per ")
    if not (per and unit.strip()):
        given = "missing" if table.units is None else show(table.units)
        raise InputError(
            f"{place}.units is {given}, but it must give the unit of the response and that of the "
            'wave\'s amplitude, such as "kN*m per m".'
        )
    try:
        units.parse(unit)
        return unit.strip(), units.convert(1.0, "m", length.strip())
    except InputError as error:
        raise InputError(f"{place}.units is {show(table.units)}, but {error}") from None


def _check_header(sheet: Sheet, name: str, unit: str, per_metre: float) -> None:
    """A header may give the response's unit, alone or over that of the wave."""
    if (stated := sheet[name].unit) is None:
        return
    found = units.parse(re.sub(r"[()]", "", stated).replace(" per ", "/"))
    size, dimension = units.parse(unit)
    over = size * per_metre / 1000, dimension.times(units.Dimension(length=1), -1)
    if not any(isclose(found[0], s) and found[1] == d for s, d in ((size, dimension), over)):
        raise InputError(f"column {sheet[name].header} is not in the units that the job gives.")
