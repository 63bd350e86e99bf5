"""`cylinder.buckling`: closed forms, poles, and how each mode's U behaves."""

from functools import partial
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.strength.dnv.cylinders.buckling import MODEL
from reliab.strength.dnv.cylinders.geometry import Loads
from tests.helpers import rule_steps

steps = partial(rule_steps, MODEL.name)
RULE = MODEL.formulations["dnv_c202"]
TUBE = {"yield_stress": 355, "youngs_modulus": 210e3, "thickness": 20, "radius": 990}
TUBE |= {"length": 2000, "total_length": 100e3, "effective_length_factor": 1}
RINGS = {"ring_web_depth": 100, "ring_web_thickness": 12}
AREA = 2 * pi * 1000 * 20
EULER = pi**2 * 210e3 * 0.5 * 1000**2 / 100e3**2


@pytest.mark.parametrize(
    ("slenderness", "stiffener", "shell"), [(416.7, 213, 275), (339.5, 244, 324), (287.5, 262, 352)]
)
def test_collapse_stress_of_the_tlp_column_matches_a_separate_program(
    slenderness, stiffener, shell
):
    t = 6250 / slenderness
    area = 2 * pi * (6250 + t / 2) * t + 60 * (300 * 15 + 189 * 19)
    found = steps(
        **TUBE
        | {
            "yield_stress": 391,
            "youngs_modulus": 2e5,
            "thickness": t,
            "radius": 6250,
            "length": 5500,
        },
        n_stringers=60,
        web_depth=300,
        web_thickness=15,
        flange_width=189,
        flange_thickness=19,
        axial_force=area,
    )
    assert 1 / found["U panel_stiffener"] == pytest.approx(stiffener, abs=0.5)  # Whole MPa.
    assert 1 / found["U shell"] == pytest.approx(shell, abs=0.5)


def test_a_slender_column_carries_nine_tenths_of_eulers_load():
    assert steps(**TUBE, axial_force=0.9 * EULER * AREA)["U column"] == pytest.approx(1)


def test_tension_and_internal_pressure_reach_von_mises_ellipse():
    found = steps(**TUBE, axial_force=-100 * AREA, pressure=-200 * 20 / 1000)
    assert found["U shell"] == pytest.approx(np.sqrt(3) * 100 / 355)
    assert found["usage column"] == 0


@pytest.mark.parametrize(
    ("check", "loads"),
    [
        ("column", {"axial_force": 1.01 * EULER * AREA, "bending_moment": 1e6}),
        ("column", {"axial_force": 1e3, "pressure": 50}),
        ("ring_inertia", {"pressure": 8}),
        ("ring_pressure", {"pressure": 1e-3, "torque": 3e10}),
    ],
)
def test_past_a_pole_the_design_has_failed(check, loads):
    found = steps(**TUBE, **RINGS, **loads)
    assert found[f"usage {check}"] == np.inf
    assert 1 < found.get(f"U {check}", 2) < np.inf


def test_no_load_leaves_only_the_sizing_rules():
    found = steps(**TUBE, **RINGS)
    verdicts = {check for check in RULE.checks if not np.isnan(found[f"usage {check}"])}
    assert verdicts == {"ring_area", "ring_inertia", "ring_web"}
    assert found["prediction"] == 0


@pytest.mark.parametrize(
    "fault",
    [
        {"thickness": -1},
        {"n_stringers": 20},
        RINGS | {"ring_web_depth": 1000},
        RINGS | {"ring_flange_width": 50},
        {"torque": np.nan},
    ],
)
def test_an_impossible_design_has_no_margin(fault):
    assert np.isnan(steps(**TUBE | {"axial_force": 1e6} | fault)["g"])


