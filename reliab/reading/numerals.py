"""Numbers as people write them, with either decimal mark, in groups, as classes or with a unit."""

import re
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

_SPACES = str.maketrans({"\u2212": "-", "’": "'"} | dict.fromkeys("\xa0\u2009\u202f", " "))
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*(?![eE])"
        rf"|[1-9]\d?(?:{re.escape(other)}\d\d)+{re.escape(other)}\d{{3}})"  # Lakhs and crores.
        rf"(?:{re.escape(mark)}\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = (
    _SPACES
    | str.maketrans(dict.fromkeys("‐‑‒–—―", "-") | dict.fromkeys("≤⩽", "<") | {"≥": ">", "⩾": ">"})
    | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
)
_RAISED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_POWER = re.compile(r"(?:(?<=\d) ?[x×·*] ?|^)10(?:\^([-+]?\d+)|(⁻?[⁰¹²³⁴-⁹]+))")
_NUMBER = r"[+-]?[.,]?\d(?:[.,' ]?\d)*(?:[.,](?![.,]))??(?:e[+-]?\d+)?"
_LOW, _HIGH = f"(?P<low>{_NUMBER})", f"(?P<high>{_NUMBER})"
_UNIT = r"(?: ?(?P<unit>[^\W\d_][\w/*·^]{0,9}|[%‰°]))?"
_NAME = r"[^\W\d]\w*"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_LOW}{_UNIT} ?(?:\+|(?:and|or|&) (?:over|above|more|up)|(?:-|to) ?(?:inf|∞))",
        rf"(?P<low>(?P<high>{_NUMBER})){_UNIT}",
        rf"{_LOW}(?: ?(?P<first>{_NAME}|°))?? ?(?:-|to|\.{{2,3}}|[…÷~]) ?<? ?{_HIGH}{_UNIT}",
        rf"{_LOW} ?<=? ?{_NAME} ?<=? ?{_HIGH}{_UNIT}",
        rf"[\[\](]{_LOW} ?(?:, |; ?| ?- ?){_HIGH}[\[\])]{_UNIT}",
        rf"(?=\[|.*\])[\[(](?P<low>[\d.]+),(?P<high>[\d.]+)[\])]{_UNIT}",
        rf"(?:<=?|under|below|less than|up to) ?{_HIGH}{_UNIT}",
        rf"{_HIGH}{_UNIT} (?:and|or|&) (?:under|below|less)",
        rf"(?:>=?|over|above|(?:more|greater) than) ?{_LOW}{_UNIT}",
    )
]


class Entry(NamedTuple):
    """The ends of a class, of which an open one is "". A number is both ends."""

    low: str
    high: str
    unit: str = ""


@lru_cache(maxsize=4096)
def entry(text: str) -> Entry | None:
    """What a cell such as 12, "12 MPa", "2×10^6", "6-8" or "<8" holds."""
    if len(text) > 80:
        return None
    text = _POWER.sub(_exponent, " ".join(text.translate(_PLAIN).split()))
    if readings(text):
        return Entry(text, text)
    for match in filter(None, (form.fullmatch(text) for form in _FORMS)):
        parts = match.groupdict("")
        found = Entry(parts.get("low", ""), parts.get("high", ""), parts["unit"])
        if parts.get("first", "") in ("", found.unit) and all(
            readings(end) for end in found[:2] if end
        ):
            return found
    return None


def _exponent(power: re.Match[str]) -> str:
    return f"{'' if power.start() else 1}e{power[1] or power[2].translate(_RAISED)}"


def spell(value: float) -> str:
    """As text that cannot be taken for thousands."""
    text = f"{value:.15g}"
    return f"{text}0" if len(set(readings(text).values())) > 1 else text


def readings(text: str) -> dict[str, float]:
    """The finite number that `text` means under each decimal mark that can make sense of it."""
    text, found = text.translate(_SPACES), {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            value = float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
            if isfinite(value):
                found[mark] = value
    return found
