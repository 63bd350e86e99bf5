"""The regions into which chunks cut a labelled array."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import prod

import numpy as np

from reliab.arrays import Array

Region = Mapping[str, slice]
"""A slice of some dimensions. The others are taken whole."""


def shape_of(region: Region) -> tuple[int, ...]:
    return tuple(part.stop - part.start for part in region.values())


def position_in(region: Region, flat: int) -> tuple[int, ...]:
    """Where the region's element of this number lies in the whole array."""
    within = np.unravel_index(flat, shape_of(region))
    return tuple(part.start + int(k) for part, k in zip(region.values(), within, strict=True))


def shaped(columns: Mapping[str, Array], region: Region) -> dict[str, Array]:
    """Arrays whose first axis runs through the region, with that axis as its dimensions."""
    shape = shape_of(region)
    return {name: values.reshape(shape + values.shape[1:]) for name, values in columns.items()}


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
