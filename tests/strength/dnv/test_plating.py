"""DNV-RP-C201 where the reference cases do not reach: closed forms, poles, and each mode's U."""

from math import inf, pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliab.strength.catalogue import MODELS
from tests.strength.dnv.plating_cases import CASES, LOADS, evaluate, mode, scaled, unloaded, usage

MODES = [
    (kind, check)
    for kind in ("plate", "panel", "girder")
    for check in MODELS[f"{kind}.buckling"].formulations["dnv_c201"].modes
]
SEEDS = st.integers(0, 2**32)

# A stocky plate and an equal flange make an I section, whose modulus needs no centroid.
STOCKY = {"yield_stress": 235, "youngs_modulus": 210e3, "breadth": 300, "thickness": 20}
I_BEAM = STOCKY | {"length": 4000, "web_depth": 200, "web_thickness": 20}
I_BEAM |= {"flange_width": 299.9999, "flange_thickness": 20, "stiffener_bracket_spacing": 500}


def tip_modulus(width, web, depth=200):
    return (width * (depth + 40) ** 3 - (width - web) * depth**3) / 12 / (depth / 2 + 20)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("sniped", "divisor"), [(0, 12), (1, 8)])
def test_pressure_alone_bends_a_stiffener_as_a_beam(sniped, divisor, side):
    inputs = I_BEAM | {"pressure": 0.2 * side, "sniped": sniped}
    expected = 0.2 * 300 * 4000**2 / divisor / (tip_modulus(300, 20) * 235)
    assert usage("panel", "stiffener", inputs) == pytest.approx(1.15 * expected)


def test_high_shear_thins_the_web():
    inputs = I_BEAM | {"length": 1000, "pressure": 2.5}
    shear = 1.15 * 2.5 * 300 * 1000 / 2 * sqrt(3) / (220 * 20 * 235)
    assert 0.5 < shear < 1
    expected = 1.15 * 2.5 * 300 * 1000**2 / 12 / (tip_modulus(300, 20 * (1 - shear)) * 235)
    assert usage("panel", "stiffener", inputs) == pytest.approx(expected)


@pytest.mark.parametrize(("sniped", "divisor", "share"), [(0, 12, 0.3), (1, 8, 0.4)])
def test_pressure_alone_bends_a_girder_with_a_share_of_its_span(sniped, divisor, share):
    span = 600 / share
    inputs = I_BEAM | {"girder_length": span, "panel_length": 2e4, "girder_sniped": sniped}
    inputs |= {"girder_web_depth": 400, "girder_web_thickness": 20, "pressure": 0.05}
    inputs |= {"girder_flange_width": 600, "girder_flange_thickness": 20}
    expected = 0.05 * 4000 * span**2 / divisor / (tip_modulus(600, 20, 400) * 235)
    assert usage("girder", "girder", inputs) == pytest.approx(1.15 * expected)


def test_a_girder_carries_the_shear_that_sniped_stiffeners_cannot():
    # With no other load the usage is that of p0, which goes as τ·(τ − τg)². τg is 0 if they are
    # sniped, and here it is otherwise 0.6·fy. The plate's width is held at 0.3·LG throughout.
    inputs = unloaded("G02", shear_stress=40, panel_length=4460)
    assert usage("girder", "girder", inputs) == 0
    low, high = (
        usage("girder", "girder", inputs | {"sniped": 1, "shear_stress": each}) for each in (1, 2)
    )
    assert high / low == pytest.approx(8, rel=1e-4)  # Shear narrows le a little, and so changes Q.


@pytest.mark.parametrize(
    ("kind", "check", "case", "key"),
    [
        ("panel", "stiffener", "P10", "stiffener_bracket_spacing"),
        ("girder", "girder", "G02", "bracket_spacing"),
        ("girder", "girder", "G03", "girder_buckling_length"),
    ],
)
def test_closer_supports_help(kind, check, case, key):
    found = usage(kind, check, CASES[case]["inputs"] | {key: 800})
    assert found < 0.98 * CASES[case]["usage"][check]


