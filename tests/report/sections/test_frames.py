import pytest

from reliab.report.exports.designs import export
from reliab.report.html import render
from tests.frames.helpers import bundle
from tests.helpers import example, normal
from tests.report.helpers import tags, view_of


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
