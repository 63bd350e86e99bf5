import re

import pytest

from reliab import InputError
from reliab.studies.plan import plan
from tests.helpers import example


def edited(path, value):
    job = place = example("portal_frame")
    *keys, last = [int(key) if key.isdigit() else key for key in path.split(".")]
    for key in keys:
        place = place[key]
    if value is None:
        del place[last]
    else:
        place[last] = value
    return job


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        ("frame.supports", {"A": "pinned"}, "frame.nodes.D can move in uy"),
        ("frame.supports", {}, "already a mechanism"),
        ("frame.supports.Z", "fixed", 'frame.supports "Z" is not a node'),
        ("frame.supports.A", ["uz"], 'frame.supports.A "uz" is not a motion'),
        ("frame.members.1.nodes", ["B", "X"], 'frame.members[2].nodes "X" is not a node'),
        ("frame.members.1.section", "bem", '"bem" is not a section. Did you mean "beam"?'),
        ("frame.members.1.plastic_moment", None, "frame.members[2] needs either plastic_moment"),
        ("frame.members.1.plastic_moment", -5, "plastic_moment is -5, but it must be positive"),
        ("frame.members.1.plastic_moment", ["R3", "R44"], "members[2].plastic_moment[2]"),
        ("frame.members.1.plastic_momnt", 5, 'Did you mean "plastic_moment"?'),
        ("frame.nodes.C", [0, 5], 'members[2], from "B" to "C", has zero length'),
        (
            "frame.nodes.C",
            ["wind", 5],
            'frame.nodes.C[1] depends on "wind", but it cannot be random',
        ),
        ("frame.nodes.F", [3, 3], "frame.nodes.F is loose"),
        ("frame.sections.beam.inertia", 0, "frame.sections.beam.inertia is 0"),
        ("frame.sections.beam.plastic_modulus", None, "beam.plastic_modulus is missing"),
        ("frame.loads.0", {"node": "Q", "fx": 1}, 'frame.loads[1].node "Q" is not a node'),
        ("frame.loads.0", {"member": ["A", "C"], "wy": 1}, "is not one member"),
        ("frame.loads.0", {"node": "B", "wy": 1}, "frame.loads[1].wy cannot act there"),
        ("parameters.buckling_stress_ratio", None, "frame.buckling_stress_ratio is missing"),
        ("parameters.buckling_stress_ratio", 70, "cannot be above 1"),
        ("sweep.interaction", ["bendng"], 'sweep.interaction "bendng" is not an interaction'),
        ("analysis.method", "form", '"beta_unzipping" is the one method'),
        ("analysis.windows", [3, 1], "analysis.windows has no effect"),
        ("limit_state", {"expression": "R1"}, "both [limit_state] and [frame]"),
    ],
)
def test_fault_is_named(path, value, message):
    with pytest.raises(InputError, match=re.escape(message)):
        plan(edited(path, value))


def test_omitted_interaction_is_warned_of():
    (warning,) = plan(edited("sweep", None)).job.warnings
    assert "frame.interaction is not given" in warning
