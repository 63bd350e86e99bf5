"""Every table here is meant to have heights of 1, 3 and 5 m, and periods of 7, 9 and 11 s."""

import re

import numpy as np
import pytest

from reliab import InputError
from reliab.spec.data_files import Files
from reliab.spec.origin import Origin
from reliab.spec.responses.keys import ScatterTable
from reliab.spec.responses.scatter import read_scatter
from tests.reading.tables.writing import as_csv, as_workbook

ROWS = ["500,200,20", "80,150,40", "0,8,2"]
STATES = [[1, 7, 500], [1, 9, 200], [1, 11, 20], [3, 7, 80], [3, 9, 150], [3, 11, 40]]
STATES += [[5, 9, 8], [5, 11, 2]]
TURNED = "7,500,80,0 / 9,200,150,8 / 11,20,40,2"
TP = {"periods": "tp"}
BOTH = {"periods": "tp", "hs_unit": "m"}


def body(*labels, after=("", "", "")):
    return " / ".join(f"{a},{b}{c}" for a, b, c in zip(labels, ROWS, after, strict=True))


def listed(row):
    return " / ".join(row(*state) for state in STATES)


BODY = body(1, 3, 5)


@pytest.fixture
def read(tmp_path):
    def read(data, keys):
        (tmp_path / "sea").write_bytes(data)
        files = Files(Origin(tmp_path), [])
        sea = read_scatter(ScatterTable(file="sea", **keys), "scatter", 1.0, files)
        states = np.c_[sea.hs, sea.tp, 1000 * sea.probability]
        return states[np.lexsort((sea.tp, sea.hs))], " ".join(files.notes)

    return read


FORMS = [
    (f"Hs,6-8,8-10,10-12 / {body('0-2', '2-4', '4-6')}", BOTH, ""),
    (f"Hs,6–8 s,8–10 s,10–12 s / {body('0–2 m', '2–4 m', '4–6 m')}", TP, ""),
    (f"Hs (m),6<Tp≤8,8<Tp≤10,10<Tp≤12 / {body('0<Hs≤2', '2<Hs≤4', '4<Hs≤6')}", {}, ""),
    (f"Hs,<8,9,11 / {BODY}", BOTH, '"<8", an open class, which was taken as 7.'),
    (f"Hs,≤ 8,8-10,10+ / {body('<2', '2-4', '>4')}", BOTH, "which was taken as 5."),
    (f"Hs (m),Tp=7,Tp = 9 s,Tp 11 (s) / {BODY}", {}, ""),
    (f"hs_m,tp_7,tp_9,tp_11 / {BODY}", {}, ""),
    (f",Tp (s),, / Hs (m),7,9,11 / {BODY}", {}, ""),
    (f"Site A / ,,Peak period [s], / Significant wave height [m],7,9,11 / {BODY}", {}, "above"),
    (f"Hs (m),Tp (s),, / ,7,9,11 / {BODY}", {}, ""),
    (f"Hs,Tp,, / [m],[s],, / ,7,9,11 / {BODY}", {}, ""),
    (f"No,Hs,7,9,11 / {body('1,1', '2,3', '3,5')}", BOTH, 'not used: "No"'),
    ("Hs,7,9,11 / ,%,%,% / 1,50,20,2 / 3,8,15,4 / 5,0,0.8,0.2", BOTH, ""),
    (f"Hs,Tp,Tp,Tp / m,7,9,11 / {BODY}", {}, ""),
    (f"Tp (s),7,9,11 / Hs (m),,, / {BODY}", {}, ""),
    (f",Tp,, / Hs,7,9,11 / (m),(s),(s),(s) / {BODY}", {}, ""),
    (f",,Tp (s),, / ,,7,9,11 / {body('Hs (m),1', ',3', ',5')}", {}, ""),
    (f",Tp (s),7,9,11 / {body(',1', 'Hs (m),3', ',5')}", {}, ""),
    (f"Hs (m) \\ Tp (s),7,9,11 / {BODY}", {}, ""),
    (f"Hs [m]/Tp [s],7,9,11 / {BODY}", {}, ""),
    (f"Hs/Tp (m/s),7,9,11 / {BODY}", {}, ""),
    (f"Tp (s) → Hs (m) ↓,7,9,11 / {BODY}", {}, ""),
    (f"Hs (m) vs Tp (s) / ,7,9,11 / {BODY}", {}, ""),
    (f"Tp (s)\\Hs (m),7,9,11 / {BODY}", {}, "were exchanged"),
    (f"Tp (s)\\Hs (m),1,3,5 / {TURNED}", {}, ""),
    (f",Hs (m),, / Tp (s),1,3,5 / {TURNED}", {}, ""),
    (f"Tp,1,3,5 / {TURNED}", {"hs_unit": "m"}, ""),
    (f",7,9,11 / {BODY}", BOTH, "told apart"),
    (f",1,3,5 / {TURNED}", BOTH, "told apart"),
    (f"Hs from,Hs to,7,9,11 / {body('0,2', '2,4', '4,6')}", BOTH, ""),
    (f"Hs (m),,7,9,11 / {body('0,2', '2,4', '4,6')}", TP, ""),
    (f"Hs (m),,,7,9,11 / {body('0,-,2', '2,-,4', '4,-,6')}", TP, ""),
    (f"Hs (m),,6,8,10 / from,to,8,10,12 / {body('0,2', '2,4', '4,6')}", TP, ""),
    (f",,Tp,, / ,,6,8,10 / Hs min,Hs max,8,10,12 / {body('0,2', '2,4', '4,6')}", BOTH, ""),
    ("Hs,7,9,11 / 0,-,-,- / 1,500,200,20 / 3,80,150,40 / 5,—,8,2", BOTH, ""),
    ("Hs,7,9,11 / 1,50%,20%,2% / 3,8 %,15%,4% / 5,0,0.8%,0.2%", BOTH, ""),
    ("Hs;7,0;9,0;11,0 / 1;50.000;20.000;2.000 / 3;8.000;15.000;4.000 / 5;;800;200", BOTH, "50000"),
    (f"Hs,7,9,11,Sum / {body(1, 3, 5, after=(',720', ',270', ',10'))}", BOTH, ""),
    (f"Hs,7,9,11,Sum / {body(1, 3, 5, after=(',920', ',270', ',10'))}", BOTH, 'not used: "Sum"'),
    (f"Hs,7,9,11, / {body(1, 3, 5, after=(',720', ',270', ',10'))} / ,580,358,62,1000", BOTH, "5."),
    (f"Hs,7,9,11,Cum. % / {body(1, 3, 5, after=(',72', ',99', ',100'))}", BOTH, '"Cum. %"'),
    (f"Hs,7,9,11 / {BODY} / All,580,358,62 / %,58,35.8,6.2 / Hindcast, 1958 to 2018", BOTH, "7."),
    ("Hm0 [m],Peak period [s],No. of observations / " + listed("{},{},{}".format), {}, ""),
    ("Hs,T,Hours / m,s,h / " + listed("{},{},{}".format), TP, ""),
    ("Hs,Tp,% / " + listed(lambda h, t, n: f"{h - 1}-{h + 1},{t},{n / 10}"), BOTH, ""),
    ("Hs,Tp,Probability,Count / " + listed(lambda h, t, n: f"{h},{t},{n / 1e3:.2f},{n}"), BOTH, ""),
    ("Hs (m),Tp,Tz,n / " + listed(lambda h, t, n: f"{h},{t},{t / 1.4077:.1f},{n}"), {}, ""),
    ("Hs,Tz,Tp,n / " + listed(lambda h, t, n: f"{h},4,{t},{n}"), BOTH, 'not used: "Tz"'),
    ("Hs,Tp,n,Wind / " + listed("{},{},{},12".format), BOTH, 'not used: "Wind"'),
    ("Hs,Tp,n / " + listed(lambda h, t, n: f"{h if t == 7 or n == 8 else ''},{t},{n}"), BOTH, ""),
]


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize(("table", "keys", "note"), FORMS)
def test_every_form_gives_the_same_sea(read, table, keys, note, save):
    if save is as_workbook and ";" in table:
        return  # Its marks are those of text.
    found, notes = read(save(table), keys)
    assert found == pytest.approx(np.array(STATES), rel=1e-12)
    assert note in notes if note else not notes


