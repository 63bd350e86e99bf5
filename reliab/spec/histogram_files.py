"""Stress ranges and their cycles, from a table in a file."""

import re
from itertools import pairwise
from math import isclose

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading import units
from reliab.reading.numerals import entry, readings
from reliab.reading.tables.cells import as_text
from reliab.reading.tables.classes import END_WORDS, adjoin, centres, join_ends
from reliab.reading.tables.columns import Column
from reliab.reading.tables.grid import read_grid
from reliab.reading.tables.labels import AnyOf, Names
from reliab.reading.tables.redundancy import Version, agreed
from reliab.reading.tables.spreadsheet import Sheet, read_sheet
from reliab.spec.data_files import column_sizes, refuse_unread

_OF_STRESS = "stress s σ sigma nominal hot spot hotspot bin class mid midpoint centre center i"
_RANGE = Names(
    "range ranges δσ δσi δs dσ ds sr delta_sigma delta_s double_amplitude peak_to_peak", _OF_STRESS
)
_AMPLITUDE = Names(
    "amplitude amplitudes amp sa σa s_a σ_a sigma_a half_range alternating", _OF_STRESS
)
_HIGH, _LOW = (
    Names("max maximum smax σmax peak", "stress s σ sigma"),
    Names("min minimum smin σmin valley trough", "stress s σ sigma"),
)
_MEAN = Names("mean sm σm", "stress s σ sigma")

_PERIODS = {"year": "year", "yr": "year", "a": "year", "annum": "year", "annual": "year"}
_PERIODS |= {name: name for name in ("month", "week", "day", "hour")} | {"h": "hour"}
_SCALES = {"thousand": 1e3, "thousands": 1e3, "million": 1e6, "millions": 1e6}
_OF_CYCLES = " ".join(
    ["number num nb no nr of n ni i applied stress load per in", *_PERIODS, *_SCALES]
)
_COUNTED = "cycles count counts cycle_count ncycles occurrences"
_CYCLES = Names(_COUNTED, f"{_OF_CYCLES} total")
_FULL = Names("full whole closed", f"{_OF_CYCLES} {_COUNTED} cycle")
_HALF = Names("half halves halfcycles 1_2_cycles", f"{_OF_CYCLES} {_COUNTED} cycle")
_REVERSALS = Names("reversals", _OF_CYCLES)
_VAGUE = Names("n ni n_i number frequency repetitions")  # Counts, if nothing else is.
_SHARE = Names("% percent percentage share fraction probability", f"of total {_COUNTED}")
_CUMULATIVE = Names(
    "cumulative cum cumul accumulated exceedance exceedances", f"{_OF_CYCLES} {_COUNTED}"
)
_EXPECTED = AnyOf(
    _RANGE.among(END_WORDS),
    _AMPLITUDE.among(END_WORDS),
    *(_HIGH, _LOW, _MEAN, _CYCLES, _FULL, _HALF, _REVERSALS, _VAGUE, _SHARE, _CUMULATIVE),
)
_MORE_CYCLES = re.compile(
    r"(?!.*(fail|allow|permi|endur|damage|life|cum|exceed|log))"
    r".*(cycles|count|half|residu|partial|unclosed|repe[at]|blocks|multipl|occurr)"
)
_STRESS_UNITS = ("mpa", "kpa", "ksi", "psi", "n/mm2")


def read_histogram_file(
    data: bytes, place: str, unit: str | None, seconds: float, notes: list[str]
) -> tuple[Array, Array]:
    """Ranges in MPa, and their cycles in the job's duration of `seconds`."""
    sheet = read_sheet(data, _EXPECTED)
    for names in (_RANGE, _AMPLITUDE):
        sheet = join_ends(sheet, names)
    sizes = AnyOf(_RANGE, _AMPLITUDE)
    grid = read_grid(sheet, (sizes, _MEAN), _CYCLES, _STRESS_UNITS)
    if grid and all(axis[0].name for axis in grid.axes):  # A rainflow matrix.
        sheet.note_unread([column for column in sheet.columns if column not in grid.others])
        sheet, used = grid.sheet, [*grid.axes[1], grid.values]
        cycles = _counts(sheet, grid.values, seconds).values
    else:
        if not sheet.find(AnyOf(sizes, _HIGH)):
            sheet = _with_bare_ends(sheet)
        cycles, used = _cycles(sheet, seconds)
    stress, columns = _ranges(sheet, f"{place}.unit", unit)
    refuse_unread(sheet, [*used, *columns], _MORE_CYCLES, "more cycles")
    notes += sheet.notes
    return stress, cycles


