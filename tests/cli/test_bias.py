import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook
from scipy import stats

import reliab
from reliab.design.specimen_ratios import loads
from reliab.strength.catalogue import MODELS
from tests.helpers import ROOT, column_at, job

PLATE = ["--model", "plate.longitudinal", "--formulation", "faulkner"]
HEADER = "id,yield_stress,youngs_modulus,thickness,breadth,length,weld_block,longitudinal_stress\n"


def plates(*stresses, header=HEADER, label="P"):
    """With a slenderness of 2, for which Faulkner gives 0.75 of yield: 240 MPa."""
    rows = (f"{label}{n},320,200000,10,500,1500,0,{stress}\n" for n, stress in enumerate(stresses))
    Path("tests.csv").write_text(header + "".join(rows), encoding="utf-8")


def test_shipped_axial_specimens_give_table_3_8_and_a_line_that_pastes(cli):
    """Guedes da Silva (1995): 1.02 and 13.3%."""
    code, printed = cli("bias", "--model", "cylinder.axial", "--formulation", "rcc")
    line = re.search("^model_uncertainty.*", printed, re.MULTILINE)[0]
    pasted = tomllib.loads(line)
    assert code == 0
    assert "fails d\n" in printed
    assert pasted["model_uncertainty"]["mean"] == pytest.approx(1.02, abs=0.005)
    assert pasted["model_uncertainty"]["cov"] == 0.133
    job = column_at(formulation=["rcc"], nominal_thickness=[30], n_stringers=[35])
    published = reliab.run(job).beta.item()
    job["variables"] |= pasted
    assert reliab.run(job).beta.item() == pytest.approx(published, abs=0.02)


@pytest.mark.parametrize("load", ["radial", "combined"])
def test_saved_specimens_give_the_published_ratios(cli, load):
    model = ["--model", f"cylinder.{load}", "--formulation", "dnv"]
    assert cli("bias", *model, "--template", "tests.csv")[0] == 0
    assert cli("bias", "tests.csv", *model, "-o", "out.csv")[0] == 0
    published = pd.read_csv(ROOT / "reliab/data/cylinder_specimens.csv", comment="#")
    expected = published.xm_dnv[published.load == load].tolist()
    assert pd.read_csv("out.csv")["xm.dnv"].tolist() == pytest.approx(expected, rel=0.01)


def test_one_file_serves_several_loads(cli):
    path = ROOT / "reliab/data/cylinder_specimens.csv"
    printed = cli("bias", path, "--model", "cylinder.radial", "--formulation", "dnv")[1]
    assert "dnv, only 11 specimens" in printed
    assert "rows of another load are left out: 7, 8" in printed


@pytest.mark.parametrize("name", MODELS)
def test_every_model_has_a_template_and_a_load(cli, name):
    assert cli("bias", "--model", name, "--template", "new.csv")[0] == 0
    model = MODELS[name]
    assert all(bool(loads(model, f)) != ("Xm − U" in model.equation) for f in model.formulations)


@pytest.mark.parametrize(
    ("column", "scale"),
    [("longitudinal_stress", 1), ("Test strength", 1), ("test_strength [ksi]", 6.894757)],
)
def test_the_result_as_a_load_or_a_strength_in_any_units(cli, column, scale):
    plates(*np.array([216, 240, 264]) / scale, header=HEADER.replace("longitudinal_stress", column))
    assert "mean = 1, cov = 0.1 }" in cli("bias", "tests.csv", *PLATE)[1]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            "Specimen,fy,E,t,b,L,Weld block,Longitudinal stress\n,MPa,GPa,mm,mm,m,-,MPa\n"
            + "".join(f"P{s},320,200,10,500,1.5,-,{s}\n" for s in (216, 240, 264))
            + "Mean,320,200,10,500,1.5,0,240\n* Tested in 1987\n",
            "column E was read as youngs_modulus",
        ),
        (
            "Property,Unit,A,B,C\nYield strength,MPa,320,320,320\nElastic modulus,GPa,200,200,200\n"
            "thickness,mm,10,10,10\nthickness,in,0.394,0.394,0.394\nbreadth,mm,500,500,500\n"
            "length,m,1.5,1.5,1.5\nweld_block,-,0,0,0\ntest_strength,MPa,216,240,264\n",
            "not used: Property",
        ),
    ],
    ids=["units row", "on its side"],
)
def test_specimens_as_reports_print_them(cli, text, note):
    Path("tests.csv").write_text(text)
    printed = cli("bias", "tests.csv", *PLATE)[1]
    assert "mean = 1, cov = 0.1 }" in printed
    assert note in printed


@pytest.mark.parametrize("stresses", [[240], [240, 250]])
def test_few_specimens_give_no_line(cli, stresses):
    plates(*stresses)
    code, printed = cli("bias", "tests.csv", *PLATE, "-o", "out.html")
    assert code == 0
    assert "too few" in printed
    assert "model_uncertainty" not in printed


