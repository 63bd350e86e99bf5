"""Finding a table's header, which may take several rows, and the title of each column."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import median_low

from reliab.errors import InputError
from reliab.reading.tables.cells import Row, as_text, is_nothing, is_number
from reliab.reading.tables.labels import corner, is_known, is_unit, label, plain_unit

MAX_COLUMNS = 1000
HEAD = 100  # Rows among which the header is sought.
_MOST_ROWS = 4
_CANDIDATES = 6
_SAMPLE = 20  # Rows that show which columns hold numbers.


@dataclass(frozen=True)
class Title:
    """`above` has the wider headings over a column, and `units` each unit that its cells state."""

    text: str = ""
    name: str = ""
    units: tuple[str, ...] = ()
    above: tuple[str, ...] = ()


@dataclass(frozen=True)
class Header:
    """It takes the rows from position `first` up to `end`, and most of its names are in `main`."""

    first: int
    main: int
    end: int
    titles: list[Title]
    numeric: list[int]
    notes: list[str]


def likely_row(rows: Sequence[Row], expected: Container[str]) -> tuple[int, int]:
    """The most expected names in one row, and its position. Else the first row of full width."""
    if not (head := rows[:HEAD]):
        return 0, 0
    usual = median_low([row.width for row in head if not row.is_comment] or [0])

    def merit(at: int) -> tuple[int, bool, bool]:
        matches = _matches(head[at], expected)
        return matches, not head[at].is_comment, bool(matches) or head[at].width >= usual

    best = max(range(len(head)), key=merit)
    return merit(best)[0], best


def find_header(rows: Sequence[Row], expected: Container[str]) -> Header:
    """Of the rows with expected names, that which gives one to the most columns of the data."""
    matches = [_matches(row, expected) for row in rows[:HEAD]]
    named = sorted((at for at, n in enumerate(matches) if n), key=lambda at: -matches[at])
    numbered = (at for at in range(len(matches)) if len(_numbers(rows[at])) > 1)
    likely = likely_row(rows, expected)[1]
    named = [at for at in named if not rows[at].is_comment]
    headers = {
        at: _header_at(rows, at, expected)
        for at in {*named[:_CANDIDATES], next(numbered, likely), likely}
    }
    merits = {at: _merit(rows, header, expected) for at, header in headers.items()}
    best = max(headers, key=lambda at: (merits[at], -headers[at].end, at))
    for at in sorted(set(headers).intersection(named)):
        one, other = sorted([headers[at], headers[best]], key=lambda header: header.end)
        if merits[at] >= (True, 2) and other.main > one.end:
            raise InputError(
                f"has a header in row {rows[one.main].number} and another in row "
                f"{rows[other.main].number}. Keep one table in a file."
            )
    return headers[best if merits[best][1] else likely]


def is_on_its_side(rows: Sequence[Row], expected: Container[str]) -> bool:
    """Whether the names run down the first column, each with its numbers beside it."""
    head = [row for row in rows[:HEAD] if not row.is_comment]
    counts = [sum(map(is_number, row.cells[:MAX_COLUMNS])) for row in head]
    firsts = [
        as_text(next(cell for cell in row.cells if cell != ""))
        for row, count in zip(head, counts, strict=True)
        if 2 * count > max(counts)
    ]
    found = sum(name in expected for name in {label(text, expected).name for text in firsts})
    return found > max(1, likely_row(rows, expected)[0]) and not any(map(is_number, firsts))


def _texts(row: Row) -> list[str]:
    return [" ".join(as_text(cell).split()) for cell in row.cells[:MAX_COLUMNS]]


def _numbers(row: Row) -> list[int]:
    return [at for at, cell in enumerate(row.cells[:MAX_COLUMNS]) if is_number(cell)]


def _matches(row: Row, expected: Container[str]) -> int:
    texts = (text for text in set(_texts(row)) if not is_number(text) and text != "%")
    return len({label(text, expected).name for text in texts if is_known(text, expected)})


def _merit(rows: Sequence[Row], header: Header, expected: Container[str]) -> tuple[bool, int]:
    """Whether numbers follow it, and how many columns it names. A grid's labels count as one."""
    titles = header.titles
    count = len({t.name for t in titles if t.name in expected or is_known(t.text, expected)})
    labels = [is_number(titles[at].text) for at in header.numeric]
    count += any(labels) and not labels[0]
    below = (row for row in rows[header.end : header.end + HEAD] if not row.is_comment)
    return bool(count and _numbers(next(below, Row(0, [])))), count


def _header_at(rows: Sequence[Row], main: int, expected: Container[str]) -> Header:
    below = [row for row in rows[main + 1 : main + HEAD] if not row.is_comment]
    sample = [row for row in below[: 2 * _SAMPLE] if _numbers(row)][:_SAMPLE]
    width = min(max(len(row.cells) for row in [rows[main], *below]), MAX_COLUMNS)
    held = [[row.cell(at) for row in sample if not is_nothing(row.cell(at))] for at in range(width)]
    numeric = [
        at for at, cells in enumerate(held) if 0 < len(cells) <= 2 * sum(map(is_number, cells))
    ]

    def padded(row: Row) -> list[str]:
        return (_texts(row) + [""] * width)[:width]

    titles = [_title(text, expected) for text in padded(rows[main])]
    first, notes = main, list[str]()
    while first > max(main - 2, 0) and not rows[first - 1].is_comment:
        upper = padded(rows[first - 1])
        titles, understood = _under(upper, titles, expected)
        if sum(map(bool, upper)) > 1 or not upper[0]:  # Not a title of the whole table.
            titles = [_with_unit_of_group(title, expected, notes) for title in titles]
        if not understood:
            break
        first -= 1
    end = main + 1
    while end < min(main + _MOST_ROWS, len(rows)) and numeric and not rows[end].is_comment:
        if not _continues(titles, lower := padded(rows[end]), numeric, expected):
            break
        titles, end = _over(titles, lower, numeric, expected), end + 1
    return Header(first, main, end, titles, numeric, notes)


