"""What readers of a store see."""

import pickle
import sys
import warnings

import pytest
import xarray

import reliab
from reliab.runtime.runner import Runner
from reliab.runtime.storage.locate import locate
from reliab.runtime.storage.store import Store
from reliab.studies.execute import execute
from reliab.studies.plan import plan
from tests.helpers import example, tie

FIRST, SECOND = tie(sweep={"strength": [150]}), tie(sweep={"strength": [200]})


@pytest.mark.parametrize("next_job", [SECOND, FIRST, None], ids=["other", "same", "removed"])
def test_open_result_keeps_its_numbers_or_raises(output, next_job):
    """The same job can give other numbers too, if it calls a solver that has changed."""
    result, command = reliab.run(FIRST, output), Store(output)
    result.beta.load()
    reliab.run(next_job, output, overwrite=True) if next_job else locate(output).delete()
    assert result.beta.values == pytest.approx([2])
    for read in (result.pf.load, lambda: command.read("pf")):
        with pytest.raises(reliab.RunError, match="replaced or removed"):
            read()


def test_open_result_outlasts_a_resume_and_can_be_sent_or_chunked(output):
    result = reliab.run(FIRST, output)
    reliab.run(FIRST, output)
    for each in (pickle.loads(pickle.dumps(result)), result.chunk(), result):
        assert each.beta.compute(scheduler="synchronous").values == pytest.approx([2])


def opens_quietly(store):
    with warnings.catch_warnings(action="error"):
        listed = xarray.open_zarr(store, consolidated=False, chunks=None)
    xarray.testing.assert_identical(listed, xarray.open_zarr(store, chunks=None))


def test_frame_opens_without_consolidated_metadata_during_and_after_its_run(tmp_path):
    def look(stage, blocks):
        list(blocks)
        if stage.title.endswith("round 1"):
            opens_quietly(tmp_path / "out.zarr")

    execute(plan(example("portal_frame")), tmp_path / "out.zarr", Runner(), watch=look)
    opens_quietly(tmp_path / "out.zarr")


def test_store_with_logs_opens_without_consolidated_metadata(tmp_path):
    reliab.run(
        FIRST | {"limit_state": {"python": lambda R, S: sys.exit("no mesh")}}, tmp_path / "out.zarr"
    )
    assert list((tmp_path / "out.zarr" / "logs").glob("*.log"))
    opens_quietly(tmp_path / "out.zarr")


def test_removing_records_spares_the_arrays_beside_them(tmp_path):
    lines = tie(iso_safety={"solve_for": "strength", "target_beta": 3, "minimise": "strength"})
    store = execute(plan(lines), tmp_path / "out.zarr", Runner())
    before = list(store.location.files("work"))
    store.keep_file("work/rounds/0-0.npz", b"a record")
    store.remove("work/rounds")
    assert list(store.location.files("work")) == before != []
