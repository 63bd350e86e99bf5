"""Runs on a scheduler in another process: its credentials, its workers' versions, and faults."""

import os
import signal
from contextlib import ExitStack

import dask
import pytest
import xarray
from distributed import Client, Security

import reliab
from reliab.errors import BlockError
from reliab.runtime.runner import Runner
from reliab.studies.execute import execute
from reliab.studies.plan import plan
from tests.helpers import JOBS, tie
from tests.runtime.clusters.servers import profile, scheduler, until, worker

pytestmark = pytest.mark.slow


def credentials(folder, name):
    security = Security.temporary()
    (cert := folder / f"{name}.pem").write_text(security.tls_ca_file)
    (key := folder / f"{name}.key").write_text(security.tls_client_key)
    return str(cert), str(key)


def test_tls_credentials_come_from_a_profile_or_from_dasks_settings(tmp_path):
    (cert, key), (other, other_key) = credentials(tmp_path, "ours"), credentials(tmp_path, "other")
    tls = "--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key
    with scheduler(*tls, protocol="tls") as (_, address), worker(address, *tls):

        def run(**files):
            path = profile(tmp_path, kind="scheduler", address=address, **files)
            return reliab.run(tie(), cluster=path)

        here = reliab.run(tie())
        assert run(ca_file="ours.pem", cert_file=cert, key_file=key).identical(here)
        settings = {"ca-file": cert, "client": {"cert": cert, "key": key}}
        with dask.config.set({f"distributed.comm.tls.{k}": v for k, v in settings.items()}):
            assert reliab.run(tie(), cluster=address).identical(here)
        with pytest.raises(reliab.InputError, match="needs TLS credentials"):
            reliab.run(tie(), cluster=address)
        with pytest.raises(reliab.InputError, match="cannot be used"):
            run(ca_file=cert, cert_file=cert, key_file=other_key)
        with pytest.raises(reliab.RunError, match="one authority signed both"):
            run(ca_file=other, cert_file=other, key_file=other_key)


@pytest.mark.parametrize(
    ("source", "words"), [('__version__ = "0.0.1"', "reliab 0.0.1"), (None, "no reliab")]
)
def test_worker_with_another_reliab_is_named_whenever_it_joins(tmp_path, caplog, source, words):
    (package := tmp_path / "reliab").mkdir()
    (package / "__init__.py").write_text("" if source else "raise ModuleNotFoundError('reliab')")
    (package / "version.py").write_text(source or "")
    with scheduler() as (_, address), ExitStack() as stack:

        def join_late(stage, blocks):
            stack.enter_context(worker(address, "--name", "stale", cwd=tmp_path))
            list(blocks)

        message = f"stale at tcp://127.0.0.1:[0-9]+ has {words}"
        with pytest.raises(reliab.RunError, match=message):
            execute(plan(tie()), tmp_path / "late.zarr", Runner(address), watch=join_late)
        assert f"Waiting for a worker to join {address}" in caplog.text
        with pytest.raises(reliab.RunError, match=message):
            reliab.run(tie(), tmp_path / "early.zarr", address)
    assert not (tmp_path / "early.zarr").exists()


def test_worker_killed_in_a_block_leaves_the_same_result(tmp_path):
    fuse, tester = tmp_path / "fuse", os.getpid()

    def margin(R, S):
        if os.getpid() != tester and not fuse.exists():
            fuse.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return R - S

    job = tie() | {"limit_state": {"python": margin}}
    here = reliab.run(job)
    xarray.testing.assert_identical(reliab.run(job, workers=1), here)
    assert fuse.exists()


def test_block_that_kills_every_worker_stops_the_run():
    tester = os.getpid()

    def margin(R, S):
        return R - S if os.getpid() == tester else os._exit(1)

    with dask.config.set({"distributed.scheduler.allowed-failures": 0}), pytest.raises(BlockError):
        reliab.run(tie() | {"limit_state": {"python": margin}}, workers=1)


def test_run_resumes_to_the_same_result_after_its_scheduler_is_killed(
    tmp_path, tlp_column, monkeypatch
):
    monkeypatch.setattr("reliab.runtime.clusters.connection._CONNECT_SECONDS", 2)
    work, store, computed = plan(JOBS / "tlp_column.toml"), tmp_path / "out.zarr", []
    with scheduler() as (process, address), worker(address):

        def kill_midway(stage, blocks):
            for _ in blocks:
                process.kill()

        with Client(address, set_as_default=False) as client:
            until(client.nthreads)
        with pytest.raises(reliab.RunError, match="scheduler was lost"):
            execute(work, store, Runner(address), watch=kill_midway)
    execute(work, store, Runner(), watch=lambda stage, blocks: computed.extend(blocks))
    assert set(computed) == {False, True}
    xarray.testing.assert_identical(xarray.open_zarr(store).load(), tlp_column)
