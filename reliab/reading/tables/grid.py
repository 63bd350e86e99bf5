"""A table with one quantity down its side and another along its top, read as a list of cells."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from reliab.errors import InputError
from reliab.reading.keys import show
from reliab.reading.numerals import entry, readings
from reliab.reading.tables.cells import Cell, as_text
from reliab.reading.tables.columns import Column
from reliab.reading.tables.labels import AnyOf, Label, corner, label, plain_unit
from reliab.reading.tables.spreadsheet import Sheet


@dataclass(frozen=True)
class Grid:
    """`sheet` has a row for each cell. `axes` has the columns for each of the two quantities.

    One that the table does not name has the name "". `labelled` are the table's own columns of
    values, and `others` those that are neither these nor an axis.
    """

    sheet: Sheet
    axes: tuple[list[Column], list[Column]]
    values: Column
    labelled: list[Column]
    others: list[Column]


class _Heading(NamedTuple):
    """A column's place on the upper axis, and what else its header says."""

    position: str
    units: list[str]
    words: str = ""


def read_grid(
    sheet: Sheet,
    axes: tuple[Container[str], Container[str]],
    values: Container[str],
    axis_units: Container[str],
) -> Grid | None:
    """None if the sheet is no grid. Unless its names say otherwise, the first axis runs down.

    `values` are the names of what the cells hold. `axis_units` are in lower case.
    """
    known = AnyOf(*axes, values)
    headings = {
        c: found for c in sheet.columns if (found := _heading(c, known, values, axis_units))
    }
    if not headings:
        return None
    labelled, rest = list(headings), [c for c in sheet.columns if c not in headings]
    left = sheet.columns[: sheet.columns.index(labelled[0])]
    down = [
        c for c in rest if c.has_numbers and (c.name in AnyOf(*axes) or corner(c.header, known))
    ] or [c for c in left if c.has_numbers][-1:]
    if not down:
        return None
    beside, along = _names(down[0], left, headings, known)
    named = [each.name for each in beside if each.name in AnyOf(*axes)]
    if not named and down[0].is_named:
        return None
    turned = named[0] in axes[1] if named else any(each.name in axes[0] for each in along)
    own, other = axes[::-1] if turned else axes
    said = beside + along

    stated = [unit for heading in headings.values() for unit in heading.units[:1]]
    on_axis = [unit for unit in stated if unit.lower() in axis_units]
    name, unit = _axis(sheet, said, other, on_axis)
    across = Column(
        header=name or "of the header",
        name=name,
        stated_unit=unit,
        cells=[_decimal(heading.position, unit) for heading in headings.values()],
        locate=lambda at: f"a label of {sheet.heading}",
        known=True,
    )
    sides = [column for column in down[1:] if column.name in own]
    given = [down[0].stated_unit] if down[0].name not in other and down[0].stated_unit else []
    name, unit = _axis(sheet, said, own, given)
    sides.insert(0, replace(down[0], name=name, stated_unit=unit, known=True))

    stated = [
        unit
        for heading in headings.values()
        for at, unit in enumerate(heading.units)
        if at or unit.lower() not in axis_units
    ]
    cells = _cells(labelled, *_axis(sheet, said, values, stated))
    count, width = len(sheet.rows), len(labelled)
    rows = [row for row in range(count) for _ in range(width)]
    sides, top = [c.take(rows) for c in sides], across.take([*range(width)] * count)
    long = replace(sheet, columns=[*sides, top, cells], rows=[sheet.rows[at] for at in rows])
    others = [c for c in rest if c is not down[0] and not (c in down and c.name in own)]
    return Grid(long, ([top], sides) if turned else (sides, [top]), cells, labelled, others)


