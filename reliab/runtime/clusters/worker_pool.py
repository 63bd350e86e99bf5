"""A scheduler in this process, with as many jobs of workers as the remaining work can use."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import count
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic, sleep

import dask
from distributed import Client, Scheduler, SchedulerPlugin, Security, SpecCluster

from reliab.errors import RunError
from reliab.runtime.clusters.batch import Batch
from reliab.runtime.clusters.launcher import Launcher, environment, log_tail
from reliab.runtime.clusters.profile import BatchProfile, SshProfile
from reliab.runtime.clusters.ssh import Ssh

_SURPLUS_SECONDS = 60  # The next stage may need a job, and the queue would be slow to return it.
_RETRY_SECONDS = 60  # After a refusal, which may be the site's limit on a user's jobs.
_NOTE_SECONDS = 60
_STARTS_AT_ONCE = 10
_FRUITLESS_TURNS = 3
_logger = logging.getLogger(__name__)


def _job_of(worker: object) -> str:
    return str(worker).partition("-")[0]


class _Arrivals(SchedulerPlugin):
    """The jobs from which a worker has ever joined."""

    def __init__(self) -> None:
        self.jobs: set[str] = set()

    def add_worker(self, scheduler: Scheduler, worker: str) -> None:
        self.jobs.add(_job_of(scheduler.workers[worker].name))


class WorkerPool:
    def __init__(self, client: Client, launcher: Launcher, arrivals: _Arrivals) -> None:
        self.client, self._launcher, self._arrived = client, launcher, arrivals.jobs
        self.jobs: list[str] = []
        self._names = (f"job{number}" for number in count(1))
        self._needed, self._refused, self._noted = monotonic(), -inf, -inf
        self._fruitless = self._most = 0

    def wait(self) -> None:
        """Until there is a worker."""
        while not self.client.nthreads():
            self.resize(1)
            sleep(0.5)

    def resize(self, cores: float, progressed: bool = False) -> None:
        """Replace, add or release jobs, for work that could use so many cores."""
        if progressed:
            self._fruitless = 0
        self._drop_ended(cores)
        wanted = self._launcher.wanted(cores)
        self._most = max(self._most, wanted)
        if len(self.jobs) <= wanted:
            self._needed = monotonic()
            self._grow(wanted)
        elif monotonic() - self._needed > _SURPLUS_SECONDS:
            self._shrink(wanted)
        if monotonic() - self._noted > _NOTE_SECONDS and not self.client.nthreads():
            first = self._launcher.label(self.jobs[0])
            more = f" and {len(self.jobs) - 1} more" if self.jobs[1:] else ""
            _logger.warning("Waiting for workers from %s%s.", first, more)
            self._noted = monotonic()

    def _drop_ended(self, cores: float) -> None:
        """One bad machine does not stop a run, but a fault that every job meets does."""
        for name in self._launcher.ended(self.jobs):
            self.jobs.remove(name)
            self._fruitless += 1
            label, tail = self._launcher.label(name), log_tail(self._launcher.log(name))
            started = name in self._arrived
            fault = f"{label} ended{'' if started else ' before its workers started'}. {tail}"
            if not self._launcher.wanted(cores) or not (self._arrived or self.jobs):
                raise RunError(f"No worker is left: {fault}")
            if self._fruitless > _FRUITLESS_TURNS * self._most:
                raise RunError(
                    f"{self._fruitless} jobs ended without finishing a block, which may need a "
                    f"longer walltime or more memory. Last, {fault}"
                )
            if not started:
                _logger.warning("%s", fault)

    def _grow(self, wanted: int) -> None:
        if self.jobs and monotonic() - self._refused < _RETRY_SECONDS:
            return
        for _ in range(min(wanted - len(self.jobs), _STARTS_AT_ONCE)):
            try:
                self._launcher.start(name := next(self._names))
            except RunError as error:
                if not self.jobs:
                    raise
                _logger.warning("Going on without another job, as %s", error)
                self._refused = monotonic()
                return
            self.jobs.append(name)

    def _shrink(self, wanted: int) -> None:
        """Idle jobs go, and first those that are still in the queue."""
        workers = list(self.client.cluster.scheduler.workers.values())
        busy = {_job_of(worker.name) for worker in workers if worker.processing}
        idle = sorted((job for job in self.jobs if job not in busy), key=self._arrived.__contains__)
        self.release(idle[: len(self.jobs) - wanted])

    def release(self, names: list[str]) -> None:
        if names:
            self._launcher.stop(names)
            self.jobs = [name for name in self.jobs if name not in names]


@contextmanager
def start_pool(profile: BatchProfile | SshProfile) -> Iterator[WorkerPool]:
    """Every link uses TLS, with a key that is made for this run. The first job is started."""
    security, arrivals = Security.temporary(), _Arrivals()
    options = {
        "protocol": "tls",
        "security": security,
        "interface": profile.interface,
        "port": 0,
        "dashboard": False,
        "dashboard_address": "127.0.0.1:0",
        "plugins": [arrivals],
    }
    with ExitStack() as stack:
        shared = Path(profile.shared_folder).resolve() if profile.kind != "ssh" else None
        try:
            private = TemporaryDirectory(prefix=".reliab-", dir=shared, ignore_cleanup_errors=True)
        except OSError as error:
            raise RunError(
                f"{shared} cannot take the jobs' logs: {error.strerror}. Set shared_folder."
            ) from None
        folder = Path(stack.enter_context(private))
        try:
            # The HTTP port cannot be turned off, and a login node's loopback has other users.
            with dask.config.set({"distributed.scheduler.http.routes": []}):
                cluster = SpecCluster(
                    scheduler={"cls": Scheduler, "options": options},
                    security=security,
                    silence_logs=logging.CRITICAL,
                )
        except RuntimeError as error:
            raise RunError(str(error)) from None
        stack.enter_context(cluster)
        client = stack.enter_context(Client(cluster, set_as_default=False))
        common = cluster.scheduler_address, folder, environment(security)
        launcher = Ssh(profile, *common) if profile.kind == "ssh" else Batch(profile, *common)
        pool = WorkerPool(client, launcher, arrivals)
        stack.callback(lambda: pool.release(pool.jobs))
        pool.resize(1)
        yield pool