def _title(text: str, expected: Container[str]) -> Title:
    name, unit = label(text, expected)
    return Title(text, name, (unit,) if unit and not corner(text, expected) else ())


def _spans(titles: Sequence[Title]) -> list[Title]:
    """A heading reaches over the empty cells to its right, as a merged cell does."""
    spans = list(titles[:1])
    for title in titles[1:]:
        spans.append(title if title.text else spans[-1])
    return spans


def _joined(top: Title, low: Title, expected: Container[str]) -> Title | None:
    """A name that is written over two rows."""
    for name in (f"{top.name}_{low.name}", f"{low.name}_{top.name}"):
        if top.text and low.text and name in expected:
            return Title(f"{top.text} {low.text}", name, top.units + low.units, top.above)
    return None


def _are_bounds(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether two rows hold the lower and the upper ends of classes that adjoin."""
    pairs = [pair for pair in zip(upper, lower, strict=True) if all(map(is_number, pair))]
    return len(pairs) > 1 and all(a[1] == b[0] != a[0] for a, b in pairwise(pairs))


def _stacked(top: Title, span: Title, low: Title, bounds: bool, expected: Container[str]) -> Title:
    if bounds and (is_number(top.text) or is_number(low.text)):
        text = f"{top.text} to {low.text or 'inf'}" if top.text else f"<{low.text}"
        return replace(_title(text, expected), above=top.above)
    if not low.text:
        return replace(top, units=top.units + low.units)
    above = (*(top.above or span.above), *filter(None, [span.text]), *low.above)
    return _joined(span, low, expected) or replace(low, above=above)


def _with_unit(title: Title, text: str) -> Title:
    return replace(title, units=(*title.units, *filter(None, [plain_unit(text)])))


def _under(
    upper: list[str], titles: list[Title], expected: Container[str]
) -> tuple[list[Title], bool]:
    """The titles with what the row above them adds, and whether all of that row had a meaning."""
    filled = [text for text in upper if text]
    if len(filled) > 1 and all(is_nothing(text) or is_unit(text) for text in filled):
        return list(map(_with_unit, titles, upper)), True
    tops = [_title(text, expected) for text in upper]
    bounds = _are_bounds(upper, [title.text for title in titles])
    stacked, understood = [], True
    for top, span, low in zip(tops, _spans(tops), titles, strict=True):
        known = is_known(top.text, expected)
        new = _stacked(top, span, low, bounds, expected) if low.text or known or filled[1:] else low
        understood &= known or not top.text or new.text != low.text
        stacked.append(new)
    return stacked, understood


def _with_unit_of_group(title: Title, expected: Container[str], notes: list[str]) -> Title:
    """Under "Dimensions (in)", a thickness is in inches."""
    if title.units or title.name not in expected or not title.above:
        return title
    group = label(title.above[-1], expected)
    if not (group.unit and is_unit(group.unit)) or is_known(title.above[-1], expected):
        return title
    notes.append(f"column {title.text} was taken to be in {group.unit}, as the row above it says.")
    return _with_unit(title, group.unit)


def _continues(
    titles: list[Title], lower: list[str], numeric: list[int], expected: Container[str]
) -> bool:
    """Whether the next row is part of the header: units, more names, or the labels of a grid."""
    texts = [title.text for title in titles]
    if is_number(key := lower[numeric[0]]):
        return False
    numbers = [at for at, text in enumerate(lower) if is_number(text)]
    if any(lower[at] != "1" for at in numbers):  # That can be the unit of a ratio.
        holes = sum(not texts[at] or (at > 0 and texts[at] == texts[at - 1]) for at in numbers)
        labels = not key or is_known(key, expected) or is_unit(key)
        return _are_bounds(texts, lower) or (labels and holes >= max(len(numbers) - 1, 1))
    lows = [_title(text, expected) for text in lower]
    return (
        any(_joined(span, low, expected) for span, low in zip(_spans(titles), lows, strict=True))
        or any(is_known(text, expected) for text in lower[: numeric[-1] + 1])
        or any(is_unit(lower[at]) for at in numeric)
    )


def _over(
    titles: list[Title], lower: list[str], numeric: list[int], expected: Container[str]
) -> list[Title]:
    """The titles with what the row below them adds."""
    bounds = _are_bounds([title.text for title in titles], lower)
    labels = any(is_number(text) and text != "1" for text in lower)
    stacked = []
    for at, (top, span, text) in enumerate(zip(titles, _spans(titles), lower, strict=True)):
        low = _title(text, expected)
        named = low.name in expected and top.name not in expected
        if (labels and is_number(text)) or _joined(span, low, expected):
            new = _stacked(top, span, low, bounds, expected)
        elif text and not named and (not plain_unit(text) or is_unit(text)):
            new = _with_unit(top, text)
        elif at in numeric or not top.text or is_known(text, expected):
            new = _stacked(top, span, low, bounds, expected)
        else:
            new = top
        stacked.append(new)
    return stacked