def _with_bare_ends(sheet: Sheet) -> Sheet:
    """Columns "from" and "to" can also be the turning points of cycles, which do not adjoin."""
    numeric = [column for column in sheet.columns if column.has_numbers]
    adjoining = any(adjoin(*pair) for pair in pairwise(numeric))
    return join_ends(sheet, (), "range") if adjoining else sheet


def _ranges(sheet: Sheet, place: str, unit: str | None) -> tuple[Array, list[Column]]:
    columns = sheet.find(_RANGE) + sheet.find(_AMPLITUDE)
    turns = sheet.find(_HIGH) + sheet.find(_LOW)
    if not columns and [column.name in _HIGH for column in turns] == [True, False]:
        if adjoin(*turns[::-1]):
            raise InputError(
                f"columns {turns[1].header} and {turns[0].header} could be the ends of classes, or "
                'the turning points of cycles. Name them "range from" and "range to", or give the '
                "range."
            )
        sizes = column_sizes(place, unit, turns, "MPa")
        high, low = (sheet.values(c) * size for c, size in zip(turns, sizes, strict=True))
        turns[0].require(high >= low, f"it cannot be less than {turns[1].header}")
        return high - low, turns
    if not columns:
        raise sheet.lacks("range or amplitude", " The name must say which of the two it holds.")
    versions = []
    for column, size in zip(columns, column_sizes(place, unit, columns, "MPa"), strict=True):
        low, high = np.sort(sheet.ends(column), axis=0)
        column.require((high >= 0) & ((low >= 0) | np.isinf(low)), "it cannot be negative")
        factor = size * (2 if column.name in _AMPLITUDE else 1)
        version = Version.of(column, centres(sheet, column), factor)
        versions.append(version._replace(slack=version.slack + (high - low) / 2 * factor))
    versions.sort(key=lambda version: version.column.has_classes)
    if versions[0].column.has_classes:
        sheet.notes.append(f"each class of column {columns[0].header} was taken at its centre.")
    return agreed(versions), columns


def _cycles(sheet: Sheet, seconds: float) -> tuple[Array, list[Column]]:
    """Whole cycles, and the columns that they came from."""
    plain, full, half, reversals = (
        [column for column in sheet.find(names) if column.unit != "%"]
        for names in (_CYCLES, _FULL, _HALF, _REVERSALS)
    )
    if not (plain or full or reversals):
        plain = _vague_counts(sheet)
    if not (plain or full or reversals):
        unknown = [column for column in sheet.columns if column.has_numbers and not column.known]
        if not half or any(not column.numbers_the_rows for column in unknown):
            raise _no_counts(sheet)
    if half and not full:  # Beside half cycles, "cycles" are the whole ones.
        full = [column for column in plain if "total" not in column.name]
    totals = [column for column in plain if column not in full]
    parts = [
        [_counts(sheet, column, seconds, weight) for column in columns]
        for columns, weight in ((full, 1.0), (half, 0.5))
        if columns
    ]
    versions = [_counts(sheet, column, seconds) for column in totals]
    versions += [_counts(sheet, column, seconds, 0.5) for column in reversals]
    if parts:
        summed = np.sum([agreed(part) for part in parts], axis=0)
        versions.insert(0, parts[0][0]._replace(values=summed))
        if len(parts) == 2 and (parts[0][0].values == parts[1][0].values).all():
            sheet.notes.append(
                f"column {half[0].header} was added to column {full[0].header}, at half a cycle "
                "each. Remove it if it only counts the same cycles again."
            )
    used = [*full, *half, *totals, *reversals]
    blank = np.all([[cell == "" for cell in column.cells] for column in used], axis=0)
    for at in np.flatnonzero(blank)[:1]:
        sheet.notes.append(f"{used[0].place(at)}, which was read as no cycles.")
    cycles = agreed(versions)
    used += [c for c in sheet.columns if c not in used and _follows_from(sheet, c, cycles)]
    return cycles * _weights(sheet, halved=bool(half or reversals)), used


