"""`reliab curve`."""

import csv
from math import sqrt
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tests.helpers import JOBS

PLATE = r"""
title = "Deck $x^$ <b>\u0007"

[sweep]
grade = ["=mild", "$high^$"]
gauge = [12, 20]

[parameters]
yield_stress = 'where(grade == "=mild", 235, 355)'
youngs_modulus = 206000
breadth = 800
weld_block = 0
longitudinal_stress = 100

[variables]
thickness = { distribution = "lognormal", mean = "gauge", cov = 0.1 }

[limit_state]
model = "plate.longitudinal"
formulation = "faulkner"
"""


def exported(cli, text):
    Path("job.toml").write_text(text, encoding="utf-8")
    code, said = cli("curve", "job.toml", "-o", "curves.csv")
    assert code == 0, said
    with Path("curves.csv").open(encoding="utf-8-sig") as file:
        return list(csv.reader(file)), said


def test_a_table_holds_each_design_at_its_mean_values(cli):
    (header, *rows), _ = exported(cli, PLATE)
    assert header == ["grade", "gauge", "strain/yield strain", "stress (MPa)"]
    peaks = {(row[0], float(row[1])): float(row[3]) for row in rows if row[2] == "1.0"}
    beta = 800 / 12 * sqrt(235 / 206000)
    assert len(peaks) == 4
    assert peaks["'=mild", 12] == pytest.approx(235 * (2 / beta - 1 / beta**2))


def test_an_impossible_design_is_reported_and_left_empty(cli):
    rows, said = exported(
        cli, PLATE.replace("[12, 20]", "[12, 900]").replace("block = 0", "block = 4")
    )
    assert "2 impossible designs" in said
    assert {row[3] for row in rows[1:] if float(row[1]) == 900} == {""}


def test_text_stays_text_in_a_plot(cli):
    Path("job.toml").write_text(PLATE, encoding="utf-8")
    assert cli("curve", "job.toml", "-o", "curves.svg")[0] == 0
    ElementTree.parse("curves.svg")
    assert "grade = $high^$, gauge = 20" in Path("curves.svg").read_text(encoding="utf-8")


def test_a_big_sweep_is_thinned_and_keeps_its_ends(cli):
    rows, said = exported(cli, PLATE.replace("[12, 20]", "{ start = 10, stop = 30, count = 9000 }"))
    gauges = {float(row[1]) for row in rows[1:]}
    assert "1,000 of 18,000 designs" in said
    assert (len(gauges), min(gauges), max(gauges)) == (500, 10, 30)


def test_the_example_is_plotted_beside_the_user(cli):
    assert cli("curve", JOBS / "stiffened_panel.toml")[0] == 0
    assert Path("stiffened_panel.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("text", "output", "message"),
    [
        ((JOBS / "tlp_column.toml").read_text(), "a.png", "job.toml: limit_state has no plate"),
        ((JOBS / "portal_frame.toml").read_text(), "a.png", "has no plate or panel"),
        (
            PLATE.replace("weld_block = 0", "").replace("faulkner", "frankland"),
            "a.png",
            "needs weld_block",
        ),
        ((JOBS / "panel_rule_check.toml").read_text(), "a.png", "panel.buckling takes no weld"),
        ((JOBS / "biaxial_plate.toml").read_text(), "a.png", "plate.biaxial takes no weld"),
        (PLATE.replace("block = 0", "block = 30"), "a.csv", "No design has"),
        (PLATE, "a.pdf", "must end in .png or .svg or .csv"),
    ],
    ids=["cylinder", "frame", "missing", "rule", "biaxial", "impossible", "suffix"],
)
def test_bad_input_is_refused(cli, text, output, message):
    Path("job.toml").write_text(
        text + ("model_uncertainty = 1" if "frankland" in text else ""), encoding="utf-8"
    )
    code, said = cli("curve", "job.toml", "-o", output)
    assert code == 2
    assert message in said
    assert not Path(output).exists()
