import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.strength.catalogue import MODELS
from reliab.strength.cylinders import axial, combined, local, radial

COLUMN = {
    "yield_stress": 391,
    "youngs_modulus": 2e5,
    "thickness": [35, 30, 21],
    "radius": 6250,
    "length": 5500,
    "n_stringers": [20, 35, 50],
    "web_depth": 300,
    "web_thickness": 15,
    "flange_width": 189,
    "flange_thickness": 19,
}
STRENGTHS = [
    pytest.param(formulation.formula, id=f"{name}-{key}")
    for name, model in MODELS.items()
    for key, formulation in model.formulations.items()
    if name.startswith("cylinder.") and name not in ("cylinder.combined", "cylinder.buckling")
]


@pytest.mark.parametrize(
    ("formula", "length", "expected"),
    [
        (axial.rcc, 5500, [239.568, 296.642, 303.935]),
        (axial.api_discrete, 5500, [230.316, 290.839, 299.226]),
        (axial.dnv, 5500, [319.596, 348.303, 365.082]),
        (axial.eccs, 5500, [257.367, 277.469, 283.363]),
        (radial.rcc, 2750, [1.01914, 1.25082, 1.12476]),
        (radial.api_discrete, 2750, [1.29132, 1.04405, 0.92626]),
        (radial.dnv, 2750, [1.76911, 1.56333, 1.04955]),
    ],
)
def test_welded_tee_stiffened_column_matches_an_independent_program(formula, length, expected):
    assert formula(**COLUMN | {"length": length}) == pytest.approx(expected, rel=6e-6)


@pytest.mark.parametrize("formula", STRENGTHS)
@given(st.floats(13, 45), st.integers(15, 60), st.floats(0.01, 100))
def test_strength_is_below_yield_and_free_of_scale(formula, thickness, count, scale):
    bay = COLUMN | {"thickness": thickness, "n_stringers": count}
    unitless = ("yield_stress", "youngs_modulus", "n_stringers")
    scaled = {name: value * (1 if name in unitless else scale) for name, value in bay.items()}
    assert 0 < formula(**bay) <= 391
    assert formula(**scaled) == pytest.approx(formula(**bay), rel=1e-9)


@pytest.mark.parametrize("formula", STRENGTHS)
def test_no_bad_input_gives_a_number(formula):
    for name in COLUMN:
        for bad in (np.nan, -1.0):
            assert np.isnan(formula(**COLUMN | {name: bad})).all()


def test_formula_broadcasts_like_numpy():
    thickness, count = np.linspace(15, 40, 700), np.array([20, 35, 50])
    sizes = {"thickness": thickness[::-1], "n_stringers": count[:, None]}
    table = axial.dnv(**COLUMN | sizes)
    cube = axial.dnv(**COLUMN | sizes | {"length": np.full((2, 1, 1), 5500)})
    assert table[1, 399] == axial.dnv(**COLUMN | {"thickness": thickness[300], "n_stringers": 35})
    assert np.array_equal(cube[1], table)
    assert pickle.loads(pickle.dumps(axial.dnv)) is axial.dnv


def test_local_axial_buckling_by_hand():
    radius = 6250 + 15
    root = np.sqrt(radius * 30)
    width, length = 2 * np.pi * radius / 35 / root, 5500 / root
    knockdown = 169 * 3.13 / length**0.42 / (195 + radius / 30)
    elastic = (3.254 / width**2 + 0.0253 * knockdown * width**2) * 2e5 * 30 / radius
    assert 0.55 < elastic / 391 < 1.6
    assert local.axial_stress(**COLUMN)[1] == pytest.approx((0.45 * 391 / elastic + 0.18) * elastic)


def test_local_pressure_of_a_long_shell_is_that_of_a_ring():
    long = COLUMN | {"thickness": 30, "n_stringers": 20, "length": 1e9}
    ring = (10**2 - 1) * 2e5 / (12 * (1 - 0.3**2)) * (30 / 6265) ** 3
    assert local.pressure(**long) == pytest.approx(ring)


def test_combined_forms_without_a_table_by_hand():
    bay = {"yield_stress": 391, "youngs_modulus": 2e5, "thickness": 30, "radius": 6250}
    bay |= {"length": 5500, "n_stringers": 35, "web_depth": 300, "web_thickness": 15}
    bay |= {"flange_width": 189, "flange_thickness": 19}
    area = 2 * np.pi * 6265 * 30 + 35 * (300 * 15 + 189 * 19)
    pressure = radial.rcc(**bay)
    odland = combined.rcc_odland(0.6 * area * axial.rcc(**bay), 0.5 * pressure, **bay)
    assert odland == pytest.approx(0.5 + 0.6 / 2)
    stress = axial.rcc_new(**bay)
    coupling = 1.5 * (stress + pressure * 6265 / 30) / 391 - 2
    new = combined.rcc_new(0.6 * area * stress, 0.5 * pressure, **bay)
    assert new**2 == pytest.approx(0.36 - coupling * 0.3 + 0.25)
