"""Dimensions of rows, against the closed form of a normal margin and against jobs typed by hand."""

import numpy as np
import pandas as pd
import pytest
from openpyxl import Workbook

import reliab
from reliab.errors import InputError
from reliab.spec.load import load_job
from tests.helpers import example, job, meaning, normal

TIES = (
    "Name,Area (cm2),grade,Load (kN),remark\n001,10,A,100,\n=B,12.5,AH36,300,new\nØ3,8,S275,150,\n"
)
EXACT = (np.array([235e3, 443.75e3, 220e3]) - [100e3, 300e3, 150e3]) / np.hypot(
    20 * np.array([1000, 1250, 800]), 15e3
)


def ties(rows, **tables):
    variables = {"fy": normal("nominal_yield(grade)", "20 MPa"), "S": normal("load", "15 kN")}
    return job("fy * area - S", variables, **{"sweep": {"tie": rows}} | tables)


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8", **keys):
        (tmp_path / "ties.csv").write_bytes(text.encode(encoding))
        return {"file": str(tmp_path / "ties.csv"), **keys}

    return save


def workbook(path):
    book = Workbook()
    for line in TIES.replace("=B", "B").splitlines():
        cells = line.split(",")
        book.active.append([cells[0], *(float(c) if c[:1].isdigit() else c for c in cells[1:])])
    book.save(path)
    return {"file": str(path)}


@pytest.mark.parametrize("form", ["csv", "european", "xlsx", "inline", "frame"])
def test_every_source_gives_the_same_rows(form, saved, tmp_path):
    columns = {
        "area": ["10 cm^2", "1250 mm^2", "8 cm^2"],
        "grade": ["A", "AH36", "S275"],
        "load (kN)": [100, 300, 150],
    }
    frame = pd.DataFrame(columns, index=["001", "=B", "Ø3"])
    european = "Ties\r\n" + TIES.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    rows = {
        "csv": lambda: saved(TIES),
        "european": lambda: saved(european, "utf-16", label="name"),
        "xlsx": lambda: workbook(tmp_path / "ties.xlsx"),
        "inline": lambda: frame.reset_index(names="name").to_dict("records"),
        "frame": lambda: frame,
    }[form]()
    result = reliab.run(ties(rows))
    assert result.beta.values == pytest.approx(EXACT, abs=1e-6)
    assert result.tie.values[::2].tolist() == ["001", "Ø3"]
    assert result.coords["grade"].values.tolist() == ["A", "AH36", "S275"]
    assert result["load"].values.tolist() == [1e5, 3e5, 1.5e5]
    assert result["load"].units == "N"


def test_rows_cross_with_load_cases_and_other_dimensions(saved):
    cases = [{"name": "calm", "factor": 0.5}, {"name": "storm", "factor": 1}]
    source = ties(saved(TIES))
    source["sweep"] |= {"case": cases, "k": [1, 2]}
    source["limit_state"]["expression"] = "k * fy * area - where(case == 'calm', 2, 1) * factor * S"
    result = reliab.run(source)
    assert result.beta.sel(k=1).values == pytest.approx(np.c_[EXACT, EXACT], abs=1e-6)


def test_capitals_of_a_column_are_kept_if_the_job_uses_them():
    rows = [{"D": 3, "d": 1, "Extra Load": 0.5}]
    result = reliab.run(job("D - d - extra_load - x", {"x": normal(0, 1)}, sweep={"r": rows}))
    assert (result.beta.item(), result.r.item()) == (pytest.approx(1.5), "1")


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ("AH36", "AH34", 'row 3, column grade is "AH34", but that is not a known steel'),
        ("AH36", "", "row 3, column grade is empty"),
        ("12.5", "", r"row 3, column Area \(cm2\) is empty"),
        ("300", "3OO", r'row 3, column Load \(kN\) is "3OO"'),
        ("Ø3", "001", 'row 4, column Name is "?001"?, but row 2 has that label too'),
        ("Ø3", "", "row 4, column Name is empty"),
        ("remark", "fy", "column fy clashes with variables.fy"),
        ("remark", "status", "column status clashes with the result's own"),
        ("(kN)", "(kn)", "column Load .* is ambiguous"),
    ],
)
def test_bad_rows_name_their_row_and_column(saved, before, after, words):
    with pytest.raises(InputError, match=f'sweep.tie.file "/.*{words}'):
        reliab.run(ties(saved(TIES.replace(before, after))))


