"""DNV-RP-C202 on 25 cylinders, on which a separate program and ANYstructure 6.4.1 agree."""

import json

import numpy as np
import pytest

from reliab.strength.dnv.cylinders.buckling import MODEL
from reliab.strength.dnv.cylinders.geometry import Loads
from tests.helpers import ROOT, rule_steps

CASES = json.loads((ROOT / "tests/published/data/dnv_c202_cases.json").read_text(encoding="utf-8"))
RULE = MODEL.formulations["dnv_c202"]
DIGITS = 1e-5  # The cases are the separate program's values, to six figures.
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])


@every_case
def test_usages(case):
    found = rule_steps(MODEL.name, **case["inputs"])
    for check in RULE.checks:
        usage = found[f"usage {check}"]
        if check in case["usage"]:
            assert usage == pytest.approx(case["usage"][check], rel=DIGITS), check
        elif check in case.get("unconfirmed", ()):
            assert usage > 0, check
        else:
            assert np.isnan(usage) or usage == 0, check


@every_case
def test_the_shells_mode_is_its_usage_without_the_material_factor(case):
    found = rule_steps(MODEL.name, **case["inputs"])
    assert found["U shell"] == pytest.approx(case["usage_unfactored"]["shell"], rel=DIGITS)


def _with_a_known_factor():
    """γM is 1.15 for a ring, and stays at 1.45 while the shell's slenderness is above 1."""
    for case in CASES:
        factors = {k: v / case["usage_unfactored"][k] for k, v in case["usage"].items()}
        for mode in ("panel_stiffener", "column"):
            if abs(factors.get(mode, 0) - 1.45) < 1e-4 and abs(factors["shell"] - 1.45) < 1e-4:
                yield pytest.param(case["inputs"], mode, 1.45, id=f"{case['id']}-{mode}")
        if "ring_pressure" in factors:
            yield pytest.param(case["inputs"], "ring_pressure", 1.15, id=f"{case['id']}-ring")


@pytest.mark.parametrize(("inputs", "mode", "factor"), list(_with_a_known_factor()))
def test_loads_over_u_leave_only_the_material_factor(inputs, mode, factor):
    divisor = rule_steps(MODEL.name, **inputs)[f"U {mode}"]
    at_limit = inputs | {name: inputs[name] / divisor for name in Loads._fields}
    assert rule_steps(MODEL.name, **at_limit)[f"usage {mode}"] == pytest.approx(factor, rel=1e-10)
