import socket
import subprocess
import sys
import time

import psutil
import pytest
import xarray
from distributed import Client, get_worker
from hypothesis import given
from hypothesis import strategies as st

import reliab
from reliab.runtime.clusters.connection import local_client
from reliab.runtime.clusters.task_feeder import bundles, feed_tasks
from reliab.runtime.storage.location import RefusedError, StoreError
from tests.helpers import tie


@pytest.fixture(scope="module")
def client():
    with local_client(2) as client:
        yield client


def test_local_cluster_listens_on_loopback_only(client):
    family = [psutil.Process(), *psutil.Process().children(recursive=True)]
    sockets = [s for process in family for s in process.net_connections() if s.status == "LISTEN"]
    assert {s.laddr.ip for s in sockets} == {"127.0.0.1"}


def test_users_client_or_its_address_gives_the_same_result(client):
    here = reliab.run(tie())
    for cluster in (client, client.scheduler.address):
        xarray.testing.assert_identical(reliab.run(tie(), cluster=cluster), here)
    assert client.status == "running"


def test_scheduler_holds_only_a_few_tasks_at_a_time(client):
    held = [len(client.cluster.scheduler.tasks) for _ in feed_tasks(client, abs, 300)]
    assert len(held) == 300
    assert max(held) < 60


def test_programming_error_on_a_worker_stops_the_run(client):
    with pytest.raises(ZeroDivisionError):
        list(feed_tasks(client, lambda number: 1 / (number - 3), 10))


def test_tasks_that_lose_the_storage_for_a_moment_run_again(client, tmp_path):
    def task(number):
        if number % 10 == 0 and not (mark := tmp_path / str(number)).exists():
            mark.touch()
            raise StoreError("The endpoint cannot be reached.")
        return number

    assert sorted(feed_tasks(client, task, 80)) == list(range(80))


@pytest.mark.parametrize(("kind", "tries"), [(StoreError, 5), (RefusedError, 1)])
def test_lasting_fault_of_the_storage_stops_the_run(client, tmp_path, kind, tries):
    def task(number):
        with (tmp_path / "tries").open("a") as file:
            file.write("x")
        raise kind("No.")

    with pytest.raises(kind):
        list(feed_tasks(client, task, 1))
    assert (tmp_path / "tries").read_text() == "x" * tries


def test_absent_scheduler_is_reported_and_costs_no_result(tmp_path, monkeypatch):
    monkeypatch.setattr("reliab.runtime.clusters.connection._CONNECT_SECONDS", 0.5)
    reliab.run(tie(), tmp_path / "out.zarr")
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(reliab.RunError, match="No Dask scheduler"):
            reliab.run(tie(), tmp_path / "out.zarr", address, overwrite=True)
    assert not xarray.open_zarr(tmp_path / "out.zarr").status.any()


def test_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "study.py"
    script.write_text(f"import reliab\nprint(reliab.run({tie()!r}, workers=2).beta.size)")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=100)
    assert (done.stdout, done.stderr) == ("7\n", "")


def test_few_blocks_do_not_crowd_on_one_worker():
    def where(number):
        time.sleep(0.05)
        return get_worker().address

    options = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    with Client(processes=False, n_workers=6, threads_per_worker=1, **options) as client:
        assert len(set(feed_tasks(client, where, 12))) == 6


@given(st.integers(0, 10**5), st.integers(0, 2000))
def test_bundles_cover_every_block_once_and_keep_every_thread_fed(count, threads):
    batch, unsent = bundles(range(count), count, threads)
    assert [number for numbers in batch for number in numbers] == list(range(count))
    assert not unsent
    assert len(batch) >= min(count, 2 * threads + 1)
