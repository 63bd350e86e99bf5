"""The S-N curves of DNV-RP-C203 by name."""

from math import gamma, hypot, log, log1p

import numpy as np
import pytest

import reliab
from reliab.spec.load import load_job
from reliab.strength.fatigue.curves import C203, design_curve
from tests.helpers import lognormal, normal
from tests.strength.offshore import cases

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

WAVES = {"weibull_scale": 7, "weibull_shape": 1, "cycles_per_year": 1e6}
FORM = {"method": "form", "audit": False}
SEA = "free_corrosion"


def detail(**inputs):
    plain = {"service_life": 20, "stress_concentration": 1, "thickness": 16}
    return {"model": "fatigue", "formulation": "weibull", **plain, **WAVES, **inputs}


def job(tables=None, **inputs):
    return {"limit_state": detail(**inputs), "analysis": FORM} | (tables or {})


def exact_index(intercept):
    """With one slope of 3, ln(Xm·life) is normal."""
    median = 10 ** (intercept + 0.4) / (1e6 * 7**3 * gamma(4))
    return (log(median / 20) - log1p(0.09) / 2) / hypot(0.2 * log(10), log1p(0.09) ** 0.5)


@pytest.mark.parametrize("case", cases("sn"))
def test_worked_lives(case):
    """With Miner's sum fixed at 1, β is 0 at the median life and 2 at the design life."""
    inputs, lives = dict(case["inputs"]), case["expected"]
    tables = {"sweep": {"service_life": [lives["design_life"], lives["median_life"]]}}
    if "ranges" in inputs:
        counts = {"range": inputs.pop("ranges"), "cycles": inputs.pop("cycles")}
        tables["histograms"] = {"h": counts | {"unit": "MPa", "duration": "1 year"}}
        inputs |= {"formulation": "histogram_two_slope", "histogram": "h"}
    limit_state = {"model": "fatigue", "formulation": "weibull", "model_uncertainty": 1} | inputs
    result = reliab.run(tables | {"limit_state": limit_state, "analysis": FORM})
    # 1e-4 in β is 0.005% in life.
    assert result.beta.values == pytest.approx([2, 0], abs=1e-4)


def test_the_table_agrees_with_itself():
    """The published ranges at 1e7 cycles, the knees' cycles, and what the sea does to the life."""
    at_knee = [106.97, 93.59, 73.10, 65.50, 58.48, 52.63, 46.78, 41.52, 36.84, 32.75, 29.24]
    at_knee += [26.32, 23.39, 21.05, 67.09]
    for name, stress in zip(C203.names["curve"].options, at_knee, strict=True):
        air, wet, free = (design_curve(name, each) for each in C203.names["environment"].options)
        rounding = 0.012 if name == "T" else 0.0012  # Of two intercepts with 2 or 3 decimals.
        assert air["sn_knee_stress"] == pytest.approx(
            stress, rel=rounding * (2 if name < "C" else 1)
        )
        cycles = 10 ** wet["sn_log_intercept"] / wet["sn_knee_stress"] ** wet["sn_slope"]
        assert cycles == pytest.approx(1.8e6 if name == "T" else 1e6, rel=0.015)
        if name[0] not in "BT":
            assert 10 ** (air["sn_log_intercept"] - free["sn_log_intercept"]) == pytest.approx(
                3, 0.003
            )


@pytest.mark.parametrize(
    ("tables", "inputs"),
    [
        ({}, {"curve": "D", "environment": SEA}),
        ({"parameters": {"D": 16}}, {"curve": "D", "environment": SEA, "thickness": "D"}),
        ({"parameters": {"curve": "D", "environment": SEA}}, {}),
        ({"parameters": {"weld": "D", "zone": SEA}}, {"curve": "weld", "environment": "zone"}),
        ({"sweep": {"curve": ["D"], "zone": [SEA]}}, {"environment": "zone"}),
        ({"sweep": {"weld": ["D"]}, "parameters": {"curve": "weld"}}, {"environment": SEA}),
    ],
)
def test_names_as_text_parameters_or_dimensions(tables, inputs):
    result = reliab.run(job(tables, **inputs))
    assert result.beta.item() == pytest.approx(exact_index(11.687), abs=1e-4)


