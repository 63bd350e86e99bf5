"""Crack growth from a job's text to its β, and a crack's depth in the job's expressions."""

import re
import tomllib
from math import log, pi, sqrt

import numpy as np
import pytest
from scipy.stats import norm, qmc

import reliab
from reliab.errors import InputError
from reliab.spec.load import load_job
from tests.helpers import ROOT, lognormal, normal

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

YEARS = np.array([5.0, 20])
PLATE = {
    "model": "crack.simple",
    "formulation": "constant",
    "initial_depth": 1,
    "critical_depth": 25,
    "geometry_factor": 1,
    "paris_exponent": 3,
    "stress_range": 20,
    "cycles_per_year": 1e6,
    "model_uncertainty": 1,
}
COUNTED = {"h": {"range": [20], "cycles": [1e6], "unit": "MPa", "duration": "1 year"}}
GROWTH = 1e6 * (20 * sqrt(pi)) ** 3 / 2  # Of −1/√a in a year, over C·SCF³.


def plate(tables=None, **changes):
    return {
        "sweep": {"service_life": YEARS},
        "variables": {
            "paris_constant": lognormal(4e-13, 0.6),
            "stress_concentration": lognormal(1, 0.2),
        },
        "limit_state": {key: value for key, value in (PLATE | changes).items() if value},
        "analysis": {"method": "form", "audit": False},
    } | (tables or {})


def counted(tables=None, **changes):
    changes |= {"formulation": "histogram", "stress_range": None, "cycles_per_year": None}
    return plate({"histograms": COUNTED} | (tables or {}), histogram="h", **changes)


def index_of(depth):
    """The exact β of growing from 1 mm to this depth, in a time that is lognormal."""
    constant, scf = log(1.36), log(1.04)
    mean = log((1 - depth**-0.5) / GROWTH / 4e-13) + constant / 2 + 3 * scf / 2
    return (mean - np.log(YEARS)) / sqrt(constant + 9 * scf)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("job", [plate(), counted()])
def test_the_lognormal_closed_form(job, compiled, monkeypatch):
    monkeypatch.setattr("reliab.studies.solving.designs.repays_compiling", lambda _: compiled)
    assert reliab.run(job).beta.values == pytest.approx(index_of(25), abs=1e-4)


def test_another_component_can_use_the_depth():
    crack = PLATE | {"output_depth": "depth"}
    system = {"system": "series", "components": {"crack": crack, "leak": "log(1.5 / depth)"}}
    found = reliab.run(plate({"limit_state": system})).beta.values
    assert found == pytest.approx(index_of(1.5), abs=5e-3)


def test_each_design_has_the_depth_of_its_own_formulation():
    sweep = {"service_life": [30], "formulation": ["weibull", "constant"]}
    weibull = {"weibull_scale": 20, "weibull_shape": 3 / 2, "formulation": None}  # Γ(3) = 2.
    job = load_job(plate({"sweep": sweep}, output_depth="a", inspection_time=10, **weibull))
    given = {"paris_constant": 4e-13, "stress_concentration": 1.0, "service_life": 30.0}
    found = job.graph.evaluate(given | {"formulation": np.array(sweep["formulation"])})["a"]
    assert found == pytest.approx((1 - np.array([2, 1]) * 10 * 4e-13 * GROWTH) ** -2)


WELD_TOE = {
    "sweep": {"time": [1]},
    "parameters": {"stress_concentration": "load * scf * sif"},
    "variables": {
        "initial_depth": lognormal(0.15, 0.66),
        "paris_constant": lognormal(5.86e-13, 0.6),
        "load": lognormal(1, 0.1),
        "scf": lognormal(1, 0.2),
        "sif": lognormal(1, 0.07),
    },
    "limit_state": {
        "model": "crack.weld_toe",
        "formulation": "constant",
        "service_life": "time",
        "paris_exponent": 2.88,
        "stress_range": 11,
        "cycles_per_year": 5e6,
        "thickness": 30,
        "aspect_ratio": 0.2,
        "attachment_length": 36,
        "model_uncertainty": 1,
    },
}


