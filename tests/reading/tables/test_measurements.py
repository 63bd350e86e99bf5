import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.errors import InputError
from reliab.reading.tables.measurements import read_measurements


@pytest.mark.parametrize("column", [None, "yield", "Yield (ksi)"])
@pytest.mark.parametrize(
    "text",
    [
        "Yield (ksi)\n57.5\n55\n56.25",
        "Mill report\n\nYield (ksi)\n57.5\n55\n56.25",
        "heat;YIELD [ksi]\nA;57,5\nB;55\nC;56,25\nMean;56,25",
        "Specimen,Values\nheat,yield (ksi)\nA,57.5\nB,55\nC,56.25",
    ],
)
def test_the_column_is_found_with_or_without_its_name(text, column):
    found = read_measurements(text.encode(), column, [])
    assert (found.name, found.unit, found.values.tolist()) == ("yield", "ksi", [57.5, 55, 56.25])


def test_one_quantity_in_two_units_is_told_apart_by_its_whole_header():
    data = b"yield (ksi),yield (MPa)\n50,345\n55,379"
    found = read_measurements(data, "yield (MPa)", [])
    assert (found.column, found.values.tolist()) == ("yield (MPa)", [345, 379])
    with pytest.raises(InputError, match="2 columns named yield"):
        read_measurements(data, "yield", [])


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=20))
def test_numbers_come_back_as_they_were_written(values):
    text = "\n".join(["id,x", *(f"s{at},{value!r}" for at, value in enumerate(values))])
    assert read_measurements(text.encode(), "x", []).values.tolist() == values
