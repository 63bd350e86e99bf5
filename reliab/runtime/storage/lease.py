"""A lock for storage that has none: a record that its holder renews by conditional writes."""

import json
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Event, Lock, Thread
from time import monotonic, time
from typing import NamedTuple, Protocol
from uuid import uuid4

from reliab.errors import BusyError, RunError
from reliab.runtime.storage.location import RefusedError, StoreError

SECONDS = 30.0  # A lease that was not renewed for this long is free.
_RUNS: set[str] = set()  # Of this process. A failed run may have been unable to drop its lease.


class Seen(NamedTuple):
    """`age` is in seconds by the server's clock, so that the machines' clocks need not agree."""

    data: bytes
    tag: str
    age: float


class Keeper(Protocol):
    def read_lease(self) -> Seen | None: ...

    def swap_lease(self, tag: str | None, data: bytes) -> str | None:
        """Write only over the record `tag`, or only where there is none. Gives the new tag."""

    def drop_lease(self, tag: str) -> None: ...


class Lease:
    def __init__(self, keeper: Keeper) -> None:
        self._keeper, self._run = keeper, uuid4().hex
        self._tag: str | None = None
        self._renewed = (0.0, 0.0)
        self._renewing, self._ended = Lock(), Event()
        self._thread = Thread(target=self._keep, name="reliab-lease", daemon=True)

    def __enter__(self) -> Callable[[], None]:
        _RUNS.add(self._run)
        try:
            self._take()
        except BaseException:
            self._release()
            raise
        self._thread.start()
        return self._check

    def _take(self) -> None:
        seen = self._keeper.read_lease()
        if seen and (holder := self._live_holder(seen)):
            raise BusyError(
                f"{self._keeper} is being written by another run, on {holder}. If that run has "
                f"died, the store is free within {SECONDS:.0f} s."
            )
        self._swap(seen.tag if seen else None)
        if not self._tag:
            raise BusyError(f"{self._keeper} is being written by another run.")
        if tag := self._keeper.swap_lease(None, self._record()):
            self._tag = tag
            raise self._unfit("ignores conditional writes")
        # The first renewal is made now, so that a server that refuses it costs no work.
        held = self._tag
        self._swap(held)
        if not self._tag:
            self._tag = held
            raise self._unfit("refuses a write with If-Match")

    def _unfit(self, fault: str) -> RefusedError:
        return RefusedError(
            f"{self._keeper}: the server {fault}, so it cannot keep two runs apart."
        )

    def __exit__(self, *error: object) -> None:
        self._ended.set()
        self._thread.join()
        self._release()

    def _release(self) -> None:
        _RUNS.discard(self._run)
        if self._tag:
            self._keeper.drop_lease(self._tag)

    def _record(self) -> bytes:
        """No two are alike, since a tag is a digest of the content."""
        holder = {"host": socket.gethostname(), "system": _system(), "pid": os.getpid()}
        return json.dumps({"run": self._run, "write": uuid4().hex, **holder}).encode()

    def _live_holder(self, seen: Seen) -> str | None:
        try:
            record = json.loads(seen.data)
            host, near = str(record["host"]), record["system"] and record["system"] == _system()
            dead = near and not _running(record["pid"], record["run"])
        except (ValueError, KeyError, TypeError):
            host, dead = "", False
        return None if dead or seen.age > SECONDS else host or "an unknown host"

    def _swap(self, old: str | None) -> None:
        started = monotonic(), time()
        tag = self._keeper.swap_lease(old, self._record())
        # A write whose answer was lost fails its own condition when it is sent again.
        if not tag and (seen := self._keeper.read_lease()) and self._run.encode() in seen.data:
            tag = self._keeper.swap_lease(seen.tag, self._record())
        self._tag, self._renewed = tag, started

    def _renew(self) -> None:
        with self._renewing:
            if self._tag:
                self._swap(self._tag)

    def _keep(self) -> None:
        while not self._ended.wait(SECONDS / 6):
            with suppress(StoreError):  # `_check` reports a failure that lasts.
                self._renew()

    def _check(self) -> None:
        # The monotonic clock stands still while a machine sleeps.
        if max(monotonic() - self._renewed[0], time() - self._renewed[1]) > SECONDS / 2:
            self._renew()
        if not self._tag:
            raise RunError(f"{self._keeper} was taken by another run, or removed. This run stops.")


def _system() -> str | None:
    """What processes share if they see the same process ids. Only Linux tells."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{socket.gethostname()} {boot} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return None


def _running(pid: int, run: str) -> bool:
    if pid == os.getpid():
        return run in _RUNS
    try:
        os.kill(pid, 0)
    except (OSError, OverflowError) as error:
        return not isinstance(error, ProcessLookupError)
    return True
