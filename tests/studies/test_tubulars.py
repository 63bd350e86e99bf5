"""The tubular and ring-stiffened models in whole jobs."""

import warnings
from math import pi

import pytest

import reliab
from tests.helpers import by_form, normal


@pytest.mark.parametrize("name", ["tubular_column", "tubular_beam_column", "ring_cylinder"])
def test_ready_jobs_run_unflagged_and_sampling_agrees(name):
    with warnings.catch_warnings(action="error", category=reliab.JobWarning):
        result = reliab.run(by_form(name))
    assert (result.status == 0).all()
    assert (result.iso_status == 0).all()
    # FORM ignores curvature. 0.1 in β is a factor of about 1.4 in probability here.
    assert (abs(result.iso_audit_beta - result.target_beta) < 0.1).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stub_has_the_closed_form_index_in_compression_and_in_tension(sign):
    tube = {"yield_stress": 355, "youngs_modulus": 2.1e5, "diameter": 800, "thickness": 20}
    job = {
        "parameters": tube | {"length": 50, "effective_length_factor": 1, "model_uncertainty": 1},
        "variables": {"axial_force": normal(sign * 1.2e7, 2e6)},
        "limit_state": {"model": "tubular.column", "formulation": "api"},
        "analysis": {"method": "form"},
    }
    squash = 355 * pi * (400**2 - 380**2)
    assert reliab.run(job).beta.item() == pytest.approx((squash - 1.2e7) / 2e6, abs=1e-4)
