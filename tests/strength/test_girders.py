"""Plate girders against calculations by hand, their limits, and their common properties."""

import warnings
from inspect import signature
from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import reliab
from reliab.spec.load import load_job
from reliab.strength.members import girder_bending, girder_shear
from tests.helpers import by_form

MODELS = (girder_shear.MODEL, girder_bending.MODEL)
FORMULAS = {name: each.formula for model in MODELS for name, each in model.formulations.items()}
UNITS = {key: each.units for model in MODELS for key, each in model.inputs.items()}
GIRDER = {
    "yield_stress": 235,
    "youngs_modulus": 210_000,
    "web_depth": 1000,
    "web_thickness": 5,
    "flange_width": 300,
    "flange_thickness": 20,
    "length": 1500,
    "unbraced_length": 8000,
    "opening_diameter": 400,
    "shear_force": 1,
    "bending_moment": 0,
}
FLANGES = 235 * 6000 * 1020
EULER = pi**2 * 210_000 / 10.92


def predict(name, **changes):
    function, inputs = FORMULAS[name], GIRDER | changes
    return function(**{key: inputs[key] for key in signature(function).parameters})


def cardiff_by_hand(b=1500, t=5, tf=20):
    """The three terms in their trigonometric form, at the best of a fine grid of angles."""
    d, shear_yield = 1000, 235 / sqrt(3)
    elastic = EULER * (t / min(b, d)) ** 2 * (5.35 + 4 * (min(b, d) / max(b, d)) ** 2)
    slenderness = sqrt(shear_yield / elastic)
    tau = elastic if slenderness > 1.25 else shear_yield * (1.64 - 0.8 * slenderness)
    angle = np.linspace(0.01, 1.5, 20_001)
    double = np.sin(2 * angle)
    band = np.sqrt(235**2 + tau**2 * (2.25 * double**2 - 3)) - 1.5 * tau * double
    hinge = 235 * 300 * tf**2 / 4
    c = np.minimum(2 / np.sin(angle) * np.sqrt(hinge / (band * t)), b)
    field = band * t * (0.5 * double * (d - b * np.tan(angle)) + c * np.sin(angle) ** 2)
    return tau * d * t + np.max(field + (4 * hinge / c if tf else 0))


@pytest.mark.parametrize(
    ("b", "t", "tf"), [(1500, 5, 20), (600, 3, 12), (3000, 4, 15), (1000, 10, 20), (500, 4, 70)]
)
def test_shear_strength_by_hand(b, t, tf):
    strength = 1 / predict("cardiff", length=b, web_thickness=t, flange_thickness=tf)
    assert strength == pytest.approx(cardiff_by_hand(b, t, tf))


def test_a_stocky_web_yields_by_von_mises_and_its_flanges_add_a_frame_mechanism():
    expected = 235 / sqrt(3) * 25_000 + 235 * 300 * 20**2 / 1500
    assert 1 / predict("cardiff", web_thickness=25) == pytest.approx(expected)


def test_a_membrane_without_flanges_has_the_closed_form_of_basler():
    # V = σ0·d·t/[2·(α + √(1 + α²))]. What is left of buckling and flanges is under 1e-4 of it.
    strength = 1 / predict("cardiff", web_thickness=0.01, flange_thickness=1e-6)
    assert strength == pytest.approx(2350 / (2 * (1.5 + sqrt(3.25))), rel=1e-4)


def test_a_membrane_between_rigid_flanges_has_the_full_field_of_wagner():
    # No hinge forms within the panel once bf·tf² > t·b²/2, which is from tf = 6.1.
    strength = 1 / predict("cardiff", web_thickness=0.01, flange_thickness=8)
    assert strength - 235 * 300 * 8**2 / 1500 == pytest.approx(2350 / 2, rel=1e-4)


@pytest.mark.parametrize("signs", [(1, 1), (-1, 1), (1, -1)])
def test_interaction_passes_through_its_corners_and_is_straight_between(signs):
    # The section is compact at this thickness, so it collapses in bending at Mp.
    plastic = FLANGES + 235 * 12.5 * 1000**2 / 4
    whole, web = cardiff_by_hand(3000, 12.5), cardiff_by_hand(3000, 12.5, tf=0)
    corners = np.array([(whole, 0), (whole, plastic / 2), (web, FLANGES), (0, plastic)])
    shear, moment = (np.vstack([corners, (corners[1:] + corners[:-1]) / 2]) * signs).T
    panel = {"length": 3000, "web_thickness": 12.5}
    values = predict("cardiff_bending", shear_force=shear, bending_moment=moment, **panel)
    assert values == pytest.approx(1)


@pytest.mark.parametrize("diameter", [0, 400, 1000])
def test_cut_out_by_hand(diameter):
    expected = np.interp(diameter, [0, 1000], [cardiff_by_hand(), 235 * 300 * 20**2 / 1500])
    assert 1 / predict("cardiff_cutout", opening_diameter=diameter) == pytest.approx(expected)


