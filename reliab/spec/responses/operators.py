"""A response operator from a job's own numbers, or from a table in a file."""

import re
from functools import partial
from math import isclose
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.loads.operators import Operator
from reliab.reading import units
from reliab.reading.keys import show
from reliab.reading.tables.cells import as_text
from reliab.reading.tables.columns import Column
from reliab.reading.tables.redundancy import Version, agreed
from reliab.reading.tables.spreadsheet import Sheet
from reliab.spec.data_files import Files, matrix, require_entries
from reliab.spec.responses.keys import MAX_FREQUENCIES, MAX_HEADINGS, OperatorTable, only
from reliab.spec.responses.operator_files import FREQUENCY, PERIOD, Layout, read_layout

_SPELLINGS = {
    "frequency_unit": dict.fromkeys(("rad/s", "rad/sec", "rad s-1", "rad s−1"), "rad/s")
    | dict.fromkeys(("s", "sec", "seconds", "period"), "s")
    | {"hz": "Hz"},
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
        layout = read_layout(data, table.column)
        sheet = layout.sheet
        across, frequency = _frequencies(table, place, sheet, layout.frequency)
        heading = np.zeros(len(frequency))
        if layout.heading:
            kinds = _column_units(table, place, "heading_unit", layout.heading)
            heading = agreed(
                [Version.of(c, sheet.values(c), partial(_degrees, unit=kinds[c])) for c in kinds]
            )
        for column in layout.amplitude + layout.parts:
            _check_header(column, unit, per_metre)
        operator = _gridded(across, frequency, heading, _moduli(layout) * per_metre)
        notes += sheet.notes
    return Measured(operator, unit, bool(layout.heading))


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


def _frequencies(
    table: OperatorTable, place: str, sheet: Sheet, columns: list[Column]
) -> tuple[Column, Array]:
    """The column that gives them most exactly, and their values in rad/s."""
    versions = []
    for column, kind in _column_units(table, place, "frequency_unit", columns).items():
        if column.name in (FREQUENCY if kind == "s" else PERIOD):
            raise InputError(f"column {column.header} cannot be in {kind}.")
        given = sheet.values(column)
        column.require(*_angular(given, kind)[1:])
        versions.append(Version.of(column, given, partial(_omega, unit=kind)))
    versions.sort(key=lambda version: version.slack.max())
    return versions[0].column, agreed(versions)


def _column_units(
    table: OperatorTable, place: str, key: str, columns: list[Column]
) -> dict[Column, str]:
    """Among several columns, the job's unit is for those without one, or must be that of one."""
    if len(columns) == 1:
        return {columns[0]: _stated(table, place, key, columns[0].unit)}
    silent = table.model_copy(update={key: None})
    stated = {c: c.unit or ("s" if c.name in PERIOD else None) for c in columns}
    kinds = {c: _stated(silent if unit else table, place, key, unit) for c, unit in stated.items()}
    if getattr(table, key) and _stated(table, place, key) not in kinds.values():
        raise InputError(f"the header says {stated[columns[0]]}, but {place}.{key} says otherwise.")
    return kinds


def _moduli(layout: Layout) -> Array:
    versions = [Version.of(c, layout.sheet.values(c), 1.0) for c in layout.amplitude]
    for column, values, _ in versions:
        column.require(values >= 0, "an amplitude cannot be negative")
    if layout.parts:
        real, imag = (Version.of(c, layout.sheet.values(c), 1.0) for c in layout.parts)
        modulus = np.hypot(real.values, imag.values)
        versions.append(Version(real.column, modulus, real.slack + imag.slack))
    return agreed(versions)


def _gridded(across: Column, frequency: Array, heading: Array, values: Array) -> Operator:
    """From a frequency, a heading and a value for each cell of `across`."""
    frequencies, first, column = np.unique(frequency, return_index=True, return_inverse=True)
    headings, row = np.unique(heading, return_inverse=True)
    _check_size("", len(frequencies), len(headings))
    fresh = _first(row * len(frequencies) + column)
    across.require(fresh, "that frequency came before at the same heading")
    grid = np.full((len(headings), len(frequencies)), np.nan)
    grid[row, column] = values
    for i, j in np.argwhere(np.isnan(grid))[:1]:
        raise InputError(
            f"heading {headings[i]:g}° has no row with {across.name} "
            f"{as_text(across.cells[first[j]])}, which {across.locate(first[j]).partition(',')[0]} "
            "has. Every heading needs the same frequencies."
        )
    return assemble("", frequencies, headings, grid)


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


def _omega(given: Array, unit: str) -> Array:
    with np.errstate(all="ignore"):
        return 2 * np.pi / given if unit == "s" else given * (2 * np.pi if unit == "Hz" else 1)


def _angular(given: Array, unit: str) -> tuple[Array, Array, str]:
    """In rad/s, with which entries are allowed and why."""
    omega = _omega(given, unit)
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


def _check_header(column: Column, unit: str, per_metre: float) -> None:
    """A header may give the response's unit, alone or over that of the wave."""
    if (stated := column.unit) is None:
        return
    try:
        found = units.parse(re.sub(r"[()]", "", stated).replace(" per ", "/"))
    except InputError as error:
        raise InputError(f"column {column.header}: {error}") from None
    size, dimension = units.parse(unit)
    over = size * per_metre / 1000, dimension.times(units.Dimension(length=1), -1)
    if not any(isclose(found[0], s) and found[1] == d for s, d in ((size, dimension), over)):
        raise InputError(f"column {column.header} is not in the units that the job gives.")
