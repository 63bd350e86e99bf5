"""Guedes da Silva (1995), chapter 3. The validation page explains each mismatch allowed here."""

import numpy as np
import pandas as pd
import pytest

from reliab.strength.catalogue import MODELS
from reliab.strength.cylinders.bay import Bay, section_area
from tests.helpers import ROOT

SPECIMENS = pd.read_csv(ROOT / "reliab/data/cylinder_specimens.csv", comment="#", index_col="id")


def observed_ratio(load, formulation):
    specimens = SPECIMENS[SPECIMENS.load == load]
    bay = {name: specimens[name].to_numpy() for name in Bay._fields if name in specimens}
    bay["weld_block"] = np.where(specimens.stress_relieved, 0, 4.5)
    bay["proportional_limit"] = np.where(specimens.stress_relieved, 0.75, 0.5)
    formula = MODELS[f"cylinder.{load}"].formulations[formulation].formula
    if load == "combined":
        force = specimens.test_axial_stress * section_area(**bay)
        return pd.Series(formula(force, specimens.test_pressure, **bay), specimens.index)
    test = specimens.test_axial_stress if load == "axial" else specimens.test_pressure
    return test / formula(**bay)


@pytest.mark.parametrize(
    ("load", "formulation", "column", "within", "worst"),
    [
        # How many specimens are within 0.3, 1 and 3% of the table, and the largest error.
        ("axial", "rcc", "rcc", (51, 51, 51), 0.09),
        ("axial", "api_discrete", "api_discrete", (44, 47, 51), 0.032),
        ("axial", "api_orthotropic", "api_orthotropic", (26, 26, 41), 0.054),
        ("axial", "dnv", "dnv", (51, 52, 52), 0.006),
        ("axial", "eccs", "eccs", (41, 46, 51), 0.11),
        ("radial", "rcc", "rcc", (10, 11, 11), 0.01),
        ("radial", "api_discrete", "api_discrete", (10, 11, 11), 0.01),
        ("radial", "api_orthotropic", "api_orthotropic", (10, 11, 11), 0.01),
        ("radial", "dnv", "dnv", (10, 11, 11), 0.01),
        ("combined", "api", "api_discrete", (13, 16, 17), 0.028),
        ("combined", "rcc", "rcc", (16, 16, 17), 0.013),
        ("combined", "dnv", "dnv", (17, 17, 17), 0.003),
    ],
)
def test_specimens_match_tables_3_7_to_3_11(load, formulation, column, within, worst):
    ratio = observed_ratio(load, formulation)
    error = (ratio / SPECIMENS.loc[ratio.index, f"xm_{column}"] - 1).abs()
    assert tuple((error < limit).sum() for limit in (0.003, 0.01, 0.03)) == within
    assert error.max() < worst


@pytest.mark.parametrize(
    ("load", "formulation", "bias", "cov"),
    [
        ("axial", "rcc", 1.020, 0.1329),
        ("axial", "rcc_new", 1.006, 0.132),
        ("axial", "dnv", 1.012, 0.2507),
        ("radial", "rcc", 0.973, 0.1029),
        ("radial", "api_revised", 1.14, 0.134),
        # These two are unpublished. An independent program gave them from the same specimens.
        ("combined", "rcc_odland", 1.035, 0.1822),
        ("combined", "rcc_new", 0.977, 0.2440),
    ],
)
def test_bias_and_cov(load, formulation, bias, cov):
    ratio = observed_ratio(load, formulation)
    assert ratio.mean() == pytest.approx(bias, abs=0.003)
    assert ratio.std() / ratio.mean() == pytest.approx(cov, abs=0.001)


@pytest.mark.parametrize(
    ("formulation", "published", "tolerance"),
    [
        # The source found each point by intersecting curves, so allow 1%.
        ("rcc_new", {20: 39.3, 50: 31.6, 53: 31.25}, 0.01),
        ("dnv", {20: 40.6, 50: 36.3, 60: 35.82}, 0.01),
        ("eccs", {20: 42.5, 50: 39.4}, 0.01),
        # Its own API results imply a larger shell term for wide panels than eq. 3.8 gives.
        ("api_discrete", {20: 43.57, 50: 34.7, 60: 33.74}, 0.03),
    ],
)
def test_mean_thickness_matches_table_3_14(tlp_by_form, formulation, published, tolerance):
    line = tlp_by_form.iso_mean_thickness.sel(formulation=formulation, target_beta=3.09)
    computed = line.sel(n_stringers=list(published)).values
    assert computed == pytest.approx(list(published.values()), rel=tolerance)
