"""Every ready job is valid as it stands, and warns only of what its manual explains."""

import pytest

from reliab.examples import example_jobs
from reliab.studies.plan import plan


@pytest.mark.parametrize("name", example_jobs())
def test_ready_job_is_valid(name):
    job = plan(example_jobs()[name]).job
    assert job.title
    assert all("model uncertainty" in note or "can trip" in note for note in job.notes), job.notes
