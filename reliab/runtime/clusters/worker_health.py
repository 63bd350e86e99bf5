"""Looking after workers that are not on a local cluster, while a stage runs on them."""

import logging
from collections.abc import Callable, Collection
from pkgutil import resolve_name
from time import monotonic

from distributed import Client

from reliab.errors import RunError
from reliab.runtime.blocks import Stage
from reliab.version import __version__

_WORTH_A_CORE = 20.0  # Seconds of work, since a batch job takes several to start.
_NOTE_SECONDS = 60
_NAMED = 5
_logger = logging.getLogger(__name__)


class WorkerHealth:
    """`resize` is told how many cores the work could use, and whether a block has finished."""

    def __init__(self, client: Client, resize: Callable[[float, bool], None] | None = None) -> None:
        self._client, self._resize = client, resize
        self._checked: set[str] = set()
        self._quiet_until = 0.0

    def check_versions(self, workers: Collection[str]) -> None:
        """Refuse a newcomer with another reliab. The question needs only the standard library."""
        if not (new := [worker for worker in workers if worker not in self._checked]):
            return
        answers = self._client.run(
            resolve_name, "reliab.version:__version__", workers=new, on_error="return"
        )
        self._checked.update(worker for worker in answers if answers[worker] == __version__)
        wrong = {
            worker: f"reliab {answer}" if isinstance(answer, str) else f"no reliab ({answer})"
            for worker, answer in answers.items()
            if answer != __version__ and isinstance(answer, str | ImportError | AttributeError)
        }
        if wrong:
            known = self._client.scheduler_info(n_workers=-1)["workers"]
            lines = [
                f"  {known.get(worker, {}).get('name', 'A worker')} at {worker} has {found}"
                for worker, found in wrong.items()
            ]
            if lines[_NAMED:]:
                lines[_NAMED:] = [f"  and {len(lines) - _NAMED} more"]
            raise RunError("\n".join([f"Every worker needs reliab {__version__}, but:", *lines]))

    def follow(self, stage: Stage) -> Callable[[dict[str, int], int], None]:
        """What `feed_tasks` calls with each worker's threads, and the number of blocks left."""
        count = before = len(stage.blocks)
        looked, spent = monotonic(), 0.0

        def look(workers: dict[str, int], left: int) -> None:
            nonlocal before, looked, spent
            self.check_versions(workers)
            threads = sum(workers.values())
            spent += min(threads, count if stage.fans_out else left) * (monotonic() - looked)
            if self._resize:
                self._resize(useful_cores(stage, left, threads, spent), left < before)
            elif not workers and monotonic() > self._quiet_until:
                _logger.warning("Waiting for a worker to join %s.", self._client.scheduler.address)
                self._quiet_until = monotonic() + _NOTE_SECONDS
            before, looked = left, monotonic()

        return look


def useful_cores(stage: Stage, left: int, threads: int, spent: float) -> float:
    """From the stage's rough cost, or the core-seconds `spent` on it if they show it is slower."""
    count = len(stage.blocks)
    begun = max(count - left + min(threads, left), 1)
    cores = left * max(stage.seconds / count, spent / begun) / _WORTH_A_CORE
    return cores if stage.fans_out else min(cores, left)
