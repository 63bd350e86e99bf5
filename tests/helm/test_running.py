"""The rendered containers, started as local processes, work together over TLS."""

import socket
import ssl

import psutil
import pytest
import xarray

import reliab
from tests.helm.chart import Release, port_numbers
from tests.helm.pods import LOOPBACK, PATIENCE, Pods
from tests.helpers import JOBS
from tests.s3 import s3_server

pytestmark = pytest.mark.slow

LIMITS = {"maxDesigns": 2_000_000, "maxHours": 1.5, "maxQueue": 10, "maxBody": 1_000_000}
COUNT_TASKS = """
import sys
from distributed import Client
with Client(sys.argv[1]) as client:
    client.wait_for_workers(1)
    print(*client.run(lambda dask_worker: dask_worker.state.executed_count).values())
"""


@pytest.fixture(scope="module")
def pods(tmp_path_factory):
    with Pods(Release({"api": {"limits": LIMITS}}), tmp_path_factory.mktemp("pods")) as running:
        running.start_all()
        yield running


def succeed(pods, part, *command):
    done = pods.execute(part, *command)
    assert done.returncode == 0, done.stdout + done.stderr + pods.logs()
    return done.stdout


def result_of(name, pods, folder):
    said = succeed(pods, "test", "reliab", "submit", JOBS / f"{name}.toml", "--wait")
    succeed(pods, "test", "reliab", "fetch", said.strip(), "-o", folder / "result.zarr")
    return xarray.open_zarr(folder / "result.zarr").load()


def tasks_run_by_worker(pods):
    """Asked from the API's pod, with its certificate."""
    address = f"tls://{LOOPBACK}:{pods.port('scheduler', 8786)}"
    return int(succeed(pods, "api", "python", "-c", COUNT_TASKS, address))


def test_main_job_on_a_volume_equals_the_local_run(pods, tlp_column, tmp_path):
    before = tasks_run_by_worker(pods)
    xarray.testing.assert_identical(result_of("tlp_column", pods, tmp_path), tlp_column)
    assert tasks_run_by_worker(pods) > before


def test_every_probe_passes(pods):
    for part in ["api", "scheduler", "worker"]:
        probes = {k: v for k, v in pods.release.container(part).items() if k.endswith("Probe")}
        assert {"readinessProbe", "livenessProbe"} <= probes.keys()
        assert all(pods.passes(part, probe) for probe in probes.values())


@pytest.mark.parametrize(("part", "health"), [("scheduler", 8787), ("worker", 8790)])
def test_dask_listens_on_its_declared_ports_and_keeps_http_in_the_pod(pods, part, health):
    container, first = pods.release.container(part), psutil.Process(pods.processes[part].pid)
    assert f"--dashboard-address=127.0.0.1:{health}" in container["args"]
    sockets = [s for p in [first, *first.children(recursive=True)] for s in p.net_connections()]
    listening = {s.laddr.port for s in sockets if s.status == psutil.CONN_LISTEN}
    assert listening == {pods.port(part, n) for n in [health, *port_numbers(container).values()]}


@pytest.mark.parametrize(
    ("part", "port"), [("scheduler", 8786), ("worker", 8788), ("worker", 8789)]
)
def test_dask_answers_only_its_own_certificate(pods, part, port, tmp_path):
    def greeted(secret):
        context = ssl.create_default_context(cadata=pods.secret("dask-tls")["ca.crt"])
        if secret:
            pair = pods.secret(secret)
            (tmp_path / "pair.pem").write_text(pair["tls.crt"] + pair["tls.key"])
            context.load_cert_chain(tmp_path / "pair.pem")
        plain = socket.create_connection((LOOPBACK, pods.port(part, port)), timeout=PATIENCE)
        try:
            with context.wrap_socket(plain, server_hostname=LOOPBACK) as link:
                return bool(link.recv(1))
        except (ssl.SSLError, ConnectionError):
            return False

    assert [greeted(secret) for secret in ["dask-tls", "api-tls", None]] == [True, False, False]


@pytest.mark.parametrize("host", ["team-reliab-api", "team-reliab-api.lab.svc", "localhost"])
def test_api_certificate_names_its_service(pods, host):
    context = ssl.create_default_context(cadata=pods.secret("api-tls")["ca.crt"])
    context.verify_flags |= ssl.VERIFY_X509_STRICT  # The default from Python 3.13.
    plain = socket.create_connection((LOOPBACK, pods.port("api", 8000)), timeout=PATIENCE)
    with context.wrap_socket(plain, server_hostname=host) as link:
        assert ("DNS", host) in link.getpeercert()["subjectAltName"]


def test_chart_test_passes_after_the_scheduler_is_killed_and_restarted(pods):
    tasks_run_by_worker(pods)  # This waits until it has joined.
    pods.processes["scheduler"].kill()
    pods.processes["worker"].wait(PATIENCE)  # It must exit, or nothing would restart it.
    assert not pods.passes("scheduler", pods.release.container("scheduler")["livenessProbe"])
    pods.start("scheduler")
    pods.start("worker")
    pods.wait_until_ready("worker")
    assert pods.start("test").wait(PATIENCE) == 0, pods.logs()
    assert tasks_run_by_worker(pods) > 0


def test_job_on_s3_equals_the_local_run(tmp_path):
    with s3_server() as aws:
        s3 = {
            "url": "s3://results/team",
            "endpoint": aws["AWS_ENDPOINT_URL"],
            "region": aws["AWS_DEFAULT_REGION"],
            "existingSecret": "bucket",
        }
        release = Release({"storage": {"mode": "s3", "s3": s3}})
        with Pods(release, tmp_path, secrets={"bucket": aws}) as pods:
            pods.start_all()
            result = result_of("tie_monte_carlo", pods, tmp_path)
    xarray.testing.assert_identical(result, reliab.run(JOBS / "tie_monte_carlo.toml"))
    assert not list((tmp_path / "team-reliab-data").rglob("zarr.json"))
