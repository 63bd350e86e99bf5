"""What the text of a header says: a name, a unit, or the two axes of a grid."""

import re
import unicodedata
from collections.abc import Container
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from reliab.errors import InputError
from reliab.reading import units
from reliab.reading.numerals import readings

_LONGEST = 80  # Characters of a name that can be known.
_BRACKETS = re.compile(r"(.*?[^\s/*·(\[])\s*[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_LOOSE_UNIT = re.compile(
    r"(?i)(.+?)(?:(?:[\s,_/]+in)?[\s,_/]+((?:[cm]?m|in|ft|[kMG]?Pa|N[/_]mm\^?2|[kp]si|[kM]?N"
    r"|[kM]?N[*·]?m|s|sec|Hz|rad[/_]s|deg|rad|per ?cent|pct)(?:/m)?"
    r"|[x×] ?10[0^]\d+|\d+ (?:year|month|day|hour)s?)|(?:\s+in)?[\s,_/]*([%‰°]))"
)
_BETWEEN_AXES = re.compile(r"(?i)\s+(?:vs\.?|versus|by|x|×|-)\s+|\s*[\\/|]+\s*|[\s_-]+")
# What a change of the header's case does to a unit is undone. Nobody means megametres.
_CASES = {u.lower(): u for u in ("mm", "cm", "m", "in", "ft", "MPa", "GPa", "kPa", "ksi", "psi")}
_CASES |= {u.lower(): u for u in ("N", "Hz", "s", "sec", "rad", "deg")} | {"KN": "kN"}


class Names:
    """The ways to name a quantity: one or more of its `spellings`, among any words of `beside`.

    `Names("hs significant_height", "wave")` holds hs, wave_hs and significant_height_hs.
    """

    def __init__(self, spellings: str, beside: str = "") -> None:
        self.spellings, self.beside = spellings.split(), beside.split()

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        core, word = (
            "|".join(map(re.escape, words))
            for words in (self.spellings, self.spellings + self.beside)
        )
        return re.compile(rf"(?:(?:{word})_)*(?:{core})(?:_(?:{word}))*")

    def __contains__(self, name: object) -> bool:
        return (
            isinstance(name, str) and len(name) <= _LONGEST and bool(self._pattern.fullmatch(name))
        )

    def among(self, words: str) -> "Names":
        return Names(" ".join(self.spellings), " ".join([*self.beside, words]))


class AnyOf:
    """The names of several quantities."""

    def __init__(self, *quantities: Container[str]) -> None:
        self._quantities = quantities

    def __contains__(self, name: object) -> bool:
        return any(name in names for names in self._quantities)


class Label(NamedTuple):
    name: str
    unit: str | None = None


def label(text: str, expected: Container[str] = ()) -> Label:
    """`Yield Stress (ksi)` gives yield_stress and ksi.

    A unit without brackets, or a symbol within them, is seen only with an `expected` name.
    """
    found, parted = _label(text, expected), re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    if found.name not in expected and (other := _label(parted, expected)).name in expected:
        return other  # As from "StressRange".
    return found


def _label(text: str, expected: Container[str]) -> Label:
    text = unicodedata.normalize("NFKC", re.sub("(?<=10)(?=[³⁴-⁹])", "^", " ".join(text.split())))
    if len(text) > 2 * _LONGEST or ((whole := plain_name(text)) in expected and "%" not in text):
        return Label(plain_name(text), "‰" if "‰" in text else "°" if "°" in text else None)
    if parts := _BRACKETS.fullmatch(text):
        return Label(plain_name(parts[1]), plain_unit(parts[2]))
    if (parts := _LOOSE_UNIT.fullmatch(text)) and plain_name(parts[1]) in expected:
        return Label(plain_name(parts[1]), plain_unit((parts[2] or parts[3]).replace("_", "/")))
    parts = re.fullmatch(r"(.+)[(\[](.*)[)\]](.+)", text)  # As in "Hs (m) from".
    if parts and (name := plain_name(f"{parts[1]} {parts[3]}")) in expected:
        return Label(name, plain_unit(parts[2]))
    return Label(whole, "%" if "%" in text else None)


def plain_name(text: str) -> str:
    name = re.sub("['’]", "", text.replace("∆", "Δ").casefold())
    return (name if readings(name) else re.sub(r"[\W_]+", "_", name).strip("_")) or text


def plain_unit(text: str) -> str | None:
    """Without its brackets, and in the usual case. A dash is no unit."""
    text = re.sub(r"^[(\[](.*)[)\]]$", r"\1", unicodedata.normalize("NFKC", text).strip()).strip()
    text = re.sub(r"(?i)^in (?=[cm]?m$|[kMG]?Pa$|N/mm|ksi$|s$|deg|rad|%)", "", text)
    text = re.sub(r"(?i)^(per ?cent|pct)$", "%", text)
    text = re.sub("[A-Za-z]+", lambda w: _CASES.get(w[0]) or _CASES.get(w[0].lower(), w[0]), text)
    return text if text.strip("-–—−#") and text != "1" else None


def is_unit(text: str) -> bool:
    """Whether it is in brackets, or is a unit that is known."""
    if re.fullmatch(r"\(.*\)|\[.*\]|‰", text):
        return True
    with suppress(InputError, OverflowError):
        if unit := plain_unit(text):
            return bool(units.parse(re.sub("[()]", "", unit).replace(" per ", "/")))
    return False


def corner(text: str, expected: Container[str]) -> list[Label]:
    """What `Hs (m) \\ Tz (s)` says of the rows and of the columns. Other text gives nothing."""
    if len(text) > 2 * _LONGEST or label(text, expected).name in expected:
        return []
    turned = re.search("→.*↓", text, re.DOTALL)
    text = " ".join(re.sub("[→↓]", " ", text).split())
    best: tuple[int, list[Label]] = (1, [])
    for gap in _BETWEEN_AXES.finditer(text):
        before, after = text[: gap.start()], text[gap.end() :]
        if (
            before
            and after
            and len(re.findall(r"[(\[]", before)) == len(re.findall(r"[)\]]", before))
        ):
            sides = [label(before, expected), label(after, expected)]
            known = sum(side.name in expected for side in sides)
            merit = known + ("\\" in gap[0]) + 2 * (known == 2) + (known == 2 and "/" in gap[0])
            if merit > best[0]:
                best = merit, sides[::-1] if turned else sides
    return best[1]


def is_known(text: str, expected: Container[str]) -> bool:
    return bool(text) and (label(text, expected).name in expected or bool(corner(text, expected)))
