"""A store as a zip, made while it is sent."""

from collections.abc import Iterator
from io import RawIOBase
from typing import Any
from zipfile import ZipFile

from reliab.errors import RunError
from reliab.runtime.storage.location import Location

_PIECE = 1 << 20


class _Outlet(RawIOBase):
    def __init__(self) -> None:
        self.pending = bytearray()

    def write(self, data: Any) -> int:
        self.pending += data
        return len(data)


def zipped(store: Location) -> Iterator[bytes]:
    """The chunks are compressed already, so the zip only holds them."""
    outlet = _Outlet()
    with ZipFile(outlet, "w") as archive:
        for key in store.files():
            if (data := store.get(key)) is None:
                raise RunError(f"{store} was deleted while it was being sent.")
            archive.writestr(key, data)
            if len(outlet.pending) > _PIECE:
                yield bytes(outlet.pending)
                outlet.pending.clear()
    yield bytes(outlet.pending)
