"""DNV-RP-C201 against a separate program, whose usages agree with ANYstructure's within 0.5%."""

import numpy as np
import pytest

from reliab.strength.catalogue import MODELS
from reliab.strength.dnv.plating import resistance
from tests.strength.dnv.plating_cases import CASES, usage


@pytest.mark.parametrize(("table", "factor"), [("usage", None), ("usage_unfactored", 1.0)])
@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_reference_case(case, table, factor):
    checks = MODELS[f"{case['kind']}.buckling"].formulations["dnv_c201"].checks
    assert set(case[table]) <= set(checks)
    for name in checks:
        found = usage(case["kind"], name, case["inputs"], factor)
        if name in case[table]:  # The cases have six digits.
            assert found == pytest.approx(case[table][name], rel=1e-5), name
        else:
            assert found == 0 if name == "lateral" else np.isnan(found), name


def test_worked_sheet_of_a_stiffened_plate():
    # "Stiffened Plate Buckling DNV-RP-C201", December 2011, prints σyR and se to two decimals.
    plating, pressure = (300, 200e3, 1000, 20, 4000), 0.151
    across = 300 * resistance.across(*plating) * resistance.pressure_factor(*plating, pressure)
    width = resistance.along(*plating) * resistance.width_factor(*plating, 180, 50, 0, pressure)
    assert (across, 1000 * width) == pytest.approx((95.33, 756.41), abs=0.005)
