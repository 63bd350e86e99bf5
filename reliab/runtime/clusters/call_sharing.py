"""Sharing slow calls from inside a block with the other workers."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from reliab.arrays import batches
from reliab.runtime.clusters.cancellation import current_worker, stop_if_cancelled

_CALLS_AT_ONCE = 1000


def share_calls(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """`map`, across the cluster if this is one of its workers."""
    if len(items) < 2 or current_worker() is None:
        return [function(item) for item in items]
    from distributed import worker_client

    from reliab.runtime.clusters.task_feeder import feed_tasks

    results = []
    with worker_client() as client:  # Frees this thread's place while it waits.
        for part in batches(len(items), _CALLS_AT_ONCE):
            call, count = partial(_numbered, function, items[part]), len(items[part])
            done = dict(feed_tasks(client, call, count, lambda *_: stop_if_cancelled()))
            results += [done[number] for number in range(len(done))]
    return results


def _numbered(function: Callable[[Any], Any], items: Sequence[Any], number: int) -> tuple[int, Any]:
    return number, function(items[number])
