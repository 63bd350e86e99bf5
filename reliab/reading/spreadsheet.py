"""Reading a table with named columns, however a spreadsheet saved it.

Messages name the row and the column. The caller puts the file's name before them.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from math import isfinite
from pathlib import Path
from statistics import median_low

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.cells import DELIMITERS, Cell, Row, Unsaved, text_rows, workbook_rows
from reliab.reading.keys import show
from reliab.reading.numerals import readings
from reliab.reading.text import decode, read_bytes

MAX_BYTES = 10_000_000
MAX_COLUMNS = 1000
_HEAD = 100  # Rows among which the header is sought.
_UNIT = re.compile(r"([^(\[]+)[(\[](.*)[)\]]", re.DOTALL)
_COMMENT = re.compile(r"#(?!\d|N/A$|[A-Z/0]+[!?]$)")  # Not "#1", nor an error such as "#REF!".
_SUMMARY = re.compile(r"(?i)(grand |sub)?(totals?|sum|mean|average):?")
# What a change of the header's case does to a unit is undone. Nobody means megametres.
_CASES = {u.lower(): u for u in ("mm", "cm", "m", "in", "ft", "MPa", "GPa", "kPa", "ksi", "psi")}
_CASES |= {"n": "N", "KN": "kN"}


@dataclass(frozen=True)
class Column:
    """The header `Yield Stress (ksi)` has the `name` yield_stress and the `unit` ksi."""

    header: str
    name: str
    unit: str | None
    cells: Sequence[Cell]


@dataclass(frozen=True)
class Sheet:
    """`rows` are the file's own numbers. `notes` tell the user what was passed over or guessed."""

    columns: Sequence[Column]
    rows: Sequence[int]
    header_row: int
    notes: list[str]
    _comma_separated: bool = False

    def __contains__(self, name: str) -> bool:
        return any(column.name == name for column in self.columns)

    def __getitem__(self, name: str) -> Column:
        found = [column for column in self.columns if column.name == name]
        if len(found) != 1:
            cause = f"{len(found)} columns named" if found else "no column"
            raise InputError(f"the header in row {self.header_row} has {cause} {name}.")
        return found[0]

    def take(self, positions: Sequence[int]) -> "Sheet":
        """Some of the rows, counted from 0."""
        columns = [replace(c, cells=[c.cells[at] for at in positions]) for c in self.columns]
        return replace(self, columns=columns, rows=[self.rows[at] for at in positions])

    def place(self, name: str, position: int) -> str:
        """Where a cell is and what it holds, to open a message."""
        cell = self[name].cells[position]
        held = "empty" if cell == "" else show(cell) if isinstance(cell, str) else _text(cell)
        return f"row {self.rows[position]}, column {self[name].header} is {held}"

    def text(self, name: str) -> list[str]:
        return [_text(cell) for cell in self._cells(name)]

    def numbers(self, names: Iterable[str], blank: float | None = None) -> dict[str, Array]:
        """Columns of finite numbers. An empty cell is an error, unless `blank` stands for it.

        Ask for them together: the decimal mark that some cells show settles cells such as 1,234.
        """
        read = {name: [_readings(cell) for cell in self._cells(name)] for name in names}
        shown = {mark for cells in read.values() for c in cells if len(c) == 1 for mark in c}
        return {name: self._numbers(name, cells, shown, blank) for name, cells in read.items()}

    def _cells(self, name: str) -> Sequence[Cell]:
        for at, cell in enumerate(cells := self[name].cells):
            if isinstance(cell, Unsaved):
                raise InputError(
                    f"{self.place(name, at)}, a formula with no saved value. Open the workbook "
                    "in a spreadsheet program and save it."
                )
        return cells

    def _numbers(
        self, name: str, cells: list[dict[str, float]], shown: set[str], blank: float | None
    ) -> Array:
        values, grouped, source = np.empty(len(cells)), [], self[name].cells
        for at, found in enumerate(cells):
            if not found:
                if blank is None or source[at] != "":
                    raise InputError(f"{self.place(name, at)}, but it must be a number.")
                values[at] = blank
            elif len(set(found.values())) == 1:
                values[at] = next(iter(found.values()))
            else:
                plain = self._comma_separated and "." in str(source[at]) and not shown
                if len(shown) != 1 and not plain:
                    raise InputError(
                        f"{self.place(name, at)}, which could be {found['.']:g} or {found[',']:g}. "
                        "Use one decimal mark and no thousands separators. If it is a decimal, "
                        "add a zero at its end."
                    )
                values[at] = found[mark := "." if plain else min(shown)]
                if mark not in str(source[at]):
                    grouped.append(at)
        if grouped:
            self.notes.append(
                f"{self.place(name, grouped[0])}, which was read as {values[grouped[0]]:g} "
                "because other cells show the decimal mark."
            )
        return values


def read_sheet(source: Path | bytes, expected: Collection[str] = ()) -> Sheet:
    """A CSV or xlsx table. Its header is the row that holds most of the `expected` names.

    Without any of them, it is the first row that is as wide as the table.
    """
    data = read_bytes(source, MAX_BYTES) if isinstance(source, Path) else source
    if len(data) > MAX_BYTES:
        raise InputError(f"is larger than the limit of {MAX_BYTES:,} bytes.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("is an old .xls workbook, or has a password. Save it as xlsx or CSV.")
    notes: list[str] = []
    if not data.startswith(b"PK\x03\x04"):
        rows, delimiter = _delimited(decode(data, notes), expected)
        return _sheet(rows, expected, delimiter, notes)
    sheets = {title: rows for title, rows in workbook_rows(data).items() if rows}
    best = max(sheets, key=lambda title: _header(sheets[title], expected)[0], default="")
    if others := [show(title) for title in sheets if title != best]:
        notes.append(f"the worksheet {show(best)} was read, and not {listing(others)}.")
    return _sheet(sheets.get(best, []), expected, "", notes)


def listing(items: Sequence[object], limit: int = 12) -> str:
    """The first few of a list, and a count of the rest."""
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(str, items[:limit])) + rest


