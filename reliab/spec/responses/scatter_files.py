"""The sea states of a scatter diagram, from a list or a grid in a file."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.loads.spectra import peak_period
from reliab.reading.keys import show
from reliab.reading.tables.classes import END_WORDS, centres, join_ends
from reliab.reading.tables.columns import Column, date_hint
from reliab.reading.tables.grid import Grid, read_grid
from reliab.reading.tables.labels import AnyOf, Names
from reliab.reading.tables.margins import SUMMARY
from reliab.reading.tables.redundancy import Version, agreed, rounding
from reliab.reading.tables.spreadsheet import Sheet, read_sheet
from reliab.spec.data_files import column_sizes
from reliab.spec.responses.keys import ScatterTable

_OF_WAVES = "wave waves class bin mid midpoint centre center"
_SIGNIFICANT = "hs h_s hm0 h_m0 hmo hsig h1_3 swh significant sig"
_HS = Names(f"{_SIGNIFICANT} height h", _OF_WAVES)
_TP, _TZ = "tp t_p peak modal", "tz t_z tm02 t_m02 t02 t2 zero crossing upcrossing"
_OF_PERIODS = f"period periods t spectral up {_OF_WAVES}"
_KINDS = {"tp": Names(_TP, _OF_PERIODS), "tz": Names(_TZ, f"{_OF_PERIODS} mean average")}
_UNSAID = Names("period periods t", _OF_WAVES)
_PERIOD = Names(
    f"{_TP} {_TZ} period periods t te tm tm01 tm10 t01 t1 ts", f"{_OF_PERIODS} mean average energy"
)
_NUMBER = "occurrences occurrence occurences count counts observations obs number n hours days"
_SHARE = "probability prob p frequency freq percent percentage % share fraction weight"
_COUNT = Names(f"{_NUMBER} {_SHARE}", "no of sea states time relative joint per year")
_EXPECTED = AnyOf(_HS.among(END_WORDS), _PERIOD.among(END_WORDS), _COUNT)
_SECONDS = ("s", "sec", "secs", "second", "seconds")
_BREAKING = 1 / 7 * 9.81 / (2 * np.pi)  # The height in m, over the period squared.


class States(NamedTuple):
    """Heights in m, and periods in s of the `kind` tp or tz, with the columns that gave them."""

    kind: str
    hs: Array
    period: Array
    occurrences: Array
    hs_column: Column
    period_column: Column


def read_states(
    table: ScatterTable, place: str, gamma: float, data: bytes, notes: list[str]
) -> States:
    sheet = join_ends(read_sheet(data, _EXPECTED), _PERIOD)
    listed = all(
        any(column.has_numbers for column in sheet.find(names)) for names in (_PERIOD, _COUNT)
    ) and bool(sheet.find(_HS.among(END_WORDS)))
    sheet = join_ends(sheet, _HS, "" if listed else "hs")
    units = (*_SECONDS, "m", "cm", "ft")
    if grid := None if listed else read_grid(sheet, (_HS, _PERIOD), _COUNT, units):
        states = _from_grid(table, place, gamma, sheet, grid)
    else:
        states = _from_list(table, place, gamma, sheet)
    if states.hs_column.name and set(states.hs_column.name.split("_")) <= {"wave", "height", "h"}:
        sheet.notes.append(f"column {states.hs_column.header} was read as the significant height.")
    met = np.c_[states.hs, states.period][states.occurrences > 0]
    if len(np.unique(met, axis=0)) < len(met):
        sheet.notes.append("some sea states come more than once, and their occurrences were added.")
    notes += sheet.notes
    return states


def _from_list(table: ScatterTable, place: str, gamma: float, sheet: Sheet) -> States:
    heights, periods, counts = (sheet.find(names) for names in (_HS, _PERIOD, _COUNT))
    if sheet.columns[0].name in ("n", "number") and sheet.columns[0].numbers_the_rows:
        counts = counts[1:]
    if not heights:
        raise sheet.lacks("hs")
    if not periods:
        hints = "".join({date_hint(column.header) for column in sheet.columns})
        raise sheet.lacks("tp or tz, and none that a period heads", hints)
    if not counts:
        raise sheet.lacks("occurrences or probability or count")
    kind, period, used = _periods(table, place, gamma, sheet, periods)
    hs = _heights(table, place, sheet, [column.filled_down() for column in heights])
    # Counts come first, since shares are rounded.
    counts.sort(key=lambda c: c.unit == "%" or c.name in Names(_SHARE, "of occurrence"))
    given = [_occurrences(sheet, column) for column in counts]
    shares = [Version.of(c, n, 1 / (n.sum() or 1)) for c, n in zip(counts, given, strict=True)]
    # Rare states that were rounded to nothing are missing from the sum.
    agreed([each._replace(slack=each.slack + 0.02 * each.values) for each in shares])
    sheet.note_unread([*heights, *used, *counts])
    return States(kind, hs, period, given[0], heights[0], used[0])


def _from_grid(table: ScatterTable, place: str, gamma: float, wide: Sheet, grid: Grid) -> States:
    sheet, (heights, periods) = grid.sheet, grid.axes
    shared = re.fullmatch(r"(c?m|ft)([/\\,; ]+s)?", periods[0].unit or "")
    if shared and not heights[0].unit:  # As in "Hs/Tz (m)".
        heights = [replace(heights[0], stated_unit=shared[1])]
        periods = [replace(periods[0], stated_unit=None)]
    count = _occurrences(sheet, grid.values)
    _check_other_columns(wide, grid, count.reshape(len(wide.rows), -1))

    # Corners are written either way round, but no sea is steeper than a breaking wave.
    size = column_sizes(f"{place}.hs_unit", table.hs_unit, heights[:1], "m")[0]
    quiet = replace(sheet, notes=[])
    one, other = centres(quiet, heights[0]), centres(quiet, periods[0])
    stated, exchanged = (
        count[size * hs > _BREAKING * period**2].sum() / (count.sum() or 1)
        for hs, period in ((one, other), (other, one))
    )
    if not (heights[0].name or periods[0].name):
        if (stated > 0.25) == (exchanged > 0.25):
            raise InputError(
                f'{wide.heading} does not name its axes. Write "Hs" above the heights.'
            )
        wide.notes.append("the axes have no names, and were told apart by the waves' steepness.")
    if stated > 0.25 > exchanged:
        if heights[0].name or periods[0].name:
            wide.notes.append(
                "heights and periods were exchanged, since the header's order gives waves that are "
                "too steep to exist."
            )
        heights, periods = (
            [replace(cells[0], name=named[0].name, stated_unit=named[0].unit)]
            for named, cells in ((heights, periods), (periods, heights))
        )
    kind, period, used = _periods(table, place, gamma, sheet, periods)
    return States(kind, _heights(table, place, sheet, heights), period, count, heights[0], used[0])


def _check_other_columns(wide: Sheet, grid: Grid, counts: Array) -> None:
    """Beside the classes, a column of numbers must be a summary of them."""
    harmless, first = [], wide.columns.index(grid.labelled[0])
    sums, slack = counts.sum(axis=1), rounding(counts) * counts.shape[1]
    for column in (column for column in grid.others if column.has_numbers):
        named = bool(SUMMARY.fullmatch(column.header))
        if (named or not column.is_named) and column.is_numeric and not column.has_classes:
            total = Version.of(column, wide.values(column, 0.0), 1.0)
            if total.matches(Version(column, sums, np.array(slack))).all():
                harmless.append(column)
                continue
        if not named and not (wide.columns.index(column) < first and column.numbers_the_rows):
            raise InputError(
                f"column {show(column.header)} holds numbers, but its header is no class such as "
                '7, "6-8" or "<8". Give it one, or remove the column if it holds no sea states.'
                f"{date_hint(column.header)}"
            )
    wide.note_unread([c for c in wide.columns if c in harmless or c not in grid.others])


def _heights(table: ScatterTable, place: str, sheet: Sheet, columns: list[Column]) -> Array:
    sizes = column_sizes(f"{place}.hs_unit", table.hs_unit, columns, "m")
    pairs = sorted(zip(columns, sizes, strict=True), key=lambda pair: pair[0].has_classes)
    return agreed([Version.of(column, centres(sheet, column), size) for column, size in pairs])


def _periods(
    table: ScatterTable, place: str, gamma: float, sheet: Sheet, columns: list[Column]
) -> tuple[str, Array, list[Column]]:
    """Their kind, their values, and the columns that were read."""
    kinds = {c: kind for c in columns for kind, names in _KINDS.items() if c.name in names}
    if not kinds:
        if not (unsaid := [c for c in columns if not c.name or c.name in _UNSAID]):
            raise InputError(
                f"{sheet.heading} gives the period {columns[0].name}, but it must be the peak "
                "period tp or the zero-crossing period tz."
            )
        if not table.periods:
            raise InputError(f'{place}.periods is missing. Give "tp" or "tz".')
        kinds = dict.fromkeys(unsaid, table.periods)
    if not (used := [c for c in kinds if table.periods in (None, kinds[c])]):
        raise InputError(f"{place}.periods differs from the header.")
    versions, kind = [], kinds[used[0]]
    for column in used:
        if (column.unit or "s").lower() not in _SECONDS:
            raise InputError(f"column {column.header} must be in s.")
        ratio = {"tp": 1.0, "tz": float(peak_period(1.0, gamma))}
        values = centres(sheet, column.filled_down())
        versions.append(Version.of(column, values, ratio[kinds[column]] / ratio[kind]))
        if kinds[column] != kind and not versions[0].matches(versions[-1]).all():
            raise InputError(
                f"columns {used[0].header} and {column.header} do not agree for this spectrum. "
                f'Choose one with {place}.periods = "tp" or "tz".'
            )
    return kind, agreed(versions), used


def _occurrences(sheet: Sheet, column: Column) -> Array:
    count = sheet.counts(column)
    if (column.unit == "%" or "percent" in column.name) and abs(count.sum() - 100) > 2:
        sheet.notes.append(
            f"the percentages add up to {count.sum():.4g}, and were scaled to 100. Check that they "
            "are shares of the whole time, and that none is missing."
        )
    return count
