"""Writes from a worker that the run has given up on."""

import time
from types import SimpleNamespace

import pytest

import reliab
from reliab.runtime.blocks import Stage
from reliab.runtime.clusters.connection import local_client
from reliab.runtime.storage import bucket
from reliab.runtime.storage.store import Store
from reliab.runtime.task import Task
from tests.helpers import tie
from tests.runtime.clusters.servers import until
from tests.s3 import s3_server


def test_write_that_is_held_up_until_another_job_has_the_store_is_refused():
    url, other = "s3://results/out.zarr", tie(sweep={"strength": list(range(200, 207))})
    with s3_server():
        reliab.run(tie(), url)
        stale = Store(url)
        with bucket.Bucket.parse(url)._s3() as s3:
            pass

        def overwrite_meanwhile(**request):
            s3.meta.events.unregister("before-send.s3.PutObject", overwrite_meanwhile)
            reliab.run(other, url, overwrite=True)
            time.sleep(0.1)

        s3.meta.events.register("before-send.s3.PutObject", overwrite_meanwhile)
        with pytest.raises(reliab.RunError, match="was replaced"):
            stale.put("beta/c/0", stale.get("beta/c/0"))
        assert Store(url).read("beta") == pytest.approx([4 + n / 25 for n in range(7)])


def test_block_that_is_cancelled_writes_nothing(tmp_path):
    def run(store, number):
        (tmp_path / "started").touch()
        while not (tmp_path / "go").exists():
            time.sleep(0.05)
        store.put("work/late", b"x")

    reliab.run(tie(), tmp_path / "out.zarr")
    store = Store(tmp_path / "out.zarr")
    task = Task(store.location, store.stamp, Stage("", SimpleNamespace(run=run), 1), False)
    with local_client(1) as client:

        def states():
            [found] = client.run(
                lambda dask_worker: [each.state for each in dask_worker.state.tasks.values()]
            ).values()
            return found

        future = client.submit(task, 0)
        until((tmp_path / "started").exists)
        future.cancel()
        until(lambda: states() == ["cancelled"])
        (tmp_path / "go").touch()
        until(lambda: not states())
    assert store.get("work/late") is None