def test_doubtful_specimens_are_named(cli):
    plates(240, -5, 2.4e8)
    printed = cli("bias", "tests.csv", *PLATE)[1]
    assert "Xm is undefined: P1 (row 3)" in printed
    assert "rows 4: longitudinal_stress is about 2.4e+08" in printed


def test_a_formulation_that_lacks_a_column_is_skipped(cli):
    plates(230, 240, 250, header=HEADER.replace("weld_block", "batch"))
    code, printed = cli("bias", "tests.csv", *PLATE, "--formulation", "frankland")
    assert code == 0
    assert "faulkner is skipped: there is no column weld_block" in printed
    assert "columns that are not used: batch" in printed


def test_a_kinked_margin_and_a_default_that_names_another_input(cli):
    Path("tests.csv").write_text(
        "yield_stress,youngs_modulus,breadth,thickness,length,web_depth,web_thickness,flange_width,"
        "flange_thickness,weld_block,stiffener_bow,pressure,longitudinal_stress\n"
        + "".join(f"300,2e5,600,12,2400,200,12,80,12,3,2,{p},200\n" for p in (0.01, 0.1, 50))
    )
    code, printed = cli("bias", "tests.csv", "--model", "panel.lateral", "-o", "out.csv")
    assert code == 0
    assert "Xm is undefined: row 4" in printed  # Pressure alone makes it yield.
    table = pd.read_csv("out.csv")[:2]
    assert table.stiffener_yield_stress.tolist() == [300, 300]
    ratios, predictions = (table.filter(regex=f"^{key}").values for key in ("xm", "prediction"))
    assert ratios == pytest.approx(200 / predictions, rel=1e-12)


def test_labels_stay_text(cli):
    plates(230, 240, 250, label="=<script>")
    for suffix in ("html", "xlsx", "csv"):
        assert cli("bias", "tests.csv", *PLATE, "-o", f"out.{suffix}")[0] == 0
    assert "=&lt;script&gt;0" in Path("out.html").read_text(encoding="utf-8")
    assert pd.read_csv("out.csv").id[0] == "'=<script>0"
    cell = load_workbook("out.xlsx")["specimens"]["B2"]
    assert (cell.value, cell.data_type) == ("=<script>0", "s")


@pytest.mark.parametrize(
    ("old", "new", "options", "message"),
    [
        ("breadth", "bredth", "", 'row 1 has no column breadth. Is "bredth" meant as breadth?'),
        ("breadth", "breadth (kg)", "", 'row 1, column breadth (kg): "kg" cannot be converted'),
        ("id", "test_strength", "", "longitudinal_stress and test_strength"),
        (",10,", ",-10,", "", 'row 2, column thickness is "-10", but it must be positive'),
        ("weld_block", "t", "--formulation frankland", "do not agree"),
        (",10,", ",-,", "", 'row 2, column thickness is "-", but it must be a number'),
        (",10,", ",,", "", "row 2, column thickness is empty"),
        (",240", ",0", "", "no specimen has a positive, finite Xm"),
        ("", "", "-o absent/../tests.csv", "holds the specimens"),
        ("", "", "-o out.pdf", "must end in .html"),
        ("", "", "--formulation falkner", 'Did you mean "faulkner"?'),
        ("", "", "--alpha nan", "Invalid value"),
    ],
)
def test_bad_input_exits_2_and_loses_nothing(cli, old, new, options, message):
    plates(240)
    Path("tests.csv").write_text(text := Path("tests.csv").read_text().replace(old, new))
    code, printed = cli("bias", "tests.csv", *PLATE, *options.split())
    assert (code, Path("tests.csv").read_text()) == (2, text)
    assert message in printed


def test_a_template_replaces_nothing(cli):
    plates(240)
    assert "File exists" in cli("bias", *PLATE, "--template", "tests.csv")[1]
    assert "No specimens are shipped" in cli("bias", *PLATE)[1]


def test_predictive_values_and_line_follow_students_law(cli):
    stresses = np.array([228, 240, 252, 259.2, 235.2])
    plates(*stresses)
    logs = np.log(stresses / 240)
    law = stats.t(4, logs.mean(), logs.std(ddof=1) * np.sqrt(6 / 5))
    characteristic, design = np.exp(law.ppf(stats.norm.sf([1.5, 0.8 * 3.09])))
    code, printed = cli("bias", "tests.csv", *PLATE, "--predictive")
    assert code == 0
    assert re.search(f" {characteristic:.3f} +{design:.3f} +{characteristic / design:.3f}", printed)
    pasted = tomllib.loads(re.search("^model_uncertainty.*", printed, re.MULTILINE)[0])
    result = reliab.run(job(f"model_uncertainty - {design}", pasted))
    assert result.beta.item() == pytest.approx(0.8 * 3.09, abs=1e-3)
