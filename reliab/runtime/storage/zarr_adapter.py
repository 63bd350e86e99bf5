"""A location as Zarr wants to see it."""

from asyncio import to_thread
from collections.abc import AsyncIterator, Callable, Iterable

from zarr.abc.store import ByteRequest, Store
from zarr.core.buffer import Buffer, BufferPrototype

from reliab.runtime.storage.location import Location


class ZarrAdapter(Store):
    """It reads whole files. Given `put`, it writes instead, and finds every key absent.

    Zarr would otherwise read the old chunk, which may be damaged, to merge a part at an edge.
    """

    supports_writes = supports_listing = True
    supports_deletes = False

    def __init__(
        self,
        location: Location,
        get: Callable[[str], bytes | None] | None = None,
        put: Callable[[str, bytes], None] | None = None,
    ) -> None:
        super().__init__(read_only=put is None)
        self._location, self._get, self._put = location, get or location.get, put

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ZarrAdapter) and self._location == other._location

    def __str__(self) -> str:
        return str(self._location)

    async def get(
        self, key: str, prototype: BufferPrototype, byte_range: ByteRequest | None = None
    ) -> Buffer | None:
        if byte_range is not None:
            raise ValueError("it is sharded")
        data = None if self._put else await to_thread(self._get, key)
        return None if data is None else prototype.buffer.from_bytes(data)

    async def get_partial_values(
        self, prototype: BufferPrototype, key_ranges: Iterable[tuple[str, ByteRequest | None]]
    ) -> list[Buffer | None]:
        return [await self.get(key, prototype, part) for key, part in key_ranges]

    async def exists(self, key: str) -> bool:
        return await to_thread(self._get, key) is not None

    async def set(self, key: str, value: Buffer) -> None:
        self._check_writable()
        if self._put:
            await to_thread(self._put, key, value.to_bytes())

    async def delete(self, key: str) -> None:
        raise NotImplementedError("A chunk is replaced, and never deleted.")

    async def list_prefix(self, prefix: str) -> AsyncIterator[str]:
        for key in await to_thread(sorted, self._location.files(prefix.rstrip("/"))):
            yield key

    async def list_dir(self, prefix: str) -> AsyncIterator[str]:
        keys = [key.removeprefix(prefix).lstrip("/") async for key in self.list_prefix(prefix)]
        for name in dict.fromkeys(key.partition("/")[0] for key in keys):
            yield name

    def list(self) -> AsyncIterator[str]:
        return self.list_prefix("")
