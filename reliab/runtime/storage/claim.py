"""Taking a location for one run: create the store there, or resume it, and keep other runs out."""

import re
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

from reliab.errors import InputError
from reliab.runtime.storage.location import ROOT, Location, RefusedError
from reliab.runtime.storage.store import FORMAT, LOGS, UNBORN, WORK, Layout, Store, skeleton

_OWN = re.compile(rf"([^/]+/)?zarr\.json|[^/]+/c(/\d+)*|({LOGS}|{WORK})/.*")  # What a run writes.
_LEFT = "It was left alone. Choose another output."
_REPLACE = "Choose another output, or replace it with --overwrite."


@contextmanager
def claim(
    location: Location, layout: Layout, overwrite: bool
) -> Iterator[tuple[bool, Callable[[], None]]]:
    """Yields whether there is earlier work to resume, and a check that the store is still ours.

    Only a reliab store is ever replaced.
    """
    files = skeleton(layout)
    with ExitStack() as stack:
        try:
            check = stack.enter_context(location.lock())
            if clash := location.clash(layout.folders):
                raise InputError(
                    f"{location} is on a file system that {clash}, but each array of a result "
                    "needs a folder of its own name. Change the name in the job."
                )
            root = location.get(ROOT)
            resuming = root != UNBORN and _holds_work(location, root, files, layout, overwrite)
            if resuming:
                _mend(location, files)
            else:
                _replace(location, files, check)
        except RefusedError as error:
            raise InputError(str(error)) from None
        yield resuming, check


def _holds_work(
    location: Location,
    root: bytes | None,
    files: Mapping[str, bytes],
    layout: Layout,
    overwrite: bool,
) -> bool:
    """Whether this job has begun here. Refuses what may be neither resumed nor replaced."""
    if root is None and not location.occupied():
        return False
    fingerprint = layout.attrs["job_fingerprint"]
    if (
        root
        and root != files[ROOT]
        and files[ROOT].startswith(root)
        and fingerprint.encode() in root
    ):
        location.put(ROOT, files[ROOT])  # It was cut short, but enough is left to know the job.
    try:
        found = (store := Store(location)).attrs
    except InputError as error:
        cut_short = root and f'"reliab_format": {FORMAT},'.encode() in root[:64]
        if cut_short and overwrite:
            return False
        raise InputError(f"{error} {_REPLACE if cut_short else _LEFT}") from None
    if overwrite:
        return False
    if found.get("job_fingerprint") != fingerprint:
        raise InputError(f"{location} holds the result of a different job. {_REPLACE}")
    if (version := found.get("reliab_version")) != layout.attrs["reliab_version"]:
        raise InputError(
            f"{location} is from reliab {version}, whose numbers may differ. {_REPLACE}"
        )
    if not _has_arrays(store, layout):
        raise InputError(
            f"{location} is from a build of reliab that stored this job differently. {_REPLACE}"
        )
    return True


def _has_arrays(store: Store, layout: Layout) -> bool:
    """Whether the store has every array of the layout, cut into the same blocks."""
    for name, field in layout.fields.items():
        if name not in store:
            return False
        chunks = tuple(layout.chunks.get(dim, layout.sizes[dim]) for dim in field.dims)
        if field.values is None and tuple(store.array(name).chunks) != chunks:
            return False
    return True


def _mend(location: Location, files: Mapping[str, bytes]) -> None:
    """Restore any metadata or coordinate that is damaged."""

    def mend(key: str) -> None:
        if location.get(key) != files[key]:
            location.put(key, files[key])

    _for_all_but_root(mend, files)


def _replace(location: Location, files: Mapping[str, bytes], check: Callable[[], None]) -> None:
    """The root marks the store as unborn until all else is there, so a kill leaves no half."""
    if foreign := next((key for key in location.files() if not _OWN.fullmatch(key)), None):
        raise InputError(f"{location} holds {foreign}, which is no part of a result. {_LEFT}")
    check()
    location.put(ROOT, UNBORN)
    location.clear()
    check()
    _for_all_but_root(lambda key: location.put(key, files[key]), files)
    check()
    location.put(ROOT, files[ROOT])


def _for_all_but_root(action: Callable[[str], None], files: Mapping[str, bytes]) -> None:
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(action, (key for key in files if key != ROOT)))
