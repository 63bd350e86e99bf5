"""A scatter diagram from a job's own numbers, or from a table in a file."""

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.loads.spectra import Sea, peak_period
from reliab.reading import units
from reliab.spec.data_files import Files, matrix, require_entries
from reliab.spec.responses.keys import MAX_STATES, ScatterTable, one_of, only
from reliab.spec.responses.scatter_files import read_states

HEIGHTS = "a significant height must be from 0.01 to 40 m"
PERIODS = "a sea's period must be from 0.5 to 60 s"


def is_height(metres: Values) -> Values:
    return (metres >= 0.01) & (metres <= 40)


def is_period(seconds: Values) -> Values:
    return (seconds >= 0.5) & (seconds <= 60)


def read_scatter(table: ScatterTable, place: str, gamma: float, files: Files) -> Sea:
    if one_of(table, place, "file", "occurrences") == "file":
        only(table, place, "file", "periods", "hs_unit")
        with files.open(f"{place}.file", table.file or "") as (data, notes):
            kind, hs, period, count, heights, periods = read_states(
                table, place, gamma, data, notes
            )
            heights.require(is_height(hs) | (count == 0), HEIGHTS)
            periods.require(is_period(period) | (count == 0), PERIODS)
        hs, period, count = (each[count > 0] for each in (hs, period, count))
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
