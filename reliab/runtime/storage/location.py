"""Where a store is kept: a folder or a prefix of a bucket, as bytes under keys."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager

from reliab.errors import InputError, RunError

ROOT = "zarr.json"


class StoreError(RunError):
    """The storage failed. It may work later."""


class RefusedError(StoreError):
    """The storage works, but the place is missing or is closed to us."""


class Location(ABC):
    """It can be pickled, and holds no credentials. Faults of the storage are a `StoreError`."""

    @abstractmethod
    def __str__(self) -> str:
        """As the user gave it."""

    @abstractmethod
    def files(self, folder: str = "") -> Iterator[str]:
        """Keys from the store's root, without locks and unfinished writes."""

    @abstractmethod
    def occupied(self) -> bool:
        """Whether anything is here, be it a store or not."""

    @abstractmethod
    def get(self, key: str) -> bytes | None: ...

    @abstractmethod
    def put(self, key: str, data: bytes) -> None:
        """A reader sees the old content or the new, and never a part."""

    def add(self, key: str, data: bytes) -> bool:
        """`put`, but where writes can arrive late it leaves a key that exists, and gives False."""
        self.put(key, data)
        return True

    @abstractmethod
    def clear(self, folder: str = "") -> None:
        """Remove all that is in a folder. The store's own `ROOT` and its lock stay."""

    @abstractmethod
    def delete(self) -> None:
        """Remove the whole store and its lock."""

    @abstractmethod
    def lock(self) -> AbstractContextManager[Callable[[], None]]:
        """Keep other runs out, or raise `BusyError`. Yields a check that raises once it is lost."""

    @abstractmethod
    def beside(self, suffix: str) -> str:
        """The default path of a local file that is made from this store."""


Output = str | os.PathLike[str] | Location


def locate(output: Output) -> Location:
    """The location of a local path, or of `s3://bucket/prefix`."""
    if isinstance(output, Location):
        return output
    text = os.fspath(output)
    if text.startswith("s3://"):
        from reliab.runtime.storage.bucket import Bucket

        return Bucket.parse(text)
    # pathlib turns s3://bucket into s3:/bucket.
    if scheme := re.match(r"(.*?://|s3:/)", text):
        raise InputError(
            f"A store cannot be at {scheme[0]}..., which is not a path on a file system. "
            "Give a path, or the text s3://BUCKET/PREFIX."
        )
    from reliab.runtime.storage.folder import Folder

    return Folder.parse(text)
