"""A store in a folder of a file system."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from reliab.errors import BusyError, InputError
from reliab.runtime.storage.location import ROOT, Location, RefusedError, StoreError

_PARTIAL = ".partial"
_PASSING = (errno.ENOSPC, errno.EDQUOT, errno.EIO, errno.ESTALE, errno.EMFILE, errno.ENFILE)


@dataclass(frozen=True)
class Folder(Location):
    """`path` is absolute, so that it means the same to a worker."""

    text: str
    path: Path

    @classmethod
    def parse(cls, text: str) -> "Folder":
        try:
            path = Path(text).expanduser().resolve()
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(f"{text} cannot be a store: {error}") from None
        if not path.name:
            raise InputError(f"{text} cannot be an output.")
        return cls(text, path)

    def __str__(self) -> str:
        return self.text

    @property
    def _lock_file(self) -> Path:
        return self.path.with_name(f".{self.path.name}.lock")

    @contextmanager
    def _faults(self, action: str = "written") -> Iterator[None]:
        try:
            yield
        except OSError as error:
            kind = StoreError if error.errno in _PASSING else RefusedError
            raise kind(f"{self} cannot be {action}: {error.strerror or error}.") from None

    def files(self, folder: str = "") -> Iterator[str]:
        def fail(error: OSError) -> None:
            if not isinstance(error, FileNotFoundError | NotADirectoryError):
                raise error

        with self._faults("read"):
            for parent, folders, names in os.walk(self.path / folder, onerror=fail):
                links = [name for name in folders if Path(parent, name).is_symlink()]
                for name in sorted(names + links):
                    if not name.endswith(_PARTIAL):
                        yield Path(parent, name).relative_to(self.path).as_posix()

    def occupied(self) -> bool:
        with self._faults("read"):
            if not self.path.is_dir():
                return self.path.exists()
            # A run that was killed in its first write leaves a part of the root.
            return any(not p.match(f"{ROOT}.*{_PARTIAL}") for p in self.path.iterdir())

    def get(self, key: str) -> bytes | None:
        with self._faults("read"):
            try:
                return (self.path / key).read_bytes()
            except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
                return None

    def put(self, key: str, data: bytes) -> None:
        path = self.path / key
        scratch = path.with_name(f"{path.name}.{uuid4().hex}{_PARTIAL}")
        with self._faults():
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                scratch.write_bytes(data)
                scratch.replace(path)
            except BaseException:
                scratch.unlink(missing_ok=True)
                raise

    def clear(self, folder: str = "") -> None:
        with self._faults():
            top = self.path / folder
            for path in list(top.iterdir()) if top.is_dir() else ():
                if path.is_dir() and not path.is_symlink():
                    shutil.rmtree(path)
                elif path != self.path / ROOT:
                    path.unlink(missing_ok=True)
            if folder:
                with suppress(OSError):
                    top.rmdir()

    def delete(self) -> None:
        self.clear()  # The root goes last, so that what a kill leaves is still known as a store.
        with self._faults():
            if self.path.is_dir():
                shutil.rmtree(self.path)
            self._lock_file.unlink(missing_ok=True)

    @contextmanager
    def lock(self) -> Iterator[Callable[[], None]]:
        """The system drops this lock when its process dies, and not before."""
        lock = FileLock(self._lock_file, timeout=0)
        with self._faults():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire()
            except Timeout:
                raise BusyError(f"{self} is being written by another run.") from None
        try:
            yield lambda: None
        finally:
            lock.release()

    def beside(self, suffix: str) -> str:
        return str(self.path.with_suffix(suffix))
