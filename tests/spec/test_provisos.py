"""What a job hears of a model's presumptions: whole parts, the support of Xm, and tripping."""

import subprocess
import sys
from inspect import signature
from math import sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.errors import InputError
from reliab.spec.load import load_job
from reliab.spec.specimens.shipped import shipped_specimens
from reliab.spec.specimens.table import read_specimens
from reliab.strength.cylinders.tripping import torsional_slenderness
from reliab.strength.dnv.cylinders import measured
from reliab.strength.dnv.cylinders.buckling import MODEL
from reliab.strength.stiffeners import elastic_torsional_stress
from tests.helpers import JOBS, example, lognormal, normal, ratio_index

SHELL = {"yield_stress": 355, "youngs_modulus": 210e3, "thickness": 22, "radius": 6250}
SHELL |= {"length": 2750}
WHOLE = {"total_length": 22_000, "effective_length_factor": 1}
BARS = {"n_stringers": 45, "web_depth": 200, "web_thickness": 22}
FLAT = {"flange_width": 0, "flange_thickness": 0, "formulation": "rcc"}
OWN = {"model_uncertainty": lognormal(1.2, 0.2)}


def cylinder(parameters, variables=(), model="cylinder.buckling", **tables):
    variables = {"axial_force": lognormal(1e8, 0.1), **dict(variables)}
    parameters = {k: v for k, v in (SHELL | parameters).items() if k not in variables}
    for name in [*tables.get("sweep", ()), *tables.get("optimise", {}).get("bounds", ())]:
        parameters.pop(name, None)
    return {
        "parameters": parameters,
        "variables": variables,
        "limit_state": {"model": model},
    } | tables


def notes(source):
    return " ".join(load_job(source).notes)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"effective_length_factor": 1}, "total_length is missing"),
        ({"total_length": 9000}, "effective_length_factor is missing"),
        (WHOLE | {"n_stringers": 40}, "web_depth is missing"),
        (WHOLE | {"web_depth": 200, "web_thickness": 20}, "n_stringers is missing"),
        (WHOLE | BARS | {"flange_width": 90}, "flange_thickness is missing"),
        (WHOLE | {"ring_web_depth": 400}, "ring_web_thickness is missing"),
        (
            WHOLE | {"ring_flange_width": 90, "ring_flange_thickness": 9},
            "ring_web_depth is missing",
        ),
        (WHOLE | BARS | {"web_thickness": 0}, "web_thickness is 0"),
        (WHOLE | {"ring_web_depth": 400, "ring_web_thickness": 0}, "ring_web_thickness is 0"),
    ],
)
def test_what_is_given_in_part_is_refused_by_name(given, named):
    with pytest.raises(InputError, match=named):
        load_job(cylinder(given, OWN))


def test_a_profile_gives_the_stringers_and_a_sweep_may_leave_them_out():
    source = cylinder(WHOLE | {"profile": "T 300x11/120x16"}, OWN, sweep={"n_stringers": [0, 60]})
    assert notes(source) == ""


def test_the_default_xm_is_what_the_axial_specimens_give(cli):
    code, printed = cli("bias", "--model", MODEL.name)
    xm = measured.UNCERTAINTY
    assert code == 0
    assert f"mean = {xm.mean}, cov = {xm.cov} }}  # dnv_c202, axial load, 48 specimens" in printed
    assert "radial load, only 11 specimens" in printed
    assert "combined load, 17 specimens" in printed


def test_the_span_of_the_default_xm_is_that_of_its_specimens():
    found = read_specimens(shipped_specimens(MODEL).encode(), MODEL, ["dnv_c202"])
    axial = {name: x[np.array(found.loads) == "axial"] for name, x in found.values.items()}
    for limit in measured.SPAN:
        keys = signature(limit.quantity).parameters
        values = limit.quantity(*(axial[key] for key in keys))
        assert limit.holds(values).all()
        assert [values.min(), values.max()] == pytest.approx([limit.lower, limit.upper], rel=0.06)
    assert (axial["flange_width"] > 0).sum() == 2


