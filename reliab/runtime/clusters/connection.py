"""Starting a local Dask cluster, or joining a scheduler."""

import logging
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec
from multiprocessing import resource_tracker
from typing import Any

import dask
from distributed import Client, LocalCluster, Security
from distributed.utils import silence_logging_cmgr

from reliab.errors import InputError, RunError
from reliab.runtime.clusters.address import is_loopback
from reliab.runtime.clusters.profile import SchedulerProfile

_CONNECT_SECONDS = 10
_logger = logging.getLogger(__name__)

# Dask has glibc hand freed memory back at once. Blocks allocate the same arrays over and over,
# and would then spend much of their time in page faults.
ALLOCATOR = {"MALLOC_TRIM_THRESHOLD_": 1 << 27, "MALLOC_MMAP_THRESHOLD_": 1 << 24}


@contextmanager
def local_client(workers: int) -> Iterator[Client]:
    """Single-threaded worker processes, with every port on loopback."""
    prefix = "distributed.nanny.pre-spawn-environ"
    with ExitStack() as stack:
        stack.enter_context(dask.config.set({f"{prefix}.{k}": v for k, v in ALLOCATOR.items()}))
        stack.enter_context(_main_not_imported_by_workers())
        with _interrupt_hidden_from_workers():
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",  # The default is every interface.
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            stack.enter_context(cluster)
            client = stack.enter_context(Client(cluster, set_as_default=False))
        yield client


@contextmanager
def given_client(cluster: Any) -> Iterator[Client]:
    """A client for a profile or a cluster object. The user's own client is left open."""
    if isinstance(cluster, Client):
        yield cluster
        return
    security = None
    if isinstance(cluster, SchedulerProfile):
        cluster, security = cluster.address, _security(cluster)
    with silence_logging_cmgr(logging.CRITICAL):  # It would log our errors again, as tracebacks.
        try:
            client = Client(
                cluster, security=security, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, TypeError, ValueError, RuntimeError, ImportError) as error:
            cause = f"{error} ({error.__cause__})" if error.__cause__ else error
            hint = " Check the address, and that one authority signed both ends' certificates."
            raise RunError(
                f"No Dask scheduler could be reached at {cluster}: {cause}."
                + (hint if security else "")
            ) from None
        with client:
            yield client


def _security(profile: SchedulerProfile) -> Security | None:
    if profile.address.startswith("tcp://"):
        if not is_loopback(profile.address):
            _logger.warning(
                "Warning: %s has no TLS, so anyone who can reach it can run code on its workers.",
                profile.address,
            )
        return None
    files = {
        "tls_ca_file": profile.ca_file,
        "tls_client_cert": profile.cert_file,
        "tls_client_key": profile.key_file,
    }
    security = Security(require_encryption=True, **{k: v for k, v in files.items() if v})
    if not (security.tls_ca_file and security.tls_client_cert):
        prefix = "DASK_DISTRIBUTED__COMM__TLS__"
        raise InputError(
            f"{profile.address} needs TLS credentials. Give ca_file, cert_file and key_file in a "
            f"profile, or set {prefix}CA_FILE, {prefix}CLIENT__CERT and {prefix}CLIENT__KEY."
        )
    try:
        security.get_connection_args("client")
    except OSError as error:
        raise InputError(
            f"The TLS credentials for {profile.address} cannot be used: {error.strerror}. They "
            "must be PEM files of the authority, a certificate and that certificate's key."
        ) from None
    return security


@contextmanager
def _main_not_imported_by_workers() -> Iterator[None]:
    """Let a script call `reliab.run` without an `if __name__ == "__main__"` guard.

    A spawned process runs the main script again, unless that module's spec is named "__main__".
    """
    main = sys.modules["__main__"]
    spec, main.__spec__ = getattr(main, "__spec__", None), ModuleSpec("__main__", None)
    try:
        yield
    finally:
        main.__spec__ = spec


@contextmanager
def _interrupt_hidden_from_workers() -> Iterator[None]:
    """A terminal sends Ctrl-C to the workers too. They inherit this mask, so we alone react."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # Starting it would lift the mask.
    interrupts: list[int] = []
    with ExitStack() as stack:
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        if threading.current_thread() is threading.main_thread():
            # A cluster that is half started cannot be closed, so Ctrl-C waits for it.
            handler = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
            stack.callback(signal.signal, signal.SIGINT, handler)
        stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, before)
        yield
    if interrupts:
        signal.raise_signal(signal.SIGINT)
