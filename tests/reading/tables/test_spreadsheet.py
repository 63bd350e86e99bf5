import csv
import re
import sys
from contextlib import suppress
from io import BytesIO, StringIO
from time import process_time
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from reliab import InputError
from reliab.reading.tables.spreadsheet import read_sheet
from tests.reading.tables.writing import as_csv, as_workbook

NAMES = ["depth", "yield_stress"]


def by_name(sheet, names, blank=None):
    columns = {name: sheet[name] for name in names}
    return {name: sheet.values(each, blank, columns.values()) for name, each in columns.items()}


def numbers(source):
    sheet = read_sheet(source.encode() if isinstance(source, str) else source, NAMES)
    return [column.tolist() for column in by_name(sheet, NAMES).values()]


def workbook(*sheets):
    book, file = Workbook(), BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def rewritten(data, old, new):
    with ZipFile(BytesIO(data)) as source, ZipFile(file := BytesIO(), "w", ZIP_DEFLATED) as target:
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return file.getvalue()


@settings(max_examples=200)
@given(
    rows=st.lists(
        st.tuples(st.text('aé ,;"\n', max_size=5), *[st.integers(-(10**9), 10**9)] * 2),
        min_size=1,
        max_size=5,
    ),
    delimiter=st.sampled_from(",;\t|"),
    marks=st.sampled_from([".", ",", ".,", ",.", ",\xa0", ".'"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    above=st.sampled_from(["", "Tests, 1995; series 2\n\n", "# depth, yield stress\n", "sep={}\n"]),
    case=st.sampled_from([str.upper, str.lower, str.title]),
    spare=st.integers(0, 2),
)
def test_a_table_reads_the_same_however_it_is_saved(
    rows, delimiter, marks, encoding, end, above, case, spare
):
    def spelled(hundredths):
        return f"{hundredths / 100:,.2f}".translate({ord("."): marks[0], ord(","): marks[1:]})

    text = StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerow([*map(case, ["id", " depth ", "yield stress"]), *[""] * spare])
    for label, *values in rows:
        writer.writerows([[label, *map(spelled, values), *[""] * spare], [""] * spare])
    data = (above.format(delimiter) + text.getvalue()).replace("\n", end).encode(encoding)
    assert numbers(data) == [[row[at] / 100 for row in rows] for at in (1, 2)]
    assert read_sheet(data, NAMES).text("id") == [row[0].strip() for row in rows]


@settings(max_examples=200)
@given(st.binary(max_size=40) | st.text('1,.;"\n#e-( ', max_size=40).map(str.encode), st.data())
def test_any_bytes_give_a_table_or_a_message(tail, data):
    with suppress(InputError):
        numbers(data.draw(st.sampled_from([b"", b"depth,yield_stress\n", b"PK\x03\x04"])) + tail)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("depth,yield_stress\n1.234,2e2", [[1.234], [200]]),
        ("depth;yield_stress\n1,234;0,5", [[1.234], [0.5]]),
        ("depth;yield_stress\n1.234;0,5", [[1234], [0.5]]),
        ('depth,yield_stress\n"210,000" ,.5', [[210000], [0.5]]),
        ("depth;yield_stress\n−1,5E+03;1 234 567", [[-1500], [1234567]]),
        ("depth;yield_stress\n1.234E+02;2", [[123.4], [2]]),
        ("# depth,yield_stress\n1,2,", [[1], [2]]),
        ("id,depth,yield_stress\na,1,2\nTotal,1,2", [[1], [2]]),
    ],
)
def test_numbers(text, expected):
    assert numbers(text) == expected


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (";\n1.234;2", 'row 2, column depth is "1.234", which could be 1.234 or 1234'),
        (',\n"1,234",2', "could be 1234 or 1.234"),
        (";\n1,234;0,5\n1;0.5", "could be"),
        (",\n1,2\n\n3,n/a", 'row 4, column yield_stress is "n/a", but it must be a number'),
        (",\n1,", "row 2, column yield_stress is empty"),
        (",\n#N/A,1", "must be a number"),
        *((f";\n{cell};1", "must be a number") for cell in ("nan", "1e999", "1_0", "1.2.3", "1 2")),
        (",\n1,5,2", "row 2 has 3 cells"),
        (',\n1,"2\n3,4', "row 2 cannot be read"),
        (",", "no rows below its header"),
    ],
)
def test_faults_name_their_row(body, message):
    with pytest.raises(InputError, match=re.escape(message)):
        numbers(f"depth{body[0]}yield_stress{body[1:]}")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "is empty"),
        (b"depth,Depth (m),yield_stress\n1,2,3", "row 1 has 2 columns named depth"),
        (b"title\ndepth,b\n1,2", "row 2 has no column yield_stress"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04", "damaged"),
        (b"1" * 10_000_001, "larger than the limit"),
        (b"," * 1_000_001, "1,000,000 cells"),
        (workbook([NAMES, [1, "=A2*2"]]), 'row 2, column yield_stress is "=A2*2", a formula'),
        (workbook([NAMES, [1, True]]), "must be a number"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(data, message):
    with pytest.raises(InputError, match=re.escape(message)):
        numbers(data)


def test_units_rows_and_notes():
    text = "Title\nid,Depth [IN],Yield stress （n/Mm²）,n (-)\n\n#1,1,2,3\n# x\n"
    sheet = read_sheet(text.encode(), NAMES)
    assert [column.unit for column in sheet.columns] == [None, "in", "N/mm2", None]
    assert (sheet.header_row, sheet.rows, sheet.text("id")) == (2, [4], ["#1"])
    assert [note[-3:] for note in sheet.notes] == [" 1.", " 5."]


def test_a_table_whose_names_are_not_known():
    sheet = read_sheet(b"Sea states\n;3,5;4,5\n0,5;10;20\n1,5;30;40\n")
    columns = by_name(sheet, [column.name for column in sheet.columns])
    assert {name: column.tolist() for name, column in columns.items()} == {
        "column_1": [0.5, 1.5],
        "3,5": [10, 30],
        "4,5": [20, 40],
    }


def test_workbook_with_a_cover_sheet_and_a_saved_formula():
    data = workbook([["Cover"]], [["Title"], [], [None, *NAMES], [None, 1.234, "=B4*2"]])
    data = rewritten(data, rb"<v ?/>|<v></v>", b"<v>2.468</v>")
    assert numbers(data) == [[1.234], [2.468]]
    assert read_sheet(data, NAMES).rows == [4]
    assert 'and not "Sheet1"' in read_sheet(data, NAMES).notes[0]


def test_workbook_that_unpacks_too_far(monkeypatch):
    monkeypatch.setattr("reliab.reading.tables.cells.MAX_UNPACKED", 100_000)
    with pytest.raises(InputError, match="unpacks to more"):
        numbers(rewritten(workbook([NAMES]), b"<sheetData>", b"<sheetData>" + b" " * 100_000))


def test_missing_extra(monkeypatch):
    data = workbook([NAMES])
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"\[excel\]"):
        numbers(data)


def test_columns_of_text_beside_numbers_with_a_units_row_and_merged_cells():
    table = (
        "Member,Steel,Depth,Yield stress,Use / ,,m,[ksi],% / 1A,S355,0.4,50,80 / 2A,,0.5,,90 / "
        "Max,S235,-,34,5 /  / Checked by the yard"
    )
    sheet = read_sheet(as_workbook(table, ["B3:B4", "D3:D4"]), NAMES)
    assert [column.unit for column in sheet.columns] == [None, None, "m", "ksi", "%"]
    assert sheet.text("member") == ["1A", "2A", "Max"]
    assert sheet.text("steel") == ["S355", "S355", "S235"]
    read = by_name(sheet, NAMES, blank=0)
    assert [read[name].tolist() for name in NAMES] == [[0.4, 0.5, 0], [50, 50, 34]]
    assert sheet.notes == ["rows of notes were passed over: 7."]


def test_a_last_row_that_lacks_its_numbers_is_no_note():
    with pytest.raises(InputError, match="row 3, column depth is empty"):
        numbers(as_csv("id,depth,yield_stress / a,1,2 / b,,"))


def test_a_heading_gives_its_unit_to_the_columns_below_it():
    sheet = read_sheet(
        as_csv(",Sizes (in),,Steel (ksi) / id,gap,depth,yield_stress / a,1,2,3"), NAMES
    )
    assert [sheet[name].unit for name in NAMES] == ["in", "ksi"]


@pytest.mark.parametrize(
    ("style", "unit", "value"), [("0.0%", "%", 12.345), ('0"%"', None, 0.12345)]
)
def test_a_cell_formatted_as_per_cent_is_read_as_it_shows(style, unit, value):
    sheet = read_sheet(as_workbook("depth / 0.12345", formats={"A2": style}), NAMES)
    assert (sheet["depth"].unit, by_name(sheet, ["depth"])["depth"].item()) == (unit, value)


def test_a_merged_area_beyond_the_limit_is_refused():
    data = rewritten(as_workbook("depth / 1 / 2", ["A2:A3"]), b'"A2:A3"', b'"A2:XFD1048576"')
    with pytest.raises(InputError, match="1,000,000 cells"):
        numbers(data)


def test_a_workbook_of_too_many_rows_is_refused():
    with pytest.raises(InputError, match="limit of 2 rows"):
        read_sheet(workbook([NAMES, [1, 2], [3, 4]]), NAMES, max_rows=2)


def test_a_long_table_costs_a_few_times_what_splitting_it_does():
    text = "depth,yield_stress\n" + "".join(f"{n / 1e5:.5f},1.125\n" for n in range(100_000))
    start = process_time()
    expected = [list(map(float, line.split(","))) for line in text.splitlines()[1:]]
    middle = process_time()
    found = numbers(text)
    assert process_time() - middle < 12 * (middle - start)  # Cell by cell, it is 30 times.
    assert found == [list(column) for column in zip(*expected, strict=True)]
