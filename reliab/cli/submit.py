"""`reliab submit`."""

from __future__ import annotations

from time import monotonic, sleep
from typing import TYPE_CHECKING, Annotated

import typer

from reliab.cli.arguments import JobPath
from reliab.cli.console import say, warn
from reliab.cli.remote import LOCAL, CaFile, Server, describe
from reliab.errors import InputError, RunError

if TYPE_CHECKING:
    from reliab.service.client import Client

_MOST_BYTES = 100_000_000  # The service has a lower limit of its own.
_OUTAGE_SECONDS = 300
_LOG_SECONDS = 5


def submit(
    job: JobPath,
    wait: Annotated[bool, typer.Option("--wait", help="Follow it until it ends.")] = False,
    server: Server = LOCAL,
    ca_file: CaFile = None,
) -> None:
    """Send a job and its files to a service, and print its id."""
    from reliab.reading.text import read_bytes
    from reliab.service.bundle import pack
    from reliab.service.client import Client

    client = Client(server, ca_file)
    try:
        record = client.call(body=pack(job, read_bytes(job, _MOST_BYTES)))
    except InputError as error:
        raise InputError(f"{job}: {error}") from None
    for warning in record["warnings"]:
        warn(f"Warning: {job}: {warning}")
    say(record["id"])
    if wait:
        try:
            _follow(client, record["id"])
        except KeyboardInterrupt:
            warn(f"The job goes on. Stop it with: reliab cancel {record['id']}")
            raise typer.Exit(130) from None


def _follow(client: Client, job_id: str) -> None:
    """A restart of the service is waited out."""
    answered = logged = monotonic()
    last = ""
    while True:
        try:
            job = client.call(job_id)
            answered, state, line = monotonic(), job["state"], describe(job)
        except RunError as error:
            if monotonic() - answered > _OUTAGE_SECONDS:
                raise
            state, line = "", f"{error}. Still trying."
        if state == "done":
            return warn(f"Done. Get the result with: reliab fetch {job_id}")
        if state in ("failed", "cancelled"):
            raise RunError(f"The job ended as {line}")
        if line != last and monotonic() - logged > _LOG_SECONDS:
            warn(last := line)
            logged = monotonic()
        sleep(0.5)
