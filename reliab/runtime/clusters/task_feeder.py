"""Feeding numbered tasks to Dask a few at a time, so that the scheduler never holds them all."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import count as counter
from pkgutil import resolve_name
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any, TypeVar
from uuid import uuid4

import cloudpickle
from distributed import Client, KilledWorker

from reliab.errors import BlockError, RunError
from reliab.runtime.storage.location import RefusedError, StoreError
from reliab.version import __version__

T = TypeVar("T")

_TASKS_PER_THREAD = 3
_THREADS_PER_BLOCK = 16  # A task has one more block for each so many threads of the cluster.
_LOOK_SECONDS = 1.0  # How often the number in flight follows the size of the cluster.
_FETCH_SECONDS = 15.0
_FAULTS_PER_THREAD = 2  # Of the storage, with no task finishing between them.
_LOST = "The scheduler was lost. Finished blocks are kept: run the job again to resume."
_logger = logging.getLogger(__name__)


@lru_cache(maxsize=16)
def _load(pickled: bytes) -> Any:
    return cloudpickle.loads(pickled)[1]


def _caller(version: str) -> Callable[[bytes, range], list[Any]]:
    """A closure travels whole, so a worker with another reliab or none can run it and refuse."""

    def call(pickled: bytes, numbers: range) -> list[Any]:
        if (found := resolve_name("reliab.version:__version__")) != version:
            raise ImportError(f"A worker has reliab {found}, but the job needs {version}.")
        return list(
            map(resolve_name("reliab.runtime.clusters.task_feeder:_load")(pickled), numbers)
        )

    return call


@contextmanager
def scheduler_needed(client: Client) -> Iterator[None]:
    """Dask has many errors for a scheduler that has gone, some of them a bare `Exception`."""
    try:
        yield
    except Exception as error:
        if client.status != "running" or isinstance(error, CancelledError | OSError):
            raise RunError(_LOST) from error
        raise


async def _gather(client: Client, futures: list[Any]) -> list[Any]:
    """All in one exchange, since a round trip for each would limit the size of the cluster."""
    return [result for each in await client.gather(futures, asynchronous=True) for result in each]


def _may_pass(error: BaseException) -> bool:
    """A fault of the storage may be that of one worker's link, and for a moment."""
    return isinstance(error, StoreError) and not isinstance(error, RefusedError)


def bundles(unsent: range, room: int, threads: int) -> tuple[list[range], range]:
    """The numbers of up to `room` tasks, and those still unsent.

    Tasks grow with the cluster, so that the scheduler sees as many a second whatever its size.
    They shrink towards the end, so that the workers finish together.
    """
    batch: list[range] = []
    while unsent and len(batch) < room:
        size = max(min(threads // _THREADS_PER_BLOCK, len(unsent) // (2 * threads + 1)), 1)
        batch.append(unsent[:size])
        unsent = unsent[size:]
    return batch, unsent


def feed_tasks(
    client: Client,
    task: Callable[[int], T],
    count: int,
    look: Callable[[dict[str, int], int], None] | None = None,
) -> Iterator[T]:
    """`task(n)` for each n below `count`, in the order in which they finish.

    `look` is given each worker's threads and the number of tasks left: first, every second or so,
    and before a task's error is raised. A task that cannot reach the storage is run again, for as
    long as others finish.
    """
    look = look or (lambda workers, left: None)
    unsent, total, group = range(count), count, f"block-{uuid4().hex}"
    call, pickled = _caller(__version__), cloudpickle.dumps((group, task))
    with scheduler_needed(client):
        # Sent as a task of its own, because Dask can run a task again but cannot restore lost data.
        # In a group with other runs' it would be queued, behind their blocks whatever its priority.
        shared = client.submit(bytes, pickled, key=(f"{group}-task", 0))
    running: dict[Any, range] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    threads, looked, faults, serial = 0, -_LOOK_SECONDS, 0, counter()

    def send(batch: list[range]) -> None:
        # The scheduler queues a group of over twice its threads for whichever worker is free. A
        # smaller one would all go to the worker that holds `shared`.
        given = shared if total > 2 * threads else pickled
        keys = [(group, next(serial)) for _ in batch]
        futures = client.map(call, [given] * len(batch), batch, key=keys)
        for future, numbers in zip(futures, batch, strict=True):
            future.add_done_callback(finished.put)
            running[future] = numbers

    try:
        while count:
            with scheduler_needed(client):
                if monotonic() - looked >= _LOOK_SECONDS:
                    look(workers := client.nthreads(), count)
                    threads, looked = sum(workers.values()), monotonic()
                room = _TASKS_PER_THREAD * max(threads, 4) - len(running)
                if unsent and room > threads // 8:
                    batch, unsent = bundles(unsent, room, threads)
                    send(batch)
                try:
                    ready = [finished.get(timeout=_LOOK_SECONDS)]
                except Empty:
                    continue
                ready += [finished.get() for _ in range(finished.qsize())]
                if errors := {f: f.exception() for f in ready if f.status == "error"}:
                    faults += len(errors)
                    spent = faults > _FAULTS_PER_THREAD * max(threads, 1)
                    if failed := next(
                        (f for f in errors if spent or not _may_pass(errors[f])), None
                    ):
                        look(client.nthreads(), count)
                        break
                    _logger.warning("A block is run again, as %s", next(iter(errors.values())))
                    send([running.pop(future) for future in errors])
                    if not (ready := [future for future in ready if future not in errors]):
                        continue
                try:
                    results = client.sync(_gather, client, ready, callback_timeout=_FETCH_SECONDS)
                except (TimeoutError, KilledWorker):
                    # One was lost with its worker, and waiting here would bring no other.
                    for future in ready:
                        future.add_done_callback(finished.put)
                    continue
            for future in ready:
                del running[future]
            count, faults = count - len(results), 0
            yield from results
        if count and failed:
            failed.result()  # Raises the task's own error, which may be an OSError of the store.
    except KilledWorker:
        raise BlockError("A block killed several workers in turn. They may lack memory.") from None
    finally:
        if client.status == "running":
            with suppress(OSError):
                client.cancel([*running, shared])
