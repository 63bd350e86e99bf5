"""Numbers that follow from text, such as a profile's area. They are found as the job is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError, suggest
from reliab.reading.profiles import describe_steel, nominal_yield, read_profile
from reliab.strength.ageing.detection import CURVES

PROFILE_SIZES = ("web_depth", "web_thickness", "flange_width", "flange_thickness")


class TextFunction(NamedTuple):
    """`explain` says in words how a text was read."""

    value: Callable[[str], float]
    explain: Callable[[str], object] | None = None


def _of_profile(key: str) -> TextFunction:
    return TextFunction(lambda name: getattr(read_profile(name), key), read_profile)


TEXT_FUNCTIONS: Mapping[str, TextFunction] = {
    **{f"profile_{key}": _of_profile(key) for key in ("area", *PROFILE_SIZES)},
    "nominal_yield": TextFunction(nominal_yield, describe_steel),
}


@dataclass(frozen=True, eq=False)
class ByText:
    """The number for each text."""

    numbers: Mapping[str, float]

    def __call__(self, text: Values) -> Values:
        if isinstance(text, str):
            return np.float64(self.numbers[text])
        return np.array([self.numbers[each] for each in text], float)


@dataclass(frozen=True, eq=False)
class ByRow:
    """The value in each design's row. With `codes`, the rows share a few `values`."""

    values: Array
    codes: Array | None = None

    def __call__(self, row: Values) -> Values:
        index = np.asarray(row).astype(int)
        return self.values[index if self.codes is None else self.codes[index]]


def _of_curve(position: int, method: str) -> float:
    if method not in CURVES:
        raise InputError(f"that is not a method of inspection. {suggest(method, CURVES)}")
    return CURVES[method][position]


PRESETS: Mapping[str, tuple[TextFunction, ...]] = {
    "detection": tuple(TextFunction(partial(_of_curve, k)) for k in range(2)),
}
"""The functions for which one text can stand for every argument after the first."""
