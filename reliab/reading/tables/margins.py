"""The rows below a header that are not data: comments, totals and closing notes."""

import re
from collections.abc import Sequence
from math import isclose

from reliab.reading.numerals import entry, readings
from reliab.reading.tables.cells import Cell, Row, as_text, is_nothing, is_number

_CLOSING = 5  # Rows at the end, in which a mean is no name of a specimen.
_TOTAL = re.compile(r"(?i)((grand|sub|row|column)[ -]?)?(totals?|sums?|summe|gesamt|σ|∑) ?:?")
_STATISTIC = re.compile(r"(?i)(mean|average|st(an)?d?(ard)?\.? ?dev(iation)?\.?|std\.?|cov) ?:?")
_NO_CLASS = r"(?!.*\b(other|rest|remain|above|over|below|under|than|calm|residu))"
# Where a number belongs, more words can only mean a summary.
SUMMARY = re.compile(
    rf"(?i){_NO_CLASS}({_TOTAL.pattern[4:]}|all|mean|average|avg|cum(ul(ative)?)?|acc(um(ulated)?)?"
    r"|exceed[ae]nce|marginal|per ?cent(age)?|%)(?!\w).*"
)
_REMARK = re.compile(
    rf"(?i)[*†]|(notes?|remarks?|source|date|duration|site|location|project|rev(ision)?|units?"
    rf"|years?|prepared|checked|exported)\b|{_NO_CLASS}(.*[:=]|([^\W\d]+\W+){{2}}[^\W\d]\D*$)"
)


def data_rows(body: list[Row], numeric: Sequence[int]) -> tuple[list[Row], dict[str, list[int]]]:
    """The rows of data, and the numbers of the others by what they are.

    `numeric` has the positions of the columns that hold numbers.
    """
    comments, totals, rules = [], [], []
    for at, row in enumerate(body):
        closing = at >= len(body) - _CLOSING
        if not closing and (type(first := row.cells[0]) is float or str(first)[:1].isdigit()):
            continue
        if row.is_comment:
            comments.append(row.number)
        elif all(map(is_nothing, row.cells)):
            rules.append(row.number)
        elif _is_summary(row, numeric, closing):
            totals.append(row.number)
    if dropped := {*comments, *totals, *rules}:
        body = [row for row in body if row.number not in dropped]
    end, remarks = len(body), []
    while numeric and end > 1 and not _has_key(body[end - 1], numeric[0]):
        end -= 1
    kept, apart = body[:end], False
    for before, row in zip(body[end - 1 :], body[end:], strict=False):
        apart |= row.number > before.number + 1
        summed = bool(totals) and kept[-1].number < totals[-1] < row.number
        if len(kept) == end and not summed and _is_sum(row, kept):
            totals.append(row.number)
        elif _is_remark(row, numeric, apart, summed):
            remarks.append(row.number)
        else:
            kept.append(row)
    kinds = {"that start with #": comments, "of totals or means": totals, "of notes": remarks}
    return kept, {kind: sorted(numbers) for kind, numbers in kinds.items() if numbers}


def _is_summary(row: Row, numeric: Sequence[int], closing: bool) -> bool:
    filled = [(at, cell) for at, cell in enumerate(row.cells) if cell != ""]
    texts = [(at, as_text(cell)) for at, cell in filled if not is_number(cell)]
    for at, text in texts[:1]:
        if at in numeric:  # A row of data may have such a word in place of a later number.
            return at in (filled[0][0], filled[-1][0]) and bool(SUMMARY.fullmatch(text))
        if at == filled[0][0]:
            return bool(_TOTAL.fullmatch(text) or (closing and _STATISTIC.fullmatch(text)))
    return False


def _has_key(row: Row, key: int) -> bool:
    cell = row.merged.get(key, row.cell(key))
    if row.width == 1 and isinstance(cell, str) and (found := entry(cell)):
        return not found.unit  # As in "2019 survey".
    return is_number(cell)


def _is_remark(row: Row, numeric: Sequence[int], apart: bool, summed: bool) -> bool:
    at, first = next((at, as_text(cell)) for at, cell in enumerate(row.cells) if cell != "")
    worded = bool(_REMARK.match(first)) and not is_number(first)
    if row.width > 1 and any(is_number(row.cell(column)) for column in numeric):
        return summed or (worded and at in numeric)
    return worded or apart or summed or at in numeric


def _is_sum(row: Row, above: Sequence[Row]) -> bool:
    """Whether each of its numbers is the sum of its column, as in totals that have no label."""

    def value(cell: Cell, mark: str) -> float:
        if not isinstance(cell, str):
            return cell
        return readings(found.low).get(mark, 0) if (found := entry(cell)) else 0

    def adds_up(at: int, mark: str) -> bool:
        total = sum(value(each.cell(at), mark) for each in above)
        return isclose(total, value(row.cells[at], mark), rel_tol=1e-3)

    cells = [at for at, cell in enumerate(row.cells) if is_number(cell)]
    return len(above) > 1 and any(
        any(value(row.cells[at], mark) for at in cells) and all(adds_up(at, mark) for at in cells)
        for mark in ".,"
    )
