"""Stiffened panels against hand calculations, limits and invariants."""

from inspect import signature
from math import isfinite, pi, sqrt

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import brentq

import reliab
from reliab.errors import InputError
from reliab.strength.panels import axial, first_yield, lateral, section, shortening, tripping
from tests.helpers import by_form, example

TEE = {
    "yield_stress": 315.0,
    "stiffener_yield_stress": 315.0,
    "youngs_modulus": 206e3,
    "breadth": 700.0,
    "thickness": 14.0,
    "length": 3500.0,
    "web_depth": 200.0,
    "web_thickness": 10.0,
    "flange_width": 90.0,
    "flange_thickness": 14.0,
    "weld_block": 4.0,
    "distortion": 0.2,
    "stiffener_bow": 0.001,
    "pressure": 0.05,
}
FLAT_BAR = TEE | {"flange_width": 0.0, "flange_thickness": 0.0}
BETA = 50 * sqrt(315 / 206e3)
FORMULATIONS = axial.MODEL.formulations | {"lateral": lateral.MODEL.formulations["perry"]}
STRAIN = np.linspace(0, 3, 30_001)


def call(function, values=TEE, **changes):
    values = values | changes
    return function(*(values[key] for key in signature(function).parameters))


def by_hand(width):
    """Area, neutral axis above the plate's mid-plane, and second moment of TEE."""
    parts = [(700 * width, 14, 0), (10, 200, 107), (90, 14, 214)]  # Width, height, centre.
    area = sum(w * h for w, h, _ in parts)
    axis = sum(w * h * z for w, h, z in parts) / area
    return area, axis, sum(w * h**3 / 12 + w * h * (z - axis) ** 2 for w, h, z in parts)


@pytest.mark.parametrize(
    ("pressure", "plate_yield"),
    [(0, 315), (0, 235), (0.01, 315), (0.05, 315), (0.09, 315), (-0.05, 315)],
)
def test_perry_is_the_load_at_which_a_fibre_first_yields(pressure, plate_yield):
    beta = 50 * sqrt(plate_yield / 206e3)
    area, axis, inertia = by_hand(0.23 + 1.16 / beta - 0.48 / beta**2 + 0.09 / beta**3)
    euler, line = pi**2 * 206e3 * inertia / 3500**2, pressure * 700
    sag = 5 * line * 3500**4 / (384 * 206e3 * inertia)

    def usage(force):
        moment = line * 3500**2 / 8 + force * (sag + np.array([3.5, -3.5])) / (1 - force / euler)
        plate = abs(force / area + moment * axis / inertia) / plate_yield
        tip = abs(force / area - moment * (221 - axis) / inertia) / 315
        return max(*plate, *tip) - 1

    expected = brentq(usage, 0, 0.999 * euler) / 13060
    panel = TEE | {"pressure": pressure, "yield_stress": plate_yield}
    assert call(first_yield.perry_with_pressure, panel) == pytest.approx(expected, rel=1e-9)
    if not pressure:
        assert call(first_yield.perry, panel) == pytest.approx(expected, rel=1e-9)


def test_a_job_sees_yield_under_pressure_alone():
    """With little axial load, β is that of the pressure that yields the stiffener's tip."""
    _, axis, inertia = by_hand(0.23 + 1.16 / BETA - 0.48 / BETA**2 + 0.09 / BETA**3)
    limit = 315 * inertia / (221 - axis) / (700 * 3500**2 / 8)
    fixed = {key: TEE[key] for key in section.INPUTS if key in TEE}
    result = reliab.run(
        {
            "sweep": {"head": [0.06, 0.1]},
            "parameters": fixed | {"longitudinal_stress": 5, "model_uncertainty": 1},
            "variables": {"pressure": {"distribution": "normal", "mean": "head", "std": 0.01}},
            "limit_state": {"model": "panel.lateral"},
            "analysis": {"method": "form"},
        }
    )
    assert result.beta.values == pytest.approx((limit - result["head"].values) / 0.01, abs=1e-4)
    assert call(first_yield.perry_with_pressure, pressure=1.001 * limit) == 0


def test_plate_curve_by_hand():
    residual = 8 / 42
    strain = np.array([-2, -0.5, 0, 0.2, 1, 2.5])
    beta = BETA * np.sqrt(strain[4:])
    stress = np.array([1 / (1 + residual), 1]) * (2 / beta - 1 / beta**2)
    expected = 315 * np.array([-1, -0.5, 0, 0.2, *stress])
    assert call(shortening.plate, strain=strain) == pytest.approx(expected)


