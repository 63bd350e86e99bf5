"""NORSOK's joints against worked cases, and against the rule written out for any shape."""

from math import inf, pi, sin, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reliab
from reliab.spec.load import load_job
from tests.helpers import lognormal, ratio_index
from tests.strength.offshore import cases, evaluate

RULE = "norsok_2013"
LOADS = ("axial_force", "in_plane_moment", "out_of_plane_moment")
JOINT = {
    "yield_stress": 355,
    "chord_diameter": 1000,
    "chord_thickness": 40,
    "brace_diameter": 500,
    "brace_angle": pi / 2,
}


def judge(inputs):
    return evaluate("joint", RULE, inputs, "usage interaction", "prediction")


@pytest.mark.parametrize("case", cases("joint"))
def test_worked_cases(case):
    inputs, expected = case["inputs"], case["expected"]
    if inputs["rule"] == RULE:
        shares = {f"share_{kind}": share for kind, share in inputs["shares"].items()}
        found = judge(inputs | shares | {"material_factor": 1})
        assert found == pytest.approx([expected["sum"], expected["utilisation"]], rel=1e-6)
    else:
        (found,) = evaluate("joint", *inputs["shares"], inputs, "prediction")
        assert found == pytest.approx(expected["utilisation"], rel=1e-6)


def capacities(beta, gamma, angle, gap, shares, pushed, p, bent):
    """Nu, Mui/d and Muo/d over fy·T². The chord's loads are shares of first yield, and φ is 0.5."""

    def qf(c1, c2, c3):
        return 1 - c1 * p - c2 * bent / 1.62 - c3 * (p**2 + bent**2 / 1.62)

    ends = ([0.2, 0, 0.5], [-0.2, 0, 0.2]) if pushed else ([0, 0, 0.4], [0.2, 0, 0.2])
    x_factor = qf(*(np.interp(beta, [0.9, 1], pair) for pair in zip(*ends, strict=True)))
    q_beta = 0.3 / (beta * (1 - 0.833 * beta)) if beta > 0.6 else 1
    x = (2.8 + (12 + 0.1 * gamma) * beta) * q_beta if pushed else 6.4 * gamma ** (0.6 * beta**2)
    y = 2.8 + min(20 + 0.8 * gamma, 36) * beta**1.6 if pushed else 30 * beta
    apart = max(1 + 0.2 * (1 - 2.8 * max(gap, 0.05)) ** 3, 1)
    q_gap = np.interp(gap, [-0.05, 0.05], [0.13 + 0.65 * 0.5 * sqrt(gamma), apart])
    k = min(16 + 1.2 * gamma, 40) * beta**1.2 * q_gap
    axial = np.dot(shares, [y * qf(0.3, 0, 0.8), x * x_factor, k * qf(0.2, 0.2, 0.3)])
    moments = (5 + 0.7 * gamma) * beta**1.2, 2.5 + (4.5 + 0.2 * gamma) * beta**2.6
    return np.array([axial, *(qf(0.2, 0, 0.4) * each for each in moments)]) / sin(angle)


@settings(max_examples=200)
@given(
    shape=st.tuples(st.floats(0.1, 1), st.floats(6, 70), st.floats(0.3, 2)),
    gap=st.floats(-0.12, 0.5),
    weights=st.tuples(*[st.integers(0, 3)] * 3).filter(any),
    pushed=st.booleans(),
    chord=st.tuples(*[st.floats(-0.5, 0.5)] * 2),
)
def test_any_joint_follows_the_rule_as_written(shape, gap, weights, pushed, chord):
    beta, gamma, angle = shape
    wall, shares = 500 / gamma, np.divide(weights, sum(weights))
    beta, bore = 1000 * beta / 1000, 1000 - 2 * wall
    held = np.clip(shape, [0.2, 10, pi / 6], [1, 50, pi / 2])
    real, limited = (
        capacities(*s, gap, shares, pushed, *chord) for s in ((beta, gamma, angle), held)
    )
    strengths = np.minimum(real, limited) * 355 * wall**2 * [1, 1000 * beta, 1000 * beta]
    inputs = JOINT | dict(zip(LOADS, strengths * [0.6 if pushed else -0.6, -1, 0.4], strict=True))
    inputs |= dict(zip(("share_y", "share_x", "share_k"), shares, strict=True))
    inputs |= {
        "chord_thickness": wall,
        "brace_diameter": 1000 * beta,
        "brace_angle": angle,
        "gap": 1000 * gap,
        "brace_thickness": wall / 4,
        "brace_yield_stress": 710,
        "chord_force": chord[0] * 355 * pi * (1000**2 - bore**2) / 4,
        "chord_in_plane_moment": chord[1] * 355 * pi * (1000**4 - bore**4) / 32_000,
    }
    assert judge(inputs) == pytest.approx([1.15 + 1.15**2, (1 + sqrt(5)) / 2], rel=1e-9)


def test_a_chord_with_no_strength_left_fails():
    usage, utilisation = judge(JOINT | {"share_y": 1, "axial_force": 1e5, "chord_force": 1e8})
    assert usage == inf
    assert 100 < utilisation < inf


def job(rule=RULE, **inputs):
    """In tension, a Y joint of this shape carries 30β·fy·T² = 8.52 MN."""
    return {
        "variables": {"model_uncertainty": lognormal(1.2, 0.1), "pull": lognormal(4.26e6, 0.2)},
        "limit_state": {"model": "joint", "formulation": rule, "axial_force": "-pull"}
        | JOINT
        | inputs,
        "analysis": {"method": "form", "audit": False},
    }


@pytest.mark.filterwarnings("error::reliab.JobWarning")
def test_a_job_gives_the_exact_index_and_the_verdict():
    result = reliab.run(job(share_y=1, share_k=0) | {"rule_check": {"factors": {"pull": 1.3}}})
    assert result.beta.item() == pytest.approx(ratio_index((1.2, 0.1), (0.5, 0.2)), abs=1e-4)
    assert result.usage.sel(check="interaction").item() == pytest.approx(1.15 * 1.3 * 0.5)
    assert result.in_range.item()


_UNLOADED = dict.fromkeys([*LOADS[1:], "chord_in_plane_moment", "chord_out_of_plane_moment"], 0)


@pytest.mark.parametrize(
    ("rule", "inputs", "message"),
    [
        (RULE, {}, "share_y is 0, but share_y, share_x and share_k must add up to 1"),
        (RULE, {"share_y": 50, "share_x": 50}, "must add up to 1"),
        (RULE, {"share_y": 1.5, "share_x": -0.5}, "share_x is -0.5"),
        (RULE, {"share_k": 1}, "A gap that is left out is 0"),
        (RULE, {"share_k": 1, "gap": 40}, "brace_thickness is 0, but a K joint needs it"),
        (RULE, {"share_k": 1, "gap": 40, "brace_thickness": 20}, "brace_yield_stress is 0"),
        (RULE, {"share_k": 1, "brace_thickness": 20, "brace_yield_stress": 355}, "gap is missing"),
        ("y", _UNLOADED, "chord_force is missing"),
        ("k", _UNLOADED | {"chord_force": 0}, "gap is missing"),
        ("k", _UNLOADED | {"chord_force": 0, "gap": -1}, "gap is -1, but it must be non-negative"),
    ],
)
def test_what_a_joint_lacks_is_refused_by_name(rule, inputs, message):
    with pytest.raises(reliab.InputError, match=message):
        load_job(job(rule, **inputs))
