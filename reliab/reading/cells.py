"""The cells of a CSV file or an xlsx workbook, before any of them is taken for a header."""

import csv
import re
import warnings
import zlib
from collections.abc import Iterator
from contextlib import closing
from io import BytesIO, StringIO
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from reliab.errors import InputError, needing

MAX_CELLS = 1_000_000
MAX_UNPACKED = 50_000_000
DELIMITERS = "\t;,|"
_TOO_MANY = f"has more than the limit of {MAX_CELLS:,} cells, empty ones included."
# openpyxl has no error of its own. XML faults are SyntaxError, and refused entities ValueError.
_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, SyntaxError, ValueError)


class Unsaved(str):
    """A formula whose value the workbook does not hold."""


Cell = str | float


class Row(NamedTuple):
    number: int
    cells: list[Cell]


def text_rows(text: str, delimiter: str, strict: bool = True) -> Iterator[Row]:
    """The rows that are not empty, each numbered by the line on which it starts."""
    if text.count(delimiter) + text.count("\n") > MAX_CELLS:
        raise InputError(_TOO_MANY)
    text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|$)', '"', text)
    reader = csv.reader(StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for cells in reader:
            if any(cleaned := [_clean(cell) for cell in cells]):
                yield Row(line, [*cleaned])
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"row {line} cannot be read ({error}). Check its quotes.") from None


def workbook_rows(data: bytes) -> dict[str, list[Row]]:
    """The rows that are not empty, for each worksheet."""
    with needing("excel", "Reading a workbook"):
        import defusedxml  # noqa: F401  With it, openpyxl refuses entities that expand.
        from openpyxl import load_workbook
    try:
        with ZipFile(BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED:,} bytes.")
        with (
            warnings.catch_warnings(action="ignore"),  # Of styles and extensions.
            closing(load_workbook(BytesIO(data), read_only=True, data_only=True)) as values,
            closing(load_workbook(BytesIO(data), read_only=True)) as formulas,
        ):
            return _worksheets(values, formulas)
    except InputError:
        raise
    except (*_DAMAGE, LookupError, TypeError, AttributeError, OverflowError):
        raise InputError("is not an xlsx workbook, or is damaged. Save it again.") from None


def _worksheets(values: Any, formulas: Any) -> dict[str, list[Row]]:
    sheets, count = dict[str, list[Row]](), 0
    for saved, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        saved.reset_dimensions()  # Some programs state too few rows.
        typed.reset_dimensions()
        rows = sheets[saved.title] = []
        for number, pair in enumerate(zip(saved.rows, typed.rows, strict=True), 1):
            if (count := count + max(len(pair[0]), 1)) > MAX_CELLS:
                raise InputError(_TOO_MANY)
            cells = list(map(_cell, *pair))
            if any(cell != "" for cell in cells):
                rows.append(Row(number, cells))
    return sheets


def _cell(saved: Any, typed: Any) -> Cell:
    if saved.value is None:
        unsaved = typed.data_type == "f" and saved.data_type != "str"  # Else it gave "".
        return Unsaved(getattr(typed.value, "text", typed.value) or "=") if unsaved else ""
    return float(saved.value) if type(saved.value) in (int, float) else _clean(str(saved.value))


def _clean(text: str) -> str:
    return re.sub("[\u200b\u200e\u200f\ufeff]", "", text).strip()
