"""The TLP column against values from an independent implementation of the same formulas."""

from itertools import product

import numpy as np
import pytest
from scipy.special import ndtri

import reliab
from reliab.spec.load import load_job
from reliab.studies.solving.designs import Designs
from tests.helpers import by_form, column_at, example, meaning

REFERENCE_BETA = {
    (25, 20): 1.070435,
    (30, 20): 2.078189,
    (35, 20): 3.018317,
    (40, 20): 3.866460,
    (20, 35): 1.504150,
    (25, 35): 2.709457,
    (30, 35): 3.660491,
    (35, 35): 4.432920,
    (15, 50): 1.542928,
    (18, 50): 2.341703,
    (21, 50): 3.018582,
    (25, 50): 3.772054,
}


@pytest.mark.parametrize("step", [1, 0.02], ids=["from the origin", "from neighbours"])
def test_reference_indices(step):
    thickness = {"start": 15, "stop": 40, "step": step}
    result = reliab.run(
        column_at(formulation=["rcc_new"], nominal_thickness=thickness, n_stringers=[20, 35, 50])
    )
    for (t, count), beta in REFERENCE_BETA.items():
        found = result.beta.sel(nominal_thickness=t, n_stringers=count).item()
        assert found == pytest.approx(beta, abs=1e-5)


def test_nearly_every_design_of_the_main_job_is_solved(tlp_column, tlp_by_form):
    for result in (tlp_column, tlp_by_form):
        assert result.status.size == 68_264
        assert (result.status == 0).mean() >= 0.999
    solved = tlp_by_form.iso_beta.where(tlp_by_form.iso_status == 0)
    assert abs(solved - tlp_by_form.target_beta).max() < 1e-3


def test_every_array_is_labelled(tlp_column):
    for array in tlp_column.variables.values():
        assert {"long_name", "units"} <= set(array.attrs)
    assert tlp_column.reliab_format == 1
    assert "cylinder.axial" in tlp_column.job


def test_range_of_validity_follows_the_width_parameter(tlp_column):
    dnv = tlp_column.in_range.sel(formulation="dnv", slenderness=250)
    radius = 6250 + 25 / 2
    narrow = 2 * np.pi * radius / dnv.n_stringers / np.sqrt(radius * 25) <= 3
    assert (dnv == narrow).all()


def test_impossible_geometry_flags_that_point_alone():
    # Five hundred flanges of 189 mm do not fit round the shell.
    column = column_at(formulation=["rcc"], nominal_thickness=[-5, 25], n_stringers=[35, 500])
    status = reliab.run(column).status.squeeze()
    assert [meaning(each) for row in status for each in row] == [
        "invalid_input",
        "invalid_input",
        "ok",
        "invalid_input",
    ]


def test_own_model_uncertainty_replaces_the_published_one():
    column = column_at(nominal_thickness=[25], n_stringers=[35])
    column["parameters"]["formulation"] = "rcc_new"
    uncertainty = {"distribution": "lognormal", "mean": 1.01, "cov": 0.132}
    column["variables"]["model_uncertainty"] = uncertainty
    assert reliab.run(column).beta.item() == pytest.approx(REFERENCE_BETA[25, 35], abs=1e-5)
    uncertainty["cov"] = 0.3
    assert reliab.run(column).beta.item() < 2


@pytest.mark.filterwarnings("ignore::reliab.JobWarning")
@pytest.mark.parametrize(
    ("name", "formulation", "expected"),
    [
        ("tlp_column_radial", "rcc", {24: 44.11, 40: 37.13, 52: 33.94}),
        ("tlp_column_radial", "api_discrete", {17: 35.30, 24: 37.86, 40: 40.36}),
        ("tlp_column_radial", "dnv", {22: 40.68, 24: 40.80, 40: 42.57}),
        ("tlp_column_combined", "api", {24: 46.18, 44: 46.82}),
        ("tlp_column_combined", "dnv", {24: 43.99, 45: 45.56}),
    ],
)
def test_radial_and_combined_mean_thickness(name, formulation, expected):
    column = by_form(name)
    column["sweep"] |= {"formulation": [formulation], "n_stringers": list(expected)}
    line = reliab.run(column).iso_mean_thickness.sel(target_beta=3.09).squeeze()
    assert line.values == pytest.approx(list(expected.values()), abs=0.006)


def test_thin_roots_of_the_rcc_pressure_fit_are_passed_over():
    # At 18 stringers β is 1.44, 0.79, 0.72 and 1.16 for t = 15, 20, 25 and 30.
    column = by_form("tlp_column_radial")
    column["sweep"] |= {"formulation": ["rcc"], "n_stringers": [18]}
    column["iso_safety"]["target_beta"] = 1.0
    result = reliab.run(column)
    assert meaning(result.iso_status) == "several_roots"
    assert 25 < 6250 / result.iso_slenderness.item() < 30


def test_target_inside_the_effective_width_jump_is_flagged():
    column = by_form("tlp_column")
    column["sweep"] |= {"formulation": ["rcc_new"], "n_stringers": [50]}
    column["iso_safety"]["target_beta"] = 4.6
    result = reliab.run(column)
    assert meaning(result.iso_status) == "target_in_jump"
    assert result.iso_beta.item() > 4.6
    assert 6250 / result.iso_slenderness.item() == pytest.approx(30.1, abs=0.3)


@pytest.mark.parametrize("formulation", ["rcc_new", "api_discrete", "dnv", "eccs"])
@pytest.mark.slow
def test_roots_of_the_main_job_meet_their_targets_by_a_long_simulation(tlp_column, formulation):
    """Importance sampling written out here, whose standard error in β is about 0.002."""
    job, noise = load_job(example("tlp_column")), np.random.default_rng(7).normal(size=(10, 10**5))
    for count, target in product([20, 33, 47, 60], tlp_column.target_beta.values):
        root = tlp_column.sel(formulation=formulation, n_stringers=count, target_beta=target)
        assert root.iso_status == 0
        sizes = {"n_stringers": np.float64(count), "slenderness": root.iso_slenderness.values[()]}
        problem = Designs(job, {"formulation": formulation, **sizes}, 1, print).problem
        centre = target * root.iso_alpha.values
        weights = np.exp(-centre @ noise - centre @ centre / 2)
        pf = np.mean(weights * (problem.margin(centre[:, None] + noise) <= 0))
        assert -ndtri(pf) == pytest.approx(target, abs=0.02)
