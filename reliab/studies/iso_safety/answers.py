"""Which of a result's iso-safety designs a run prints as its answer."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, product
from math import prod

import numpy as np

from reliab.runtime.blocks import Region
from reliab.runtime.storage.store import Store
from reliab.studies.solving.fields import TARGET

MOST_ROWS = 60

Position = Mapping[str, int]


def first_positions(sizes: Mapping[str, int], limit: int) -> Iterator[Position]:
    """The first `limit` combinations of these dimensions."""
    ranges = (range(min(size, limit)) for size in sizes.values())
    return (dict(zip(sizes, at, strict=True)) for at in islice(product(*ranges), limit))


def listed_positions(sizes: Mapping[str, int], limit: int) -> list[Position]:
    """The rows of a listing: all if they fit the limit, and otherwise only the first few."""
    return list(first_positions(sizes, limit if prod(sizes.values()) <= limit else limit // 4))


def region_at(at: Position) -> Region:
    return {dim: slice(index, index + 1) for dim, index in at.items()}


def group_dims(store: Store) -> Sequence[str]:
    """The dimensions that do not change the weight. Each combination has its own lightest."""
    free = store.attrs["minimised_over"].split()
    return [TARGET, *(dim for dim in store.dims("iso_status") if dim not in (TARGET, *free))]


def lightest(store: Store, group: Position) -> Position | None:
    """The line with the lightest design, among those at `group`, which includes the target."""
    name = f"lightest_{store.attrs['minimise']}"
    weights = store.read(name, region_at(group))
    if np.isnan(weights).all():
        return None
    index = np.unravel_index(np.nanargmin(weights), weights.shape)
    return {**dict(zip(store.dims(name), map(int, index), strict=True)), **group}