def _vague_counts(sheet: Sheet) -> list[Column]:
    """In a table of Miner's sum, n is the count and N the endurance."""
    found = [c for c in sheet.find(_VAGUE) if c.unit != "%" and not c.numbers_the_rows]
    found = [column for column in found if not re.match(r"N_?i?\b|.*/", column.header)] or found
    sheet.notes.extend(f"column {c.header} was read as the number of cycles." for c in found[:1])
    return found


def _no_counts(sheet: Sheet) -> InputError:
    for column in sheet.find(_CUMULATIVE):
        return InputError(f"column {column.header} is cumulative. Give each range's own cycles.")
    for column in (c for c in sheet.columns if c.name in _SHARE or c.unit == "%"):
        return InputError(f"column {column.header} gives shares. Give the number of cycles.")
    return sheet.lacks("cycles or count")


def _counts(sheet: Sheet, column: Column, seconds: float, weight: float = 1.0) -> Version:
    """The header may give a multiplier, and the time of counting, which must be the job's."""
    words = column.name.split("_")
    unit = re.sub(r"^(cycles?|counts?|nos?|n)\b\.? ?", "", (column.unit or "").lower())
    periods = [(1.0, word) for word in words if word in _PERIODS]
    time = re.fullmatch(r"(?:1?/|per|in)? ?(\d*) ?([a-z]+?)s?(?:\^?[-−]1)?", unit)
    if time and time[2] in _PERIODS:
        periods, unit = [*periods, (float(time[1] or 1), time[2])], ""
    power = entry(unit.lstrip("x×* "))
    if power and power.low == power.high and not power.unit and "e-" not in power.low:
        weight, unit = weight * max(readings(power.low).values()), ""
    for word in (word for word in [*words, unit.removeprefix("in ")] if word in _SCALES):
        weight, unit = weight * _SCALES[word], "" if word in unit else unit
    if unit:
        raise InputError(f"column {column.header} must hold plain counts, with no unit.")
    for count, period in periods:
        if not isclose(units.convert(count, _PERIODS[period], "s"), seconds, rel_tol=0.02):
            raise InputError(
                f"column {column.header} counts the cycles of {count:g} {_PERIODS[period]}, so "
                "duration must be that time."
            )
    return Version.of(column, sheet.counts(column), weight)


def _follows_from(sheet: Sheet, column: Column, cycles: Array) -> bool:
    """Whether it is the counts again, as shares or as running sums."""
    if not (column.name in AnyOf(_SHARE, _CUMULATIVE) or column.unit == "%"):
        return False
    if not column.is_numeric or column.has_classes or not cycles.any():
        return False
    given = Version.of(column, sheet.values(column, 0.0), 1.0)
    return any(
        given.matches(Version(column, form * scale, np.zeros(1))).all()
        for form in (cycles, np.cumsum(cycles), np.cumsum(cycles[::-1])[::-1])
        for scale in (1, 1 / cycles.sum(), 100 / cycles.sum())
    )


def _weights(sheet: Sheet, halved: bool) -> Array:
    """A column of words may say of each row whether it counts full or half cycles."""
    for column in sheet.columns:
        words = [re.sub(r"[ -]?cycles?$", "", as_text(cell).lower()) for cell in column.cells]
        if "half" in words and not halved:
            column.require(np.isin(words, ["half", "full", "whole"]), "it must be full or half")
            return np.where(np.array(words) == "half", 0.5, 1.0)
    return np.ones(len(sheet.rows))
