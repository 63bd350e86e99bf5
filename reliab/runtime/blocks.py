"""Cutting labelled arrays into blocks, each of which is one chunk of every array that it writes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

from reliab.arrays import Array
from reliab.runtime.storage.tiling import Region, Tiling

if TYPE_CHECKING:
    from reliab.runtime.storage.store import Store

__all__ = ["ArrayBlocks", "Blocks", "Region", "Regions", "Stage", "Tiling", "fit_chunks"]


class Regions(Protocol):
    """A list of regions, which need not be held in memory."""

    def __len__(self) -> int: ...

    def __getitem__(self, number: int, /) -> Region: ...


def fit_chunks(sizes: Mapping[str, int], order: Iterable[str], elements: int) -> dict[str, int]:
    """Chunks of at most `elements`, filled along the dimensions in `order` and 1 on the rest."""
    chunks = dict.fromkeys(sizes, 1)
    for name in order:
        pieces = -(-sizes[name] // max(elements, 1))
        chunks[name] = -(-sizes[name] // pieces)
        elements //= chunks[name]
    return chunks


class Blocks(Protocol):
    """Numbered pieces of work, each depending only on what earlier stages stored."""

    def __len__(self) -> int: ...

    def holds(self, store: "Store", number: int) -> bool: ...

    def run(self, store: "Store", number: int) -> None: ...


@dataclass(frozen=True)
class ArrayBlocks:
    """`compute` returns each of `arrays` over one region.

    The last of them is the marker: it is written last, and never holds its fill value in a
    finished block.
    """

    regions: Regions
    arrays: tuple[str, ...]
    compute: Callable[["Store", Region], Mapping[str, Array]]

    def __len__(self) -> int:
        return len(self.regions)

    def holds(self, store: "Store", number: int) -> bool:
        return store.holds(self.arrays, self.regions[number])

    def run(self, store: "Store", number: int) -> None:
        region = self.regions[number]
        values = self.compute(store, region)
        for name in self.arrays:
            store.write(name, region, values[name])


@dataclass(frozen=True)
class _SomeBlocks:
    blocks: Blocks
    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    def holds(self, store: "Store", number: int) -> bool:
        return self.blocks.holds(store, self.numbers[number])

    def run(self, store: "Store", number: int) -> None:
        self.blocks.run(store, self.numbers[number])


@dataclass(frozen=True)
class Stage:
    """Blocks that can run in any order.

    `seconds` is a rough cost of the whole stage on one core. A stage that `fans_out` can keep many
    workers busy with a single block.
    """

    title: str
    blocks: Blocks
    seconds: float
    fans_out: bool = False

    def part(self, numbers: range) -> "Stage":
        """A stage of some of these blocks."""
        seconds = self.seconds * len(numbers) / len(self.blocks)
        return replace(self, blocks=_SomeBlocks(self.blocks, numbers), seconds=seconds)
