import os
import signal
import subprocess
import sys
import time

import pytest
import tomli_w
import xarray

import reliab
from tests.helpers import by_form, heed_ctrl_c, tie


def chunks(store, name="status"):
    files = (store / name / "c").rglob("[0-9]*")
    return {f: f.stat().st_mtime_ns for f in files if f.is_file() and f.name.isdigit()}


@pytest.fixture(scope="module")
def large(tmp_path_factory, tlp_store):
    """A job of many blocks, and its result from an unbroken run on one worker."""
    folder, column = tmp_path_factory.mktemp("large"), by_form("tlp_column")
    column["sweep"]["slenderness"] = {"start": 130, "stop": 500, "count": 8000}
    column["output"] = {"keep": []}
    (folder / "job.toml").write_text(tomli_w.dumps(column))
    return folder / "job.toml", reliab.run(folder / "job.toml", workers=1)


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
@pytest.mark.slow
def test_stopped_run_resumes_to_the_same_bits(large, tmp_path, stop):
    job, unbroken = large
    store = tmp_path / "out.zarr"
    command = [sys.executable, "-m", "reliab", "run", job, "-o", store, "--workers", "2"]
    with subprocess.Popen(
        command, start_new_session=True, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c
    ) as run:
        while not chunks(store):
            assert run.poll() is None
            time.sleep(0.02)
        os.killpg(run.pid, stop)  # As a terminal does: the workers get it too.
        _, errors = run.communicate(timeout=60)
    if stop == signal.SIGINT:
        assert run.returncode == 130
        # A busy machine has time to log its progress first.
        earlier = ("Designs: ", "Warning: ")
        (last,) = (line for line in errors.splitlines() if not line.startswith(earlier))
        assert last.startswith("Interrupted.")
    finished = chunks(store)
    assert (xarray.open_zarr(store).status == 1).any()

    xarray.testing.assert_identical(reliab.run(job, store, workers=3), unbroken)
    assert finished.items() <= chunks(store).items()


@pytest.mark.parametrize("damage", ["cut short", "lost"])
@pytest.mark.parametrize("name", ["beta", "status", "in_range"])
def test_damaged_chunk_is_computed_again(tmp_path, name, damage):
    store = tmp_path / "out.zarr"
    whole = reliab.run(tie(), store).load()
    (chunk,) = chunks(store, name)
    chunk.write_bytes(chunk.read_bytes()[:-9]) if damage == "cut short" else chunk.unlink()
    xarray.testing.assert_identical(reliab.run(tie(), store), whole)


def test_lost_chunk_of_an_array_with_no_status_is_computed_again(tmp_path):
    iso = {"solve_for": "strength", "target_beta": 3, "minimise": "mass"}
    source, store = tie(parameters={"mass": "2 * strength"}, iso_safety=iso), tmp_path / "out.zarr"
    whole = reliab.run(source, store).load()
    (chunk,) = chunks(store, "minimised")
    chunk.unlink()
    xarray.testing.assert_identical(reliab.run(source, store), whole)


def test_different_job_needs_overwrite(tmp_path):
    store, other = tmp_path / "out.zarr", tie(sweep={"strength": [200]})
    first = reliab.run(tie(), store).load()
    with pytest.raises(reliab.InputError, match="different job"):
        reliab.run(other, store)
    xarray.testing.assert_identical(xarray.open_zarr(store).load(), first)
    assert reliab.run(other, store, overwrite=True).beta.values == pytest.approx([4])


def test_store_that_lacks_an_array_of_this_build_is_refused(tmp_path, monkeypatch):
    source = tie(iso_safety={"solve_for": "strength", "target_beta": 3, "minimise": "strength"})
    with monkeypatch.context() as earlier:
        earlier.setattr("reliab.studies.iso_safety.confirming.confirms", lambda job: False)
        first = reliab.run(source, tmp_path / "out.zarr").load()
    with pytest.raises(reliab.InputError, match=r"stored this job differently.*--overwrite"):
        reliab.run(source, tmp_path / "out.zarr")
    xarray.testing.assert_identical(xarray.open_zarr(tmp_path / "out.zarr").load(), first)


def test_overwrite_never_removes_what_is_not_a_result(tmp_path):
    (tmp_path / "work").mkdir()
    (notes := tmp_path / "work" / "notes.txt").write_text("mine")
    for target in (notes, notes.parent):
        with pytest.raises(reliab.InputError, match="not a reliab result"):
            reliab.run(tie(), target, overwrite=True)
    assert notes.read_text() == "mine"
