"""One column of a table, and the numbers that its cells can mean."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf, isfinite, nan

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.keys import show
from reliab.reading.numerals import entry, readings
from reliab.reading.tables.cells import Cell, Unsaved, as_text, is_nothing, is_number
from reliab.reading.tables.labels import is_unit, plain_unit

MARKS = ".,"
_SIMPLE = re.compile(r"-?(?:0|[1-9]\d{0,17})(?:[.,]\d{1,20})?(?:[eE][+-]?\d\d?)?", re.ASCII)
_DATE = re.compile(
    r"(?i)\d{4}-\d\d-\d\d.*|\d\d?[/.]\d\d?[/.]\d{4}|(\d\d?[-. ]+)?"
    r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)([-. ]+\d\d?)?"
)


@dataclass(frozen=True, eq=False)
class Column:
    """The header `Yield Stress (ksi)` has the `name` yield_stress and the `unit` ksi.

    `locate` says where a cell is. `above` has any wider headings over the header. `known` says
    that the reader expected the name, and `merged` has the cells that share a merged one's value.
    """

    header: str
    name: str
    stated_unit: str | None
    cells: Sequence[Cell]
    locate: Callable[[int], str]
    above: tuple[str, ...] = ()
    known: bool = False
    merged: frozenset[int] = frozenset()

    @cached_property
    def unit(self) -> str | None:
        """That of the header, or else that which follows the numbers in the cells."""
        if self.stated_unit or not (written := self._parsed[1]):
            return self.stated_unit
        first = next(iter(written.values()))
        return first if is_unit(first) and self.is_numeric else None

    @property
    def readings(self) -> Array:
        """For each decimal mark, the lower and the upper end of each cell. NaN is no reading."""
        return self._parsed[0]

    @cached_property
    def empty(self) -> Array:
        """Which cells hold nothing, or a dash."""
        empty = self._unread()
        empty[empty] = [is_nothing(self.cells[at]) for at in np.flatnonzero(empty).tolist()]
        return empty

    @property
    def is_numeric(self) -> bool:
        """Whether it has numbers or classes, and no text."""
        unread = self._unread()
        return not unread.all() and bool((unread == self.empty).all())

    @property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.cells))

    @property
    def has_classes(self) -> bool:
        return bool((abs(self.readings[:, 0] - self.readings[:, 1]) > 0).any())

    @property
    def is_named(self) -> bool:
        return not re.fullmatch(r"column_\d+", self.name)

    @property
    def numbers_the_rows(self) -> bool:
        values = self.readings[0, 0]
        return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some cell can only be read with."""
        point, comma = ~np.isnan(self.readings[:, 0])
        shown = (point & ~comma).any(), (comma & ~point).any()
        return {mark for mark, seen in zip(MARKS, shown, strict=True) if seen}

    def place(self, at: int) -> str:
        """Where a cell is and what it holds, to open a message."""
        cell = self.cells[at]
        held = "empty" if cell == "" else show(cell) if isinstance(cell, str) else as_text(cell)
        return f"{self.locate(at)} is {held}"

    def require(self, holds: Array, reason: str) -> None:
        for at in np.flatnonzero(~holds)[:1]:
            raise InputError(f"{self.place(at)}, but {reason}.")

    def require_saved(self) -> None:
        if Unsaved in (kinds := list(map(type, self.cells))):
            raise InputError(
                f"{self.place(kinds.index(Unsaved))}, a formula with no saved value. Open the "
                "workbook in a spreadsheet program and save it."
            )

    def require_numbers(self, may_be_empty: bool) -> None:
        """Every cell is a number or a class, in the column's one unit."""
        self.require_saved()
        unread = self._unread()
        for at in np.flatnonzero(unread & ~(self.empty & may_be_empty))[:1]:
            hint = date_hint(as_text(self.cells[at]))
            raise InputError(f"{self.place(at)}, but it must be a number.{hint}")
        huge = np.isfinite(self.readings) & (abs(self.readings) > 1e100)
        self.require(huge.sum(axis=(0, 1)) == 0, "that is beyond 1e100")
        written = self._parsed[1]
        for at in (at for at, unit in written.items() if unit != self.unit):
            needed = f"in {self.unit}, as the column is" if self.unit else "a number"
            raise InputError(f"{self.place(at)}, but it must be {needed}.")
        if written and not self.stated_unit:
            bare: Array = (abs(self.readings) > 0).sum(axis=(0, 1)) > 0
            bare[list(written)] = False
            self.require(~bare, f"other cells are in {self.unit}. Give the unit in all or in none")

    def take(self, positions: Sequence[int]) -> "Column":
        return replace(
            self,
            cells=[self.cells[at] for at in positions],
            locate=lambda at: self.locate(positions[at]),
            merged=frozenset(new for new, at in enumerate(positions) if at in self.merged),
        )

    def filled_down(self) -> "Column":
        """A value that is written once for each block of rows holds for the whole block."""
        written = np.array([cell != "" for cell in self.cells])
        if 2 * written.sum() > len(written) + 1 or written[:2].tolist() != [True, False]:
            return self
        return self.take(np.maximum.accumulate(np.arange(len(written)) * written).tolist())

    def _unread(self) -> Array:
        return np.isnan(np.fmin(*self.readings[:, 0]))

    @cached_property
    def _parsed(self) -> tuple[Array, dict[int, str]]:
        """The readings, and the unit of each cell that has one."""
        simple = _SIMPLE.fullmatch
        others = [at for at, c in enumerate(self.cells) if not (isinstance(c, str) and simple(c))]
        texts = list(self.cells)
        for at in others:
            texts[at] = "0"
        values = np.repeat(_simple_readings(texts)[:, None], 2, axis=1)
        read = {cell: _readings(cell) for cell in {self.cells[at] for at in others}}
        found = [read[self.cells[at]] for at in others]
        values[..., others] = np.reshape([ends for ends, _ in found], (-1, 2, 2)).transpose(1, 2, 0)
        return values, {at: unit for at, (_, unit) in zip(others, found, strict=True) if unit}


def date_hint(text: str) -> str:
    """A sentence to follow a message, if the text is a date."""
    hint = " A spreadsheet may have turned a number or a class into this date. Format it as text."
    return hint if _DATE.fullmatch(text) else ""


def _simple_readings(texts: Sequence[Cell]) -> Array:
    """What `readings` gives for cells with at most one mark, but for all of them at once."""
    cells = np.array(texts, "S")
    point, comma = (np.strings.find(cells, mark.encode()) for mark in MARKS)
    values = (np.strings.replace(cells, b",", b".") if (comma > 0).any() else cells).astype(float)
    grouped = np.strings.str_len(cells) - np.maximum(point, comma) == 4
    grouped &= (abs(values) >= 1) & (abs(values) < 1000)
    grouped &= (np.strings.find(cells, b"e") < 0) & (np.strings.find(cells, b"E") < 0)
    thousands = np.where(grouped, np.rint(values * 1000), nan)
    return np.array([np.where(other > 0, thousands, values) for other in (comma, point)])


def _readings(cell: Cell) -> tuple[list[float], str | None]:
    if not isinstance(cell, str):
        return [cell if isfinite(cell) else nan] * 4, None
    if not (found := entry(cell)):
        return [nan] * 4, None
    low = readings(found.low) if found.low else dict.fromkeys(MARKS, -inf)
    high = readings(found.high) if found.high else dict.fromkeys(MARKS, inf)
    ends = [
        end[mark] if mark in low and mark in high else nan for mark in MARKS for end in (low, high)
    ]
    return ends, plain_unit(found.unit) if found.unit else None
