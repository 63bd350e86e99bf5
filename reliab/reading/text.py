"""Reading a text file however it was saved."""

import codecs
import posixpath
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from reliab.errors import InputError

MAX_DEPTH = 20
_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_TEXT_OR_COMMENT = re.compile(  # One that is left open ends with its line, or with the file.
    r'"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?'
    r"|'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?|#[^\n]*+",
    re.DOTALL,
)
_DEEP_KEY = re.compile(rf"(?<![\w-])[\w-]++(?:[ \t]*+\.[ \t]*+[\w-]++){{{MAX_DEPTH}}}")


def sent_name(name: str) -> str:
    """The one spelling of a file's name among files that were sent with a job."""
    return posixpath.normpath(name.replace("\\", "/"))


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}.") from None
    if len(data) > limit:
        raise InputError(f"is larger than the limit of {limit:,} bytes.")
    return data


def decode(data: bytes, notes: list[str]) -> str:
    """The text, with plain line ends. A guess at the code page is added to `notes`."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError("is not a text file, or is damaged. Save it as UTF-8.") from None
        line = data.count(b"\n", 0, error.start) + 1
        notes.append(
            f"line {line} is not UTF-8, so the file was read as Windows-1252. Numbers are not "
            "affected. Save it as UTF-8 if any text looks wrong."
        )
        text = data.decode("cp1252", errors="replace")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def parse_toml(text: str, notes: list[str]) -> dict[str, Any]:
    # The time that tomllib takes grows with the square of a key's parts.
    bare = _TEXT_OR_COMMENT.sub(lambda found: "_" + "\n" * found[0].count("\n"), text)
    if deep := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, deep.start()) + 1
        raise InputError(f"has a key in line {line} that is nested more than {MAX_DEPTH} deep.")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"is nested more than {MAX_DEPTH} deep.") from None
    except ValueError as error:
        hints = [f"Note that {note}" for note in notes]
        if place := re.search(r"line (\d+), column (\d+)", str(error)):
            found = text.split("\n")[int(place[1]) - 1][int(place[2]) - 1 :][:1]
            if not found.isascii():
                hints.append(f"The character there is {unicodedata.name(found, repr(found))}.")
        raise InputError(" ".join([f"is not valid TOML: {error}.", *hints])) from None