def test_distorted_plate_has_guedes_soares_strength_at_the_yield_strain():
    unwelded = 315 * (2.16 / BETA - 1.08 / BETA**2) * (1 - (0.626 - 0.121 * BETA) * 0.2)
    welded = unwelded * (0.76 + 0.04 + 0.048 + 0.1 * BETA) / (1 + 8 / 42)
    stress = call(shortening.distorted_plate, strain=1, weld_block=np.array([0, 4]))
    assert stress == pytest.approx([unwelded, welded])


def test_flexural_curve_by_hand():
    strain, residual = 1.44, 8 / 42
    width = 2 / (1.2 * BETA) - 1 / (1.2 * BETA) ** 2
    euler = pi**2 * 206e3 * by_hand(1 / (1.2 * BETA))[2] / (3500**2 * by_hand(width)[0])
    welded = (residual * strain + 1 - residual) / (1 + residual)
    expected = 315 * (1 - strain * 315 / (4 * euler)) * (3260 + width * welded * 9800) / 13060
    assert call(shortening.flexural, strain=strain) == pytest.approx(expected)


def test_a_flat_bar_on_a_limp_plate_trips_like_a_hinged_outstand():
    """The outstand buckles at G·(t/d)² + π²E·t²/(12a²). Its own thickness adds 0.06% to Ip."""
    expected = 206e3 / 2.6 * (10 / 200) ** 2 + pi**2 * 206e3 * 100 / (12 * 3500**2)
    stress = call(tripping.elastic_stress, FLAT_BAR, thickness=1e-6)
    assert stress == pytest.approx(expected, rel=1e-3)


def test_tripping_of_a_tee_by_hand():
    m = np.arange(1, 100)
    wave = (m * pi / 3500) ** 2
    flange, torsion = 14 * 90**3 / 12, (200 * 10**3 + 90 * 14**3) / 3
    warping = flange * 207**2 + 2000**3 / 36 + 1260**3 / 144
    polar = 10 * 200**3 / 3 + 200 * 10**3 / 12 + 1260 * 207**2 + 90 * 14**3 / 12 + flange
    spring = 14**3 / (2.73 * 700) / wave
    stresses = [
        206e3 * (torsion / 2.6 + warping * wave + spring) / (polar + k * spring / plate)
        for k, m0 in ((1, m), (1 / 3, 3 * m))
        for plate in [pi**2 / 10.92 / 50**2 * (m0 / 5 + 5 / m0) ** 2]
    ]
    assert call(tripping.elastic_stress) == pytest.approx(np.min(stresses))


def test_a_tripped_stiffener_sheds_load_in_proportion_to_strain():
    bar = FLAT_BAR | {"web_depth": 400.0, "weld_block": 0.0}
    ratio, beta = call(tripping.elastic_stress, bar) / 315, BETA * sqrt(2)
    assert ratio < 0.8
    expected = 315 * ratio**2 / 2 * (4000 + (2 / beta - 1 / beta**2) * 9800) / 13800
    assert call(shortening.stiffened, bar, strain=2) == pytest.approx(expected)


@pytest.mark.parametrize("name", FORMULATIONS)
class TestEveryFormulation:
    def test_a_stocky_panel_squashes(self, name):
        stocky = {"thickness": 100, "web_thickness": 100, "length": 1, "pressure": 0}
        stocky |= {"weld_block": 0, "distortion": 0}
        factor = 0.95 if "carlsen" in name else 1
        if name == "pu":  # Eq. 4.62 does not tend to the whole plate.
            factor = (21260 + 70000 * 1.08 * (0.665 + 0.14 * BETA * 0.14)) / 91260
        stress = call(FORMULATIONS[name].formula, **stocky)
        assert stress == pytest.approx(315 * factor, rel=1e-3)

    def test_a_long_panel_buckles_at_the_euler_load(self, name):
        long = {"length": 1e5, "stiffener_bow": 0, "weld_block": 0, "distortion": 0, "pressure": 0}
        panel = TEE | long | {"yield_stress": 80, "stiffener_yield_stress": 80}  # β < 1.
        width = 1
        for _ in range(3):  # Pu's width is Rηδ, which depends on the edge stress.
            load = pi**2 * 206e3 * by_hand(width)[2] / 1e10
            if name == "pu":
                width = 0.665 + 0.14 * 50 * sqrt(load / by_hand(1.08 * width)[0] / 206e3)
        expected = load / 13060
        stress = call(FORMULATIONS[name].formula, panel)
        if "carlsen" in name:  # Its bow is fixed at 0.0015a.
            assert 0.85 * expected < stress < 0.95 * expected
        else:
            assert stress == pytest.approx(expected, rel=1e-3)

    def test_impossible_panels_are_nan(self, name):
        function = FORMULATIONS[name].formula
        keys = signature(function).parameters
        faults = [{key: value} for key in keys if key != "pressure" for value in (-1, np.nan)]
        faults += [{"flange_width": 701}, {"pressure": np.nan}, {"weld_block": 25}]
        assert [f for f in faults if set(f) <= set(keys) and isfinite(call(function, **f))] == []


