"""A scatter diagram from a job's own numbers, or from a table in a file."""

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.loads.spectra import Sea, peak_period
from reliab.reading import units
from reliab.reading.spreadsheet import read_sheet
from reliab.spec.data_files import (
    Files,
    find_column,
    matrix,
    need_column,
    numbered_columns,
    require_cells,
    require_entries,
)
from reliab.spec.responses.keys import MAX_STATES, ScatterTable, one_of, only

HEIGHTS = "a significant height must be from 0.01 to 40 m"
PERIODS = "a sea's period must be from 0.5 to 60 s"
_HS = ("hs", "hm0", "hs_tz", "hs_tp")
_COUNT = ("occurrences", "probability", "count")


def is_height(metres: Values) -> Values:
    return (metres >= 0.01) & (metres <= 40)


def is_period(seconds: Values) -> Values:
    return (seconds >= 0.5) & (seconds <= 60)


def read_scatter(table: ScatterTable, place: str, gamma: float, files: Files) -> Sea:
    if one_of(table, place, "file", "occurrences") == "file":
        only(table, place, "file", "periods", "hs_unit")
        with files.open(f"{place}.file", table.file or "") as (data, notes):
            kind, hs, period, count = _from_file(table, place, data, notes)
    else:
        kind, hs, period, count = _from_numbers(table, place)
    if not 0 < np.count_nonzero(count) <= MAX_STATES:
        raise InputError(
            f"{place} needs 1 to {MAX_STATES:,} sea states that occur, "
            f"not {np.count_nonzero(count):,}."
        )
    return Sea.of(
        hs, peak_period(period, gamma) if kind == "tz" else period, count / count.max(), gamma
    )


def _from_numbers(table: ScatterTable, place: str) -> tuple[str, Array, Array, Array]:
    kind = one_of(table, place, "tp", "tz")
    only(table, place, "occurrences", "hs", "hs_unit", kind)
    if table.hs is None:
        raise InputError(f"{place}.hs is missing.")
    given, period = np.array(table.hs, float), np.array(getattr(table, kind), float)
    hs = given * units.of_column(f"{place}.hs_unit", table.hs_unit, None, "m")
    require_entries(f"{place}.hs", given, is_height(hs), HEIGHTS)
    require_entries(f"{place}.{kind}", period, is_period(period), PERIODS)
    layout = f"a row for each hs, with a number for each {kind}"
    count = matrix(f"{place}.occurrences", table.occurrences or [], (len(hs), len(period)), layout)
    return kind, hs[:, None], period, count


def _from_file(
    table: ScatterTable, place: str, data: bytes, notes: list[str]
) -> tuple[str, Array, Array, Array]:
    sheet = read_sheet(data, {*_HS, "tp", "tz", *_COUNT})
    height, by = need_column(sheet, _HS), find_column(sheet, ("tp", "tz"))
    wide = {} if by else numbered_columns(sheet)
    if not (by or wide):
        need_column(sheet, ("tp", "tz"))
    kinds = {by or height.partition("_")[2], table.periods or ""} - {""}
    if len(kinds) != 1:
        cause = "differs from the header" if kinds else 'is missing. Give "tp" or "tz"'
        raise InputError(f"{place}.periods {cause}.")
    names = list(wide) or [need_column(sheet, _COUNT)]
    read = sheet.numbers([height, *filter(None, [by]), *names], blank=0.0)
    hs = read[height] * units.of_column(f"{place}.hs_unit", table.hs_unit, sheet[height].unit, "m")
    require_cells(sheet, height, is_height(hs), HEIGHTS)
    for name in names:
        require_cells(sheet, name, read[name] >= 0, "it cannot be negative")
    if by:
        if (sheet[by].unit or "s").lower() not in ("s", "sec"):
            raise InputError(f"column {sheet[by].header} must be in s.")
        require_cells(sheet, by, is_period(period := read[by]), PERIODS)
    else:
        period = np.array(list(wide.values()))[:, None]
        for name in (name for name, value in wide.items() if not is_period(value)):
            raise InputError(
                f"row {sheet.header_row} has the period {sheet[name].header}, but {PERIODS}."
            )
    if others := [c.header for c in sheet.columns if wide and c.name not in read]:
        notes.append(f"columns that no period heads were passed over: {', '.join(others[:12])}.")
    notes += sheet.notes
    return kinds.pop(), hs, period, np.array([read[name] for name in names])
