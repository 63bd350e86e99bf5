"""Running the blocks of each stage, here or on Dask."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from reliab.errors import InputError
from reliab.runtime.blocks import Stage
from reliab.runtime.clusters.address import check_address
from reliab.runtime.clusters.profile import BatchProfile, SchedulerProfile, SshProfile, read_profile
from reliab.runtime.task import Runnable

if TYPE_CHECKING:
    from reliab.runtime.clusters.worker_health import WorkerHealth

MAX_WORKERS = 1024
_WORTH_A_CLUSTER = 7.0  # Seconds of work. A local cluster takes three or four to start and close.

T = TypeVar("T")
Watcher = Callable[[Stage, Iterator[bool]], None]
"""Consumes a stage as it runs: True for each block computed, False for each found finished."""


class Runner(ExitStack):
    """Chooses where stages run. A cluster is started when a stage first needs it."""

    def __init__(self, cluster: Any = None, workers: int | None = None) -> None:
        super().__init__()
        if workers is not None and cluster is not None:
            raise InputError("workers sizes a local cluster, so it cannot be given with cluster.")
        if workers is not None and not 1 <= workers <= MAX_WORKERS:
            raise InputError(f"workers is {workers}, but it must be from 1 to {MAX_WORKERS}.")
        self._cluster, self._workers = _understood(cluster), workers
        self._client: Any = None
        self._health: WorkerHealth | None = None

    @property
    def sends_workers(self) -> bool:
        """Whether the run starts workers on other machines."""
        return isinstance(self._cluster, BatchProfile | SshProfile)

    def connect(self, wait: bool = True) -> None:
        """Join or start the cluster that the user gave, if any, and check the workers it has.

        With `wait`, a cluster that the run starts must first bring up a worker.
        """
        if self._cluster is None or self._client is not None:
            return
        from reliab.runtime.clusters.connection import given_client  # Dask is slow to import.
        from reliab.runtime.clusters.task_feeder import scheduler_needed
        from reliab.runtime.clusters.worker_health import WorkerHealth
        from reliab.runtime.clusters.worker_pool import start_pool

        if self.sends_workers:
            pool = self.enter_context(start_pool(self._cluster))
            self._client, self._health = pool.client, WorkerHealth(pool.client, pool.resize)
            if wait:
                pool.wait()
        else:
            self._client = self.enter_context(given_client(self._cluster))
            self._health = WorkerHealth(self._client)
        with scheduler_needed(self._client):
            self._health.check_versions(self._client.nthreads())

    def blocks(self, task: Runnable[T]) -> Generator[T, None, None]:
        """Run every block, yielding what the task gives for each as it finishes."""
        count = len(task.stage.blocks)
        useful = MAX_WORKERS if task.stage.fans_out else count
        repays = task.stage.seconds > _WORTH_A_CLUSTER and useful > 1
        if self._client is None and (repays or self._workers):
            from reliab.runtime.clusters.connection import local_client

            self._client = self.enter_context(local_client(self._workers or _cores()))
        if self._client is None:
            yield from map(task, range(count))
        else:
            from reliab.runtime.clusters.task_feeder import feed_tasks

            look = self._health.follow(task.stage) if self._health else None
            yield from feed_tasks(self._client, task, count, look)


def _understood(cluster: Any) -> Any:
    """An address or a path as a profile. Anything else is Dask's to understand."""
    if not isinstance(cluster, str | PathLike):
        return cluster
    if isinstance(cluster, PathLike) or cluster.lower().endswith(".toml"):
        return read_profile(Path(cluster).expanduser())
    try:
        return SchedulerProfile(kind="scheduler", address=check_address(cluster))
    except ValueError as error:
        raise InputError(f'cluster is "{cluster}", but {error}, or a PROFILE.toml.') from None


def _cores() -> int:
    from dask.system import cpu_count  # It heeds affinity and container quotas.

    return cpu_count()
