"""A cluster profile: the TOML file that says where workers come from."""

import re
import socket
import sys
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from reliab.errors import InputError, suggest
from reliab.reading.keys import Table, Whole, show, validate
from reliab.reading.text import decode, parse_toml, read_bytes
from reliab.runtime.clusters.address import check_address

_MAX_BYTES = 100_000


def _matching(pattern: str, rule: str) -> AfterValidator:
    def check(text: str) -> str:
        if not (text.isprintable() and re.fullmatch(pattern, text, re.ASCII)):
            raise ValueError(f"it must {rule}")
        return text

    return AfterValidator(check)


def _interface(name: str) -> str:
    known = [each for _, each in socket.if_nameindex()]
    if name not in known:
        raise ValueError(f"this machine has no such interface. {suggest(name, known)}".rstrip("."))
    return name


_Name = Annotated[
    str, _matching(r"[\w@][\w@.,:/+-]*", "be a name of letters, digits and _ @ . , : / + -")
]
_Line = Annotated[str, _matching(r".+", "be one line of text")]
_Option = Annotated[str, _matching(r"-.+", 'be one option, such as "--qos=long"')]
_Count = Annotated[Whole, Field(ge=1, le=10_000)]


class SchedulerProfile(Table):
    """A scheduler that is already running. Dask's own settings stand in for an absent file."""

    kind: Literal["scheduler"]
    address: Annotated[str, AfterValidator(check_address)]
    ca_file: _Line | None = None
    cert_file: _Line | None = None
    key_file: _Line | None = None


class WorkerPoolProfile(Table):
    """Workers that the run starts, for a scheduler in its own process."""

    python: _Line = sys.executable
    prologue: list[_Line] = Field(default_factory=list)
    interface: Annotated[str, AfterValidator(_interface)] | None = None


class SshProfile(WorkerPoolProfile):
    kind: Literal["ssh"]
    hosts: Annotated[list[_Name], Field(min_length=1)]
    cores: _Count | None = None
    ssh_config: _Line | None = None


class BatchProfile(WorkerPoolProfile):
    kind: Literal["slurm", "pbs", "lsf"]
    cores: _Count
    memory: Annotated[
        str, _matching(r"(?=.*[1-9])\d{1,9}(\.\d+)? ?[MGT]i?B", 'be a size, such as "16 GB"')
    ]
    walltime: Annotated[
        str, _matching(r"(?=.*[1-9])\d{1,4}(:[0-5]\d){2}", 'be a time, such as "01:30:00"')
    ]
    max_jobs: _Count
    queue: _Name | None = None
    account: _Name | None = None
    directives: list[_Option] = Field(default_factory=list)
    shared_folder: _Line = "."

    @property
    def seconds(self) -> int:
        hours, minutes, seconds = map(int, self.walltime.split(":"))
        return 3600 * hours + 60 * minutes + seconds


Profile = SchedulerProfile | SshProfile | BatchProfile

_KINDS: dict[str, type[Profile]] = {
    **dict.fromkeys(("slurm", "pbs", "lsf"), BatchProfile),
    "ssh": SshProfile,
    "scheduler": SchedulerProfile,
}


def read_profile(path: Path) -> Profile:
    """Errors begin with the file's name."""
    notes: list[str] = Field(default_factory=list)
    try:
        data = parse_toml(decode(read_bytes(path, _MAX_BYTES), notes), notes)
        if not isinstance(kind := data.get("kind"), str) or kind not in _KINDS:
            fault = "is missing" if kind is None else f"{show(kind)} is unknown"
            raise InputError(f"kind {fault}. {suggest(str(kind or ''), _KINDS)}")
        profile: Profile = validate(_KINDS[kind], data)
        return profile.model_copy(update=_local_paths(profile, path.parent))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _local_paths(profile: Profile, folder: Path) -> dict[str, str]:
    """The paths that the profile gives on this machine, which start from its own folder."""
    paths: dict[str, str] = {}
    for key in ("ca_file", "cert_file", "key_file", "ssh_config", "shared_folder"):
        if key not in profile.model_fields_set:
            continue
        if isinstance(profile, SchedulerProfile) and profile.address.startswith("tcp://"):
            raise InputError(f"{key} is given, but only a tls:// address would use it.")
        text = getattr(profile, key)
        try:
            path = (folder / Path(text).expanduser()).absolute()
            path.stat()
        except (OSError, RuntimeError) as error:
            cause = getattr(error, "strerror", "No such home folder")
            raise InputError(f"{key} {show(text)} cannot be read: {cause}.") from None
        paths[key] = str(path)
    return paths
