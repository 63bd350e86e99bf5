"""Stiffener profiles and steels by the names that a yard gives them. Sizes are in mm."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from reliab.errors import InputError

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_EXAMPLES = '"FB 250x20", "T 300x11/120x16", "L 200x90x9x14" or "HP 240x10"'
_SHIP_STEELS = {"": 235.0, "32": 315.0, "36": 355.0, "40": 390.0}
_SHIP = re.compile(r"(?:GRADE|NV|VL)?(?:[ABDE]|[ADEF]H?(32|36|40))")
_STRUCTURAL = re.compile(r"S(235|275|355|420|450|460)(?:[A-Z][A-Z0-9+]{0,9}|\+[A-Z]{1,2})?")


class Profile(NamedTuple):
    """`web_depth` is clear of the flange."""

    kind: str
    web_depth: float
    web_thickness: float
    flange_width: float = 0.0
    flange_thickness: float = 0.0

    @property
    def area(self) -> float:
        return self.web_depth * self.web_thickness + self.flange_width * self.flange_thickness

    def __str__(self) -> str:
        flange = f" and a flange of {self.flange_width:.4g} × {self.flange_thickness:.4g}"
        return (
            f"{self.kind} with a clear web of {self.web_depth:.4g} × {self.web_thickness:.4g}"
            f"{flange if self.flange_width else ''} mm, and an area of {self.area:.5g} mm²"
        )


def _angle(height: float, width: float, web: float, flange: float | None = None) -> Profile:
    flange = web if flange is None else flange
    return Profile("an angle", height - flange, web, width, flange)


def _bulb(height: float, web: float) -> Profile:
    """The equivalent angle of IACS UR S11A, Annex 2, 4.3.8."""
    flange = height / 9.2 - 2
    widening = 1.0 if height > 120 else 1.1 + (120 - height) ** 2 / 3000
    width = widening * (web + height / 6.7 - 2)
    return Profile("a bulb flat, taken as an angle", height - flange, web, width, flange)


_FORMS: dict[str, Callable[..., Profile]] = {
    "FB#X#": lambda *sizes: Profile("a flat bar", *sizes),
    "T#X#[/+]#X#": lambda *sizes: Profile("a tee", *sizes),
    "L#X#X#[X/]#": _angle,
    "L#X#X#": _angle,
    "HP#X#": _bulb,
}


def names_a_profile(value: object) -> bool:
    """Whether it begins as a profile's name does, which no number or expression can."""
    return bool(re.match(r"(?i)\s*(FB|T|L|HP)\s*[\d.,]+\s*[x×]\s*\d", str(value)))


@lru_cache(maxsize=4096)
def read_profile(name: str) -> Profile:
    """The error's message is the cause alone. The caller says where the name stands."""
    plain = re.sub(r"[×*]", "X", re.sub(r"\s", "", name[:100].upper()))
    for form, make in _FORMS.items():
        if match := re.fullmatch(form.replace("#", _NUMBER), plain, re.ASCII):
            sizes = [float(size.replace(",", ".")) for size in match.groups()]
            found = make(*sizes)
            flanged = found.kind != "a flat bar"
            sound = min(sizes) > 0 and found.web_depth > found.web_thickness
            if not sound or (flanged and not 0 < found.flange_thickness < found.flange_width):
                raise InputError(
                    "its sizes make no profile. Each height or width comes before its thickness, "
                    f"in mm, as in {_EXAMPLES}."
                )
            return found
    raise InputError(f"that is not a known profile. Write it like {_EXAMPLES}.")


@lru_cache(maxsize=256)
def nominal_yield(grade: str) -> float:
    """The specified least yield stress, in MPa. For S235 to S460 it is that of thin plate."""
    plain = re.sub(r"[\s-]", "", grade[:100].upper())
    if ship := _SHIP.fullmatch(plain):
        return _SHIP_STEELS[ship[1] or ""]
    if structural := _STRUCTURAL.fullmatch(plain):
        return float(structural[1])
    raise InputError(
        "that is not a known steel. Use a ship grade (A, B, D, E, or AH32 to FH40), or S235, "
        "S275, S355, S420, S450 or S460."
    )


def describe_steel(grade: str) -> str:
    thin = ", which holds up to a thickness of 16 mm" * grade.strip().upper().startswith("S")
    return f"a steel with a nominal yield stress of {nominal_yield(grade):g} MPa{thin}"
