import csv

import pytest

from reliab.report.exports.designs import export
from reliab.report.html import render
from reliab.report.view import View
from tests.helpers import job, normal, tie
from tests.report.helpers import tags, view_of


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
    rows = list(csv.DictReader((tmp_path / "out.csv").open(encoding="utf-8-sig")))
    assert [row["case"] for row in rows[:3]] == [*labels[:2], "'=1+1"]
