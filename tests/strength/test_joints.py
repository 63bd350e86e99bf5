"""Tubular joints against calculations by hand, and the properties that all formulations have."""

import warnings
from contextlib import nullcontext
from inspect import signature
from math import cos, hypot, pi, radians, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import reliab
from reliab.strength.members.joint import MODEL
from tests.helpers import by_form, meaning

LOADS = ("axial_force", "in_plane_moment", "out_of_plane_moment")
CHORD = ("chord_force", "chord_in_plane_moment", "chord_out_of_plane_moment")
# β = 0.5, γ = 12.5, and σ0·T²/sin θ = 1 MN.
JOINT = dict.fromkeys(LOADS + CHORD, 0) | {
    "yield_stress": 312.5,
    "chord_diameter": 1000,
    "chord_thickness": 40,
    "brace_diameter": 500,
    "brace_angle": pi / 6,
    "gap": 100,
    "chord_factor": 1,
    "axial_factor": 9,
    "out_of_plane_factor": 7,
    "share_y": 0.2,
    "share_x": 0.3,
    "share_k": 0.5,
    "brace_thickness": 20,
    "brace_yield_stress": 355,
}
LOADED = {"axial_force": 3e6, "in_plane_moment": 1e9, "out_of_plane_moment": -4e8}
SQUASH, PLASTIC = 312.5 * pi * (500**2 - 460**2), 312.5 * 4 / 3 * (500**3 - 460**3)


def utilisation(name, **changes):
    function, inputs = MODEL.formulations[name].formula, JOINT | changes
    return function(**{key: inputs[key] for key in signature(function).parameters})


@pytest.mark.parametrize(
    ("name", "sign", "changes", "meganewtons"),
    [
        ("y", -1, {}, 15),
        ("y", 1, {}, 2.8 + 30 * 0.5**1.6),
        ("y", 1, {"chord_thickness": 20}, (2.8 + 36 * 0.5**1.6) / 4),
        ("t", -1, {}, 7.5),
        ("x", -1, {}, 11.5),
        ("x", -1, {"brace_diameter": 1000}, 20.7 + 0.1 * (212.5 - 220)),
        ("x", 1, {}, 2.8 + 13.25 * 0.5),
        ("x", 1, {"brace_diameter": 800}, 13.4 * 0.3 / (0.8 * 0.3336)),
        ("k", 1, {}, 31 * 0.5**1.2 * (1 + 0.2 * 0.72**3)),
        ("k", -1, {"gap": 500, "chord_thickness": 20}, 10 * 0.5**1.2),
        ("y_1993", 1, {"chord_factor": 0.8}, 0.8 * 12.9),
        ("y_compression_1993", 1, {}, 12.9),
        ("x_1993", 1, {}, 9),
        ("k_1993", 1, {}, 12.9 * 1.55),
        ("k_1993", 1, {"chord_thickness": 20}, 12.9 * 1.4 / 4),
        ("k_1993", 1, {"gap": 500}, 12.9),
    ],
)
def test_axial_strength_by_hand(name, sign, changes, meganewtons):
    assert utilisation(name, axial_force=sign * meganewtons * 1e6, **changes) == pytest.approx(1)


@pytest.mark.parametrize(
    ("name", "brace", "factor"),
    [
        ("y", 500, 1 - 0.3 * 0.4 - 0.8 * 0.41),
        ("k", 500, 1 - 0.2 * 0.4 - 0.2 * 0.3 - 0.3 * 0.41),
        ("x", 500, 1 - 0.2 * 0.4 - 0.5 * 0.41),
        ("x", 1000, 1 + 0.2 * 0.4 - 0.2 * 0.41),
    ],
)
def test_chord_stress_by_hand(name, brace, factor):
    chord = dict(zip(CHORD, (0.4 * SQUASH, 0.3 * PLASTIC, 0.4 * PLASTIC), strict=True))
    free = {"axial_force": 1e6, "brace_diameter": brace}
    assert utilisation(name, **free) / utilisation(name, **free, **chord) == pytest.approx(factor)