def cylinders(seed, count=200):
    """Every kind of stiffening and mix of loads, from stocky to far more slender than is built."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def some():
        return random.random(count) < 0.65

    r = between(500, 10_000)
    t, length = r / between(20, 800), r * between(0.05, 5)
    sizes = {"yield_stress": between(235, 690), "youngs_modulus": 210e3, "radius": r}
    sizes |= {"thickness": t, "length": length, "total_length": length + r * between(1, 200)}
    sizes |= {"effective_length_factor": 1, "n_stringers": some() * between(8, 150).round()}
    for part, depth in (("", r * between(0.01, 0.15)), ("ring_", r * between(0.02, 0.2))):
        web = depth / between(6, 50)
        sizes |= {f"{part}web_depth": depth, f"{part}web_thickness": web}
        sizes[f"{part}flange_width"] = some() * depth * between(0.2, 0.8)
        sizes[f"{part}flange_thickness"] = web * between(1, 2)
    sizes["ring_web_depth"] *= some()
    per_stress = 2 * pi * r * t, pi * r * r * t, pi * r * t, 2 * pi * r * r * t, t / r
    loads = {
        name: some() * random.choice([1, 1, -1], count) * between(0.01, 500) * unit
        for name, unit in zip(Loads._fields, per_stress, strict=True)
    }
    return sizes, loads


@given(st.integers(0, 2**32), st.floats(1e-6, 1e6))
def test_each_u_is_finite_and_scales_with_the_loads(seed, factor):
    sizes, loads = cylinders(seed)
    found = steps(**sizes, **loads)
    scaled = steps(**sizes, **{name: factor * load for name, load in loads.items()})
    for mode in RULE.modes:
        applies = found[f"applies {mode}"] != 0
        u = found[f"U {mode}"][applies]
        assert (np.isfinite(u) & (u >= 0)).all(), mode
        np.testing.assert_allclose(scaled[f"U {mode}"][applies], factor * u, rtol=1e-10)


@given(st.integers(0, 2**32))
def test_u_marks_the_first_load_at_which_the_rule_has_only_its_material_factor(seed):
    sizes, loads = cylinders(seed)
    found = steps(**sizes, **loads)
    shares = np.array([0.4, 0.6, 0.8, 0.9, 0.99, 1 - 1e-9, 1 + 1e-9])[:, None]
    felt = {"column": loads["axial_force"] > 0, "ring_pressure": loads["pressure"] > 0}
    for mode in RULE.modes:
        chosen = (found[f"U {mode}"] > 0) & felt.get(mode, True)
        u = np.where(chosen, found[f"U {mode}"], 1)
        scaled = steps(**sizes, **{name: load * shares / u for name, load in loads.items()})
        usage = scaled[f"usage {mode}"][:, chosen]
        if mode == "ring_pressure":  # Its U is on the safe side for a ring with no stiffness left.
            assert (usage[:-1] <= 1.15).all()
        else:
            assert (usage[:-1] <= 1.45).all(), mode
            assert (usage[-1] >= 1.15).all(), mode


@given(st.integers(0, 2**32), st.sampled_from(Loads._fields))
def test_no_u_jumps_as_a_load_changes_sign(seed, name):
    sizes, loads = cylinders(seed)
    loads["bending_moment" if name != "bending_moment" else "axial_force"] += 1e7
    below, above = (steps(**sizes, **loads | {name: tiny}) for tiny in (-1e-14, 1e-14))
    for mode in RULE.modes:
        np.testing.assert_allclose(below[f"U {mode}"], above[f"U {mode}"], rtol=1e-6, atol=1e-7)


def switches(sizes):
    """Which side each cylinder is on, of every jump that the rule has in its sizes."""
    t, length = sizes["thickness"], sizes["length"]
    r = sizes["radius"] + t / 2
    tube = length / r / np.sqrt(r / t)
    h, strain = sizes["ring_web_depth"], sizes["yield_stress"] / sizes["youngs_modulus"]
    wide = sizes["ring_flange_width"] >= 7 * h / np.sqrt(10 + h / r / strain)
    return np.array([2 * pi * r > sizes["n_stringers"] * length, tube > 2.25, tube > 3.85, wide])


@given(st.integers(0, 2**32), st.sampled_from(["thickness", "length", "radius"]))
def test_no_u_jumps_with_a_size_except_where_the_rule_switches(seed, name):
    sizes, loads = cylinders(seed, 50)
    sizes[name] = sizes[name] * np.geomspace(1, 1.2, 200)[:, None]
    found = steps(**sizes, **loads)
    sides = switches({key: np.broadcast_to(v, (200, 50)) for key, v in sizes.items()})
    same = (sides[:, 1:] == sides[:, :-1]).all(axis=0)
    for mode in RULE.modes:
        u = np.where(found[f"U {mode}"] > 0, found[f"U {mode}"], np.nan)
        # A jump stands out from both steps beside it. The column's two curves are 0.8% apart.
        change = np.where(same, abs(np.diff(np.log(u), axis=0)), np.nan)
        assert not (change[1:-1] > 0.009 + change[:-2] + change[2:]).any(), mode
