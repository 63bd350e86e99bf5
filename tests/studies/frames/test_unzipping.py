import pytest
import xarray

import reliab
from reliab.runtime.runner import Runner
from reliab.studies.execute import execute
from reliab.studies.plan import plan
from tests.helpers import example

JOB = example("portal_frame") | {"sweep": {"interaction": ["bending_axial"]}}


@pytest.fixture(scope="module")
def alone():
    return reliab.run(JOB)


def test_one_frame_is_the_same_on_a_cluster(alone):
    xarray.testing.assert_identical(reliab.run(JOB, workers=2), alone)


def test_rounds_resume(alone, tmp_path):
    store, fresh = tmp_path / "out.zarr", []

    def watch(stage, blocks):
        for computed in blocks:
            fresh.append(computed)
            if len(fresh) == 5:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        execute(plan(JOB), store, Runner(), watch=watch)
    record = store / "work/rounds/0-1.npz"
    record.write_bytes(record.read_bytes()[:-30])
    execute(plan(JOB), store, Runner(), watch=watch)
    assert fresh[5:11] == [False, True, False, False, False, True]
    xarray.testing.assert_identical(xarray.open_zarr(store).load(), alone)
    assert not record.parent.exists()
