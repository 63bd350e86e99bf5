"""A job with its files, as the zip in which they travel to a service. It stays in memory."""

import os
import zlib
from collections.abc import Iterator, Mapping
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from reliab.errors import InputError
from reliab.reading.text import decode, parse_toml, read_bytes, sent_name

JOB = "job.toml"
MAX_FILES = 200
_MOST_GROWTH = 50  # Times the limit on the body, which is what the files may unpack to.
_MOST_BYTES = 200_000_000
_MOST_JOB_BYTES = 1_000_000
_FILE_KEYS = ("file", "capytaine")


def _named(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        yield from (value[key] for key in _FILE_KEYS if isinstance(value.get(key), str))
        for item in value.values():
            yield from _named(item)


def pack(job: Path, text: bytes) -> bytes:
    """The text alone if the job names no file that is here. The service may have the others."""
    try:
        names = (
            list(_named(parse_toml(decode(text, []), []))) if len(text) <= _MOST_JOB_BYTES else []
        )
    except InputError:
        return text  # The service says what is wrong.
    paths = {sent_name(name): job.parent / name.replace("\\", "/") for name in names}
    if not (paths := {name: path for name, path in paths.items() if os.path.isfile(path)}):  # noqa: PTH113
        return text
    with ZipFile(buffer := BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(JOB, text)
        for name, path in paths.items():
            try:
                archive.writestr(name, read_bytes(path, _MOST_BYTES))
            except InputError as error:
                raise InputError(f"{name}: {error}") from None
    return buffer.getvalue()


def is_zip(body: bytes) -> bool:
    return body.startswith(b"PK\x03\x04")


def unpack(body: bytes, max_body: int) -> tuple[bytes, dict[str, bytes]]:
    """The job's text, and its files by name."""
    if not is_zip(body):
        return body, {}
    limit = min(_MOST_GROWTH * max_body, _MOST_BYTES)
    try:
        with ZipFile(BytesIO(body)) as archive:
            members = [each for each in archive.infolist() if not each.is_dir()]
            if len(members) > MAX_FILES:
                raise InputError(f"The zip holds more than the limit of {MAX_FILES} files.")
            if sum(each.file_size for each in members) > limit:
                raise InputError(f"The zip unpacks to more than the limit of {limit:,} bytes.")
            if any(each.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for each in members):
                raise InputError("The zip must be stored or deflated, as most programs make it.")
            files = {sent_name(m.filename): archive.open(m).read(m.file_size) for m in members}
    except (BadZipFile, RuntimeError, EOFError, ValueError, OSError, zlib.error) as error:
        raise InputError(f"The zip cannot be read: {error}.") from None
    jobs = [JOB] if JOB in files else [n for n in files if n.endswith(".toml") and "/" not in n]
    if len(jobs) != 1:
        raise InputError(f"The zip must hold {JOB}, or one other .toml file, at its top level.")
    if len(text := files.pop(jobs[0])) > max_body:
        raise InputError(f"The job is larger than the limit of {max_body:,} bytes.")
    return text, files