def _heading(
    column: Column, known: Container[str], values: Container[str], axis_units: Container[str]
) -> _Heading | None:
    """From headers such as "7", "6-8 s", "Tp = 7 (s)", "RAO (90°)", or "RAO" below "90°"."""
    if not column.is_named or len(column.header) > 80:
        return None
    stated = [column.stated_unit] if column.stated_unit else []
    if column.name in values:
        if stated and (found := _position(stated[0], known, axis_units)) and found.units:
            return found._replace(words=column.name)
        found = _position(column.above[-1], known, axis_units) if column.above else None
        return found and found._replace(units=(found.units or [""]) + stated, words=column.name)
    bare = re.sub(r"(?<=.)\s*[(\[][^()\[\]]*[)\]]$", "", column.header) if stated else column.header
    found = _position(bare, known, axis_units)
    return found and found._replace(units=found.units + stated)


def _position(text: str, known: Container[str], axis_units: Container[str]) -> _Heading | None:
    splits = [(text, "")]
    if parts := re.fullmatch(r"(.+?<=?|.+?≤) ?(\w+) ?([<≤].+)", text):  # As in "6 < Tp < 8".
        splits.insert(0, (text, parts[2]))
    for gap in re.finditer(r"[\s_:=]+|(?=[<>≤≥])", text):
        before, after = text[: gap.start()], text[gap.end() :]
        splits += [(after, before), (before, after)]
    for number, words in splits:
        found = entry(number.replace("_", " "))
        if not found or (words and label(words, known).name not in known):
            continue
        if not found.unit or found.unit.lower() in axis_units:
            low, high, unit = found
            position = low if low == high else f"{low}-{high}" if low and high else ""
            position = position or (f">{low}" if low else f"<{high}")
            return _Heading(position, list(filter(None, [plain_unit(unit)])), words)
    return None


def _names(
    lead: Column, left: Sequence[Column], headings: dict[Column, _Heading], known: Container[str]
) -> tuple[list[Label], list[Label]]:
    """The names at the side, of which the first is likeliest that of the rows, and on top."""

    def labels(texts: Sequence[str]) -> list[Label]:
        distinct = dict.fromkeys(filter(None, texts))
        return [each for text in distinct for each in corner(text, known) or [label(text, known)]]

    for each in corner(lead.header, known):
        if each.name not in known:
            raise InputError(
                f"the corner {show(lead.header)} names {each.name}, which is no axis of this table."
            )
    spare = [column for column in left if not column.has_numbers]
    in_body = [set(map(as_text, column.cells)) - {""} for column in spare]
    beside = labels([texts.pop() for texts in in_body if len(texts) == 1])
    beside += corner(lead.header, known) or [Label(lead.name, lead.stated_unit)]
    beside += labels([*(column.header for column in spare), *lead.above])
    along = labels([text for c, heading in headings.items() for text in (heading.words, *c.above)])
    return beside, along


def _axis(sheet: Sheet, said: list[Label], names: Container[str], units: list[str]) -> Label:
    """All that the header says of one quantity."""
    own = [each for each in said if each.name in names]
    found = list(dict.fromkeys(filter(None, [*(each.unit for each in own), *units])))
    if len({re.sub(r"^sec.*", "s", re.sub("^deg.*", "°", unit)) for unit in found}) > 1:
        raise InputError(f"{sheet.heading} gives one quantity in {' and in '.join(found)}.")
    return Label("_".join(dict.fromkeys(each.name for each in own)), found[0] if found else None)


def _decimal(position: str, unit: str | None) -> Cell:
    """A label such as 1,571 is no thousand, unless its unit is a small one."""
    found = set(readings(position).values())
    return min(found, key=abs) if len(found) > 1 and unit not in ("mm", "kPa", "psi") else position


def _cells(labelled: list[Column], name: str, unit: str | None) -> Column:
    width = len(labelled)
    return Column(
        header=name or "of values",
        name=name,
        stated_unit=unit,
        cells=[cell for row in zip(*(c.cells for c in labelled), strict=True) for cell in row],
        locate=lambda at: labelled[at % width].locate(at // width),
        known=True,
        merged=frozenset(row * width + at for at, c in enumerate(labelled) for row in c.merged),
    )
