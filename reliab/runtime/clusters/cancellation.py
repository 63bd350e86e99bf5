"""Noticing from inside a task that it is no longer wanted, since Dask lets a running task go on."""

import sys
from collections.abc import Callable
from functools import partial
from threading import get_ident
from typing import Any

_LEAVING = ("closing", "closed", "failed")


def current_worker() -> Any:
    """The Dask worker whose task this thread runs, or None."""
    get_worker = getattr(sys.modules.get("distributed"), "get_worker", None)  # It imports slowly.
    try:
        return get_worker() if get_worker else None
    except ValueError:
        return None


def stop_if_cancelled() -> None:
    """Raises in a task whose run has ended, or whose worker has lost its scheduler."""
    cancellation_check()()


def cancellation_check() -> Callable[[], None]:
    """`stop_if_cancelled` for this thread's task, in a form that other threads can call."""
    worker = current_worker()
    if worker is None or (key := worker.active_threads.get(get_ident())) is None:
        return lambda: None
    return partial(_stop_if_unwanted, worker, key)


def _stop_if_unwanted(worker: Any, key: Any) -> None:
    task = worker.state.tasks.get(key)
    if task is None or task.state == "cancelled" or worker.status.name in _LEAVING:
        from distributed import Reschedule

        raise Reschedule  # Not an error: the task runs again if it is wanted after all.
