"""Sharing slow calls from inside a block with the other workers."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from reliab.arrays import batches

_CALLS_AT_ONCE = 1000


def share_calls(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
    """`map`, across the cluster if this is one of its workers."""
    if len(items) < 2 or not _on_worker():
        return [function(item) for item in items]
    from distributed import worker_client

    from reliab.runtime.clusters.task_feeder import feed_tasks

    results = []
    with worker_client() as client:  # Frees this thread's place while it waits.
        for part in batches(len(items), _CALLS_AT_ONCE):
            done = dict(
                feed_tasks(client, partial(_numbered, function, items[part]), len(items[part]))
            )
            results += [done[number] for number in range(len(done))]
    return results


def _numbered(function: Callable[[Any], Any], items: Sequence[Any], number: int) -> tuple[int, Any]:
    return number, function(items[number])


def _on_worker() -> bool:
    if "distributed" not in sys.modules:
        return False
    from distributed import get_worker

    try:
        get_worker()
    except ValueError:
        return False
    return True