@st.composite
def panels(draw):
    def between(low, high):
        return draw(st.floats(low, high))

    strength, breadth, depth = between(235, 460), between(400, 900), between(120, 400)
    flange = draw(st.sampled_from([0, 0.25, 0.5])) * depth
    wall = depth / between(8, 25 if flange else 12)
    return {
        "yield_stress": strength,
        "stiffener_yield_stress": strength * between(0.8, 1.3),
        "youngs_modulus": 206e3,
        "breadth": breadth,
        "thickness": breadth * sqrt(strength / 206e3) / between(1.05, 4.6),
        "length": depth * between(5, 25),
        "web_depth": depth,
        "web_thickness": wall,
        "flange_width": flange,
        "flange_thickness": wall if flange else 0,
        "weld_block": between(0, 5),
        "distortion": between(0, 1),
        "stiffener_bow": between(0, 0.003),
        "pressure": between(-0.01, 0.01),
    }


@given(panels(), st.sampled_from([(25.4, 6.895), (1e-3, 1e6)]))
def test_strengths_are_finite_positive_and_free_of_units(panel, units):
    assume(call(first_yield.bending_reserve, panel) > 0)
    scales = {"mm": units[0], "MPa": units[1], "1": 1}
    inputs = axial.MODEL.inputs | lateral.MODEL.inputs
    converted = {key: value * scales[inputs[key].units] for key, value in panel.items()}
    for name, each in FORMULATIONS.items():
        stress = call(each.formula, panel)
        assert 0 < stress < 1.4 * panel["yield_stress"], name
        assert call(each.formula, converted) == pytest.approx(stress * units[1], rel=1e-9), name


@given(panels())
def test_gordo_is_the_peak_of_its_curve(panel):
    for peak, curve in (
        (shortening.gordo, shortening.stiffened),
        (shortening.gordo_distorted, shortening.distorted_stiffened),
    ):
        # The curve rises by at most 1e-4 of yield between these strains.
        gap = call(peak, panel) - call(curve, panel, strain=STRAIN).max()
        assert -1e-9 < gap < 1e-4 * panel["yield_stress"]


@pytest.mark.parametrize("name", ["faulkner", "pu", "gordo", "gordo_distorted"])
@pytest.mark.parametrize("panel", [TEE, FLAT_BAR, TEE | {"length": 7000.0}])
def test_iterations_leave_no_noise_for_a_finite_difference(name, panel):
    stress = call(FORMULATIONS[name].formula, panel, thickness=14 + 1e-7 * np.arange(50))
    assert abs(np.diff(stress, 2)).max() < 1e-10


def one_design(**changes):
    job = by_form("stiffened_panel")
    del job["iso_safety"], job["parameters"]["mean_thickness"], job["parameters"]["stiffener_area"]
    job["sweep"] = {"formulation": ["pu"], "nominal_thickness": [18], "web_depth": [200]}
    job["parameters"] |= changes
    return job


def test_the_stiffener_takes_the_plates_yield_stress_unless_it_has_its_own():
    same = reliab.run(one_design(stiffener_yield_stress="yield_stress")).beta.item()
    assert reliab.run(one_design()).beta.item() == pytest.approx(same, abs=1e-6)
    assert reliab.run(one_design(stiffener_yield_stress="0.8 * yield_stress")).beta.item() < same


def test_a_misspelt_stiffener_yield_stress_is_refused():
    with pytest.raises(InputError, match='Did you mean "stiffener_yield_stress"'):
        reliab.run(one_design(stiffner_yield_stress=235))


@pytest.mark.filterwarnings("error")
def test_the_example_runs_unflagged():
    assert (reliab.run(example("stiffened_panel")).status == 0).all()
