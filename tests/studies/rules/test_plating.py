"""Jobs with the plate, panel and girder of DNV-RP-C201."""

from math import sqrt
from pathlib import Path

import pytest

import reliab
from reliab.errors import InputError
from tests.helpers import example, lognormal, meaning, ratio_index
from tests.strength.dnv.plating_cases import CASES, LOADS, scaled

XM = 1.1, 0.15


def checked(name, **changes):
    """A reference case as a job, in which only Xm is random."""
    case = CASES[name]
    inputs = {key: float(value) for key, value in case["inputs"].items()} | changes
    bound = {key: value for key, value in inputs.items() if value is not None}
    return {
        "variables": {"model_uncertainty": lognormal(*XM)},
        "limit_state": {"model": f"{case['kind']}.buckling", **bound},
        "rule_check": {},
    }


@pytest.mark.parametrize("name", ["P01", "P21", "G01"])
def test_the_stored_usages_are_those_of_the_reference(name):
    found = reliab.run(checked(name)).usage.to_series().dropna().to_dict()
    assert found == pytest.approx(CASES[name]["usage"], rel=1e-5)


def test_the_usage_without_an_offset_is_shown_but_gives_no_verdict():
    result, expected = reliab.run(checked("P12")), CASES["P12"]["usage"]
    assert expected["stiffener"] < 1 < expected["stiffener_z0"]
    assert result.usage.sel(check="stiffener_z0") == pytest.approx(expected["stiffener_z0"], 1e-5)
    assert result.greatest_usage == pytest.approx(expected["stiffener"], rel=1e-5)
    assert (meaning(result.rule_status), meaning(result.governing_check)) == ("passes", "stiffener")


def test_beta_is_that_of_two_lognormals_if_all_loads_share_a_factor():
    job = checked("P08", **{key: f"{CASES['P08']['inputs'][key]} * load" for key in LOADS})
    job["variables"]["load"] = lognormal(1, 0.2)
    limit = sqrt(CASES["P08"]["usage_unfactored"]["interaction"])
    result = reliab.run(job | {"analysis": {"method": "form"}})
    assert result.beta == pytest.approx(ratio_index(XM, (limit, 0.2)), abs=1e-3)
    assert meaning(result.status) == "ok"


def test_a_profile_gives_the_stiffener():
    sizes = dict.fromkeys(["web_depth", "web_thickness", "flange_width", "flange_thickness"])
    result = reliab.run(checked("P16", **sizes, profile="T 170x7/90x15"))
    assert result.greatest_usage == pytest.approx(CASES["P16"]["usage"]["stiffener"], rel=1e-5)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("P16", {"flange_thickness": None}, "flange_thickness is missing"),
        ("P16", {"flange_thickness": 0}, "flange_thickness is 0"),
        ("P16", {"web_depth": None}, "web_depth is missing"),
        ("P16", {"sniped": 2}, "sniped is 2, but it must be 0 or 1"),
        ("G01", {"girder_sniped": 0.5}, "girder_sniped is 0.5"),
        ("G01", {"girder_flange_width": None}, "girder_flange_width is missing"),
        ("G01", {"girder_flange_thickness": 0}, "girder_flange_thickness is 0"),
        ("G01", {"panel_length": None}, "panel_length is missing"),
    ],
)
def test_a_part_that_is_given_in_part_is_refused_by_name(name, change, message):
    with pytest.raises(InputError, match=message):
        reliab.run(checked(name, **change))


@pytest.mark.parametrize(
    ("name", "change", "cause"),
    [
        ("P16", {"flange_width": 900}, "stiffeners overlap"),
        ("G01", {"girder_length": 700}, "must be over breadth"),
    ],
)
def test_an_impossible_member_has_no_verdict_and_is_told_why(cli, name, change, cause):
    result = reliab.run(checked(name, **change), "out.zarr")
    assert (meaning(result.status), meaning(result.rule_status)) == ("invalid_input", "no_verdict")
    assert cause in cli("show", "out.zarr")[1]


def test_the_job_must_give_the_model_uncertainty():
    job = checked("P01", pressure="p") | {"variables": {"p": lognormal(0.1, 0.1)}}
    with pytest.raises(InputError, match="model_uncertainty is missing"):
        reliab.run(job)


def test_bias_takes_the_loads_at_collapse(cli):
    # P04 has stress along the plate alone, and its usage is proportional to that.
    inputs, limit = CASES["P04"]["inputs"], CASES["P04"]["usage_unfactored"]["longitudinal"]
    rows = [scaled(inputs, xm / limit).values() for xm in (1.08, 1.2, 1.32)]
    lines = [",".join(inputs), *(",".join(str(float(each)) for each in row) for row in rows)]
    Path("tests.csv").write_text("\n".join(lines), encoding="utf-8")
    assert "mean = 1.2, cov = 0.1 }" in cli("bias", "tests.csv", "--model", "plate.buckling")[1]


@pytest.mark.slow
def test_the_ready_job_runs_unflagged():
    result = reliab.run(example("panel_rule_check"))
    assert (result.status == 0).all()
    assert (result.iso_status == 0).all()
    assert result.in_range.all()
