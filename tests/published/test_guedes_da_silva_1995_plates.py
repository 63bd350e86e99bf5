"""Guedes da Silva (1995), chapter 2: the deck plate of Table 2.3."""

from math import expm1, log1p, sqrt

import pytest

import reliab
from tests.helpers import by_form, example
from tests.published.plate_tables import rows, variable

STRESS = "(still_water_moment + wave_moment) / section_modulus"


def pearson(rho, cov_1, cov_2):
    """The correlation of two lognormal variables whose logarithms have the correlation `rho`."""
    return expm1(rho * sqrt(log1p(cov_1**2) * log1p(cov_2**2))) / (cov_1 * cov_2)


@pytest.mark.parametrize(
    "row",
    [row for row in rows("silva_correlation") if row["rho_ms_mw"] >= 0],
    ids="{rho_yield_e},{rho_b_t},{rho_ms_mw}".format_map,
)
def test_correlation_study_matches_table_2_5(row):
    # The source correlates the underlying normals. Its ρ = 1 is singular, so stop just short.
    job = example("plate_correlation")
    del job["sweep"]
    job["parameters"] |= {
        "rho_material": pearson(min(row["rho_yield_e"], 0.999), 0.10, 0.04),
        "rho_geometry": row["rho_b_t"],
        "rho_loads": min(row["rho_ms_mw"], 0.999) / 1.0315,  # Nataf's factor, normal with Gumbel.
    }
    job["analysis"]["audit"] = False
    # Two decimals, and a thickness inferred from the first row.
    assert reliab.run(job).beta.item() == pytest.approx(row["pub_beta"], abs=0.015)


@pytest.mark.parametrize("model", dict.fromkeys(row["model"] for row in rows("silva_design")))
def test_designs_roughly_match_tables_2_4_and_2_6(model):
    table = [row for row in rows("silva_design") if row["model"] == model]
    formulation, transverse = model.removesuffix("_transverse"), model.endswith("_transverse")
    job = by_form("deck_plate")
    job["sweep"] = {"slenderness": {"start": 0.85, "stop": 2.2, "step": 0.05}}
    job["parameters"] = {"section_modulus": 78.14, "nominal_thickness": "29.351 / slenderness"}
    variables = job["variables"]
    variables["model_uncertainty"] = variable("lognormal", table[0]["xm_mean"], table[0]["xm_cov"])
    if transverse:
        del variables["weld_block"]
        variables["length"] = variable("normal", table[0]["a_mm"], 0.01)
        job["limit_state"] = {"model": "plate.transverse", "transverse_stress": f"{STRESS} / 3"}
    if formulation == "guedes_soares":
        distortion = "0.11 * (breadth / thickness)**2 * yield_stress / youngs_modulus"
        job["limit_state"]["distortion"] = distortion
    job["limit_state"]["formulation"] = formulation
    job["analysis"]["audit"] = False
    targets = [row["target_beta"] for row in table]
    job["iso_safety"] = {"solve_for": "slenderness", "target_beta": targets}
    # A rough check: the source read these off its curves, and leaves some inputs unstated.
    published = [row["pub_slenderness"] for row in table]
    assert reliab.run(job).iso_slenderness.values == pytest.approx(published, rel=0.06)