def test_columns_that_are_not_wanted_can_be_left_out(saved):
    rows = saved(TIES.replace("remark", "fy"), columns=["Area", "grade", "load"])
    assert list(load_job(ties(rows)).rows["tie"].columns) == ["area", "grade", "load"]


def test_edited_file_or_frame_is_another_job(saved):
    files = [load_job(ties(saved(text))).fingerprint for text in (TIES, TIES.replace("300", "301"))]
    frames = [pd.DataFrame({"area": [area], "grade": "A", "load": 1}) for area in (1, 2)]
    assert len({*files, *(load_job(ties(frame)).fingerprint for frame in frames)}) == 4


def panels(rows, method="form"):
    source = example("deck_panels") | {"sweep": {"panel": rows}, "analysis": {"method": method}}
    del source["iso_safety"]
    return source


PANEL = {"span": 2400, "spacing": 700, "plate": 15, "grade": "AH32", "mean_force": 2e6}


def by_hand(formulation, sizes):
    source = panels([PANEL]) | {"sweep": {}}
    keys = ("web_depth", "web_thickness", "flange_width", "flange_thickness")
    source["parameters"] |= {key: value for key, value in PANEL.items() if key != "grade"}
    source["parameters"] |= dict(zip(keys, sizes, strict=True)) | {"formulation": formulation}
    source["parameters"]["area"] = 700 * 15 + sizes[0] * sizes[1] + sizes[2] * sizes[3]
    source["variables"]["yield_stress"]["mean"] = 1.11 * 315
    del source["limit_state"]["profile"]
    return reliab.run(source)


@pytest.mark.parametrize("copies", [1, 1000])
def test_rows_with_their_own_profile_and_formulation_equal_panels_typed_by_hand(copies):
    kinds = {
        "FB 200x16": ("faulkner", (200, 16, 0, 0)),
        "L 250x90x10x15": ("carlsen", (235, 10, 90, 15)),
        "T 300x11/120x16": ("faulkner", (300, 11, 120, 16)),
    }
    rows = [PANEL | {"stiffener": name, "formulation": each[0]} for name, each in kinds.items()]
    source = panels([*rows * copies, rows[0] | {"plate": -1}])
    del source["parameters"]["formulation"]
    result, typed = reliab.run(source), [by_hand(*each) for each in kinds.values()]
    assert result.beta.values[:-1] == pytest.approx(
        [r.beta.item() for r in typed] * copies, abs=1e-4
    )
    assert result.in_range.values[:3].tolist() == [each.in_range.item() for each in typed]
    assert meaning(result.status[-1]) == "invalid_input"


@pytest.mark.parametrize("place", ["literal", "parameter", "dimension", "labels"])
def test_every_way_to_name_a_profile(place):
    source = panels([PANEL])
    source["parameters"]["area"] = 700 * 15 + 3200
    if place == "literal":
        source["limit_state"]["profile"] = "FB 200x16"
    elif place == "parameter":
        source["parameters"]["profile"] = "fb 200 x 16"
        del source["limit_state"]["profile"]
    else:
        named = "FB 200x16" if place == "dimension" else {"name": "FB 200x16"}
        source["sweep"]["stiffener"] = [named]
    typed = by_hand("faulkner", (200, 16, 0, 0))
    assert reliab.run(source).beta.item() == pytest.approx(typed.beta.item(), abs=1e-6)


def test_size_beside_a_profile_is_refused_unless_it_is_random():
    source = panels([PANEL | {"stiffener": "FB 200x16"}])
    source["variables"]["web_thickness"] = normal("profile_web_thickness(stiffener)", 0.3)
    assert load_job(source).notes == ()
    source["variables"]["web_thickness"] = normal(12, 0.3)
    assert "does not depend on the profile" in load_job(source).notes[0]
    source["parameters"]["web_depth"] = 200
    with pytest.raises(InputError, match="profile gives web_depth, and so does"):
        load_job(source)


def margin(x, kind):
    return {"thin": 2, "thick": 3}[kind] - x


def test_users_code_is_given_one_text_at_a_time():
    rows = [{"kind": kind} for kind in ("thin", "thick", "thin")]
    source = job("", {"x": normal(0, 1)}, sweep={"r": rows}) | {"limit_state": {"python": margin}}
    assert reliab.run(source).beta.values == pytest.approx([2, 3, 2], abs=1e-5)
