"""Every model says which ways to fail it leaves out, wherever its results are shown."""

import json
from pathlib import Path

import pytest
import tomli_w

import reliab
from reliab.report.sections.unchecked import UncheckedSection
from reliab.report.view import View
from reliab.strength.catalogue import MODELS
from reliab.studies.plan import plan
from tests.helpers import by_form, column_at, tie


@pytest.mark.parametrize("name", MODELS)
def test_every_model_lists_them_and_its_checks(cli, name):
    model, printed = MODELS[name], cli("models", name)[1]
    assert model.unchecked
    for each in model.formulations.values():
        assert all(words in printed for words in [*model.unchecked, *each.unchecked, *each.checks])


def test_a_run_its_summary_and_its_report_print_them(cli):
    job = column_at(formulation=["rcc"], nominal_thickness=[30], n_stringers=[35])
    Path("job.toml").write_text(tomli_w.dumps(job), encoding="utf-8")
    said = "The model cylinder.axial does not check: stringer tripping; the ring frames;"
    assert said in cli("run", "job.toml")[1]
    assert said in cli("show", "job.zarr")[1]
    assert cli("report", "job.zarr", "-o", "job.html")[0] == 0
    assert said in Path("job.html").read_text(encoding="utf-8")


def stored(job):
    return json.loads(plan(job).layout.attrs["unchecked"])


def test_the_list_follows_the_formulations_in_use():
    job, mode = by_form("girder_bending"), "lateral-torsional buckling"
    assert mode not in str(stored(job))
    job["limit_state"]["formulation"] = "kind"
    job["sweep"]["kind"] = ["flanges_only", "effective_section"]
    assert mode in stored(job)["girder.bending"]
    job["sweep"]["kind"] = ["flanges_only", "lateral_torsional_eurocode"]
    assert f"{mode} (in flanges_only)" in stored(job)["girder.bending"]


def test_a_system_keeps_the_whole_list_of_each_model():
    found = stored(by_form("jacket_brace"))
    assert {"joint", "fatigue"} < set(found)
    assert "fatigue" in found["joint"]


def test_a_result_without_the_attribute_says_nothing(tmp_path):
    assert "unchecked" not in reliab.run(tie(), tmp_path / "tie.zarr").attrs
    assert UncheckedSection().sentences(View(tmp_path / "tie.zarr")) == []
