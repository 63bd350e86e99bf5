"""Writing an output file whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from reliab.errors import InputError
from reliab.file_rules import retry_while_open


def check_suffix(path: Path, *suffixes: str) -> str:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path} must end in {' or '.join(suffixes)}.")
    return path.suffix.lower()


@contextmanager
def replacing(path: Path, *suffixes: str) -> Iterator[Path]:
    """Yields a scratch path, which becomes `path` only if all goes well."""
    check_suffix(path, *suffixes)
    scratch = path.with_name(f".{uuid4().hex[:8]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            retry_while_open(lambda: scratch.replace(path))
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}.") from None
