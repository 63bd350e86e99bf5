"""The columns of an operator in a file: frequencies, headings and amplitudes."""

import re
from typing import NamedTuple

from reliab.errors import InputError
from reliab.reading.numerals import entry
from reliab.reading.tables.columns import Column
from reliab.reading.tables.grid import read_grid
from reliab.reading.tables.labels import AnyOf, Names, label, plain_name
from reliab.reading.tables.spreadsheet import Sheet, read_sheet
from reliab.spec.data_files import refuse_unread
from reliab.spec.responses.keys import MAX_FREQUENCIES, MAX_HEADINGS

FREQUENCY = Names("frequency frequencies freq omega ω w f", "wave angular circular")
PERIOD = Names("period periods t", "wave")
_HEADING = Names("heading headings direction dir beta β mu μ", "wave angle")
_AMPLITUDE = Names(
    "amplitude amplitudes rao amp ampl magnitude modulus abs transfer_function", "response"
)
_REAL, _IMAGINARY = Names("real re", "part rao"), Names("imag imaginary im", "part rao")
_MOTIONS = "surge sway heave roll pitch yaw"
_OF_A_RESPONSE = Names(
    "rao amplitude",
    f"{_MOTIONS} motion acceleration stress pressure force shear bending "
    "moment vertical horizontal torsion vbm hbm vsf",
)
_OF_A_SEA = Names("head bow beam stern quartering following", "sea seas")
_WAVE_SIZE = re.compile(r"wave_(amp|height)")
_AXIS_UNITS = ("°", "deg", "degree", "degrees", "rad", "s", "sec", "hz", "rad/s", "rad/sec")
_MOST_ROWS = MAX_FREQUENCIES * (MAX_HEADINGS + 2)  # With room for titles and notes.


class Layout(NamedTuple):
    """Each list has the columns that give one quantity. `parts` are the real and the imaginary."""

    sheet: Sheet
    frequency: list[Column]
    heading: list[Column]
    amplitude: list[Column]
    parts: list[Column]


def read_layout(data: bytes, chosen: str | None) -> Layout:
    """`chosen` is the job's name for the column of amplitudes."""
    across, own = AnyOf(FREQUENCY, PERIOD), [] if chosen is None else [label(chosen).name]
    values = AnyOf(_AMPLITUDE, own or AnyOf(_OF_A_RESPONSE, _OF_A_SEA))
    sheet = read_sheet(data, AnyOf(across, _HEADING, values, _REAL, _IMAGINARY), _MOST_ROWS)
    frequency, heading = sheet.find(across), sheet.find(_HEADING)
    amplitude = _amplitudes(sheet, chosen)
    listed = (frequency and heading) or _is_single(amplitude)
    grid = None if listed else read_grid(sheet, (across, _HEADING), values, _AXIS_UNITS)
    if grid and any(axis[0].name for axis in grid.axes) and all(n in grid.values.name for n in own):
        if len(set(grid.values.name.split("_")) & set(_MOTIONS.split())) > 1:
            raise InputError(f"{sheet.heading} has more than one response. Choose one with column.")
        sheet.note_unread([column for column in sheet.columns if column not in grid.others])
        return Layout(grid.sheet, *grid.axes, [grid.values], [])
    if not frequency:
        raise sheet.lacks("frequency, omega or period")
    parts = [] if chosen else sheet.find(_REAL) + sheet.find(_IMAGINARY)
    if parts and [column.name in _REAL for column in parts] != [True, False]:
        raise InputError(f"{sheet.heading} needs one column real and one column imag.")
    if not (amplitude or parts):
        advice = "" if chosen else " The key column chooses one by its name."
        raise sheet.lacks(chosen or "amplitude or rao", advice)
    used = [*frequency, *heading, *amplitude, *parts]
    used += [c for c in sheet.columns if c.name == "wave_amplitude" and _is_one_metre(sheet, c)]
    refuse_unread(sheet, used, _WAVE_SIZE, "the waves' size, by which an operator is divided")
    frequency, heading = (
        [column.filled_down() for column in each] for each in (frequency, heading)
    )
    return Layout(sheet, frequency, heading, amplitude, parts)


def _amplitudes(sheet: Sheet, chosen: str | None) -> list[Column]:
    if chosen is None:
        named = sheet.find(_OF_A_RESPONSE)
        return sheet.find(_AMPLITUDE) or (named if len(named) == 1 else [])
    name = plain_name(chosen)
    return (
        [column for column in sheet.columns if column.header == chosen]
        or sheet.find([name])
        or [c for c in sheet.find(_AMPLITUDE) if name in _names_above(c)]
    )


def _is_single(amplitude: list[Column]) -> bool:
    """Whether there is one column, and it is not one heading's, as "RAO (90°)" is."""
    return len(amplitude) == 1 and not entry(amplitude[0].unit or "")


def _names_above(column: Column) -> list[str]:
    names = [label(text).name for text in column.above]
    return [*names, *(f"{name}_{column.name}" for name in names)]


def _is_one_metre(sheet: Sheet, column: Column) -> bool:
    return column.unit in (None, "m") and bool((sheet.values(column) == 1).all())
