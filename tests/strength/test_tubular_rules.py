"""`tubular.member` against worked cases, and against the rules written out with their steps."""

from math import inf, pi, sqrt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.spec.load import load_job
from reliab.strength.catalogue import MODELS
from tests.helpers import lognormal, meaning, normal, ratio_index
from tests.strength.offshore import cases, evaluate

MODEL = MODELS["tubular.member"]
NORSOK, ISO = RULES = list(MODEL.formulations)
LOADS = ("axial_force", "bending_moment", "shear_force", "torque", "pressure")
UNFACTORED = {key: 1 for key, each in MODEL.inputs.items() if each.random is False}
TUBE = {
    "yield_stress": 355,
    "youngs_modulus": 210_000,
    "diameter": 800,
    "thickness": 20,
    "length": 22_000,
    "effective_length_factor": 0.7,
}
AREA = pi * (800**2 - 760**2) / 4


def each_check(kind, rule, inputs):
    checks = list(MODEL.formulations[rule].checks)
    found = evaluate(MODEL.name, rule, inputs, *(f"{kind} {check}" for check in checks))
    return dict(zip(checks, found, strict=True))


def verdicts(rule, inputs):
    return {k: float(v) for k, v in each_check("usage", rule, inputs).items() if not np.isnan(v)}


def sums(rule, given, factored=False):
    """The left sides of the rule's checks, with no branch joined."""
    fy, e, d, t, length, k = (given[key] for key in TUBE)
    force, moment, shear, torque, pressure = (given.get(key, 0) for key in LOADS)
    on_yield, on_compression, on_hoop = (1.05, 1.18, 1.25) if rule == ISO else (1.15, 1.15, 1)
    if not factored:
        on_yield = on_compression = on_hoop = 1
    bore, r = d - 2 * t, d / t
    area, w = pi * (d**2 - bore**2) / 4, pi * (d**4 - bore**4) / (32 * d)
    fe, euler = 0.6 * e / r, pi**2 * e * (d**2 + bore**2) / 16 / (k * length) ** 2
    fl, y = fy if fy / fe <= 0.17 else (1.047 - 0.274 * fy / fe) * fy, fy * r / e
    plastic = 1 if y <= 0.0517 else 1.13 - 2.58 * y if y <= 0.1034 else 0.94 - 0.76 * y
    m = on_yield * abs(moment) / (plastic * fy * (d**3 - bore**3) / 6)
    v = on_yield * abs(shear) / (area * fy / (2 * sqrt(3)))
    twist = on_yield * abs(torque) / (2 * w * fy / sqrt(3))
    stress, squared, cm = force / area, fl / euler, given.get("moment_factor", 1)
    found = {"shear": v} if shear else {}
    found |= {"torsion": twist} if torque else {}
    if rule == NORSOK:
        fc = (1 - 0.28 * squared) * fl if squared <= 1.34**2 else 0.9 * euler
        n = on_yield * stress
        found["section"] = (n / fl if n > 0 else (-n / fy) ** 1.75) + m
        if stress > 0:
            found["stability"] = n / fc + cm * m / (1 - stress / euler) if stress < euler else inf
        if v >= 0.4 or torque:
            left = min(1.4 - v, 1) * (1 - twist**2)
            found["shear_bending"] = m / sqrt(left) if v < 1.4 and twist < 1 else inf
        return found
    mu = given.get("ring_spacing", length) / d * sqrt(2 * r)
    ch = 0.44 / r + (0.21 * r**3 / mu**4 if mu < 1.6 * r else 0)
    fhe = 2 * e / r * (ch if mu >= 0.825 * r else 0.737 / (mu - 0.579) if mu >= 1.5 else 0.8)
    fh = fhe if fhe <= 0.55 * fy else 0.7 * fy * (fhe / fy) ** 0.4 if fhe < 2.44 * fy else fy
    hoop = pressure * r / 2
    b, column, q, s = on_hoop * hoop / fh, stress - hoop / 2, hoop / 2 / fl, 1 - 0.278 * squared
    rho = sqrt(1 + 0.09 * b**2 - b ** (10 - 8 * fh / fy)) - 0.3 * b if b < 1 else 0
    found |= {"hoop": b} if pressure else {}
    direct, reduced = (
        (on_compression * stress / fl, m) if stress > 0 else (0, m - on_yield * stress / fy)
    )
    found["section"] = direct + reduced / rho if rho else inf
    if column > 0:
        fch = fl / 2 * (s - 2 * q + sqrt(s**2 + 1.12 * squared * q))
        fch = fch if squared * (1 - 2 * q) <= 1.34**2 else 0.9 * euler
        left = rho * (1 - column / euler)
        found["stability"] = on_compression * column / fch + cm * m / left if left > 0 else inf
    peak, half, fe = stress + abs(moment) / w, fhe / on_hoop / 2, fe / on_compression
    if pressure and stress > 0 and min(peak, fe) > half:
        found["elastic_interaction"] = (peak - half) / (fe - half) + (hoop / (2 * half)) ** 2
    return found


