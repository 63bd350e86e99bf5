import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.errors import InputError
from reliab.probability.presets import PRESETS
from reliab.reading.quantities import read_quantity
from reliab.spec.load import load_job
from tests.helpers import column_at, example, job, normal

POUND, INCH = 0.45359237 * 9.80665, 25.4  # By definition, in N and mm.


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("34 ksi", 34e3 * POUND / INCH**2, "MPa"),
        ("0.5in", 12.7, "mm"),
        ("2e11 Pa", 2e5, "MPa"),
        ("355 N/mm²", 355, "MPa"),
        ("3 kNm", 3e6, "N·mm"),
        ("3 kip-ft", 36e3 * POUND * INCH, "N·mm"),
        ("-2 kN / m", -2, "N·mm^-1"),
        ("4e-5 m4", 4e7, "mm^4"),
        ("7850 kg/m**3", 7.85e-9, "N·mm^-4·s^2"),
        ("1 tf", 9806.65, "N"),
        ("7 %", 0.07, "1"),
        ("180°", np.pi, "1"),
    ],
)
def test_quantities_are_converted(text, value, unit):
    found, dimension = read_quantity("x", text)
    assert (found, str(dimension)) == (pytest.approx(value, rel=1e-12), unit)


@given(st.text("0123456789.eE+-*/^ ()mNkiPsat%°²_", max_size=14))
def test_any_text_is_a_number_or_not_a_quantity_or_refused(text):
    try:
        found = read_quantity("x", f"2 {text}")
    except InputError as error:
        found = str(error)
    assert found is None or found[0] == "x" or np.isfinite(found[0])


def test_a_job_gives_the_same_in_any_units():
    metric = column_at(nominal_thickness={"start": 25.4, "stop": 38.1, "step": 6.35})
    metric["parameters"] |= {"n_stringers": 35, "formulation": "rcc"}
    metric["variables"]["yield_stress"] = {"preset": "yield_ordinary_steel", "nominal": 350}
    mixed = metric | {
        "sweep": {"nominal_thickness": {"start": "1 in", "stop": "0.125 ft", "step": "0.25 in"}},
        "variables": metric["variables"]
        | {"yield_stress": {"distribution": "lognormal", "mean": "0.3885 GPa", "cov": "7 %"}},
    }
    first, second = reliab.run(metric), reliab.run(mixed)
    assert second.beta.values == pytest.approx(first.beta.values, abs=1e-8)
    assert second.nominal_thickness.values.tolist() == [25.4, 31.75, 38.1]
    assert second.nominal_thickness.units == "mm"


def tie(strength="300 MPa", std="20 MPa", expression="R * area - S", **tables):
    variables = {"R": normal(strength, std), "S": normal("100 kN", "15 kN")}
    return job(expression, variables, **{"parameters": {"area": "1 in^2"}} | tables)


def column(**parameters):
    source = example("tlp_column")
    for name in parameters:
        source["variables"].pop(name, None)
    source["parameters"] |= parameters
    return source


def portal(**nodes):
    source = example("portal_frame")
    source["frame"]["nodes"] |= nodes
    return source


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (tie(expression="R - S"), "limit_state.expression mixes a quantity in MPa with .* in N"),
        (tie(std="2 mm"), "variables.R mixes"),
        (tie("300 Mpa"), 'variables.R.mean is "300 Mpa", but "Mpa" is not a known unit'),
        (tie("3 ton"), "ambiguous"),
        (tie("3 degC"), "not a unit of force"),
        (tie("3 N/mm mm"), "is not a unit"),
        (tie("2 area"), "is a name of the job"),
        (tie(sweep={"a": ["1 m", "2 s"]}), r"sweep.a\[2\] needs a unit like"),
        (tie(sweep={"a": {"start": "1 m", "stop": "2 m", "step": 1}}), "sweep.a.step needs a unit"),
        (
            column(youngs_modulus="200 kN"),
            "youngs_modulus is a quantity in N, but it must be .* MPa",
        ),
        (portal(B=[0, "5 kN"]), r"frame.nodes.B\[2\] is a quantity in N"),
        (job("R", {"R": {"preset": "plate_thickness", "nominal": "1 ksi"}}), "must be .* in mm"),
        (job("R", {"R": {"preset": "plate_thicknes", "nominal": 1}}), '"plate_thickness"'),
        (job("R", {"R": {"preset": "wave_moment", "mean": 1}}), "takes nominal and no mean"),
    ],
)
def test_wrong_dimension_is_an_error(source, words):
    with pytest.raises(InputError, match=words):
        load_job(source)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (column(youngs_modulus=2e11), "youngs_modulus is about 2e+11, which is implausible in MPa"),
        (column(radius=6.25), "radius is about 6.25"),
        (tie(std=3), "variables.R.std has no unit, so it is read in MPa"),
        (tie(expression="2 * R - S + 0 * area"), "unless a plain number"),
        (portal(B=[0, "5 m"]), "frame.nodes.C[1] has no unit, so it is read in mm"),
        (job("R", {"R": {"preset": "plate_thickness", "nominal": 0.5}}), "too small for its"),
        (job("R", {"R": {"preset": "wave_moment", "nominal": 1}}), "middle of the published"),
    ],
)
def test_doubtful_value_is_a_warning(source, words):
    assert words in " ".join(load_job(source).notes)


def test_consistent_units_and_labels_pass_in_silence():
    source = tie(expression="where(case == '3 bays', 1, 2) * R * sqrt(area**2) - S")
    assert load_job(source | {"sweep": {"case": ["3 bays", "4 bays"]}}).notes == ()


@pytest.mark.parametrize(
    ("preset", "mean", "std"),
    [("plate_thickness", 20, 0.02 * INCH), ("youngs_modulus", 20.48, 0.02 * 20.48)],
)
def test_presets_follow_assakkaf_table_3_27(preset, mean, std):
    result = reliab.run(job("R - 19", {"R": {"preset": preset, "nominal": 20}}))
    assert result.beta == pytest.approx((mean - 19) / std, abs=1e-6)
    assert result.partial_factor.item() == pytest.approx(19 / 20)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_needs_only_a_nominal_value(name):
    assert (
        "mean"
        in load_job(job("R", {"R": {"preset": name, "nominal": 99}})).variables["R"].arguments
    )
