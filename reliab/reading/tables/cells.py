"""The cells of a CSV file or an xlsx workbook, before any of them is taken for a header."""

import csv
import re
import warnings
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing
from io import BytesIO, StringIO
from types import MappingProxyType
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from reliab.errors import InputError, needing
from reliab.reading.numerals import entry, spell

MAX_CELLS = 1_000_000
MAX_UNPACKED = 50_000_000
DELIMITERS = "\t;,|"
TOO_LONG = "has more than the limit of {:,} rows."
_TOO_MANY = "has more than the limit of {:,} cells, empty ones included."
# openpyxl has no error of its own. XML faults are SyntaxError, and refused entities ValueError.
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError, ValueError)
_INVISIBLE = re.compile("[\u200b\u200e\u200f\ufeff]")
_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?])")  # Such as "#REF!".
_NOTHING = re.compile(r"[-‐‑‒–—―−]*")
_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


class Unsaved(str):
    """A formula whose value the workbook does not hold."""


Cell = str | float


class Row(NamedTuple):
    """`merged` has the cells that a merged area covers, with what they take from the row above."""

    number: int
    cells: list[Cell]
    merged: Mapping[int, Cell] = MappingProxyType({})

    def cell(self, at: int) -> Cell:
        return self.cells[at] if at < len(self.cells) else ""

    @property
    def width(self) -> int:
        return max((at for at, cell in enumerate(self.cells, 1) if cell != ""), default=0)

    @property
    def is_comment(self) -> bool:
        first = as_text(self.cells[0])
        return first[:1] == "#" and not first[1:2].isdigit() and not _ERROR.fullmatch(first)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_nothing(cell: Cell) -> bool:
    """Whether it is empty, or a dash."""
    return isinstance(cell, str) and bool(_NOTHING.fullmatch(cell))


def is_number(cell: Cell) -> bool:
    """Whether it is meant as a number or a class, even if its formula failed."""
    return isinstance(cell, float | Unsaved) or bool(entry(cell) or _ERROR.fullmatch(cell))


def check_size(text: str, delimiters: str, room: int) -> None:
    if max(map(text.count, delimiters)) + text.count("\n") > room * MAX_CELLS:
        raise InputError(_TOO_MANY.format(room * MAX_CELLS))


def text_rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty, each numbered by the line on which it starts."""
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|$)', '"', _INVISIBLE.sub("", text))
    reader = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            cleaned: list[Cell] = list(map(str.strip, cells))
            if any(cleaned):
                yield Row(line, cleaned)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"row {line} cannot be read ({error}). Check its quotes.") from None


def workbook_rows(data: bytes, max_rows: int, room: int) -> dict[str, list[Row]]:
    """The rows that are not empty, for each worksheet."""
    with needing("excel", "Reading a workbook"):
        import defusedxml  # noqa: F401  With it, openpyxl refuses entities that expand.
        from openpyxl import load_workbook
    try:
        with ZipFile(BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > room * MAX_UNPACKED:
                raise InputError(
                    f"unpacks to more than the limit of {room * MAX_UNPACKED:,} bytes."
                )
        with (
            warnings.catch_warnings(action="ignore"),  # Of styles and extensions.
            closing(load_workbook(BytesIO(data), read_only=True, data_only=True)) as values,
            closing(load_workbook(BytesIO(data), read_only=True)) as formulas,
        ):
            return _worksheets(values, formulas, max_rows, room)
    except InputError:
        raise
    except (*_DAMAGE, LookupError, TypeError, AttributeError, OverflowError):
        raise InputError("is not an xlsx workbook, or is damaged. Save it again.") from None


def _worksheets(values: Any, formulas: Any, max_rows: int, room: int) -> dict[str, list[Row]]:
    from openpyxl.utils import range_boundaries

    sheets, count = dict[str, list[Row]](), 0
    for saved, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        saved.reset_dimensions()  # Some programs state too few rows.
        typed.reset_dimensions()
        with saved._get_source() as source:  # A read-only worksheet does not list merged areas.
            xml = source.read()
        if xml.count(b"</c></row>") > max_rows:
            raise InputError(TOO_LONG.format(max_rows))
        pairs = (
            zip(saved.rows, typed.rows, strict=True)
            if _FORMULA.search(xml)
            else ((row, row) for row in saved.rows)
        )
        rows = {}
        for number, pair in enumerate(pairs, 1):
            if (count := count + max(len(pair[0]), 1)) > room * MAX_CELLS:
                raise InputError(_TOO_MANY.format(room * MAX_CELLS))
            cells = list(map(_cell, *pair))
            if any(cell != "" for cell in cells):
                rows[number] = Row(number, cells)
        for area in _MERGED.findall(xml):
            left, top, right, bottom = range_boundaries(area.decode())
            if (count := count + abs((right - left + 1) * (bottom - top + 1))) > room * MAX_CELLS:
                raise InputError(_TOO_MANY.format(room * MAX_CELLS))
            _merge(rows, range(top, bottom + 1), range(left - 1, right))
        sheets[saved.title] = list(rows.values())
    return sheets


def _merge(rows: dict[int, Row], numbers: range, columns: range) -> None:
    """An area's value holds for each of its rows, but only in its first column."""
    if numbers[0] not in rows or (value := rows[numbers[0]].cell(columns[0])) == "":
        return
    for number in (number for number in numbers if number in rows):
        if not isinstance(merged := rows[number].merged, dict):
            rows[number] = rows[number]._replace(merged=(merged := {}))
        merged.update(dict.fromkeys(columns[1:], ""))
        if number != numbers[0]:
            merged[columns[0]] = value


def _cell(saved: Any, typed: Any) -> Cell:
    if saved.value is None:
        unsaved = typed.data_type == "f" and saved.data_type != "str"  # Else it gave "".
        return Unsaved(getattr(typed.value, "text", typed.value) or "=") if unsaved else ""
    if type(saved.value) not in (int, float):
        return _INVISIBLE.sub("", str(saved.value)).strip()
    # A cell that shows 12% holds 0.12, unless the sign is quoted in its format.
    if "%" in (style := saved.number_format) and "%" in re.sub(r'"[^"]*"|\\.', "", style):
        return f"{spell(100 * saved.value)}%"
    return float(saved.value)
