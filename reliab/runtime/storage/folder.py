"""A store in a folder of a file system."""

import errno
import os
import shutil
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from hashlib import sha256
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from reliab.errors import BusyError, InputError
from reliab.file_rules import PARTIAL, is_clutter, real_clash, retry_while_open
from reliab.runtime.storage.location import ROOT, Location, RefusedError, StoreError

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
                    key = Path(parent, name).relative_to(self.path).as_posix()
                    if not (name.endswith(PARTIAL) or is_clutter(key)):
                        yield key

    def occupied(self) -> bool:
        with self._faults("read"):
            if not self.path.is_dir():
                return self.path.exists()
            # A run that was killed in its first write leaves a part of the root.
            found = (path for path in self.path.iterdir() if not is_clutter(path.name))
            return any(not path.match(f"{ROOT}.*{PARTIAL}") for path in found)

    def clash(self, names: Iterable[str]) -> str | None:
        with self._faults():
            folder = self.path if self.path.is_dir() else self.path.parent
            return real_clash(names, folder, prefix=f"{ROOT}.")

    def get(self, key: str) -> bytes | None:
        with self._faults("read"):
            try:
                return retry_while_open((self.path / key).read_bytes)
            except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
                return None

    def edition(self) -> Hashable:
        root = self.get(ROOT)  # First, since opening a file is what makes NFS look at it afresh.
        with self._faults("read"), suppress(FileNotFoundError):
            return root and (sha256(root).digest(), (self.path / ROOT).stat().st_mtime_ns)
        return None

    def put(self, key: str, data: bytes) -> None:
        path = self.path / key
        scratch = path.with_name(f"{path.name}.{uuid4().hex[:12]}{PARTIAL}")
        with self._faults():
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                scratch.write_bytes(data)
                retry_while_open(lambda: scratch.replace(path))
            except BaseException:
                with suppress(OSError):
                    scratch.unlink()
                raise

    def clear(self, folder: str = "") -> None:
        with self._faults():
            if folder:
                self._remove(folder)
            elif self.path.is_dir():
                for path in list(self.path.iterdir()):
                    if path.name != ROOT and not is_clutter(path.name):
                        self._remove(path.name)

    def _remove(self, key: str) -> None:
        """Clutter that cannot be deleted stays, as Explorer may hold a Thumbs.db for hours."""
        path = self.path / key
        if path.is_symlink() or not path.is_dir():
            retry_while_open(partial(path.unlink, missing_ok=True))
            return
        shutil.rmtree(path, ignore_errors=True)
        for left in list(self.files(key)):
            self._remove(left)
        shutil.rmtree(path, ignore_errors=True)

    def delete(self) -> None:
        self.clear()  # The root goes last, so that what a kill leaves is still known as a store.
        with self._faults():
            if self.path.is_dir():
                self._remove("")
            retry_while_open(partial(self._lock_file.unlink, missing_ok=True))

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