def test_interaction_by_hand():
    moment = 5e8 * (1 - 0.2 * 0.5 - 0.4 * 0.25)
    axial = 3 / ((2.8 + 30 * 0.5**1.6) * (1 - 0.3 * 0.5 - 0.8 * 0.25))
    inside, outside = 1e9 / (moment * 13.75 * 0.5**1.2), 4e8 / (moment * (2.5 + 7 * 0.5**2.6))
    expected = brentq(lambda u: axial / u + (inside / u) ** 2 + outside / u - 1, 0.1, 10)
    assert utilisation("y", **LOADED, chord_force=SQUASH / 2) == pytest.approx(expected)


@pytest.mark.parametrize("force", [0, 1e6, 3e6, 1e7, 5e7])
def test_cosine_interaction_by_hand(force):
    p, m = force / 12.9e6, hypot(1e9 / 12.9, 4e8 / 7) / 4e8
    expected = brentq(lambda u: m / u - cos(pi / 2 * p / u), max(p, 0.01), 100)
    assert utilisation("y_1993", **LOADED | {"axial_force": force}) == pytest.approx(expected, 1e-9)


def test_in_plane_strength_of_1993_by_hand():
    assert utilisation("in_plane_1993", in_plane_moment=-12.9 * 4e8) == pytest.approx(1)


@pytest.mark.parametrize("name", MODEL.formulations)
@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    brace=st.floats(200, 1000),
    wall=st.floats(10, 50),
    signs=st.tuples(*[st.sampled_from([-1, 1])] * 3),
    size=st.floats(0.001, 10),
    stress=st.floats(0.1, 1e6),
)
def test_utilisation_follows_the_loads_in_any_units(name, brace, wall, signs, size, stress):
    inputs = JOINT | {"brace_diameter": brace, "chord_thickness": wall, "chord_force": 2e6}
    inputs |= {key: sign * LOADED[key] for key, sign in zip(LOADS, signs, strict=True)}
    one = utilisation(name, **inputs)
    assert 0 < one < np.inf
    scales = np.array([0, 0.5, 7, 1e4])
    scaled = inputs | {key: scales * inputs[key] for key in LOADS}
    assert utilisation(name, **scaled) == pytest.approx(scales * one)
    units = {"mm": size, "MPa": stress, "N": stress * size**2, "N·mm": stress * size**3}
    converted = {key: v * units.get(MODEL.inputs[key].units, 1) for key, v in inputs.items()}
    assert utilisation(name, **converted) == pytest.approx(one)


@pytest.mark.parametrize("name", [*"tyxk", "norsok_2013"])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_overloaded_chord_never_looks_safe(name, sign):
    values = utilisation(name, **LOADED, chord_force=sign * SQUASH * np.linspace(0.5, 50, 200))
    assert np.isfinite(values).all()
    assert (np.diff(values) >= 0).all()
    assert values[-1] > 100


@pytest.mark.parametrize("name", ["k", "k_1993"])
@pytest.mark.parametrize(
    "change",
    [
        {"brace_diameter": 1001},
        {"chord_thickness": 500},
        {"gap": -1},
        {"brace_angle": 0},
        {"brace_angle": 45},
    ],
)
def test_impossible_joints_give_nan(name, change):
    assert np.isnan(utilisation(name, **LOADED, **change))


def test_a_y_joint_at_45_degrees_is_stronger_than_a_t_by_root_two():
    slanted = utilisation("y", **LOADED, brace_angle=radians(45))
    assert utilisation("t", **LOADED) == pytest.approx(sqrt(2) * slanted)


@pytest.mark.parametrize(
    ("angle", "status"), [("30 deg", "ok"), ("90 deg", "ok"), (45, "invalid_input")]
)
def test_degrees_need_their_unit(angle, status):
    job = by_form("tubular_joint")
    del job["sweep"], job["iso_safety"], job["parameters"]["mass"]
    job["parameters"] |= {"brace_angle": angle, "nominal_thickness": 35, "formulation": "k"}
    job["analysis"]["audit"] = False
    with nullcontext() if status == "ok" else pytest.warns(reliab.JobWarning, match="brace_angle"):
        result = reliab.run(job)
    assert meaning(result.status) == status
    assert result.in_range.item() == (status == "ok")


def test_ready_job_runs_unflagged_and_passes_its_audit():
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        result = reliab.run(by_form("tubular_joint"))
    assert (result.status == 0).all()
    assert (result.iso_status == 0).all()
    # The surface is nearly flat, so FORM should be within a sixth of the 0.3 that fails an audit.
    assert (abs(result.iso_audit_beta - result.target_beta) < 0.05).all()