def scaled(inputs, factor):
    return inputs | {key: factor * inputs[key] for key in LOADS if key in inputs}


def members(rule, count, seed=0):
    """Random members, as columns, with each load anywhere from nothing to its own capacity."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def load(size, signed=True):
        share = np.where(random.random(count) < 0.7, random.random(count), spread(1e-6, 1))
        return size * share * (random.choice([-1, 1], count) if signed else 1)

    fy, d, r = spread(235, 500), spread(300, 3000), spread(12, 120)
    squash, length = fy * pi * d**2 / r, d * spread(3, 70)
    return {
        "yield_stress": fy,
        "youngs_modulus": np.full(count, 2.05e5),
        "diameter": d,
        "thickness": d / r,
        "length": length,
        "effective_length_factor": spread(0.5, 1.2),
        "ring_spacing": length * spread(0.01, 1),
        "moment_factor": spread(0.4, 1.1),
        "axial_force": load(squash),
        "bending_moment": load(squash * d / 4),
        "shear_force": load(squash / 3),
        "torque": load(squash * d / 4) * (random.random(count) < 0.5),
        "pressure": load(2 * fy / r, signed=False) * (rule == ISO),
    }


@pytest.mark.parametrize("case", cases("member"))
def test_worked_cases(case):
    inputs, expected = case["inputs"], case["expected"]
    assert verdicts(inputs["rule"], inputs | UNFACTORED) == pytest.approx(
        expected["sums"], rel=1e-6
    )
    modes = each_check("U", inputs["rule"], inputs)
    assert max(modes.values()) == pytest.approx(expected["utilisation"], rel=1e-6)
    assert max(modes, key=modes.get) == expected["governing"]


@pytest.mark.parametrize("rule", RULES)
def test_random_members_follow_the_rule_as_written(rule):
    """Joining the branches costs up to 0.4%, and more in the narrow band below a step of Ch."""
    inputs = members(rule, 1500)
    (greatest,) = evaluate(MODEL.name, rule, inputs, "prediction")
    usages, compared = each_check("usage", rule, scaled(inputs, 0.6 / greatest)), 0
    for k, usage in enumerate(greatest):
        one = {key: values[k] for key, values in inputs.items()}
        r = one["diameter"] / one["thickness"]
        mu = one["ring_spacing"] / one["diameter"] * sqrt(2 * r)
        if rule == ISO and any(0.99 < mu / (step * r) < 1 for step in (0.825, 1.6)):
            continue
        below, above = (max(sums(rule, scaled(one, f / usage)).values()) for f in (0.995, 1.005))
        assert below < 1 < above, one
        found = {name: each[k] for name, each in usages.items() if not np.isnan(each[k])}
        assert found == pytest.approx(sums(rule, scaled(one, 0.6 / usage), True), rel=0.005), one
        compared += 1
    assert compared > 1400


@pytest.mark.parametrize("rule", RULES)
def test_each_mode_is_the_root_of_its_own_check(rule):
    inputs = members(rule, 20_000, seed=1) | UNFACTORED
    for name, usage in each_check("U", rule, inputs).items():
        below, above = (
            evaluate(MODEL.name, rule, scaled(inputs, factor / usage), f"usage {name}")[0]
            for factor in (1 - 1e-11, 1 + 1e-11)
        )
        judged = ~np.isnan(below + above) & (usage > 0)
        assert judged.sum() > 1000, name
        assert (below[judged] < 1).all(), name
        assert (above[judged] > 1).all(), name


@pytest.mark.parametrize("rule", RULES)
@given(seed=st.integers(0, 10**6), factor=st.floats(1e-3, 1e3))
def test_modes_are_finite_and_follow_the_loads(rule, seed, factor):
    inputs = members(rule, 50, seed)
    more = each_check("U", rule, scaled(inputs, factor))
    for name, usage in each_check("U", rule, inputs).items():
        assert ((usage == -inf) | (np.isfinite(usage) & (usage >= 0))).all()
        assert more[name] == pytest.approx(factor * usage, rel=1e-10)


@pytest.mark.parametrize("rule", RULES)
@given(
    seed=st.integers(0, 10**6),
    key=st.sampled_from(["thickness", "length", "ring_spacing", "yield_stress", *LOADS]),
)
def test_modes_have_no_jump(rule, seed, key):
    """A jump stays when a step is cut into a hundred, and a steep slope does not.

    The rule itself has one in the elastic interaction where the force changes sign.
    """
    one = {name: values[0] for name, values in members(rule, 1, seed).items()}
    one["moment_factor"] = min(one["moment_factor"], 1)
    signed = key in LOADS[:4]
    line = one[key] * (np.linspace(-2, 2.1, 400) if signed else np.geomspace(0.3, 3, 400))
    for name, usage in each_check("U", rule, one | {key: line}).items():
        if np.ndim(usage) and usage[0] > -inf and (name, key) != ("elastic_interaction", LOADS[0]):
            k = np.abs(np.diff(usage, 2)).argmax()
            (fine,) = evaluate(
                MODEL.name, rule, one | {key: np.linspace(line[k], line[k + 2], 2000)}, f"U {name}"
            )
            assert np.abs(np.diff(fine)).max() <= 3e-4 * usage.max(), name


@pytest.mark.parametrize(
    ("rule", "loads", "check"),
    [
        (NORSOK, {"axial_force": 9e7, "bending_moment": 1e9}, "stability"),
        (NORSOK, {"shear_force": 9e7, "torque": 9e10, "bending_moment": 1}, "shear_bending"),
        (ISO, {"axial_force": 9e7, "bending_moment": 1e9}, "stability"),
        (ISO, {"axial_force": -1e5, "pressure": 50}, "section"),
    ],
)
def test_past_a_pole_the_member_has_failed(rule, loads, check):
    assert verdicts(rule, TUBE | loads)[check] == inf
    assert 1 < each_check("U", rule, TUBE | loads)[check] < inf


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("change", [{"thickness": 401}, {"length": -1}, {"moment_factor": 0}])
def test_an_impossible_member_gives_nan(rule, change):
    inputs = TUBE | {"axial_force": 1e6} | change
    assert np.isnan(evaluate(MODEL.name, rule, inputs, "prediction", "usage stability")).all()


def job(rule=NORSOK, tables=None, **inputs):
    return {
        "variables": {"model_uncertainty": lognormal(1.1, 0.1), "load": lognormal(1, 0.2)},
        "limit_state": {"model": MODEL.name, "formulation": rule, **TUBE, **inputs},
        "analysis": {"method": "form", "audit": False},
    } | (tables or {})


@pytest.mark.filterwarnings("error::reliab.JobWarning")
def test_a_tie_has_the_exact_index_and_no_verdict_on_buckling():
    tables = {"sweep": {"rule": RULES}, "rule_check": {"factors": {"load": 1.3}}}
    result = reliab.run(job("rule", tables, axial_force=f"-{0.5 * 355 * AREA} * load"))
    assert (result.status == 0).all()
    assert result.beta.values == pytest.approx(ratio_index((1.1, 0.1), (0.5, 0.2)), abs=1e-3)
    usages = [(1.15 * 0.65) ** 1.75, 1.05 * 0.65]
    assert result.usage.sel(check="section").values == pytest.approx(usages)
    assert result.usage.drop_sel(check="section").isnull().all()
    assert (result.rule_status == 0).all()


def test_a_load_about_zero_keeps_its_mode():
    """Shear of either sign fails the tube at 2.5 standard deviations."""
    loose = job(axial_force="1e5 * load", shear_force="sway")
    loose["variables"] |= {"sway": normal(0, 355 * AREA / (2 * sqrt(3)) / 2.5)}
    loose["variables"] |= {"model_uncertainty": lognormal(1, 0.001)}
    result = reliab.run(loose)
    assert result.component_beta.sel(component="shear").item() == pytest.approx(2.5, abs=1e-3)
    assert meaning(result.status) == "several_design_points"


def test_two_loads_about_zero_keep_the_mode_that_needs_both():
    loose = job(bending_moment="1e9 * a", shear_force="1.5e6 * b")
    loose["variables"] = {
        "a": normal(0, 1),
        "b": normal(0, 1),
        "model_uncertainty": normal(1, 0.01),
    }
    assert np.isfinite(reliab.run(loose).component_beta.sel(component="shear_bending").item())


def test_no_samples_are_spent_on_a_mode_that_cannot_happen():
    tie = job(axial_force=f"-{0.5 * 355 * AREA} * load", thickness="wall")
    tie["variables"] = {"wall": lognormal(20, 0.01), **tie["variables"]}
    result = reliab.run(tie | {"analysis": {"method": "importance_sampling"}})
    assert result.n_undefined.item() == 0


def test_norsok_never_ignores_a_pressure():
    with pytest.raises(reliab.InputError, match=r'pressure is 1, but .* Use "iso_2007"'):
        load_job(job(axial_force="1e6 * load", pressure=1))
    tables = {"sweep": {"rule": RULES}}
    result = reliab.run(job("rule", tables, axial_force="8e6 * load", pressure=1))
    assert [meaning(each) for each in result.status] == ["invalid_input", "ok"]
