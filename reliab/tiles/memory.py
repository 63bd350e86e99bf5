"""The programs that this process has recorded lately. A job's blocks mostly need the same few."""

from collections.abc import Callable, Hashable
from functools import lru_cache

from reliab.tiles.program import Program


def remembered(key: Hashable, record: Callable[[], Program | None]) -> Program | None:
    """What `record` gives. It is called only if the key has not been seen lately."""
    slot = _slot(key)
    if not slot:
        slot.append(record())
    return slot[0]


@lru_cache(maxsize=1024)
def _slot(key: Hashable) -> list[Program | None]:
    return []


def token(value: object) -> Hashable:
    """A stand-in for a large key that is quick to compare. Equal values get the same one."""
    try:
        return _token(value)
    except TypeError:  # It holds an array or a table, so it can only be told from all others.
        return object()


@lru_cache(maxsize=256)
def _token(value: object) -> object:
    return object()
