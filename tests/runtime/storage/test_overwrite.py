"""An overwrite keeps the old result until a block of the new job has succeeded."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import tomli_w
from distributed import Client

import reliab
from reliab.runtime.runner import Runner
from reliab.runtime.storage.locate import locate
from reliab.studies.execute import execute
from reliab.studies.plan import plan
from tests.helpers import tie
from tests.s3 import quirk

OLD = tie(sweep={"strength": [150]})
LINES = {"solve_for": "strength", "target_beta": [2.5]}


def contents(output):
    """Without logs, whose tracebacks tell where a call was made."""
    location = locate(output)
    return {key: location.get(key) for key in location.files() if not key.endswith(".log")}


def calling(function, **tables):
    return tie(**tables) | {"limit_state": {"python": function}}


def broken(R, S):
    raise RuntimeError("no licence")


def broken_for_weak_ties(R, S, strength):
    if strength < 180:
        raise RuntimeError("no mesh")
    return R - S


@pytest.fixture
def small_blocks(monkeypatch):
    """One design in a block, and two blocks tried at once."""
    monkeypatch.setattr(
        "reliab.studies.surface.fit_chunks", lambda sizes, *_: dict.fromkeys(sizes, 1)
    )
    monkeypatch.setattr("reliab.runtime.draft._TRIED_AT_ONCE", 2)


@pytest.mark.parametrize("tables", [{}, {"iso_safety": LINES}])
def test_job_whose_calls_all_fail_leaves_the_old_result(output, tables):
    old, before = reliab.run(OLD, output), contents(output)
    with pytest.raises(reliab.RunError, match=r"(?s)keeps its earlier one.*no licence"):
        reliab.run(calling(broken, **tables), output, overwrite=True)
    assert contents(output) == before
    assert old.beta.values == pytest.approx([2])


def test_kill_in_the_first_call_leaves_the_old_result(output, tmp_path):
    reliab.run(OLD, output)
    before = contents(output)
    (tmp_path / "model.py").write_text("import os\ndef g(R, S):\n    os.kill(os.getpid(), 9)\n")
    (path := tmp_path / "job.toml").write_text(
        tomli_w.dumps(calling("model.py:g", sweep=OLD["sweep"]))
    )
    command = [sys.executable, "-m", "reliab", "run", path, "-o", output, "--overwrite"]
    assert subprocess.run(command).returncode == -9
    assert contents(output) == before
    assert reliab.run(OLD, output).beta.values == pytest.approx([2])


@pytest.mark.parametrize(
    ("done", "advice"), [(0, "as it was: run again with --overwrite"), (1, "without --overwrite")]
)
def test_interrupt_says_how_to_go_on(cli, tmp_path, monkeypatch, done, advice):
    def interrupt(stage, blocks):
        [next(blocks) for _ in range(done)]
        raise KeyboardInterrupt

    reliab.run(OLD, "out.zarr")
    (tmp_path / "out.toml").write_text(tomli_w.dumps(tie()))
    monkeypatch.setattr("reliab.cli.progress.watch", interrupt)
    code, text = cli("run", "out.toml", "--overwrite")
    assert (code, advice in text) == (130, True)
    assert reliab.run(tie() if done else OLD, "out.zarr").beta.sel(strength=150) == pytest.approx(2)


def test_old_result_goes_at_the_first_success_and_no_block_runs_twice(tmp_path, small_blocks):
    reliab.run(OLD, store := tmp_path / "out.zarr")
    before, standing, calls = contents(store), [], tmp_path / "calls"

    def counted(R, S, strength):
        with calls.open("a") as file:
            file.write(".")
        return broken_for_weak_ties(R, S, strength)

    def look(stage, blocks):
        standing.extend(contents(store) == before for _ in blocks)

    execute(work := plan(calling(counted)), store, Runner(), overwrite=True, watch=look)
    assert standing == [True] * 4 + [False] * 3  # Strengths of 100 to 175 fail.
    made = calls.stat().st_size
    execute(work, tmp_path / "fresh.zarr", Runner())
    assert calls.stat().st_size == 2 * made
    assert contents(store) == contents(tmp_path / "fresh.zarr")


def test_overwrite_on_workers_gives_the_bytes_of_a_fresh_run(output, tmp_path, small_blocks):
    new = calling(broken_for_weak_ties, iso_safety=LINES | {"target_beta": [4.5]})
    reliab.run(OLD, output)
    options = {"n_workers": 2, "dashboard_address": "127.0.0.1:0", "host": "127.0.0.1"}
    with Client(processes=False, protocol="tcp://", set_as_default=False, **options) as dask:
        result = reliab.run(new, output, dask, overwrite=True)
    assert result.beta.values == pytest.approx([np.nan] * 4 + [4, 5, 6], nan_ok=True)
    assert sum(key.endswith(".log") for key in locate(output).files()) == 4
    reliab.run(new, tmp_path / "fresh.zarr")
    assert contents(output) == contents(tmp_path / "fresh.zarr")


def test_job_that_is_nowhere_defined_leaves_the_old_result(tmp_path):
    old = reliab.run(OLD, store := tmp_path / "out.zarr")
    with pytest.raises(reliab.RunError, match=r"No design has a result.*status of each design"):
        reliab.run(calling(lambda R, S: 1 / 0, iso_safety=LINES), store, overwrite=True)
    assert old.beta.values == pytest.approx([2])


def test_worker_that_cannot_see_the_store_leaves_the_old_result(tmp_path, monkeypatch):
    def elsewhere(runner, task):
        yield replace(task, location=locate(tmp_path / "unshared.zarr"))(0)

    old = reliab.run(OLD, store := tmp_path / "out.zarr")
    monkeypatch.setattr(Runner, "blocks", elsewhere)
    with pytest.raises(reliab.RunError, match=r"A worker cannot see.*as it was"):
        reliab.run(tie(), store, overwrite=True)
    assert old.beta.values == pytest.approx([2])


def test_bucket_that_allows_no_delete_keeps_its_result(url):
    reliab.run(OLD, url)
    before = contents(url)
    refusing = quirk(lambda request: (403, "AccessDenied") if request.command == "POST" else None)
    with refusing, pytest.raises(reliab.InputError, match="AccessDenied"):
        reliab.run(tie(), url, overwrite=True)
    assert before.items() <= contents(url).items()
