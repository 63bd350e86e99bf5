"""Columns of classes, such as "2-4" and "<8", or of their lower and upper ends."""

import re
from collections.abc import Container
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.numerals import spell
from reliab.reading.tables.cells import Cell, is_nothing
from reliab.reading.tables.columns import Column
from reliab.reading.tables.spreadsheet import Sheet

_LOWER, _UPPER = "from lower low min minimum start", "to upper high max maximum end"
_EDGE = "bound limit edge bin class"
END_WORDS = f"{_LOWER} {_UPPER} {_EDGE}"
_UNBOUNDED = re.compile(r"(?i)[+-]?(inf(inity)?|∞)|>|\+")


def centres(sheet: Sheet, column: Column) -> Array:
    """Each cell's number, or the centre of its class. An open class is as wide as the next."""
    low, high = np.sort(sheet.ends(column), axis=0)
    closed = np.isfinite(low) & np.isfinite(high)
    values = np.where(closed, low, 0) / 2 + np.where(closed, high, 0) / 2
    for sign, unbounded, bound in ((-1, np.isinf(low), high), (1, np.isinf(high), low)):
        if not unbounded.any():
            continue
        at = int(unbounded.argmax())
        column.require(
            ~unbounded | (bound == bound[at]),
            "another class is open on the same side, so the counts may be cumulative. Give both "
            "ends of each class",
        )
        others = closed & (sign * (bound[at] - values) >= 0)
        if (others != closed).any() or not others.any():
            raise InputError(
                f"{column.place(at)}, but an open class must lie beyond classes that show its "
                "width. Give both of its ends."
            )
        distances, first = np.unique(abs(values[closed] - bound[at]), return_index=True)
        width = (high - low)[closed][first[0]] or np.diff(distances[:2]).sum() or 2 * distances[0]
        values[unbounded] = (bound[at] + max(bound[at] + sign * width, 0)) / 2
        beyond = " What lies far beyond that is not seen." if sign > 0 else ""
        sheet.notes.append(
            f"{column.place(at)}, an open class, which was taken as {values[at]:g}.{beyond} Give "
            "both of its ends to choose."
        )
    return values


def join_ends(sheet: Sheet, names: Container[str], bare: str = "") -> Sheet:
    """The sheet with columns such as "Hs from" and "Hs to" made into one column of classes.

    With `bare`, ends that name no quantity are taken for that one. So is a column with no header
    that holds the upper ends of the column before it.
    """
    columns = [column for column in sheet.columns if column.has_numbers]
    for lower, upper in pairwise(columns):
        low, high = _end_of(lower.name, _LOWER), _end_of(upper.name, _UPPER)
        if low is not None and high in (low, "") and (low in names if low else bare):
            name = low or bare
        elif not upper.is_named and adjoin(lower, upper):
            name = lower.name
            if name not in names and not bare:
                continue
        else:
            continue
        if lower.unit and upper.unit and lower.unit != upper.unit:
            raise InputError(f"columns {lower.header} and {upper.header} must have one unit.")
        both = replace(
            lower,
            name=name,
            stated_unit=lower.stated_unit or upper.stated_unit,
            cells=list(map(_between, lower.cells, upper.cells)),
            known=True,
        )
        kept = [both if column is lower else column for column in sheet.columns]
        return replace(sheet, columns=[column for column in kept if column is not upper])
    return sheet


def adjoin(lower: Column, upper: Column) -> bool:
    """Whether each row starts where its neighbour ends."""
    low, high = (np.fmin(*column.readings[:, 0]) for column in (lower, upper))
    rising, falling = (low[1:] == high[:-1]).all(), (low[:-1] == high[1:]).all()
    return len(low) > 1 and bool(rising or falling) and not (high <= low).any()


def _end_of(name: str, words: str) -> str | None:
    """The quantity whose end a name is, if it has one of these words."""
    if set(parts := name.split("_")).isdisjoint(words.split()):
        return None
    return "_".join(part for part in parts if part not in f"{words} {_EDGE}".split())


def _between(*ends: Cell) -> str:
    low, high = (
        "" if is_nothing(text) or _UNBOUNDED.fullmatch(text) else text
        for text in (end if isinstance(end, str) else spell(end) for end in ends)
    )
    if low and high:
        return f"{low} to {high}"
    return f">{low.lstrip('>')}" if low else f"<{high.lstrip('<')}" if high else ""
