"""Calculations in rounds, as stages whose records are kept in the store until the work is done."""

from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from io import BytesIO
from typing import TypeVar
from zipfile import BadZipFile

import numpy as np

from reliab.errors import RunError
from reliab.rounds import Record, Round, Work, one_thread
from reliab.runtime.blocks import Stage
from reliab.runtime.storage.store import WORK, Store

T = TypeVar("T")
FOLDER = f"{WORK}/rounds"


@dataclass(frozen=True)
class _Tasks:
    """The blocks of one round. Records are NumPy archives, with checksums and no code."""

    turn: int
    tasks: Sequence[Callable[[], Record]]

    def __len__(self) -> int:
        return len(self.tasks)

    def _key(self, number: int) -> str:
        return f"{FOLDER}/{self.turn}-{number}.npz"

    def read(self, store: Store, number: int) -> Record | None:
        try:
            return dict(np.load(BytesIO(store.get(self._key(number)) or b"")))
        except (BadZipFile, EOFError, ValueError):
            return None

    def holds(self, store: Store, number: int) -> bool:
        return self.read(store, number) is not None

    def run(self, store: Store, number: int) -> None:
        with one_thread():
            np.savez(data := BytesIO(), allow_pickle=False, **self.tasks[number]())
        store.keep_file(self._key(number), data.getvalue())


def stages(
    works: Sequence[Work[T]], store: Store, seconds: float
) -> Generator[Stage, None, list[T]]:
    """Advance all the works in step. `seconds` is a rough cost of the whole."""
    results: dict[int, T] = {}
    replies: Mapping[int, list[Record] | None] = dict.fromkeys(range(len(works)))
    for turn in range(10**6):
        rounds: dict[int, Round] = {}
        for number, records in replies.items():
            try:
                with one_thread():
                    rounds[number] = works[number].send(records)  # type: ignore[arg-type]
            except StopIteration as end:
                results[number] = end.value
        if not rounds:
            break
        blocks = _Tasks(turn, [task for each in rounds.values() for task in each.tasks])
        titles = " and ".join(dict.fromkeys(each.title for each in rounds.values()))
        yield Stage(f"{titles}, round {turn + 1}", blocks, seconds, fans_out=True)
        done = [r for n in range(len(blocks)) if (r := blocks.read(store, n)) is not None]
        if len(done) < len(blocks):
            raise RunError(f"{store.location} lost some of its work. Run the job again to resume.")
        replies = {n: [done.pop(0) for _ in each.tasks] for n, each in rounds.items()}
    return [results[number] for number in range(len(works))]
