"""Plate formulas against calculations by hand, and the properties that all of them have."""

from inspect import signature
from math import pi, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from reliab.strength.catalogue import MODELS
from reliab.strength.model import Evidence
from reliab.strength.plates.buckling import buckled_width

EVERY = [
    (name.removeprefix("plate."), key)
    for name, model in MODELS.items()
    if name.startswith("plate.") and name != "plate.buckling"
    for key in model.formulations
]


def apply(function, inputs):
    return function(**{key: inputs[key] for key in signature(function).parameters})


def predict(model, name, inputs):
    return apply(MODELS[f"plate.{model}"].formulations[name].formula, inputs)


def in_range(model, name, inputs):
    model = MODELS[f"plate.{model}"]
    values = inputs | {key: apply(function, inputs) for key, function in model.derived.items()}
    values["prediction"] = apply(model.formulations[name].formula, inputs)
    holds = np.full(np.shape(values["prediction"]), True)
    for limit in model.formulations[name].limits:
        holds &= limit.holds(apply(limit.quantity, values))
    return holds


def plate(beta, **changes):
    """√(E/σ0) = 25, so that b/t = 25β."""
    return {
        "yield_stress": 320,
        "youngs_modulus": 200_000,
        "breadth": 250 * beta,
        "thickness": 10,
        "length": 750 * beta,
        "weld_block": 5,
        "distortion": 0.5,
        "longitudinal_stress": 120,
        "transverse_stress": 40,
    } | changes


# φ by an independent program, for σ0 = 313, E = 207000, η = 4.5, w0 = 0.11β² and α = 3.
BETAS = np.array([1, 1.5, 2, 2.5, 3, 4])
RATIOS = BETAS * sqrt(207_000 / 313)
REFERENCE = [
    ("longitudinal", "faulkner", {}, [0.9604, 0.7911, 0.5979, 0.4806, 0.4235, 0.3416]),
    ("longitudinal", "guedes_soares", {}, [0.8865, 0.7872, 0.6397, 0.5520, 0.5261, 0.5514]),
    ("longitudinal", "carlsen", {}, [0.7157, 0.6718, 0.5683, 0.4751, 0.3988, 0.2866]),
    ("longitudinal", "ivanov_rousev", {}, [0.9599, 0.8840, 0.7697, 0.6367, 0.5076, 0.3074]),
    ("longitudinal", "ueda_yao", {}, [1.1957, 0.8652, 0.6850, 0.5718, 0.4911, 0.3700]),
    (
        "longitudinal",
        "soreide_czujko",
        {"distortion": 0.01 * RATIOS},
        [0.8438, 0.7426, 0.6853, 0.6464, 0.6123, 0.5498],
    ),
    ("longitudinal", "vilnay", {"weld_block": 0}, [0.9903, 0.8458, 0.7113, 0.6016, 0.5440, 0.5285]),
    (
        "longitudinal",
        "imperial_college",
        {"distortion": 0.1 * BETAS**2, "weld_block": RATIOS / 12},  # Its standard: σr = 0.2σ0.
        [1.0000, 0.8167, 0.7012, 0.6230, 0.5667, 0.4914],
    ),
    ("longitudinal", "mansour", {}, [1.0000, 0.9444, 0.8125, 0.7000, 0.6111, 0.4753]),
    ("longitudinal", "frankland", {}, [1.0000, 0.9444, 0.8125, 0.7000, 0.6111, 0.4844]),
    ("longitudinal", "herzog", {}, [0.9268, 0.7567, 0.6554, 0.5862, 0.5351, 0.4634]),
    ("transverse", "faulkner", {}, [0.9633, 0.6533, 0.4704, 0.3609, 0.2900, 0.2057]),
    ("transverse", "valsgard", {}, [0.5467, 0.4076, 0.3333, 0.2851, 0.2510, 0.2060]),
    ("transverse", "abs", {}, [0.7759, 0.4959, 0.2790, 0.1785, 0.1240, 0.0697]),
]


@pytest.mark.parametrize(("model", "name", "changes", "expected"), REFERENCE)
def test_strengths_match_an_independent_program(model, name, changes, expected):
    inputs = {"yield_stress": 313, "youngs_modulus": 207_000, "breadth": RATIOS, "thickness": 1}
    inputs |= {"length": 3 * RATIOS, "weld_block": 4.5, "distortion": 0.11 * BETAS**2}
    assert predict(model, name, inputs | changes) / 313 == pytest.approx(expected, abs=5.1e-5)


