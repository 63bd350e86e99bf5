"""The rules of Windows and macOS for files. They are heeded everywhere, since files travel."""

import re
import time
from collections.abc import Callable
from pathlib import PureWindowsPath
from typing import TypeVar

T = TypeVar("T")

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


def stays_inside(name: str) -> bool:
    """Whether this path leads to something within a folder, on Windows as elsewhere."""
    path = PureWindowsPath(name)  # It takes both kinds of slash.
    return bool(path.parts) and not path.anchor and all(part.strip(". ") for part in path.parts)