def test_merged_headings_and_cells_formatted_as_per_cent(read):
    rows = "Hs (m),1,.5,.2,.02 / ,3,.08,.15,.04 / ,5,0,.008,.002"
    cells = {f"{column}{row}": "0.0%" for column in "CDE" for row in (3, 4, 5)}
    data = as_workbook(f",,Tp (s),, / ,,7,9,11 / {rows}", ["A1:B2", "C1:E1", "A3:A5"], cells)
    found, notes = read(data, {})
    assert (found, notes) == (pytest.approx(np.array(STATES), rel=1e-12), "")


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("Hs,7,9 / 1,30%,10%", "percentages add up to 40"),
        ("Hs,Tp,count / 1,7,5 / 1,7,6", "more than once"),
        ("Wave height,7,9 / 1,3,1", "read as the significant height"),
    ],
)
def test_doubts_are_told(read, table, note):
    assert note in read(as_csv(table), BOTH)[1]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("hs (m);5,5;7,5 / 1.5;12.000;3.000 / 3.5;1.400;900", "both decimal marks"),
        ("hs (m);5.5;7.5 / 1.5;12.000;3.000 / 3.5;1.400;900", "seems to have thousands"),
        (f"Hs,calm,9,11 / {BODY}", '"calm" holds numbers, but its header is no class'),
        (f"Hs,7,9,longer / {BODY}", '"longer" holds numbers'),
        (f"Hs,7,9, / {BODY}", '"column 4" holds numbers'),
        (f"Hs,,9,11 / {BODY}", '"column 2" holds numbers'),
        ("Number,Hs,Tp / 1,1,7 / 2,3,9", "no column occurrences"),
        (f"Hs,06-Aug,9,11 / {BODY}", "into this date"),
        (f"Hs,<8,<10,<12 / {BODY}", "may be cumulative"),
        (f"Hs \\ Tz,7,9,11 / {BODY}", "periods differs from the header"),
        (f",Te (s),, / Hs,7,9,11 / {BODY}", "gives the period te"),
        (f"Hs \\ Month,7,9,11 / {BODY}", "names month, which is no axis"),
        (f",Tp,, / Hmax,7,9,11 / {BODY}", "no column hs"),
        (",9,10 / 9,1,1 / 10,1,1", "does not name its axes"),
        (f"Hs,7,9,110 / {BODY}", "must be from 0.5 to 60 s"),
        (f"Hs,7,9,11 / {body(1, 3, 50)}", 'row 4, column Hs is "50"'),
        ("Hs,7,9 / 1,30%,0.7", "other cells are in %"),
        ("Hs,7,9 / 1,30,<0.1", "must be a number, not a class"),
        ("Hs,Tp,count,probability / 1,7,90,0.5 / 3,9,10,0.5", "do not agree"),
    ],
)
def test_what_could_change_the_answer_is_refused(read, table, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        read(as_csv(table), BOTH)
