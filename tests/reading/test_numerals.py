from math import nan

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliab.reading.numerals import entry, readings, spell
from reliab.reading.tables.columns import MARKS, Column


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1e-5", ("1e-5", "1e-5", "")),
        ("2,5 × 10⁶", ("2,5e6", "2,5e6", "")),
        ("10^6", ("1e6", "1e6", "")),
        ("１２ %", ("12", "12", "%")),
        ("0,5–1,5 m", ("0,5", "1,5", "m")),
        ("-20--10", ("-20", "-10", "")),
        ("2 m to 4 m", ("2", "4", "m")),
        ("2..4", ("2", "4", "")),
        ("[2,4)", ("2", "4", "")),
        ("2 ≤ Hs < 4", ("2", "4", "")),
        ("8 s and over", ("8", "", "s")),
        ("less than 8", ("", "8", "")),
        *(
            (text, None)
            for text in ("(0,5)", "2 m - 4 ft", "1-2-3", "2024-06-08", "5-", "1.2.3", "")
        ),
    ],
)
def test_numbers_and_classes(text, expected):
    assert entry(text) == expected


@settings(max_examples=100, derandomize=True)
@given(
    st.lists(
        st.from_regex(r"-?[0-9]{1,5}([.,][0-9]{1,4})?([eE]-?[0-9]{1,3})?", fullmatch=True),
        min_size=1,
    )
)
def test_a_whole_column_reads_as_its_cells_do_singly(cells):
    expected = [[readings(cell).get(mark, nan) for cell in cells] for mark in MARKS]
    np.testing.assert_array_equal(Column("", "", None, cells, str).readings[:, 0], expected)


@settings(max_examples=100, derandomize=True)
@given(st.integers(-(10**7), 10**7))
def test_a_spelled_number_has_one_meaning(thousandths):
    assert set(readings(spell(thousandths / 1000)).values()) == {thousandths / 1000}