def test_a_table_of_specimens_cannot_give_a_part_in_part():
    table = shipped_specimens(MODEL).replace("n_stringers", "count")
    with pytest.raises(InputError, match="no column n_stringers"):
        read_specimens(table.encode(), MODEL, ["dnv_c202"])


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
def test_a_job_like_the_specimens_runs_with_their_xm():
    source = cylinder(WHOLE | BARS, analysis={"method": "form"})
    assert "48 small steel cylinders" in notes(source)
    assert "span" not in notes(source)
    own = reliab.run(cylinder(WHOLE | BARS, OWN, analysis={"method": "form"})).beta.item()
    # With a lognormal force and Xm, β is linear in the log of the strength, which one run gives.
    scatter = sqrt(np.log1p(0.2**2) + np.log1p(0.1**2))
    strength = np.exp((own - ratio_index((1.2, 0.2), (1, 0.1))) * scatter)
    expected = ratio_index((1.42 * strength, 0.314), (1, 0.1))
    assert reliab.run(source).beta.item() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("parameters", "variables", "tables", "named"),
    [
        (WHOLE, {}, {}, "n_stringers is 0"),
        (WHOLE | BARS | {"pressure": 0.1}, {}, {}, "pressure is 0.1"),
        (WHOLE | BARS, {"torque": normal(0, 1e9)}, {}, "torque is"),
        (WHOLE | BARS, {"axial_force": normal(-1e8, 1e7)}, {}, "axial_force is -1e"),
        (WHOLE | BARS, {}, {"sweep": {"shear_force": [0, 1e6]}}, "shear_force is 1e"),
        (
            WHOLE | BARS | {"bending_moment": "a - b"},
            {"a": normal(1e9, 1e8), "b": normal(1e9, 1e8)},
            {},
            "bending_moment is",
        ),
        (WHOLE | BARS | {"total_length": 200e3}, {}, {}, "column buckling"),
    ],
)
def test_any_other_kind_of_job_must_give_xm(parameters, variables, tables, named):
    with pytest.raises(InputError, match=f"variables.model_uncertainty is missing.*{named}"):
        load_job(cylinder(parameters, variables, **tables))
    assert "Xm" not in notes(cylinder(parameters, variables | OWN, **tables))


def test_sizes_beyond_the_specimens_are_a_warning():
    source = cylinder(WHOLE | BARS, sweep={"thickness": {"start": 10, "stop": 30, "count": 50_000}})
    assert "R/t is 626 in the farthest design, but the specimens" in notes(source)


@pytest.mark.parametrize("name", ["tlp_column", "tlp_column_radial", "tlp_column_combined"])
def test_the_example_columns_stringers_can_trip(name):
    assert "can trip" in notes(example(name))


@pytest.mark.parametrize(("depth", "trips"), [(213, False), (215, True)])
def test_a_flat_bar_trips_beyond_the_rules_limit(depth, trips):
    assert (depth / 22 > 0.4 * sqrt(210e3 / 355)) == trips
    source = cylinder(BARS | FLAT | {"web_depth": depth}, model="cylinder.axial")
    assert ("can trip" in notes(source)) == trips


@pytest.mark.parametrize(
    "tables",
    [
        {"sweep": {"web_depth": [100, 400]}},
        {
            "optimise": {
                "bounds": {"web_depth": [100, 300]},
                "minimise": "web_depth",
                "target_beta": 3,
            }
        },
        {"iso_safety": {"solve_for": "web_depth", "between": [100, 400], "target_beta": 3}},
    ],
)
def test_the_deepest_stringer_that_a_study_may_try_counts(tables):
    source = cylinder(BARS | FLAT, model="cylinder.axial", **tables)
    assert "in the farthest design, and above 0.6 they can trip" in notes(source)


@given(st.floats(150, 600), st.floats(6, 14), st.sampled_from([0, 60, 200]), st.floats(500, 8000))
def test_the_warning_has_the_rules_own_torsional_stress(depth, web, flange, length):
    elastic = elastic_torsional_stress(depth, web, flange, 15, 210e3, length, 1)
    found = torsional_slenderness(355, 210e3, length, depth, web, flange, 15)
    assert found == pytest.approx(sqrt(355 / elastic))


def test_the_warning_loads_no_compiler():
    code = (
        "import sys; from reliab.spec.load import load_job; "
        "assert load_job(sys.argv[1]).notes and 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code, JOBS / "tlp_column.toml"], check=True)
