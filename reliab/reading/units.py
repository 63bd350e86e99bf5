"""Units as people type them, and the system of N, mm and s that everything is converted to."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from math import inf
from typing import Any, NamedTuple

from reliab.arrays import Values
from reliab.errors import InputError

_MOST_CHARACTERS = 60
_RAISED = str.maketrans("⁻¹²³⁴⁵⁶·⋅×", "-123456***")
_FACTOR = re.compile(r"\s*([*/.]|-(?=[^\W\d]))?\s*([^\W\d]+|[%°])(?:(?:\^|\*\*)?(-?\d(?:\.\d+)?))?")
_MOMENT = re.compile(r"([kMG]?N)(mm|m)")  # pint reads "Nm" as a count of yarn.
_AMBIGUOUS = {
    **dict.fromkeys(("ton", "tons", "tonf"), "tonne, tf, long_ton_force or short_ton_force"),
    "kn": "kN or knot",
    "mil": "thou or mm",
    "a": "year",
}


class Dimension(NamedTuple):
    """Powers of force, length and time."""

    force: float = 0
    length: float = 0
    time: float = 0

    def __str__(self) -> str:
        if self == (1, -2, 0):
            return "MPa"
        powers = zip(("N", "mm", "s"), self, strict=True)
        return "·".join(u if p == 1 else f"{u}^{p:g}" for u, p in powers if p) or "1"

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        return Dimension(*(round(a + power * b, 9) for a, b in zip(self, other, strict=True)))


@cache
def _registry() -> Any:
    import pint  # Slow, and most jobs have no units.

    return pint.UnitRegistry()


@lru_cache(maxsize=256)
def _word(word: str) -> tuple[float, Dimension]:
    if word in _AMBIGUOUS:
        raise InputError(f'"{word}" is ambiguous. Write {_AMBIGUOUS[word]}.')
    if moment := _MOMENT.fullmatch(word):
        return parse("*".join(moment.groups()))
    registry = _registry()
    try:
        base = registry.Quantity(
            1.0, registry.get_name({"°": "deg", "%": "percent"}.get(word, word))
        )
        base = base.to_base_units()
    except (AttributeError, TypeError, ValueError):
        raise InputError(f'"{word}" is not a known unit. Capitals matter.') from None
    powers = dict(base.dimensionality)
    mass, length, time = (powers.pop(f"[{name}]", 0) for name in ("mass", "length", "time"))
    if powers:
        raise InputError(f'"{word}" is not a unit of force, length, mass or time.')
    # One N·s²/mm is a tonne.
    return base.magnitude * 1e3 ** (length - mass), Dimension(mass, length - mass, time + 2 * mass)


def words(unit: str) -> list[str]:
    return [match[2] for match in _FACTOR.finditer(unit.translate(_RAISED))]


def parse(unit: str) -> tuple[float, Dimension]:
    """What one of this unit is in N, mm and s."""
    text = re.sub(r"^(1|-)(?=/|$)", "", unit.strip().translate(_RAISED))
    size, dimension, position, below = 1.0, Dimension(), 0, False
    while position < len(text):
        match = _FACTOR.match(text, position) if len(text) <= _MOST_CHARACTERS else None
        if not match or (below and match[1] != "/"):  # Is a/b c over b·c, or times c?
            raise InputError(f'"{unit[:60]}" is not a unit. Write it like kN*m or kg/m^3.')
        below, position = match[1] == "/", match.end()
        power = float(match[3] or 1) * (-1 if below else 1)
        factor, own = _word(match[2])
        size, dimension = size * min(max(factor, 1e-30), 1e30) ** power, dimension.times(own, power)
    return size, dimension


def convert(values: Values, given: str, wanted: str) -> Values:
    (size, dimension), (target, needed) = parse(given), parse(wanted)
    if dimension != needed:
        raise InputError(f'"{given}" cannot be converted to {wanted}: their dimensions differ.')
    return values * float(f"{size / target:.15g}")


def of_column(place: str, in_job: str | None, in_header: str | None, wanted: str) -> Values:
    """The size of a table's unit, which the job or the header must give, and both alike."""
    try:
        sizes = {convert(1.0, unit, wanted) for unit in (in_job, in_header) if unit}
    except InputError as error:
        raise InputError(f"{place}, or the header's: {error}") from None
    if not sizes:
        raise InputError(f'{place} is missing. Give it, such as "{wanted}".')
    if len(sizes) > 1:
        raise InputError(f"{place} differs from the header's {in_header}.")
    return sizes.pop()


_PLAUSIBLE: Mapping[str, tuple[tuple[str, float, float], ...]] = {
    # For each unit: a pattern of names, and the range of real structures. The first match counts.
    "MPa": (("modulus", 4e4, 4e5), ("yield", 60, 2500), ("pressure", 0, 150), ("", 0, 5000)),
    "rad": (("angle", 0, 3.15),),
    "mm": (
        ("thickness", 0.15, 1000),
        ("initial_depth", 0.003, 1000),
        ("attachment_length", 1, 1e6),
        ("radius|length|breadth|diameter", 30, 1e6),
        ("depth|width", 1, 1e5),
    ),
    "year": (("", 0, 1e4),),
}


def implausible(name: str, units: str, value: float) -> str | None:
    """A warning if the value seems to be in other units."""
    ranges = (ends for pattern, *ends in _PLAUSIBLE.get(units, ()) if re.search(pattern, name))
    low, high = next(ranges, (0, inf))
    if 0 < abs(value) < low or abs(value) > high:
        return (
            f"{name} is about {value:.3g}, which is implausible in {units}. Is it in other units?"
        )
    return None
