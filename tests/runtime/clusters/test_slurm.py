"""Runs through a real Slurm of one node."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing

import psutil
import pytest
import xarray

import reliab
from reliab.runtime.clusters.profile import read_profile
from reliab.runtime.clusters.task_feeder import feed_tasks
from reliab.runtime.clusters.worker_pool import start_pool
from tests.helpers import JOBS, heed_ctrl_c, tie
from tests.runtime.clusters import servers
from tests.runtime.clusters.servers import output, until

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def slurm():
    with servers.slurm():
        yield


@pytest.fixture
def profile(slurm, tmp_path):
    (shared := tmp_path / "shared folder").mkdir()
    keys = {"kind": "slurm", "cores": 1, "memory": "1 GB", "walltime": "00:10:00", "max_jobs": 1}
    keys |= {"interface": "lo", "shared_folder": shared.name}
    yield lambda **changes: servers.profile(tmp_path, **keys | changes)
    until(lambda: not output("squeue", "-h"))
    assert not list(shared.iterdir())


def test_main_job_gives_the_local_result(profile, cli, tlp_column, tmp_path, caplog):
    path = profile(cores=2, queue="debug", prologue=[f"echo $SLURM_JOB_ID > {tmp_path}/ran"])
    code, text = cli("run", JOBS / "tlp_column.toml", "-o", "out.zarr", "--cluster", path)
    assert code == 0, text
    xarray.testing.assert_identical(xarray.open_zarr("out.zarr").load(), tlp_column)
    assert (
        f"Waiting for workers from slurm job {(tmp_path / 'ran').read_text()[:-1]}" in caplog.text
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"queue": "nowhere"}, "sbatch: error: invalid partition specified: nowhere"),
        ({"python": "/no/python"}, "/no/python: No such file or directory"),
    ],
)
def test_job_that_is_refused_or_dies_is_reported_and_costs_no_result(profile, cli, keys, words):
    before = reliab.run(tie(), "out.zarr").load()
    options = "-o", "out.zarr", "--overwrite", "--cluster", profile(**keys)
    code, text = cli("run", JOBS / "beam.toml", *options)
    assert code == 1
    assert words in text
    xarray.testing.assert_identical(xarray.open_zarr("out.zarr").load(), before)


def test_interrupt_cancels_a_queued_job(profile, tmp_path):
    path = profile(directives=["--hold"])
    command = sys.executable, "-m", "reliab", "run", JOBS / "beam.toml", "--cluster", path
    with servers.running(
        *command,
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=heed_ctrl_c,
    ) as run:
        assert run.stderr.readline().startswith("Waiting for workers from slurm job")
        run.send_signal(signal.SIGINT)
        assert run.stderr.read().startswith("Interrupted.")
        assert run.wait() == 130
    assert not output("squeue", "-h")


def test_banner_and_users_defaults_do_not_hide_the_job(profile, tmp_path, monkeypatch):
    real = servers.program("sbatch")
    (wrapper := tmp_path / "sbatch").write_text(
        f'#!/bin/sh\necho "Welcome to Stampede3000"\nexec {real} "$@"\n'
    )
    wrapper.chmod(0o700)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
        patch.setenv("SQUEUE_STATES", "RUNNING")
        patch.setenv("SCANCEL_STATE", "RUNNING")
        with start_pool(read_profile(profile(directives=["--hold"]))) as pool:
            time.sleep(0.5)
            pool.resize(1)
            assert pool.jobs == ["job1"]
    assert not output("squeue", "-h")


def test_jobs_follow_the_work_and_keep_their_key_to_themselves(profile, monkeypatch):
    monkeypatch.setattr("reliab.runtime.clusters.worker_pool._SURPLUS_SECONDS", 0)
    with start_pool(read_profile(profile(max_jobs=3, memory="5 GB"))) as pool:  # One job fits.
        pool.wait()
        pool.resize(1000)
        assert len(output("squeue", "-h").splitlines()) == 3
        pool.resize(0)
        assert output("squeue", "-h", "-o", "%T") == "RUNNING"

        [(address, pid)] = pool.client.run(os.getpid).items()
        assert address.startswith("tls://")
        family = [psutil.Process(), psutil.Process(pid), psutil.Process(pid).parent()]
        sockets = [s for each in family for s in each.net_connections() if s.status == "LISTEN"]
        assert {s.laddr.ip for s in sockets} == {"127.0.0.1"}
        script = output("scontrol", "write", "batch_script", output("squeue", "-ho", "%i"), "-")
        assert "#SBATCH" in script
        assert "PRIVATE KEY" not in script + str([each.cmdline() for each in family])


def test_workers_retire_before_the_wall_time_and_are_replaced(profile, monkeypatch):
    monkeypatch.setattr(
        "reliab.runtime.clusters.worker_pool._FRUITLESS_TURNS", 100
    )  # For a busy machine.

    def block(number):
        time.sleep(0.1)
        return os.environ["SLURM_JOB_ID"]

    # Slurm rounds the limit up to a minute, so it is the worker that ends its job.
    with start_pool(read_profile(profile(walltime="00:00:05"))) as pool:
        with closing(feed_tasks(pool.client, block, 10_000, lambda *_: pool.resize(1))) as jobs:
            first = next(jobs)
            assert any(job != first for job in jobs)
        assert "JobState=COMPLETED" in output("scontrol", "show", "job", first)
