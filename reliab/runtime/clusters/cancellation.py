"""Noticing from inside a task that it is no longer wanted, since Dask lets a running task go on."""

import sys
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
    if (worker := current_worker()) is None:
        return
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled" or worker.status.name in _LEAVING:
        from distributed import Reschedule

        raise Reschedule  # Not an error: the task runs again if it is wanted after all.
