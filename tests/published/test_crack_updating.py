"""The cracked plates of IMP-MARL and of Ditlevsen and Madsen, and a weld toe, after inspections.

The expected values are from independent simulations of 1e7 to 4e7 lives, and from quadrature for
the plan. Their own error is under 0.6%, and the rest of each tolerance is three standard errors.
"""

import numpy as np
import pytest

import reliab
from tests.helpers import example, job, normal

KAMARIOTIS = [1.8142, 2.41422, 1.8253, 1.75153, 1.84344, 1.94296, 1.97009, 2.2267, 2.13025, 2.42507]


def plate(years, cycles, critical, variables, **tables):
    parameters = {
        "power": "1 - m / 2",
        "growth": f"power * exp(ln_c) * {cycles} * (stress * sqrt(pi))**m",
        "depth": "max(initial**power + growth * year, 1e-12)**(1 / power)",
    } | ({} if "m" in variables else {"m": 3.5})
    variables = variables | {"initial": {"distribution": "exponential", "mean": 1}}
    margin = f"({critical}**power - initial**power) / growth - year"
    return job(margin, variables, "auto", life={"years": years}, parameters=parameters, **tables)


def imp_marl(**tables):
    return plate(30, 1e6, 20, {"stress": normal(70, 10), "ln_c": normal(-35.2, 0.5)}, **tables)


def ditlevsen(years, evidence):
    variables = {"stress": normal(60, 10), "ln_c": normal(-33, 0.47), "m": normal(3.5, 0.3)}
    return plate(
        years,
        1e5,
        50,
        variables,
        evidence=evidence,
        correlation=[{"between": ["ln_c", "m"], "rho": -0.9}],
    )


def no_finds(scale):
    return [{"year": year, "likelihood": f"exp(-depth / {scale})"} for year in (10, 20)]


def readings(measured, error, values):
    return [{"year": y, "measured": measured, "value": v, "error": error} for y, v in values]


def weld_toe():
    """The ready job, whose one factor on stress is the product of JCSS's three."""
    keys = example("inspected_joint")
    del keys["inspection_plan"]
    return keys | {"evidence": [keys["evidence"][0] | {"year": year} for year in (8, 16)]}


CASES = {
    "weld toe": (weld_toe(), {17: 3.01e-4, 20: 2.277e-3, 25: 9.488e-3}),
    "no find": (imp_marl(evidence=no_finds(8)), {21: 2.734e-4, 25: 3.262e-3, 30: 0.01086}),
    "correlated": (ditlevsen(50, no_finds(10)), {21: 1.834e-4, 30: 0.01024, 50: 0.0457}),
    "two readings": (
        ditlevsen(50, readings("depth", 1, [(3, 0.5), (10, 3)])),
        {20: 0.03928, 30: 0.09353, 50: 0.1834},
    ),
    "ten readings": (
        ditlevsen(100, readings("log(depth) + 0.01125", 0.15, enumerate(np.log(KAMARIOTIS), 1))),
        {40: 0.06205, 60: 0.1911, 100: 0.3939},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_updated_probabilities(name):
    keys, expected = CASES[name]
    result = reliab.run(keys).sel(year=list(expected))
    assert not result.status.any()
    assert (np.abs(result.pf / list(expected.values()) - 1) < 0.01 + 3 * result.pf_cov).all()


@pytest.mark.slow
def test_a_plan_for_each_target():
    plan = {"detection": "1 - exp(-depth / 8)", "target_annual_pf": "target"}
    result = reliab.run(imp_marl(inspection_plan=plan, sweep={"target": [1e-3, 0.1, 1e-7]}))
    strict, loose = result.isel(target=0), result.isel(target=1)
    assert strict.year[strict.inspect].values.tolist() == [9, 14, 20, 27]
    own = strict.sel(year=[9, 10, 20, 27, 30])
    expected = [9.253e-4, 1.676e-4, 9.332e-4, 9.592e-4, 3.707e-4]
    assert (np.abs(own.planned_annual_pf / expected - 1) < 3 * own.planned_annual_pf_cov).all()
    assert not loose.inspect.any()
    assert result.plan_status.values.tolist() == [0, 0, 11]
