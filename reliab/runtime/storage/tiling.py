"""The regions into which chunks cut a labelled array."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import prod

Region = Mapping[str, slice]
"""A slice of some dimensions. The others are taken whole."""


@dataclass(frozen=True)
class Tiling:
    sizes: Mapping[str, int]
    chunks: Mapping[str, int]

    def __len__(self) -> int:
        return prod(-(-size // self.chunks[name]) for name, size in self.sizes.items())

    def __getitem__(self, number: int) -> Region:
        region = {}
        for name, size in reversed(list(self.sizes.items())):
            chunk = self.chunks[name]
            number, position = divmod(number, -(-size // chunk))
            region[name] = slice(position * chunk, min((position + 1) * chunk, size))
        return dict(reversed(region.items()))

    def __iter__(self) -> Iterator[Region]:
        return (self[number] for number in range(len(self)))
