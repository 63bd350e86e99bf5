"""Writing rows as CSV or xlsx. Text never becomes a formula."""

import csv
import re
from collections.abc import Iterable, Mapping, Sequence
from math import isfinite, isnan
from pathlib import Path
from typing import Any

from reliab.errors import needing

CSV_ENCODING = "utf-8-sig"  # Without the byte order mark, Excel assumes the system's code page.
MAX_XLSX_ROWS = 2**20 - 1  # Below the header.
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
Rows = Iterable[Sequence[object]]


def write_csv(path: Path, rows: Rows) -> None:
    with path.open("w", newline="", encoding=CSV_ENCODING) as file:
        csv.writer(file).writerows(map(_csv_cell, row) for row in rows)


def _csv_cell(value: object) -> object:
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return None if value != value else value


def write_xlsx(path: Path, sheets: Mapping[str, Rows]) -> None:
    """The first row of each sheet is its header. NaN is an empty cell, and infinity is text."""
    with needing("excel", "Writing a workbook"):
        from openpyxl import Workbook
        from openpyxl.cell import WriteOnlyCell

    def cell(sheet: Any, value: object) -> object:
        if isinstance(value, float) and not isfinite(value):
            return None if isnan(value) else str(value)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", value))
        text.data_type = "s"
        return text

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        try:
            for row in rows:
                sheet.append([cell(sheet, value) for value in row])
        finally:
            sheet.close()
    book.save(path)