def _delimited(text: str, expected: Collection[str]) -> tuple[list[Row], str]:
    if "\0" in text:
        raise InputError("is neither text nor an xlsx workbook.")

    def fit(delimiter: str) -> tuple[int, bool, bool]:
        head = list(islice(text_rows(text, delimiter, strict=False), _HEAD))
        matches, start = _header(head, expected)
        split = [len(row.cells) > 1 for row in head[start:]]
        plain = not any(map(_is_comment, head[start : start + 1]))
        return matches, plain, any(split[:1]) and 2 * sum(split) > len(split)

    if stated := re.match(r'(?i)"?sep=([^\w"\n])[^\w\n]*(?=\n)', text):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = max(DELIMITERS, key=fit)
    return list(text_rows(text, delimiter)), delimiter


def _header(rows: list[Row], expected: Collection[str]) -> tuple[int, int]:
    """How many expected names the header has, and its position."""
    if not (head := rows[:_HEAD]):
        return 0, 0
    usual = median_low([_width(row) for row in head if not _is_comment(row)] or [0])

    def merit(at: int) -> tuple[int, bool, bool]:
        cells = head[at].cells[:MAX_COLUMNS]
        matches = len({_label(_text(cell))[0] for cell in cells}.intersection(expected))
        return matches, not _is_comment(head[at]), bool(matches) or _width(head[at]) >= usual

    best = max(range(len(head)), key=merit)
    return merit(best)[0], best


def _sheet(rows: list[Row], expected: Collection[str], delimiter: str, notes: list[str]) -> Sheet:
    if not rows:
        raise InputError("is empty.")
    start = _header(rows, expected)[1]
    header, body = rows[start], [row for row in rows[start + 1 :] if not _is_comment(row)]
    if titles := [row.number for row in rows[:start] if not _is_comment(row)]:
        notes.append(f"rows above the header were passed over: {listing(titles)}.")
    if comments := [row.number for row in rows[start + 1 :] if _is_comment(row)]:
        notes.append(f"rows that start with # were passed over: {listing(comments)}.")
    if totals := [row.number for row in body[-5:] if _SUMMARY.fullmatch(str(row.cells[0]))]:
        notes.append(f"rows of totals or means were passed over: {listing(totals)}.")
        body = [row for row in body if row.number not in totals]
    if not body:
        raise InputError(f"has no rows below its header in row {header.number}.")
    if delimiter:
        _check_alignment(header, body, delimiter, notes)
    if (width := max(map(_width, [header, *body]))) > MAX_COLUMNS:
        raise InputError(f"has more than the limit of {MAX_COLUMNS:,} columns.")
    if width * len(body) > MAX_BYTES:
        raise InputError(f"spans more than the limit of {MAX_BYTES:,} cells.")
    columns = []
    for at in range(width):
        top, *cells = (row.cells[at] if at < len(row.cells) else "" for row in [header, *body])
        if top != "" or any(cell != "" for cell in cells):
            title = " ".join(_text(top).split()) or f"column {at + 1}"
            columns.append(Column(title, *_label(title), cells))
    numbers = [row.number for row in body]
    return Sheet(columns, numbers, header.number, notes, delimiter == "," or width == 1)


def _check_alignment(header: Row, body: list[Row], delimiter: str, notes: list[str]) -> None:
    """A stray delimiter moves cells to the wrong column, and stray quotes swallow rows."""
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    for row in body:
        if _width(row) > len(header.cells) or len(row.cells) > max(usual, len(header.cells)):
            raise InputError(
                f"row {row.number} has {len(row.cells)} cells, but the header in row "
                f"{header.number} has {len(header.cells)}. A cell that holds {show(delimiter)} "
                "must be in quotes."
            )
        for text in map(str, row.cells):
            if "\n" in text and text.count(delimiter) >= max(_width(header) - 1, 1):
                notes.append(f"row {row.number} has a quote that seems to take in later rows.")
    if short := [row.number for row in body if len(row.cells) < min(usual, _width(header))]:
        notes.append(f"rows with too few cells were taken to lack their last: {listing(short)}.")


def _label(header: str) -> tuple[str, str | None]:
    parts = _UNIT.fullmatch(header := unicodedata.normalize("NFKC", header))
    name, unit = (parts[1], parts[2].strip()) if parts else (header, "")
    name = re.sub("['’]", "", name.casefold())
    unit = re.sub("[A-Za-z]+", lambda w: _CASES.get(w[0]) or _CASES.get(w[0].lower(), w[0]), unit)
    if not readings(name):
        name = re.sub(r"[\W_]+", "_", name).strip("_")
    return name or header, unit if unit.strip("-–") else None


def _readings(cell: Cell) -> dict[str, float]:
    if isinstance(cell, str):
        return readings(cell)
    return dict.fromkeys(".,", cell) if isfinite(cell) else {}


def _text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _width(row: Row) -> int:
    return max(at for at, cell in enumerate(row.cells, 1) if cell != "")


def _is_comment(row: Row) -> bool:
    return bool(_COMMENT.match(str(row.cells[0])))