def test_tension_gives_no_relief_and_yields_a_stiffener():
    assert mode("panel", "stiffener", I_BEAM | {"longitudinal_stress": -47}) == pytest.approx(0.2)
    bent = I_BEAM | {"pressure": 0.2}
    pulled = usage("panel", "stiffener", bent | {"longitudinal_stress": -47})
    assert pulled == pytest.approx(usage("panel", "stiffener", bent) + 1.15 * 0.2)


def test_the_plates_modes_in_closed_form():
    plate = STOCKY | {"length": 900}
    pressed = 1.0 * 15**2 / (4 * 235 * (1 + 1 / 9))
    assert mode("plate", "lateral", plate | {"pressure": -1.0}) == pytest.approx(pressed)
    # Under shear alone, each Ψ is √R.
    both = plate | {"pressure": 1.0, "shear_stress": 100}
    assert mode("plate", "lateral", both) == pytest.approx(sqrt(pressed**2 + 3 * (100 / 235) ** 2))
    for name in ("P03", "P04", "P06", "P08"):  # Those without pressure.
        expected = sqrt(CASES[name]["usage_unfactored"]["interaction"])
        found = mode("plate", "interaction", CASES[name]["inputs"])
        assert found == pytest.approx(expected, rel=1e-5)


def test_a_stiffener_has_failed_past_eulers_load():
    area, inertia = 2 * 300 * 20 + 200 * 20, tip_modulus(300, 20) * 120
    euler = pi**2 * 210e3 * inertia / (area * 20e3**2)
    stresses = {"length": 20e3, "longitudinal_stress": euler * np.array([0.999, 1.001, 3])}
    for sniped in (0, 1):
        near, *past = usage("panel", "stiffener", I_BEAM | stresses | {"sniped": sniped})
        assert 1 < near < inf
        assert past == [inf, inf]


@pytest.mark.parametrize(("kind", "check"), MODES)
@pytest.mark.parametrize("load", LOADS)
def test_no_huge_load_passes_by_a_change_of_sign(kind, check, load):
    inputs = CASES["G01"]["inputs"]
    sizes = np.geomspace(5, 1e6, 60) * (1 if load == "pressure" else 315)
    huge = inputs | {load: np.concatenate([sizes, -sizes])}
    found, limit = usage(kind, check, huge), mode(kind, check, huge)
    assert (found >= 0).all()
    assert np.isfinite(limit).all()
    assert (found[limit > 1] > 1).all()
    if check in ("stiffener", "girder", "lateral"):
        assert (limit > 1).all()


@pytest.mark.parametrize(("kind", "check"), MODES)
def test_without_load_no_check_applies(kind, check):
    assert np.isnan(usage(kind, check, unloaded("G01")))
    assert mode(kind, check, unloaded("G01")) == 0


@pytest.mark.parametrize(
    ("kind", "check", "change"),
    [
        *((kind, check, {"thickness": -1}) for kind, check in MODES),
        ("plate", "interaction", {"pressure": np.nan}),
        ("panel", "stiffener", {"sniped": 0.5}),
        ("panel", "stiffener", {"flange_width": 800}),
        ("girder", "girder", {"girder_length": 700}),  # The pole of eq. 8.3 is at the breadth.
        ("girder", "girder", {"girder_sniped": 2}),
    ],
)
def test_an_impossible_design_gives_nan(kind, check, change):
    inputs = CASES["G01"]["inputs"] | change
    assert np.isnan([usage(kind, check, inputs), mode(kind, check, inputs)]).all()


