"""One whole job for each way to state a variable."""

import tomllib
from pathlib import Path

import numpy as np
import pytest

import reliab

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

# Each index is by quadrature, a sum over the counts or a closed form, done outside reliab.
EXACT = {
    "conditional_tp": 5.0304,
    "discrete_poisson": 3.3938,
    "endurance_limit": 4.172,
    "frame_tension_only": 2.9684,
    "parent_of_max": 3.5709,
    "rank_correlation": 2.941,
    "return_period": 3.6001,
    "shifted_lognormal": 2.9732,
    "tabulated_level": 3.0267,
}


@pytest.mark.parametrize("name", EXACT)
def test_job_gives_the_exact_index(name):
    result = reliab.run(Path(__file__).parent / "cases" / f"{name}.toml")
    assert result.status == 0
    assert result.beta == pytest.approx(EXACT[name], abs=0.05)  # Three standard errors.


@pytest.mark.parametrize("name", ["conditional_tp", "discrete_poisson", "tabulated_level"])
def test_sweep_can_be_reported(name, cli, tmp_path):
    source = tomllib.loads((Path(__file__).parent / "cases" / f"{name}.toml").read_text())
    strength = next(iter(source["variables"].values()))
    source["sweep"] = {"size": np.linspace(0.8, 1.1, 34) * strength["mean"]}
    strength["mean"] = "size"
    source["iso_safety"] = {"solve_for": "size", "target_beta": EXACT[name]}
    result = reliab.run(source, tmp_path / "sweep.zarr")
    assert result.iso_size.item() == pytest.approx(source["sweep"]["size"][22], rel=0.02)
    assert cli("report", "sweep.zarr")[0] == 0
