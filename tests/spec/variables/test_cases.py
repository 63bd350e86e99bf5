"""One whole job for each way to state a variable."""

from pathlib import Path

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
