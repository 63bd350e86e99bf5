"""Reading a table with named columns, however a spreadsheet saved it.

Messages name the row and the column. The caller puts the file's name before them.
"""

import gc
import re
from collections import Counter
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.keys import show
from reliab.reading.tables.cells import (
    DELIMITERS,
    MAX_CELLS,
    TOO_LONG,
    Row,
    as_text,
    check_size,
    text_rows,
    workbook_rows,
)
from reliab.reading.tables.columns import MARKS, Column
from reliab.reading.tables.header import (
    HEAD,
    MAX_COLUMNS,
    Header,
    Title,
    find_header,
    is_on_its_side,
    likely_row,
)
from reliab.reading.tables.margins import data_rows
from reliab.reading.text import decode, read_bytes

MAX_BYTES = 10_000_000
_HEAD_CHARACTERS = 200_000  # From which the delimiter is chosen.


@dataclass(frozen=True)
class Sheet:
    """`rows` are the file's own numbers. `notes` tell the user what was passed over or guessed.

    `line` is "row", or "column" if the table lies on its side. Then `rows` are its columns.
    """

    columns: Sequence[Column]
    rows: Sequence[int]
    header_row: int
    notes: list[str]
    line: str = "row"
    _comma_separated: bool = False

    def __contains__(self, name: str) -> bool:
        return any(column.name == name for column in self.columns)

    def __getitem__(self, name: str) -> Column:
        if len(found := self.find([name])) != 1:
            cause = f"{len(found)} columns named" if found else "no column"
            raise InputError(f"{self.heading} has {cause} {name}.")
        return found[0]

    @property
    def heading(self) -> str:
        return f"the header in {self.line} {self.header_row}"

    def find(self, names: Container[str]) -> list[Column]:
        return [column for column in self.columns if column.name in names]

    def lacks(self, wanted: str, advice: str = "") -> InputError:
        """The error for a column that is missing."""
        headers = listing([show(column.header) for column in self.columns])
        return InputError(f"{self.heading} has no column {wanted}. It has {headers}.{advice}")

    def take(self, positions: Sequence[int]) -> "Sheet":
        """Some of the rows, counted from 0."""
        columns = [column.take(positions) for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in positions])

    def place(self, name: str, position: int) -> str:
        """Where a cell is and what it holds, to open a message."""
        return self[name].place(position)

    def text(self, name: str) -> list[str]:
        self[name].require_saved()
        return [as_text(cell) for cell in self[name].cells]

    def values(
        self, column: Column, blank: float | None = None, beside: Collection[Column] = ()
    ) -> Array:
        """Finite numbers in the column's `unit`. An empty cell or a dash is an error, unless
        `blank` stands for it.

        The decimal mark that the expected columns and those `beside` show settles cells like 1,234.
        """
        return self._single(column, self.ends(column, blank, beside))

    def counts(self, column: Column) -> Array:
        """Numbers of events. An empty cell or a dash is none."""
        values = self._single(column, self.ends(column, 0.0, counted=True))
        column.require(values >= 0, "it cannot be negative")
        for at in sorted(column.merged)[:1]:
            raise InputError(f"{column.locate(at)} is merged with another. Give each its count.")
        return values

    def ends(
        self,
        column: Column,
        blank: float | None = None,
        beside: Collection[Column] = (),
        counted: bool = False,
    ) -> Array:
        """The lower and the upper ends of classes. A number is both, and an open end infinite."""
        column.require_numbers(may_be_empty=blank is not None)
        point, comma = column.readings
        values = np.where(np.isnan(point), comma, point)
        if (doubtful := ~np.isnan(point + comma).any(axis=0) & (point != comma).any(axis=0)).any():
            mark = self._decimal_mark(column, doubtful, beside, counted)
            values[:, doubtful] = column.readings[MARKS.index(mark)][:, doubtful]
        values[:, column.empty] = blank
        return values

    def note_unread(self, read: Collection[Column]) -> None:
        """Name the columns of numbers that are not among these."""
        if unread := [show(c.header) for c in self.columns if c not in read and c.has_numbers]:
            self.notes.append(f"columns of numbers were not used: {listing(unread, MAX_COLUMNS)}.")

    def _single(self, column: Column, ends: Array) -> Array:
        column.require((ends[0] == ends[1]) | column.empty, "it must be a number, not a class")
        return ends[0]

    def _decimal_mark(
        self, column: Column, doubtful: Array, beside: Collection[Column], counted: bool
    ) -> str:
        """Columns that are read can settle it. Any other column of numbers can cast doubt."""
        cells = {at: as_text(column.cells[at]) for at in np.flatnonzero(doubtful).tolist()}
        trusted = {column, *beside, *(c for c in self.columns if c.known and c.is_numeric)}
        shown = set().union(*(c.marks for c in trusted))
        if not shown and self._comma_separated and all("." in cell for cell in cells.values()):
            shown = {"."}
        others = (c.marks for c in self.columns if c not in trusted and c.is_numeric)
        mark, first = min(shown, default=""), next(iter(cells))
        grouped = [at for at, cell in cells.items() if mark not in cell]
        if len(shown.union(*others)) > 1:
            cause = "The table has both decimal marks."
        elif not shown:
            cause = "No other cell shows the decimal mark."
        elif not (grouped or column.marks) and self._seems_grouped(column, cells.values(), counted):
            cause = "The column seems to have thousands, with the decimal mark of other columns."
        else:
            for at in grouped[:1]:
                value = column.readings[MARKS.index(mark), :, at].max()
                self.notes.append(
                    f"{column.place(at)}, which was read as {value:g} because other cells show "
                    "the decimal mark."
                )
            return mark
        point, comma = (ends[np.isfinite(ends)].max() for ends in column.readings[..., first])
        raise InputError(
            f"{column.place(first)}, which could be {point:g} or {comma:g}. {cause} Use one "
            "decimal mark and no thousands separators. If it is a decimal, add a zero at its end."
        )

    def _seems_grouped(self, column: Column, cells: Iterable[str], counted: bool) -> bool:
        """Nobody who writes 200 writes twelve as 12.000, and counts seldom have three decimals."""
        point, comma = column.readings[:, 0]
        whole = bool(((point == comma) & (point != 0)).any())
        if counted:
            return whole or not self._comma_separated
        return whole and not self._comma_separated and any(cell[-1] == "0" for cell in cells)