def test_two_inspections_of_a_weld_toe_against_an_independent_simulation():
    """A separate program's Monte Carlo. 3% covers the error of 2^17 Sobol points at 0.002."""
    missed = {"missed": "1 - detection(depth, 'electromagnetic_under_water')"}
    named = {"limit_state": WELD_TOE["limit_state"] | {"output_depth": "depth"}}
    job = load_job(WELD_TOE | named | {"parameters": WELD_TOE["parameters"] | missed})
    u = norm.ppf(qmc.Sobol(5, seed=0).random(2**17)).T
    samples = {}
    for (name, each), row in zip(WELD_TOE["variables"].items(), u, strict=True):
        spread = sqrt(log(1 + each["cov"] ** 2))
        samples[name] = each["mean"] * np.exp(spread * row - spread**2 / 2)
    at = {time: job.graph.evaluate(samples | {"time": time}) for time in (8.0, 16.0, 20.0, 25.0)}
    weight = at[8]["missed"] * at[16]["missed"] * (at[16]["depth"] < 30)
    failed = [at[time]["depth"] == 30 for time in (20, 25)]
    assert weight.mean() == pytest.approx(0.4723, rel=1e-3)
    assert np.average(at[16]["depth"], weights=weight) == pytest.approx(0.5944, rel=0.01)
    assert np.mean(failed, axis=1) == pytest.approx([0.0457, 0.07616], rel=0.01)
    assert np.average(failed, 1, weight) == pytest.approx([0.002277, 0.009488], rel=0.03)


def test_the_weld_toe_by_the_default_method():
    """The same simulation. A COV of 1% is about 0.005 in β."""
    job = WELD_TOE | {"sweep": {"time": [17, 20, 25]}, "analysis": {"target_cov": 0.01}}
    found = reliab.run(job).beta.values
    assert found == pytest.approx(norm.isf([0.03046, 0.0457, 0.07616]), abs=0.03)


def test_a_random_exponent_in_the_plate_of_ditlevsen_and_madsen():
    """The probabilities are those of a separate program's 4e7 samples."""
    variables = {
        "initial_depth": {"distribution": "exponential", "mean": 1},
        "stress_range": normal(60, 10),
        "ln_c": normal(-33, 0.47),
        "paris_exponent": normal(3.5, 0.3),
    }
    inputs = {"paris_constant": "exp(ln_c)", "critical_depth": 50, "cycles_per_year": 1e5}
    job = plate(
        {"variables": variables, "sweep": {"service_life": [21, 50]}, "analysis": {}},
        stress_concentration=1,
        **inputs | dict.fromkeys(variables),
    )
    job["correlation"] = [{"between": ["ln_c", "paris_exponent"], "rho": -0.9}]
    assert reliab.run(job).beta.values == pytest.approx(norm.isf([0.03831, 0.1081]), abs=0.04)


def test_the_job_in_the_manual():
    page = (ROOT / "docs/reference/ageing.md").read_text(encoding="utf-8")
    job = tomllib.loads(re.findall(r"```toml\n(title.*?)```", page, re.DOTALL)[0])
    found = reliab.run(job | {"analysis": {"method": "form", "audit": False}}).beta.values
    assert (np.diff(found) < 0).all()


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (plate(output_depth=3), "output_depth is 3.*must be a new name"),
        (plate(output_depth="service_life"), "service_life is also defined"),
        (plate(output_depth="a", geometry_factor="1 + a"), "a is circular"),
        (
            plate(
                {"variables": plate()["variables"] | {"seen": normal("2 * a", 1)}}, output_depth="a"
            ),
            'variables.seen depends on "a"',
        ),
        (plate(output_dept="a"), "output_dept is not an input.*output_depth"),
        (plate(model_uncertainty=None), "model_uncertainty is missing"),
        (plate(inspection_time="5 year"), "must be a plain number"),
        (counted(paris_exponent="3 * stress_concentration"), '"histogram".*cannot be random'),
    ],
)
def test_refusals(job, words):
    with pytest.raises(InputError, match=words):
        load_job(job)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"paris_constant": 1.65e-11}, "paris_constant in other units"),
        ({"initial_depth": 30}, "failed from the start"),
        ({"initial_depth": 1.5e-4}, "initial_depth is about 0.00015"),
    ],
)
def test_warnings(changes, words):
    assert any(words in note for note in load_job(plate(**changes)).notes)
