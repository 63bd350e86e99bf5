"""Ways to save the small tables of the tests, which part their rows with " / "."""

import csv
from contextlib import suppress
from io import BytesIO, StringIO

from openpyxl import Workbook


def as_csv(table):
    return table.replace(" / ", "\n").encode()


def as_workbook(table, merged=(), formats=None):
    book, file = Workbook(), BytesIO()
    text = as_csv(table).decode()
    for row in csv.reader(StringIO(text), delimiter=";" if ";" in text else ","):
        book.active.append([_typed(cell) for cell in row])
    for area in merged:
        book.active.merge_cells(area)
    for cell, style in (formats or {}).items():
        book.active[cell].number_format = style
    book.save(file)
    return file.getvalue()


def _typed(cell):
    with suppress(ValueError):
        return float(cell)
    return cell or None
