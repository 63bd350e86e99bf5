"""A scheduler and two workers on three hosts, over TLS, with the store on S3 and a link that fails.

Dask keeps its default time-outs. The files that pace the workers are the tests' own back channel.
"""

import os
import subprocess
import sys
from contextlib import ExitStack

import pytest
import tomli_w
from distributed import Security

import reliab
from tests.helpers import job, normal
from tests.runtime.clusters.hosts import hosts
from tests.runtime.clusters.servers import running, until

pytestmark = pytest.mark.slow

# Once both workers have worked, the next to call is the victim, and waits for the test. With the
# file `spoil` it goes on with wrong numbers, as a solver might that has lost its licence server.
MARGIN = """
import contextlib, os, pathlib, time

def margin(R, S):
    if name := os.environ.get("WORKER"):
        folder = pathlib.Path(os.environ["SIGNALS"])
        with (folder / f"{name}.calls").open("a") as file:
            file.write("x" * (getattr(R, "size", 1) > 1))
        if sum(path.stat().st_size > 5 for path in folder.glob("*.calls")) == 2:
            with contextlib.suppress(FileExistsError):
                (folder / "victim").symlink_to(name)
            if os.readlink(folder / "victim") == name:
                while not (folder / "go").exists():
                    time.sleep(0.05)
                return R - S - 50 * (folder / "spoil").exists()
    return R - S
"""
DOWNLOAD = """
import pathlib, sys
from botocore.session import Session

s3 = Session().create_client("s3")
for entry in s3.list_objects_v2(Bucket="results")["Contents"]:
    (path := pathlib.Path(sys.argv[1], entry["Key"])).parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(s3.get_object(Bucket="results", Key=entry["Key"])["Body"].read())
"""
CREATE = (
    "import botocore.session as s; s.Session().create_client('s3').create_bucket(Bucket='results')"
)


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


class Site:
    """The first host has the scheduler, the S3 server and the run. Each other has a worker."""

    def __init__(self, stack, folder):
        self._stack, self.folder = stack, folder
        self.head, *self._others = stack.enter_context(hosts(3))
        self._workers = {}
        self.scheduler = f"tls://{self.head.address}:8786"
        self._settings = self._environment()

    def _environment(self):
        security = Security.temporary()
        (cert := self.folder / "cert.pem").write_text(security.tls_ca_file)
        (key := self.folder / "key.pem").write_text(security.tls_client_key)
        tls = {"REQUIRE_ENCRYPTION": "True", "TLS__CA_FILE": cert}
        for role in ("SCHEDULER", "WORKER", "CLIENT"):
            tls |= {f"TLS__{role}__CERT": cert, f"TLS__{role}__KEY": key}
        return {
            **{name: os.environ[name] for name in ("PATH", "PYTHONPATH") if name in os.environ},
            **{f"DASK_DISTRIBUTED__COMM__{name}": str(value) for name, value in tls.items()},
            "HOME": str(self.folder),
            "SIGNALS": str(self.folder),
            "AWS_ENDPOINT_URL": f"http://{self.head.address}:9000",
            "AWS_ACCESS_KEY_ID": "dummy-key-id",
            "AWS_SECRET_ACCESS_KEY": "dummy-secret",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_EC2_METADATA_DISABLED": "true",
        }

    def python(self, name, host, *words, **settings):
        log = self._stack.enter_context((self.folder / f"{name}.log").open("w"))
        options = {"stdout": log, "stderr": subprocess.STDOUT, "env": self._settings | settings}
        return self._stack.enter_context(running(*host.command(sys.executable, *words), **options))

    def log(self, name):
        return (self.folder / f"{name}.log").read_text()

    def finish(self, name, process):
        assert process.wait(240) == 0, self.log(name)

    def start(self, **worker_settings):
        quiet = "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        self.python("s3", self.head, "-m", "moto.server", "-H", self.head.address, "-p", 9000)
        scheduler = "-m", "distributed.cli.dask_scheduler", "--host", self.scheduler
        self.python("scheduler", self.head, *scheduler, *quiet)
        for host in self._others:
            worker = "-m", "distributed.cli.dask_worker", self.scheduler, "--host", host.address
            options = "--no-nanny", "--nthreads", 1, *quiet
            name = host.port
            process = self.python(name, host, *worker, *options, WORKER=name, **worker_settings)
            self._workers[name] = host, process
        until(lambda: "Running on" in self.log("s3"))
        self.finish("create", self.python("create", self.head, "-c", CREATE))
        until(lambda: all("Registered to" in self.log(name) for name in self._workers))

    def run_to_midway(self):
        """The run's process, and the host and process of a worker that waits inside a block."""
        options = "-o", "s3://results/out.zarr", "--cluster", self.scheduler
        job_path = self.folder / "job.toml"
        run = self.python("run", self.head, "-m", "reliab", "run", job_path, *options)
        until(lambda: (self.folder / "victim").is_symlink() or run.poll() is not None)
        assert run.poll() is None, self.log("run")
        return run, *self._workers[(self.folder / "victim").readlink().name]

    def stored(self):
        self.finish(
            "download", self.python("download", self.head, "-c", DOWNLOAD, self.folder / "s3")
        )
        return contents(self.folder / "s3/out.zarr")


@pytest.fixture
def site(tmp_path):
    with ExitStack() as stack:
        yield Site(stack, tmp_path)


@pytest.fixture
def local(site, tmp_path):
    """Writes the job, and gives every file of its store from a run on this machine."""
    source = job(
        "", {"R": normal(150, 20), "S": normal(100, 15)}, "monte_carlo", {"samples": 4 * 10**6}
    )
    (tmp_path / "margin.py").write_text(MARGIN)
    (path := tmp_path / "job.toml").write_text(
        tomli_w.dumps(source | {"limit_state": {"python": "margin.py:margin"}})
    )
    result = reliab.run(path, tmp_path / "local.zarr")
    assert result.beta.item() == pytest.approx(2, abs=0.007)  # 50/25, within 5 standard errors.
    return contents(tmp_path / "local.zarr")


def test_run_ends_without_a_worker_that_is_cut_off_and_its_return_harms_nothing(site, local):
    site.start()
    run, host, worker = site.run_to_midway()
    host.cut_off()
    site.finish("run", run)
    host.heal()
    for name in ("spoil", "go"):
        (site.folder / name).touch()
    worker.wait(120)
    assert site.stored() == local


def test_run_outlasts_a_cut_that_only_the_store_notices(site, local):
    site.start(AWS_MAX_ATTEMPTS="1")  # A worker gives up on S3 well before Dask gives up on it.
    run, host, _ = site.run_to_midway()
    host.cut_off()
    (site.folder / "go").touch()
    until(lambda: "cannot be reached" in site.log(host.port))
    host.heal()
    site.finish("run", run)
    assert "A block is run again" in site.log("run")
    assert site.stored() == local