def test_names_in_columns_of_rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = f"id,curve,environment\na,F,{SEA}\nb,B1,air\nc,T,{SEA}\nd,F,{SEA}\n"
    (tmp_path / "welds.csv").write_text(rows)
    tables = {"sweep": {"weld": {"file": "welds.csv"}}}
    beta = reliab.run(job(tables)).beta.values
    assert beta[[0, 2, 3]] == pytest.approx([exact_index(k) for k in (11.378, 12.03, 11.378)], 1e-4)
    assert beta[1] == pytest.approx(reliab.run(job(curve="B1", environment="air")).beta.item())
    (tmp_path / "welds.csv").write_text(rows.replace("B1", "B3"))
    with pytest.raises(reliab.InputError, match=r'3.* "B3" is not a curve of DNV-RP-C203'):
        load_job(job(tables))


def test_a_named_curve_has_both_slopes_in_any_formulation():
    sweep = {"kind": ["weibull", "weibull_two_slope"], "environment": ["air", SEA]}
    beta = reliab.run(job({"sweep": sweep}, formulation="kind", curve="D")).beta.values
    assert beta[0] == pytest.approx(beta[1])
    assert beta[0, 0] > exact_index(12.164) + 1
    assert beta[0, 1] == pytest.approx(exact_index(11.687), abs=1e-4)


def test_each_component_has_its_own_scatter_unless_the_job_gives_one():
    components = {name: detail(curve=name.upper(), environment=SEA) for name in "df"}
    system = {"limit_state": {"system": "series", "components": components}, "analysis": FORM}
    assert {"d_sn_log_offset", "f_sn_log_offset"} < set(load_job(system).variables)
    shared = {"sn_log_offset": normal(0.5, 0.2), "model_uncertainty": lognormal(1, 0.3)}
    result = reliab.run(system | {"variables": shared})
    assert result.component_beta.values == pytest.approx(
        [exact_index(11.787), exact_index(11.478)], abs=1e-4
    )


def test_a_job_with_its_own_curve_may_use_the_names_for_other_things():
    tables = {
        "parameters": {"curve": "11 + environment", "environment": 1.087},
        "variables": {"sn_log_intercept": normal("curve", 0.2)},
    }
    result = reliab.run(job(tables, sn_slope=3, reference_thickness=25, thickness_exponent=0))
    assert np.isclose(result.beta.item(), exact_index(11.687), atol=1e-4)


@pytest.mark.parametrize(
    ("tables", "inputs", "message"),
    [
        ({}, {"curve": "D"}, "limit_state.environment is missing.*cathodic_protection"),
        ({}, {"environment": "air"}, "limit_state.curve is missing"),
        ({}, {"curve": "Z", "environment": "air"}, 'curve "Z" is not a curve of DNV-RP-C203'),
        ({}, {"curve": 3, "environment": "air"}, "is not a curve"),
        ({"parameters": {"curve": "D", "environment": "sea"}}, {}, '"sea" is not an environment'),
        ({"sweep": {"curve": [1, 2]}}, {"environment": "air"}, "curve must be text"),
        ({}, {"curve": "D", "environment": "air", "sn_slope": 3}, "gives sn_slope, and so does"),
        (
            {"variables": {"sn_log_intercept": normal(12, 0.2)}},
            {"curve": "D", "environment": "air"},
            r"gives sn_log_intercept, and so does \[variables\]",
        ),
    ],
)
def test_bad_names_are_refused(tables, inputs, message):
    with pytest.raises(reliab.InputError, match=message):
        load_job(job(tables, **inputs))
