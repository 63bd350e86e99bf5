"""Every table here is meant to give 1 and 2 kN at 90°, and 3 and 4 at 180°, for 0.5 and 2 rad/s."""

import re

import pytest

from reliab import InputError
from reliab.spec.data_files import Files
from reliab.spec.origin import Origin
from reliab.spec.responses.keys import OperatorTable
from reliab.spec.responses.operators import from_file
from tests.reading.tables.writing import as_csv, as_workbook

LONG = "0.5,90,1 / 2,90,2 / 0.5,180,3 / 2,180,4"
WIDE = "0.5,1,3 / 2,2,4"
UNITS = {"frequency_unit": "rad/s", "heading_unit": "deg"}


@pytest.fixture
def read(tmp_path):
    def read(data, keys):
        (tmp_path / "rao").write_bytes(data)
        files, table = (
            Files(Origin(tmp_path), []),
            OperatorTable(file="rao", units="kN per m", **keys),
        )
        return from_file(table, "operator", files).operator, " ".join(files.notes)

    return read


def beside(*cells):
    return " / ".join(f"{row},{cell}" for row, cell in zip(LONG.split(" / "), cells, strict=True))


FORMS = [
    (f"Frequency,Heading,RAO / rad/s,deg,kN/m / {LONG}", {}, ""),
    (f"Wave,Wave,Shear / frequency,heading,amplitude / [rad/s],[°],[kN/m] / {LONG}", {}, ""),
    (f"ω rad/s,β (deg),|RAO| / {LONG}", {}, ""),
    (f"Angular frequency,Wave direction,Shear RAO / {LONG}", UNITS, ""),
    (f"omega,heading,amplitude,phase / {beside(0, 10, 20, 30)}", UNITS, 'not used: "phase"'),
    (f"omega,heading,amplitude,Period (s) / {beside(12.57, 3.14, 12.57, 3.14)}", UNITS, ""),
    (f"f (rad/s),heading,rao,f (Hz) / {beside(0.0796, 0.318, 0.0796, 0.318)}", UNITS, ""),
    (f"w,dir,abs,re,im / {beside('1,0', '0,-2', '3,0', '2.4,3.2')}", UNITS, ""),
    (f"omega,heading,rao,wave amplitude / {beside(1, 1, 1, 1)}", UNITS, ""),
    ("heading,omega,rao / 90,0.5,1 / ,2,2 / 180,0.5,3 / ,2,4", UNITS, ""),
    (
        f",,Shear,,Heave, / omega,heading,amp,phase,amp,phase / {beside(*['0,9,0'] * 4)}",
        UNITS | {"column": "Shear"},
        "not used",
    ),
    (f",Heading (deg), / Frequency (rad/s),90,180 / {WIDE}", {}, ""),
    (f"Frequency (rad/s),Heading (deg), / ,90,180 / {WIDE}", {}, ""),
    (f"omega (rad/s) \\ heading (deg),90,180 / {WIDE}", {}, ""),
    (f"omega,90°,180° / rad/s,kN/m,kN/m / {WIDE}", {}, ""),
    (f"omega,90,180 / rad/s,deg,deg / {WIDE}", {}, ""),
    (f"omega (rad/s),RAO 90 deg,RAO 180 deg / {WIDE}", {}, ""),
    (f"omega (rad/s),Beam seas (90°),Head seas (180°) / {WIDE}", {}, ""),
    (f"omega (rad/s),RAO (90 deg),RAO (180 deg) / {WIDE}", {}, ""),
    ("omega,Fz 90°,Fz 180°,Fx 90° / 0.5,1,3,9 / 2,2,4,9", UNITS | {"column": "Fz"}, '"Fx 90°"'),
    (f"omega,heading_90,heading_180 / {WIDE}", UNITS, ""),
    ("Period (s),omega,90,180 / 12.6,0.50,1,3 / 3.1,2.0000001,2,4", UNITS, ""),
    (",90°,,180°, / omega,amp,phase,amp,phase / 0.5,1,0,3,0 / 2,2,0,4,0", UNITS, '"phase"'),
    ("heading (deg) \\ omega (rad/s),0.5,2 / 90,1,2 / 180,3,4", {}, ""),
    ("omega,0.5,2,0.5,2 / heading,90,90,180,180 / amplitude,1,2,3,4", UNITS, ""),
    (f"omega,90,180 / {WIDE} / Note: deep water", UNITS, "of notes were passed over: 4"),
]


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize(("table", "keys", "note"), FORMS)
def test_every_form_gives_the_same_operator(read, table, keys, note, save):
    found, notes = read(save(table), keys)
    assert found.frequency == pytest.approx([0.5, 2], rel=1e-3)  # Some are from three figures.
    assert (found.heading.tolist(), found.values.tolist()) == ([90, 180], [[1, 2], [3, 4]])
    assert note in notes if note else not notes


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (f"omega,heading,rao,period / {beside(2, 0.5, 2, 0.5)}", "do not agree"),
        (f"omega,heading,amplitude,wave height / {beside(2, 2, 2, 2)}", "the waves' size"),
        (f"omega,heading,RAO squared / {LONG}", "no column amplitude or rao"),
        (f"omega,Heave RAO 90°,Pitch RAO 180° / {WIDE}", "more than one response"),
        (f"encounter frequency,heading,rao / {LONG}", 'It has "encounter frequency"'),
        (f"omega,90°,180° / rad/s,N/m,N/m / {WIDE}", "is not in the units"),
        ("omega,90,180 / 0.5,1,- / 2,2,4", 'row 2, column 180 is "-", but it must be a number'),
        ("omega;1,5;180 / 0.5;1.250;3 / 2;2;4", "both decimal marks"),
    ],
)
def test_what_could_change_the_answer_is_refused(read, table, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(as_csv(table), UNITS)


def test_more_rows_than_any_operator_has_are_not_read(read):
    with pytest.raises(InputError, match="more than the limit of 150,000 rows"):
        read(b"omega,amplitude\n" + b"0.5,1\n" * 450_000, UNITS)