BRYAN = pi**2 / 10.92  # σe/σ0 for k = 1 and β = 1.
SHEAR = 1 / sqrt(3)
CLAMPED_LOSS = 0.25 * (25.24 / 43.8) ** 2  # At β = 2: σr/σ0 = 10/(50 − 10), times Et/E.
BY_HAND = [
    ("longitudinal", "faulkner_clamped", plate(2), 0.86 - CLAMPED_LOSS),
    ("longitudinal", "faulkner_clamped", plate(4), 0.625 - 0.0975 - 10 / 90),
    (
        "longitudinal",
        "guedes_soares_clamped",
        plate(2),
        (1.08 * 0.86 - CLAMPED_LOSS) * 1.039 * (1 - 0.384 * 0.5) * (0.665 + 0.03 + 0.18 + 0.28),
    ),
    ("longitudinal", "carlsen", plate(2), (1.05 - 0.225) / 1.25 * (1 - 0.1875)),
    ("longitudinal", "ivanov_rousev", plate(2), 1 / 1.34),
    ("longitudinal", "ueda_yao", plate(2), 5.1715 / 5.785 - 0.2235),
    (
        "longitudinal",
        "soreide_czujko",
        plate(2, distortion=1),
        1.52 * 0.845125 * (1 - 2.528 * 0.02**0.113 * 0.3105),
    ),
    # B0 = 0.76125, so the widths are 0.8265 at no strain, 0.6949375 at the peak and 0.6 at last.
    ("longitudinal", "vilnay", plate(2), 0.6 + 0.0949375 * np.exp(-1.1)),
    ("longitudinal", "vilnay", plate(2, weld_block=25 / 11), 0.6949375 - 0.1315625 * 2.453 * 0.1),
    ("longitudinal", "mansour", plate(2, length=250), 0.5 * 0.8125 + 0.04 * 1.5625),
    ("longitudinal", "api_2v", plate(2, length=250), 0.5 * 0.75 + 0.04 * 1.5625),
    ("longitudinal", "api_2v_weak_stiffeners", plate(2), 0.5),
    ("longitudinal", "aisc", plate(0.4), 1),
    ("longitudinal", "aisc", plate(0.8), 1.34 - 0.00447 * 20 * sqrt(46.4)),  # σ0 in ksi.
    ("longitudinal", "aisc", plate(2), 15_500 / 50**2 / 46.4),
    ("longitudinal", "aashto", plate(1), 0.66 ** (1 / (4 * BRYAN))),
    ("longitudinal", "aashto", plate(4), 0.88 * BRYAN / 4),
    ("longitudinal", "elastic_buckling", plate(4), BRYAN / 4),
    ("longitudinal", "elastic_buckling", plate(1), 1),
    ("longitudinal", "inelastic_buckling", plate(4), BRYAN / 4),
    ("longitudinal", "inelastic_buckling", plate(2), 1 / (1 + 0.24 / BRYAN**2)),
    ("transverse", "faulkner", plate(2), 0.225 + 1.9 / 6 * 0.775),
    ("transverse", "valsgard", plate(2), 0.25 + 0.08 * 2 / 3 * 1.5625),
    ("transverse", "abs", plate(2), BRYAN / 4 * 100 / 81),
    ("transverse", "abs", plate(1), 1 - 0.25 * 0.81 / BRYAN),
    ("shear", "elastic_buckling", plate(4), BRYAN / 16 * (5.35 + 4 / 9)),
    ("shear", "elastic_buckling_clamped", plate(5), BRYAN / 25 * (8.98 + 5.6 / 9)),
    ("shear", "basler", plate(4), BRYAN / 16 * (5.35 + 4 / 9)),
    ("shear", "basler", plate(3), sqrt(0.8 * SHEAR * BRYAN / 9 * (5.35 + 4 / 9))),
    ("shear", "basler", plate(1), SHEAR),
    ("shear", "basler_clamped", plate(4), sqrt(0.8 * SHEAR * BRYAN / 16 * (8.98 + 5.6 / 9))),
]


@pytest.mark.parametrize(("model", "name", "inputs", "expected"), BY_HAND)
def test_strengths_match_a_calculation_by_hand(model, name, inputs, expected):
    assert predict(model, name, inputs) == pytest.approx(320 * expected, rel=1e-12)


# Each curve, with its strengths over yield at β = 2 and α = 3.
ACROSS = 0.225 + 1.9 / 6 * 0.775
CURVES = {
    "faulkner": (lambda x, y: x + y**2, 0.75, ACROSS),
    "abs": (lambda x, y: x**2 + y**2, 1 - 0.25 / BRYAN, BRYAN / 4 * 100 / 81),
    "valsgard": (lambda x, y: x - 0.25 * x * y + y**2, 0.75, 1 / 3),
    "dier_dowling": (lambda x, y: x**2 + 0.45 * x * y + y**2, 0.75, ACROSS),
    "stonor": (lambda x, y: x**1.5 + y**1.5, 0.75, ACROSS),
}


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize(("x", "y"), [(120, 40), (10, 200), (120, 0), (0, 40)])
def test_stresses_over_the_utilisation_lie_on_the_curve(name, x, y):
    curve, along, across = CURVES[name]
    u = predict("biaxial", name, plate(2, longitudinal_stress=x, transverse_stress=y))
    assert curve(x / u / 320 / along, y / u / 320 / across) == pytest.approx(1, rel=1e-12)


@pytest.mark.parametrize("name", CURVES)
def test_tension_never_helps_and_can_yield_the_plate(name):
    stresses = plate(2, transverse_stress=np.array([0, -1, -400]))
    alone, slight, strong = predict("biaxial", name, stresses)
    assert slight == alone
    assert strong == pytest.approx(sqrt(120**2 + 120 * 400 + 400**2) / 320)
    assert in_range("biaxial", name, stresses).tolist() == [True, False, False]


