"""Numbers that follow from text, such as a profile's area. They are found as the job is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array, Values
from reliab.reading.profiles import describe_steel, nominal_yield, read_profile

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