@contextmanager
def _without_collection() -> Iterator[None]:
    """Searching the rows of a long table for cycles takes longer than reading them."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@_without_collection()
def read_sheet(
    source: Path | bytes, expected: Container[str] = (), max_rows: int = MAX_CELLS, room: int = 1
) -> Sheet:
    """A CSV or xlsx table. Its header is where most of the `expected` names are.

    Without any of them, it is the first row that is as wide as the table. `room` multiplies the
    limits on bytes and cells.
    """
    data = read_bytes(source, room * MAX_BYTES) if isinstance(source, Path) else source
    if len(data) > room * MAX_BYTES:
        raise InputError(f"is larger than the limit of {room * MAX_BYTES:,} bytes.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password. Save it as xlsx or CSV.")
    notes: list[str] = []
    if not data.startswith(b"PK\x03\x04"):
        rows, delimiter = _delimited(decode(data, notes), expected, max_rows, room)
        return _sheet(rows, expected, delimiter, notes)
    sheets = {title: rows for title, rows in workbook_rows(data, max_rows, room).items() if rows}

    def merit(title: str) -> int:
        return max(
            likely_row(sheets[title], expected)[0], 2 * is_on_its_side(sheets[title], expected)
        )

    best = max(sheets, key=merit, default="")
    if others := [show(title) for title in sheets if title != best]:
        notes.append(f"the worksheet {show(best)} was read, and not {listing(others)}.")
    return _sheet(sheets.get(best, []), expected, "", notes)


def listing(items: Sequence[object], limit: int = 12) -> str:
    """The first few of a list, and a count of the rest."""
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(str, items[:limit])) + rest


def _delimited(
    text: str, expected: Container[str], max_rows: int, room: int
) -> tuple[list[Row], str]:
    if "\0" in text:
        raise InputError("is neither text nor an xlsx workbook.")

    def fit(delimiter: str) -> tuple[int, bool, bool]:
        head = list(islice(text_rows(text[:_HEAD_CHARACTERS], delimiter, strict=False), HEAD))
        matches, start = likely_row(head, expected)
        split = [len(row.cells) > 1 for row in head[start:]]
        plain = not any(row.is_comment for row in head[start : start + 1])
        return matches * any(split), plain, any(split[:2]) and 2 * sum(split) > len(split)

    if stated := re.match(r'(?i)"?sep=([^\w"\n])[^\w\n]*(?=\n)', text):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = max(DELIMITERS, key=fit)
    check_size(text, DELIMITERS + delimiter, room)
    if len(rows := list(islice(text_rows(text, delimiter), max_rows + 1))) > max_rows:
        raise InputError(TOO_LONG.format(max_rows))
    return rows, delimiter


def _sheet(rows: list[Row], expected: Container[str], delimiter: str, notes: list[str]) -> Sheet:
    if not rows:
        raise InputError("is empty.")
    line = "column" if is_on_its_side(rows, expected) else "row"
    if line == "column":
        rows = _turned(rows, delimiter, notes)
    header = find_header(rows, expected)
    number = rows[header.main].number
    if titles := [row.number for row in rows[: header.first] if not row.is_comment]:
        notes.append(f"{line}s above the header were passed over: {listing(titles)}.")
    body, others = data_rows(rows[header.end :], header.numeric)
    notes += header.notes
    notes += [f"{line}s {kind} were passed over: {listing(at)}." for kind, at in others.items()]
    if not body:
        raise InputError(f"has no rows below its header in row {number}.")
    if delimiter and line == "row":
        _check_alignment(rows[header.first : header.end], body, delimiter, notes)
    numbers = [row.number for row in body]
    columns = _columns(header, body, numbers, line, expected)
    return Sheet(columns, numbers, number, notes, line, delimiter == "," or len(columns) == 1)


def _turned(rows: list[Row], delimiter: str, notes: list[str]) -> list[Row]:
    """The columns as rows, without titles, comments and notes."""
    kept = [row for row in rows if not row.is_comment and sum(c != "" for c in row.cells) > 1]
    if len(kept) > MAX_COLUMNS or len(kept) * max(len(row.cells) for row in kept) > MAX_BYTES:
        raise InputError(f"has its names in a column, and more than {MAX_COLUMNS:,} of them.")
    if others := sorted({row.number for row in rows} - {row.number for row in kept}):
        notes.append(f"rows of titles or notes were passed over: {listing(others)}.")
    if delimiter:
        _check_alignment(kept[:1], kept, delimiter, notes)
    columns = enumerate(zip_longest(*(row.cells for row in kept), fillvalue=""), 1)
    return [Row(at, list(cells)) for at, cells in columns if any(cell != "" for cell in cells)]


def _columns(
    header: Header, body: list[Row], numbers: list[int], line: str, expected: Container[str]
) -> list[Column]:
    cells = [row.cells for row in body]
    if (width := max(map(len, cells))) > MAX_COLUMNS and max(r.width for r in body) > MAX_COLUMNS:
        raise InputError(f"has more than the limit of {MAX_COLUMNS:,} columns.")
    width, held = max(min(width, MAX_COLUMNS), len(header.titles)), sum(map(len, cells))
    if width * len(body) > max(MAX_BYTES, 2 * held):  # A few long rows among many short ones.
        raise InputError(f"spans more than the limit of {MAX_BYTES:,} cells.")
    merged = [(position, row.merged) for position, row in enumerate(body) if row.merged]
    columns = []
    for at in range(width):
        title = header.titles[at] if at < len(header.titles) else Title()
        own = [row[at] if at < len(row) else "" for row in cells]
        shared = {position: covered[at] for position, covered in merged if at in covered}
        for position, cell in shared.items():
            own[position] = cell
        if not title.text and all(cell == "" for cell in own):
            continue
        if len(stated := list(dict.fromkeys(title.units))) > 1:
            raise InputError(f"the header gives column {title.text} in {' and in '.join(stated)}.")
        text = title.text or f"column {at + 1}"
        columns.append(
            Column(
                header=text,
                name=title.name or f"column_{at + 1}",
                stated_unit=stated[0] if stated else None,
                cells=own,
                locate=partial(_locate, line, numbers, text),
                above=title.above,
                known=title.name in expected,
                merged=frozenset(shared),
            )
        )
    return columns


def _locate(line: str, numbers: Sequence[int], header: str, at: int) -> str:
    return f"{line} {numbers[at]}, {'column' if line == 'row' else 'row'} {header}"


def _check_alignment(header: list[Row], body: list[Row], delimiter: str, notes: list[str]) -> None:
    """A stray delimiter moves cells to the wrong column, and stray quotes swallow rows."""
    top, width = max(header, key=lambda row: len(row.cells)), max(row.width for row in header)
    lengths, limit = [len(row.cells) for row in body], len(top.cells)
    usual = Counter(lengths).most_common(1)[0][0]
    for row in (row for row, length in zip(body, lengths, strict=True) if length > limit):
        if row.width > limit or len(row.cells) > usual:
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells, but the header in row "
                f"{top.number} has {limit}. A cell that holds {show(delimiter)} must be in quotes."
            )
    # A row with a line break in a cell is followed by a gap in the numbers, or is the last.
    gaps = np.flatnonzero(np.diff([row.number for row in body], append=0) != 1)
    for row in (body[at] for at in gaps.tolist()):
        texts = map(as_text, row.cells)
        if any("\n" in text and text.count(delimiter) >= max(width - 1, 1) for text in texts):
            notes.append(f"row {row.number} has a quote that seems to take in later rows.")
    least = min(usual, width)
    if short := [row.number for row, length in zip(body, lengths, strict=True) if length < least]:
        notes.append(f"rows with too few cells were taken to lack their last: {listing(short)}.")
