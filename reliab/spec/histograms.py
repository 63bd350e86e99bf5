"""The `[histograms]` table: counted stress ranges, from the job's own numbers or from a file."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading import units
from reliab.reading.keys import Table
from reliab.spec.data_files import Files, measure, require_entries
from reliab.spec.histogram_files import read_histogram_file
from reliab.spec.responses.keys import Numbers, one_of, only
from reliab.spec.schema import Quantity, validate
from reliab.spec.table import Draft, JobTable
from reliab.strength.fatigue.ranges import YEAR, Histogram

MAX_HISTOGRAMS = 100


class HistogramTable(Table):
    file: str | None = None
    range: Numbers | None = None
    cycles: Numbers | None = None
    unit: str | None = None
    duration: Quantity


class _Histograms(JobTable[dict[str, Any], dict[str, Histogram]]):
    name, keys = "histograms", dict[str, Any]

    def read(self, keys: dict[str, Any], draft: Draft) -> dict[str, Histogram]:
        return _read_all(keys, Files(draft.origin, draft.notes, draft.digests))


HISTOGRAMS = _Histograms()


def _read_all(tables: Mapping[str, Any], files: Files) -> dict[str, Histogram]:
    if len(tables) > MAX_HISTOGRAMS:
        raise InputError(f"histograms has more entries than the limit of {MAX_HISTOGRAMS}.")
    return {
        name: _read(
            validate(HistogramTable, tables[name], "histograms", name), f"histograms.{name}", files
        )
        for name in sorted(tables)  # The files' digests keep one order.
    }


def _read(table: HistogramTable, place: str, files: Files) -> Histogram:
    if (seconds := measure(f"{place}.duration", table.duration, "s")) <= 0:
        raise InputError(f"{place}.duration must be positive.")
    if one_of(table, place, "file", "range") == "file":
        only(table, place, "file", "unit", "duration")
        with files.open(f"{place}.file", table.file or "") as (data, notes):
            stress, cycles = read_histogram_file(data, place, table.unit, seconds, notes)
    else:
        stress, cycles = _from_numbers(table, place)
    if not ((stress > 0) & (cycles > 0)).any():
        raise InputError(f"{place} has no cycles with a range above zero.")
    if doubt := units.implausible(f"{place}: the largest range", "MPa", stress.max()):
        files.notes.append(doubt)
    return Histogram.of(stress, cycles * (YEAR / seconds))


def _from_numbers(table: HistogramTable, place: str) -> tuple[Array, Array]:
    stress, cycles = np.array(table.range, float), np.array(table.cycles or [], float)
    if len(cycles) != len(stress):
        raise InputError(f"{place}.cycles needs a number for each range.")
    for key, values in (("range", stress), ("cycles", cycles)):
        require_entries(f"{place}.{key}", values, values >= 0, "it cannot be negative")
    return stress * units.of_column(f"{place}.unit", table.unit, None, "MPa"), cycles
