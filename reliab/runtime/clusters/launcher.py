"""What the ways of starting workers on other machines have in common."""

import shlex
from collections.abc import Collection
from pathlib import Path
from typing import Protocol

from distributed import Security

from reliab.runtime.clusters.address import is_loopback
from reliab.runtime.clusters.connection import ALLOCATOR

DEATH_SECONDS = 60  # A worker that finds no scheduler for this long gives up.
_TAIL_LINES = 15


class Launcher(Protocol):
    """Starts named jobs. Each is a group of workers, which are called NAME or NAME-NUMBER."""

    def wanted(self, cores: float) -> int:
        """How many jobs to keep for work that could use so many cores."""

    def start(self, name: str) -> None: ...

    def ended(self, names: Collection[str]) -> list[str]: ...

    def stop(self, names: Collection[str]) -> None: ...

    def label(self, name: str) -> str:
        """The job as the user knows it."""

    def log(self, name: str) -> Path: ...


def worker_options(address: str) -> list[str]:
    """Dask would open HTTP on every interface, and pause a worker whose memory it cannot spill."""
    host = ["--host", "127.0.0.1"] if is_loopback(address) else []
    return [*host, "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--memory-limit", "0"]


def environment(security: Security) -> str:
    """Shell lines that configure a worker. `export` is a builtin, so `ps` never shows the key."""
    settings = {
        "COMM__REQUIRE_ENCRYPTION": "True",
        "COMM__TLS__CA_FILE": security.tls_ca_file,
        "COMM__TLS__WORKER__CERT": security.tls_worker_cert,
        "COMM__TLS__WORKER__KEY": security.tls_worker_key,
        # A block that shares out its calls does so as a client.
        "COMM__TLS__CLIENT__CERT": security.tls_client_cert,
        "COMM__TLS__CLIENT__KEY": security.tls_client_key,
        "NANNY__PRE_SPAWN_ENVIRON": repr(ALLOCATOR),
    }
    return "".join(f"export DASK_DISTRIBUTED__{k}={shlex.quote(v)}\n" for k, v in settings.items())


def log_tail(path: Path) -> str:
    try:
        lines = path.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return f"It left no log: it was cancelled, or its machine cannot see {path.parent.parent}."
    return "\n  ".join(["Its log ends:", *lines[-_TAIL_LINES:]]) if lines else "Its log is empty."
