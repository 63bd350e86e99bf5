"""The rules of Windows and macOS for files. They are heeded everywhere, since files travel."""

import errno
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

T = TypeVar("T")

PARTIAL = ".partial"  # Ends the name of what only a kill leaves behind.
_PAUSES = (0.01, 0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *([.:].*)?", re.I)
_CLUTTER = re.compile(
    r"desktop\.ini|(eh)?thumbs(_vista)?\.db(:encryptable)?|.*:zone\.identifier"  # Windows
    r"|\.ds_store|\._.*|\.localized|icon\r"  # macOS
    r"|\.directory|\.nfs\w+|\.fuse_hidden\w+|\.smbdelete[\w.]+|@eadir",  # KDE and file servers
    re.IGNORECASE,
)


def retry_while_open(action: Callable[[], T]) -> T:
    """Windows refuses to replace, move or delete a file that a reader or a scanner has open.

    That cannot be told from a lack of rights, except that it passes.
    """
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def is_clutter(path: str) -> bool:
    """Whether a file manager or a file server made this, and not the user."""
    return any(map(_CLUTTER.fullmatch, path.split("/")))


def is_device(name: str) -> bool:
    """Whether Windows reserves this name for a device, as it does `nul` and `aux.csv`."""
    return bool(_DEVICE.fullmatch(name))


def clashes(names: Iterable[str]) -> list[tuple[str, ...]]:
    """The groups of names that differ only by case, and each name of a device by itself."""
    groups = defaultdict(list)
    for name in dict.fromkeys(names):
        groups[name.upper().casefold()].append(name)  # NTFS compares upper case, and APFS folds.
    return [tuple(group) for group in groups.values() if group[1:] or is_device(group[0])]


def real_clash(names: Iterable[str], folder: Path, prefix: str = "") -> str | None:
    """In words, the first of the `clashes` that the file system of `folder` really has.

    They are tried in a scratch folder, whose name begins with `prefix`.
    """
    for group in clashes(names):
        with TemporaryDirectory(PARTIAL, prefix, folder, ignore_cleanup_errors=True) as trial:
            for name in group:
                try:
                    Path(trial, name).mkdir()
                except OSError as error:
                    if error.errno in (errno.ENOSPC, errno.EDQUOT):
                        raise
            if len(list(Path(trial).iterdir())) < len(group):
                quoted = " and ".join(f'"{name}"' for name in group)
                return f"takes {quoted} for one name" if group[1:] else f"reserves {quoted}"
    return None
