"""Whatever the cells of a table, its reader gives numbers or a message."""

from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from reliab import InputError
from reliab.spec.data_files import Files
from reliab.spec.histogram_files import read_histogram_file
from reliab.spec.origin import Origin
from reliab.spec.responses.keys import OperatorTable, ScatterTable
from reliab.spec.responses.operators import from_file
from reliab.spec.responses.scatter import read_scatter

NUMBERS = ["", "-", "0", "1", "2", "7", "9", "1.250", "2,5", "1e308", "-3", "5%", "2-4", "<8", ">9"]
WORDS = ["m", "[-]", "%", "from", "to", "Total", "# x", "Note: x", "n", "(m^999)"]
NAMES = {
    "histogram": [
        "Range",
        "Amplitude",
        "Cycles",
        "Half",
        "Max",
        "Min",
        "Range\\Mean",
        "Cumulative",
    ],
    "scatter": ["Hs", "Tp", "Tz (s)", "Count", "Probability", "Hs\\Tp", "Hs from", "Hs to"],
    "operator": ["omega", "Period", "Heading", "RAO", "Real", "Imag", "90°", "Heading\\omega"],
}


@settings(
    max_examples=150, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(st.sampled_from(sorted(NAMES)), st.integers(2, 4), st.data())
def test_any_table_gives_numbers_or_a_message(tmp_path, kind, width, data):
    def rows(cells, most):
        row = st.lists(st.sampled_from(cells), min_size=width, max_size=width)
        return data.draw(st.lists(row.map(";".join), min_size=most > 1, max_size=most))

    mixed = NAMES[kind] * 3 + WORDS + NUMBERS
    text = "\n".join([*rows(mixed, 2), *rows(NUMBERS + NUMBERS[3:7] * 8, 3), *rows(mixed, 1)])
    (tmp_path / "table").write_text(text, encoding="utf-8")
    files = Files(Origin(tmp_path), [])
    with suppress(InputError):
        if kind == "histogram":
            read_histogram_file(text.encode(), kind, "MPa", 1.0, [])
        elif kind == "scatter":
            read_scatter(ScatterTable(file="table", periods="tp", hs_unit="m"), kind, 1.0, files)
        else:
            units = {"units": "m per m", "frequency_unit": "rad/s", "heading_unit": "deg"}
            from_file(OperatorTable(file="table", **units), kind, files)
