"""A limit state computed by an external program, once for each point."""

import hashlib
import os
import re
import shlex
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path, PureWindowsPath
from tempfile import TemporaryDirectory

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError, RunError, suggest
from reliab.reading.text import read_bytes
from reliab.spec.limit_state.keys import LimitStateTable
from reliab.spec.limit_state.user_code.base import Workers, one_point
from reliab.spec.limit_state.user_code.command_line import (
    file_named,
    find_program,
    split_words,
    stays_inside,
)
from reliab.spec.limit_state.user_code.solver_process import CallFolder, run_solver

MAX_FILE_BYTES = 20_000_000
DEFAULT_TIMEOUT = 600

_TRIES = 3  # Of a call whose supervisor is killed, as when a batch job ends.
_KEPT_OUTPUT = 20_000  # Bytes from the end of each stream.
_PLACEHOLDER = re.compile(r"\{\{([^\W\d]\w*)\}\}|\{([^\W\d]\w*)(?::(\d{0,2}\.?\d{0,2}[eEfFgG]))?\}")


@dataclass(frozen=True)
class Command:
    """It carries the contents of its `files` and `templates`, so a worker needs only the solver.

    `outside` holds digests of the files that it names and does not carry.
    """

    words: tuple[str, ...]
    files: Mapping[str, bytes]
    templates: Mapping[str, str]
    timeout: float
    outside: tuple[str, ...] = ()
    seconds: float = 0.1

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr((self.files, self.templates, self.outside)).encode()).hexdigest()

    def placeholders(self) -> list[str]:
        texts = (*self.words, *self.templates.values())
        return list(dict.fromkeys(m[2] for t in texts for m in _PLACEHOLDER.finditer(t) if m[2]))

    def __call__(
        self, inputs: Mapping[str, Values], count: int, workers: Workers
    ) -> tuple[Array, dict[int, str]]:
        finite = [np.isfinite(values) for values in inputs.values() if not isinstance(values, str)]
        wanted = np.flatnonzero(np.all(finite, axis=0)).tolist()
        points = [one_point(inputs, index) for index in wanted]
        outcomes = workers.map(partial(self._run, workers.check), points)
        margin = np.full(count, np.nan)
        margin[wanted] = [value for value, _ in outcomes]
        return margin, {i: log for i, (_, log) in zip(wanted, outcomes, strict=True) if log}

    def _run(
        self, check: Callable[[], None], point: Mapping[str, float | str]
    ) -> tuple[float, str]:
        for _ in range(_TRIES):
            with (
                suppress(EOFError),
                TemporaryDirectory(prefix="reliab-call-", ignore_cleanup_errors=True) as path,
            ):
                return self._run_in(CallFolder(Path(path).absolute()), check, point)
        raise RunError(f"The process that watches over {self.words[0]} died {_TRIES} times.")

    def _run_in(
        self, folder: CallFolder, check: Callable[[], None], point: Mapping[str, float | str]
    ) -> tuple[float, str]:
        words = [_fill(word, point) for word in self.words]
        filled = {
            n: _fill(t, point).encode(errors="surrogateescape") for n, t in self.templates.items()
        }
        folder.work.mkdir()
        for name, content in {**self.files, **filled}.items():
            (path := folder.work / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(0o700)
        program = find_program(words[0], folder.work) or words[0]
        fault = run_solver([program, *words[1:]], folder, self.timeout, check)
        printed = _tail(folder.out)
        if not fault:
            with suppress(ValueError, IndexError):
                return float(re.sub("[dD]", "e", re.split(r"[\s=:]", printed.strip())[-1])), ""
            fault = "Its output does not end in a number."
        streams = f"--- standard output\n{printed}\n--- standard error\n{_tail(folder.errors)}"
        log = f"{shlex.join(words)}\nInputs: {point}\n{fault}\n{streams}"
        return np.nan, log.replace(str(folder.work), ".")  # So that it is the same on every run.


def _fill(text: str, point: Mapping[str, float | str]) -> str:
    def replace(match: re.Match[str]) -> str:
        if match[1]:
            return f"{{{match[1]}}}"
        value = point[match[2]]
        if isinstance(value, str):
            return value
        return format(value, match[3]) if match[3] else repr(value).removesuffix(".0")

    return _PLACEHOLDER.sub(replace, text)


def _tail(path: Path) -> str:
    with path.open("rb") as stream:
        stream.seek(max(stream.seek(0, os.SEEK_END) - _KEPT_OUTPUT, 0))
        return stream.read().decode(errors="replace")


def load_command(
    table: LimitStateTable, folder: Path, place: str, known: Collection[str]
) -> Command:
    """Paths are relative to `folder`. A word that names a file there brings the file along."""
    try:
        words = split_words(table.command) if isinstance(table.command, str) else table.command
    except ValueError as error:
        raise InputError(f"{place}.command cannot be split into words: {error}.") from None
    if not (words and isinstance(words, list) and all(isinstance(word, str) for word in words)):
        raise InputError(
            f'{place}.command must be a list of words, such as ["solver", "{{load}}"].'
        )

    def read(name: str, key: str) -> bytes:
        try:
            return read_bytes(folder / name, MAX_FILE_BYTES)
        except InputError as error:
            raise InputError(f"{place}.{key}: {name} {error}") from None

    templates = {
        target: read(source, "templates").decode(errors="surrogateescape")
        for target, source in (table.templates or {}).items()
    }
    for name in [*templates, *(table.files or ())]:
        if not stays_inside(name):
            raise InputError(f'{place}: "{name}" must be a relative path without "..".')
    files = {name: read(name, "files") for name in table.files or ()}
    words, outside = list(words), []
    for position, given in enumerate(words):
        if given in templates or not (word := file_named(given, folder, program=position == 0)):
            continue
        if stays_inside(word) and (folder / word).stat().st_size <= MAX_FILE_BYTES:
            files[word] = read(word, "command")
            words[position] = word if position else f"./{word}"
        else:
            words[position] = str((folder / word).absolute())
            with (folder / word).open("rb") as file:
                outside.append(hashlib.file_digest(file, "sha256").hexdigest())
    if _PLACEHOLDER.search(words[0]):
        raise InputError(f"{place}.command cannot take its program's name from a placeholder.")
    carried = PureWindowsPath(words[0]) in map(PureWindowsPath, [*files, *templates])
    if not (carried or find_program(words[0], folder)):
        raise InputError(
            f'{place}.command: the program "{words[0]}" was not found, from the job\'s folder or '
            "on the PATH."
        )
    command = Command(
        tuple(words), files, templates, table.timeout or DEFAULT_TIMEOUT, tuple(outside)
    )
    for name in command.placeholders():
        if name not in known:
            raise InputError(
                f"{place} has the placeholder {{{name}}}, which the job does not define. "
                f"{suggest(name, known)} Write {{{{{name}}}}} for the braces themselves."
            )
    return command