def test_every_formulation_without_a_table_is_calculated_here():
    checked = {row[:2] for row in BY_HAND} | {("biaxial", name) for name in CURVES}
    for model, name in EVERY:
        if MODELS[f"plate.{model}"].formulations[name].evidence is Evidence.HAND:
            assert (model, name) in checked


def printed_width(beta, w0, edge):
    """Eqs 4.29 and 4.30 of Pu (1995), solved for k by bisection."""

    def stretch(k):
        return pi**2 / 8 * (w0 / beta) ** 2 * (k**2 + 2 * k)

    def mean(k):
        return k / (1 + k) * 4 * BRYAN / beta**2 + stretch(k)

    return mean(brentq(lambda k: mean(k) + stretch(k) - edge, 0, 1e9)) / edge


@given(st.floats(1, 6), st.floats(1e-3, 5), st.sampled_from([1, 2]))
def test_buckled_width_solves_the_printed_equations(beta, w0, edge):
    assert buckled_width(beta, w0, edge) == pytest.approx(printed_width(beta, w0, edge), rel=1e-9)


def test_imperial_college_interpolates_for_light_welding():
    width = (printed_width(2, 0.5, 1) + printed_width(2, 0.5, 2)) / 2
    stress = predict("longitudinal", "imperial_college", plate(2, weld_block=25 / 21))  # 0.05σ0.
    assert stress == pytest.approx(320 * 0.70125 * width / printed_width(2, 0.4, 2))


def test_shear_is_the_same_whichever_side_is_the_length():
    turned = plate(4, breadth=3000, length=1000)
    for name in MODELS["plate.shear"].formulations:
        assert predict("shear", name, turned) == pytest.approx(predict("shear", name, plate(4)))


@st.composite
def plates(draw):
    """One material and set of imperfections, from far too stocky to far too slender."""
    yield_stress, modulus = draw(st.floats(235, 420)), draw(st.floats(1.9e5, 2.2e5))
    thickness = draw(st.floats(4, 40))
    beta = np.geomspace(0.65, 8, 60)[:, None]
    breadth = beta * thickness * sqrt(modulus / yield_stress)
    return {
        "yield_stress": yield_stress,
        "youngs_modulus": modulus,
        "breadth": breadth,
        "thickness": thickness,
        "length": breadth * draw(st.floats(1, 8)),
        "weld_block": draw(st.floats(0, 6)),
        "distortion": np.linspace(0, 4, 21),
        "longitudinal_stress": draw(st.floats(1, 400)),
        "transverse_stress": draw(st.floats(0, 400)),
    }


@pytest.mark.parametrize(("model", "name"), EVERY)
@settings(max_examples=12)  # Each is a grid of plates.
@given(inputs=plates(), stress=st.floats(1e-3, 1e6), size=st.floats(1e-3, 1e3))
def test_finite_positive_and_free_of_units(model, name, inputs, stress, size):
    value, inside = predict(model, name, inputs), in_range(model, name, inputs)
    assert inside.any()
    assert (value[inside] > 0).all()
    # Sampling reaches far outside the range, where a value must still be usable.
    assert np.isfinite(value).all()
    assert (value >= 0).all()
    factors = {"MPa": stress, "mm": size, "1": 1}
    known = MODELS[f"plate.{model}"].inputs
    converted = {key: inputs[key] * factors[known[key].units] for key in inputs if key in known}
    back = predict(model, name, converted) / (1 if model == "biaxial" else stress)
    np.testing.assert_allclose(back[inside], value[inside], rtol=1e-9)


@pytest.mark.parametrize(("model", "name"), EVERY)
def test_an_impossible_or_missing_value_gives_nan(model, name):
    for key in signature(MODELS[f"plate.{model}"].formulations[name].formula).parameters:
        assert np.isnan(predict(model, name, plate(2, **{key: np.nan}))), key
        if key in ("yield_stress", "youngs_modulus", "breadth", "thickness", "length"):
            assert np.isnan(predict(model, name, plate(2, **{key: np.array([0, -1])}))).all(), key
        if key == "weld_block":  # The two tension blocks fill the plate at η = 25.
            assert np.isnan(predict(model, name, plate(2, weld_block=np.array([-1, 25])))).all()


@pytest.mark.parametrize(
    ("model", "name"),
    [
        *[("longitudinal", name) for name in ("carlsen", "ueda_yao", "soreide_czujko", "vilnay")],
        ("longitudinal", "imperial_college"),
        ("transverse", "faulkner"),
        ("transverse", "valsgard"),
    ],
)
def test_fits_that_break_down_for_stocky_plates_are_flagged_and_bounded(model, name):
    stocky = plate(0.5, weld_block=0, distortion=0.3)
    assert not in_range(model, name, stocky)
    assert 0.7 < predict(model, name, stocky) / 320 < 1.1


def test_guedes_soares_is_out_of_range_where_it_rises_with_slenderness():
    slender = plate(np.array([3, 4]), distortion=1)
    assert in_range("longitudinal", "guedes_soares", slender).tolist() == [True, False]
