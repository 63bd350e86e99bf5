"""Bars that go slack, and frames under variables of other kinds."""

import numpy as np
import pytest
from scipy import stats

import reliab
from reliab.spec.load import load_job
from tests.frames.helpers import beam, bundle, frame_job
from tests.helpers import meaning, normal

TOLERANCE = 0.02  # The frames' sampling aims at a tenth of this.


def braced(load, compression=0, brittle=False, **tables):
    """A pinned bay with crossed diagonals. It carries 0.8 of their two strengths, either way."""
    posts = [{"nodes": list(ends), "axial_strength": 5000} for ends in ("AB", "BC", "DC")]
    brace = {"axial_strength": "T", "compressive_strength": compression, "brittle": brittle}
    return frame_job(
        {"T": normal(100, 10), "H": load},
        {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        {"A": "pinned", "D": "pinned"},
        [*posts, {"nodes": ["A", "C"], **brace}, {"nodes": ["D", "B"], **brace}],
        [{"node": "B", "fx": "H"}],
        **tables,
    )


@pytest.mark.parametrize(
    "options", [{}, {"brittle": True}, {"analysis": {"search": "windows"}}], ids=str
)
def test_only_the_stretched_diagonal_carries(options):
    result = reliab.run(braced(normal(50, 6), **options))
    assert result.status == 0
    assert result.beta == pytest.approx(3, abs=TOLERANCE)
    assert result.beta_first_hinge == pytest.approx(3, abs=1e-6)


def test_load_from_either_side():
    result = reliab.run(braced(normal(0, 25)))
    assert result.status == 0
    assert result.pf == pytest.approx(2 * stats.norm.sf(80 / np.hypot(8, 25)), rel=0.05)


def test_sweep_may_start_at_zero():
    result = reliab.run(braced(normal(50, 6), "c", sweep={"c": [0, 10, -1]}))
    assert result.beta[:2].values == pytest.approx([3, 3.8], abs=TOLERANCE)
    assert meaning(result.status[2]) == "invalid_input"


def test_hanger_collapses_when_its_load_reverses():
    source = bundle(2, False, normal(25, 10))
    for member in source["frame"]["members"]:
        member["compressive_strength"] = 0
    result = reliab.run(source)
    assert result.status == 0
    assert result.beta == pytest.approx(2.5, abs=TOLERANCE)


def test_negative_strength_is_refused():
    with pytest.raises(reliab.InputError, match="compressive_strength is -1, but it cannot be neg"):
        load_job(braced(normal(50, 6), -1))


def test_conditional_load():
    source = braced(normal("10 * wind", 3.6))
    source["variables"]["wind"] = normal(5, 0.48)
    assert reliab.run(source).beta == pytest.approx(3, abs=TOLERANCE)


def test_collapse_beyond_a_table_is_flagged():
    load = {"distribution": "table", "values": [20, 30, 40], "exceedance": [1, 0.1, 0.01]}
    assert meaning(reliab.run(braced(load)).status) == "beyond_table"


def test_discrete_variable_is_refused():
    source = beam("fixed", "fixed")
    source["variables"]["w"] = {"distribution": "scipy.poisson", "mu": 9}
    with pytest.raises(reliab.InputError, match=r"variables\.w is discrete, but \[frame\]"):
        load_job(source)
