"""Numbers as people write them, with either decimal mark and with digits in groups."""

import re
from math import isfinite

_SPACES = str.maketrans({"\u2212": "-", "’": "'"} | dict.fromkeys("\xa0\u2009\u202f", " "))
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:\d*|[1-9]\d{{0,2}}([{other} '])\d{{3}}(?:\1\d{{3}})*"
        rf"|[1-9]\d?(?:{re.escape(other)}\d\d)+{re.escape(other)}\d{{3}})"  # Lakhs and crores.
        rf"(?:{re.escape(mark)}\d*)?(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for mark, other in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """The finite number that `text` means under each decimal mark that can make sense of it."""
    text, found = text.translate(_SPACES), {}
    for mark, pattern in _PATTERNS.items():
        if pattern.fullmatch(text) and re.match(r"[+-]?[.,]?\d", text):
            value = float(re.sub(rf"[^\deE+{mark}-]", "", text).replace(",", "."))
            if isfinite(value):
                found[mark] = value
    return found