def first_yield_by_hand(t, tf):
    """Four rectangles, each as (width, bottom, top), measured from the web's mid-depth."""
    web = sqrt(235 / (23.9 * EULER * (t / 1000) ** 2))
    flange = sqrt(235 / (0.43 * EULER * (2 * tf / (300 - t)) ** 2))
    works = 500 * (min((1 - 0.1 / web) / web, 1) if web > 0.8 else 1)
    width = t + (300 - t) * ((1 - 0.2 / flange) / flange if flange > 0.73 else 1)
    parts = [(300, -500 - tf, -500), (t, -500, 0.6 * works), (t, 500 - 0.4 * works, 500)]
    parts.append((width, 500, 500 + tf))
    area, first, second = (sum(w * (b**n - a**n) / n for w, a, b in parts) for n in (1, 2, 3))
    return 235 * (second - first**2 / area) / (500 + tf / 2 - first / area)


@pytest.mark.parametrize(("t", "tf"), [(5, 20), (5, 8), (14, 8)])
def test_slender_section_by_hand(t, tf):
    moment = predict("effective_section", web_thickness=t, flange_thickness=tf)
    assert moment == pytest.approx(first_yield_by_hand(t, tf))


def test_a_stocky_section_reaches_its_plastic_moment():
    plastic = FLANGES + 235 * 20 * 1000**2 / 4
    assert predict("effective_section", web_thickness=20) == pytest.approx(plastic)
    assert predict("lateral_torsional", web_thickness=20, unbraced_length=1) == pytest.approx(
        plastic
    )
    assert predict("flanges_only") == pytest.approx(FLANGES)


@pytest.mark.parametrize("plate", ["web_thickness", "flange_thickness"])
def test_bending_strength_rises_with_thickness_and_has_no_jump(plate):
    moments = predict("effective_section", **{"web_thickness": 14, plate: np.arange(4, 25, 0.01)})
    steps = np.diff(moments) / moments[1:]
    assert ((steps > 0) & (steps < 0.005)).all()


def test_lateral_buckling_by_hand_and_when_elastic():
    lateral = 2 * 20 * 300**3 / 12
    warping = lateral * 1020**2 / 4
    critical = pi**2 * 210_000 * sqrt(lateral * warping) / 8000**2
    section = first_yield_by_hand(5, 20)
    assert predict("lateral_torsional") == pytest.approx((section**-2.5 + critical**-2.5) ** -0.4)
    assert predict("lateral_torsional", unbraced_length=8e5) == pytest.approx(critical / 1e4)
    by_eurocode = (section**-1.5 + critical**-1.5) ** (-1 / 1.5)
    assert predict("lateral_torsional_eurocode") == pytest.approx(by_eurocode)


def test_the_stronger_lateral_buckling_curve_warns():
    job = by_form("girder_bending")
    assert not load_job(job).notes
    job["limit_state"]["formulation"] = "lateral_torsional"
    (note,) = load_job(job).notes
    assert "20% stronger" in note
    assert '"lateral_torsional_eurocode"' in note


@pytest.mark.parametrize("name", FORMULAS)
@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    web=st.floats(2, 40),
    flange=st.floats(3, 80),
    length=st.floats(400, 5000),
    moment=st.floats(-1e11, 1e11),
    size=st.floats(0.001, 10),
    stress=st.floats(0.1, 1e6),
)
def test_formulas_are_positive_in_any_units(name, web, flange, length, moment, size, stress):
    inputs = GIRDER | {"web_thickness": web, "flange_thickness": flange, "length": length}
    inputs |= {"shear_force": -1e6, "bending_moment": moment}
    value = predict(name, **inputs)
    assert 0 < value < np.inf
    units = {"mm": size, "MPa": stress, "N": stress * size**2, "N·mm": stress * size**3}
    scale = units["N·mm"] if name in girder_bending.MODEL.formulations else 1
    converted = {key: v * units[UNITS[key]] for key, v in inputs.items()}
    assert predict(name, **converted) == pytest.approx(scale * value)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(web=st.floats(2, 40), flange=st.floats(3, 80))
def test_more_load_never_lowers_the_utilisation(web, flange):
    loads = np.append(0, np.geomspace(1e4, 1e9, 30))
    inputs = {"shear_force": loads, "bending_moment": 1e3 * loads[:, None]}
    values = predict("cardiff_bending", web_thickness=web, flange_thickness=flange, **inputs)
    assert values[0, 0] == 0
    assert (values[1:] >= values[:-1] * (1 - 1e-12)).all()
    assert (values[:, 1:] >= values[:, :-1] * (1 - 1e-12)).all()


@pytest.mark.parametrize(
    ("name", "change"),
    [
        *((name, {"web_thickness": 0}) for name in FORMULAS),
        *((name, {"length": -1500}) for name in girder_shear.MODEL.formulations),
        ("cardiff_cutout", {"opening_diameter": 1001}),
        ("cardiff_cutout", {"length": 399}),
        ("lateral_torsional", {"unbraced_length": -1}),
    ],
)
def test_impossible_girders_give_nan(name, change):
    assert np.isnan(predict(name, **change))


@pytest.mark.parametrize("name", ["girder_shear", "girder_bending"])
def test_ready_jobs_run_unflagged_and_pass_their_audit(name):
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        result = reliab.run(by_form(name))
    assert (result.status == 0).all()
    assert (result.iso_status == 0).all()
    # The surface is nearly flat, so FORM should be within a sixth of the 0.3 that fails an audit.
    assert (abs(result.iso_audit_beta - result.target_beta) < 0.05).all()
