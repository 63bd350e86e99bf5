import csv
import re
from html.parser import HTMLParser

import pytest

import reliab
from reliab.report.export import export
from reliab.report.html import render
from reliab.report.summary import lightest_table
from reliab.report.verdict import sentences
from reliab.report.view import View
from tests.frames.helpers import bundle
from tests.helpers import example, job, normal, tie


def tags(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(page)
    return found


def view_of(source, tmp_path):
    reliab.run(source, tmp_path / "out.zarr")
    return View(tmp_path / "out.zarr")


def test_main_report_has_three_plots_and_loads_nothing(tlp_store):
    found = tags(render(View(tlp_store)))
    images = [attributes for tag, attributes in found if tag == "img"]
    assert [i["alt"] for i in images] == [
        "Iso-safety lines",
        "Reliability surface",
        "Sensitivities",
    ]
    assert all(image["src"].startswith("data:") for image in images)
    assert not {"script", "link", "a"} & {tag for tag, _ in found}


def test_summary_agrees_with_xarray(tlp_store, tlp_column):
    view = View(tlp_store)
    valid = tlp_column.iso_mean_thickness.where(tlp_column.iso_in_range).min("n_stringers")
    for target, formulation, *_, weight, _, _, _ in lightest_table(view).rows:
        expected = valid.sel(formulation=formulation, target_beta=float(target)).item()
        assert float(weight) == pytest.approx(expected, abs=1e-3)
    assert f"Out of range: {(~tlp_column.in_range).sum().item():,}." in sentences(view)[1]


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
@pytest.mark.parametrize(
    "sweep",
    [
        {"a": [1]},
        {"a": [1, 5]},
        {"a": [-2, -1]},
        {"a": [1, 2, 9], "b": [1, 2, 3, 4, 5]},
        {"b": [5, 1, 3, 2, 4], "a": [-1, 1, 2, 5, 9], "c": list(range(30)), "d": ["x", "y"]},
    ],
)
@pytest.mark.parametrize("iso", [None, {}, {"minimise": "a"}])
def test_any_shape_of_sweep_has_a_report(tmp_path, sweep, iso):
    source = job("2 * sqrt(a) - u", {"u": normal(0, 1)}, sweep=sweep)
    if iso is not None and len(sweep["a"]) > 1:
        source["iso_safety"] = {"solve_for": "a", "target_beta": [3, 50], **iso}
    assert "<table>" in render(view_of(source, tmp_path))


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
def test_users_text_stays_text(tmp_path):
    labels = ["<script>1</script>", "$\\broken{$", "=1+1"]
    source = tie(title="<b>Deck</b> & hull")
    source["sweep"]["case"] = labels
    view = view_of(source, tmp_path)
    assert not {"script", "b"} & {tag for tag, _ in tags(render(view))}
    export(view, tmp_path / "out.csv", iso=False)
    rows = list(csv.DictReader((tmp_path / "out.csv").open()))
    assert [row["case"] for row in rows[:3]] == [*labels[:2], "'=1+1"]


def test_export_has_one_labelled_row_for_each_design(tmp_path):
    assert export(view_of(tie(), tmp_path), tmp_path / "out.csv", iso=False) == 7
    for row in csv.DictReader((tmp_path / "out.csv").open()):
        assert float(row["beta"]) == pytest.approx((float(row["strength"]) - 100) / 25, abs=1e-8)
        assert re.match(r"0\.(6|59999)", row["alpha.S"])
        assert row["status_meaning"] == "ok"


@pytest.mark.parametrize(
    "source",
    [
        example("portal_frame") | {"sweep": {"interaction": ["bending"]}},
        bundle(3, True, normal(140, 25)),
    ],
    ids=["ductile frame", "brittle bars"],
)
def test_frame_report_draws_the_frame_its_mechanisms_and_the_tree(tmp_path, source):
    view = view_of(source, tmp_path)
    titles = [attributes["alt"] for tag, attributes in tags(render(view)) if tag == "img"]
    assert titles[:3] == ["Frame", "Leading mechanisms", "Failure tree"]
    assert export(view, tmp_path / "out.csv", iso=False) == 1
    assert "beta_first_hinge" in (tmp_path / "out.csv").read_text()