def designs(seed, count=200):
    """From far too stocky to far too slender, with loads of either sign, or none."""
    random = np.random.default_rng(seed)
    spans = {"yield_stress": (235, 460), "youngs_modulus": (2e5, 2.1e5), "breadth": (400, 1000)}
    spans |= {"thickness": (6, 30), "length": (1000, 5000), "web_depth": (80, 450)}
    spans |= {"web_thickness": (6, 22), "flange_width": (40, 220), "flange_thickness": (8, 30)}
    spans |= {"girder_length": (3e3, 12e3), "panel_length": (1e4, 4e4)}
    spans |= {"girder_web_depth": (300, 1200), "girder_web_thickness": (8, 25)}
    spans |= {"girder_flange_width": (100, 350), "girder_flange_thickness": (10, 40)}
    spans |= dict(zip(LOADS, [(-60, 200), (-40, 80), (-80, 80), (-0.2, 0.2)], strict=True))
    inputs = {key: random.uniform(*span, count) for key, span in spans.items()}
    for key in (*LOADS, "flange_width"):
        inputs[key] *= random.random(count) > 0.25
    return inputs | {key: random.integers(0, 2, count) for key in ("sniped", "girder_sniped")}


@pytest.mark.parametrize(("kind", "check"), MODES)
@settings(max_examples=5)
@given(seed=SEEDS, factor=st.floats(1e-4, 1e4))
def test_u_scales_with_the_loads_and_brings_the_rule_to_its_limit(kind, check, seed, factor):
    inputs = designs(seed)
    limit = mode(kind, check, inputs)
    assert (np.isfinite(limit) & (limit >= 0)).all()
    np.testing.assert_allclose(mode(kind, check, scaled(inputs, factor)), factor * limit, 1e-11)
    loaded = {key: value[limit > 0] for key, value in inputs.items()}
    below, above = (
        evaluate(kind, f"{check} by the rule", scaled(loaded, each / limit[limit > 0]), 1.0)
        for each in (1 - 1e-9, 1 + 1e-9)
    )
    assert (below < 1).all()
    assert (above > 1).all()


def test_u_is_the_first_limit_where_the_usage_falls_again():
    # Suction bends this sniped girder one way. As le shrinks, its eccentric force bends it back.
    inputs = CASES["G03"]["inputs"] | {"girder_sniped": 1, "transverse_stress": 25}
    pressures = {"pressure": -np.linspace(0.01, 0.1, 40), "longitudinal_stress": 160}
    limit = mode("girder", "girder", inputs | pressures)
    shares = np.linspace(0.05, 0.999, 200)[:, None]
    assert (usage("girder", "girder", scaled(inputs | pressures, shares / limit), 1.0) < 1).all()


@pytest.mark.parametrize(("kind", "check"), MODES)
@settings(max_examples=2)
@given(seed=SEEDS)
def test_u_has_no_jump_but_those_of_the_rule(kind, check, seed):
    """Each input is varied, and the steepest interval is narrowed until a slope would vanish.

    Loads keep their signs, members are continuous, and the pressure is nil or far above p0.
    That leaves the jump of κ at λc = 2.
    """
    inputs = designs(seed, 12) | {"sniped": 0, "girder_sniped": 0}
    inputs["pressure"] = 20.0 * np.sign(inputs["pressure"])
    inputs["longitudinal_stress"] = np.abs(inputs["longitudinal_stress"])
    each = np.arange(12)
    for key in set(inputs) & set(MODELS[f"{kind}.buckling"].inputs) - {"sniped", "girder_sniped"}:
        low, high = 0.6 * inputs[key], 1.6 * inputs[key]
        for _ in range(6):
            grid = np.linspace(low, high, 31)
            limit = mode(kind, check, inputs | {key: grid}) + 0 * grid
            steps = np.abs(np.diff(limit, axis=0))
            at = steps.argmax(axis=0)
            low, high = grid[at, each], grid[at + 1, each]
        there = inputs | {key: low}
        strain = there["yield_stress"] / there["youngs_modulus"]
        named = np.isclose(1.1 * there["breadth"] / there["thickness"] * np.sqrt(strain), 2)
        assert (steps.max(axis=0) <= 1e-6 * limit[0])[~named].all(), key
