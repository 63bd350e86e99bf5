"""Where a store is kept: a folder or a prefix of a bucket, as bytes under keys."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import AbstractContextManager

from reliab.errors import RunError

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
        """Keys from the store's root, without locks, unfinished writes and clutter."""

    @abstractmethod
    def occupied(self) -> bool:
        """Whether anything is here, be it a store or not."""

    def clash(self, names: Iterable[str]) -> str | None:
        """What the storage does, in words, if it cannot keep a folder for each of these names."""
        return None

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
    def edition(self) -> Hashable:
        """A value that changes whenever `ROOT` is written, even with the same bytes."""

    def get_from(self, edition: Hashable, key: str) -> bytes | None:
        """`get`, from the store that had this edition and from no other.

        A new store begins with a write of its root, so a look after the read is enough.
        """
        data = self.get(key)
        if self.edition() != edition:
            raise RunError(
                f"{self} was replaced or removed after it was opened. In Python, call .load() on a "
                "result to keep its numbers."
            )
        return data

    @abstractmethod
    def clear(self, folder: str = "") -> None:
        """Remove all that is in a folder. The store's `ROOT` and lock stay, and clutter may."""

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
