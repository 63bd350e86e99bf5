"""Runs through a real SSH server."""

import os

import psutil
import pytest
import xarray

import reliab
from reliab.runtime.clusters.call_sharing import share_calls
from reliab.runtime.clusters.profile import read_profile
from reliab.runtime.clusters.task_feeder import feed_tasks
from reliab.runtime.clusters.worker_pool import start_pool
from tests.helpers import tie
from tests.runtime.clusters import servers

pytestmark = pytest.mark.slow


@pytest.fixture
def profile(tmp_path):
    with servers.sshd(tmp_path) as config:
        keys = {"kind": "ssh", "cores": 1, "interface": "lo", "ssh_config": config.name}
        yield lambda **changes: servers.profile(tmp_path, **keys | changes)


def test_run_goes_on_without_a_host_that_refuses(profile, tmp_path, caplog):
    result = reliab.run(tie(), tmp_path / "out.zarr", profile(hosts=["locked", "node"]))
    xarray.testing.assert_identical(result.load(), reliab.run(tie()))
    assert "ssh to locked ended before its workers started" in caplog.text


def test_refusal_by_every_host_is_told_in_the_words_of_ssh(profile, tmp_path):
    with pytest.raises(reliab.RunError, match=r"(?s)ssh to locked.*Permission denied"):
        reliab.run(tie(), tmp_path / "out.zarr", profile(hosts=["locked"]))


def test_workers_share_calls_over_tls_and_end_with_the_run(profile):
    def block(number):
        return os.environ["MARK"], share_calls(abs, [-1, -2])

    with start_pool(read_profile(profile(hosts=["node"], prologue=["export MARK=set"]))) as pool:
        pool.wait()
        assert list(feed_tasks(pool.client, block, 1)) == [("set", [1, 2])]
        [(address, pid)] = pool.client.run(os.getpid).items()
        assert address.startswith("tls://")
        family = [psutil.Process(pid), *psutil.Process(pid).parents()]
        assert "PRIVATE KEY" not in str([each.cmdline() for each in family])
    servers.until(lambda: not psutil.pid_exists(pid))
