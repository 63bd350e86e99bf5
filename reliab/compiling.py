"""Numba's compiler with the options that every hand-written loop here takes, and its cache.

Numba's own cache looks at one source file only, stops the program if it is full or damaged, and has
an index in which two processes can give one number to code for different processors. So its files
are replaced here by ones that need no index, and that are checked before they are used.
"""

import inspect
import pickle
import re
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps

from reliab.file_rules import retry_while_open
from reliab.version import IMPORTED_AT

_PACKAGE = Path(__file__).parent
_IMPORT = re.compile(rb"^ *from reliab\b([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def jit(function: Callable[..., Any], *freedoms: str) -> Any:
    """A product may be fused with a sum, so write `x * x` and never a power of a variable.

    Numba compiles `**` once in a process, with the options of whichever function first needs it.
    The last bits would then depend on what each worker had compiled before.
    """
    return _compiled(function, {"contract", *freedoms})


def jit_exact(function: Callable[..., Any]) -> Any:
    """For a loop that must round every operation as NumPy does."""
    return _compiled(function, False)


def jit_sum(function: Callable[..., Any]) -> Any:
    """For a loop whose sum may be taken in any order, so that it vectorises."""
    return jit(function, "reassoc")


def _compiled(function: Callable[..., Any], freedoms: set[str] | bool) -> Any:
    options = {"nogil": True, "error_model": "numpy", "fastmath": freedoms}
    return with_cache(numba.njit(**options)(function), function)


def with_cache(compiler: Any, function: Callable[..., Any], *inlined: Callable[..., Any]) -> Any:
    """Let Numba's `compiler` of `function` keep its machine code on disk, where that is possible.

    The code is used again until a source changes: the files of these functions, and whatever they
    import from reliab, directly or not.
    """
    with suppress(RuntimeError, OSError):  # There is nowhere to write, or no source to read.
        files = _with_imports({Path(inspect.getfile(each)) for each in (function, *inlined)})
        digests = [_digest(path) for path in sorted(files)]
        # After an upgrade under a running process, the files are not the code that it has loaded.
        if not any(IMPORTED_AT < _changed_at(path) <= time.time() for path in files):
            stamp = repr([digests, numba.__version__, llvmlite.__version__, np.__version__])
            compiler._cache = _Cache(function, stamp)
    return compiler


def _with_imports(files: set[Path]) -> set[Path]:
    while more := {found for path in files for found in _imports(path)} - files:
        files = files | more
    return files


@cache
def _imports(path: Path) -> list[Path]:
    def candidates() -> Iterator[Path]:
        for module, names in _IMPORT.findall(path.read_bytes()):
            source = _PACKAGE.joinpath(*module.decode().split("."))
            for each in (source, *(source / name for name in re.findall(r"\w+", names.decode()))):
                yield from (each.with_suffix(".py"), each / "__init__.py")

    return [each for each in candidates() if each.is_file()]


@cache
def _digest(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()


def _changed_at(path: Path) -> float:
    status = path.stat()
    return max(status.st_mtime, status.st_ctime)  # An installer may keep a file's old date.


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any], stamp: str) -> None:
        super().__init__(function)
        self._cache_file = _Entries(Path(self.cache_path), self._impl.filename_base, stamp)

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # A full disk costs only the time to compile again.
            super().save_overload(signature, compiled)


@dataclass(frozen=True)
class _Entries:
    """One file for each key, which is Numba's record of the argument types and the processor.

    A file begins with a checksum of `stamp` and its content, so stale and damaged look alike.
    """

    folder: Path
    name: str
    stamp: str

    def _path(self, key: object) -> Path:
        return self.folder / f"{self.name}.{sha256(repr(key).encode()).hexdigest()[:16]}.nbc"

    def _checksum(self, content: bytes) -> bytes:
        return sha256(self.stamp.encode() + content).digest()

    def load(self, key: object) -> object:
        try:
            data = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = data[:32], data[32:]
        if checksum != self._checksum(content):
            return None
        own_key, code = pickle.loads(content)
        return code if own_key == key else None

    def save(self, key: object, code: object) -> None:
        content, scratch = dumps((key, code)), self.folder / f"{uuid4().hex[:16]}.tmp"
        try:
            scratch.write_bytes(self._checksum(content) + content)
            retry_while_open(lambda: scratch.replace(self._path(key)))
        finally:
            scratch.unlink(missing_ok=True)
