"""Columns that give the same quantity, and must agree to the digits that they show."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading.tables.columns import Column

_THREE_FIGURES = 0.005


class Version(NamedTuple):
    """A quantity as one column gives it. `slack` is what its rounding may have changed."""

    column: Column
    values: Array
    slack: Array

    @classmethod
    def of(
        cls, column: Column, given: Array, convert: Callable[[Array], Array] | float
    ) -> "Version":
        """`convert` is a function or a factor that gives the common unit."""
        function = convert if callable(convert) else lambda values: values * convert
        with np.errstate(all="ignore"):
            values = function(given)
            return cls(column, values, abs(function(given + rounding(given)) - values))

    def matches(self, other: "Version") -> Array:
        # Numbers that differ by a whole last digit were not rounded from the same one.
        allowed = np.maximum(0.99 * (self.slack + other.slack), _THREE_FIGURES * abs(self.values))
        with np.errstate(invalid="ignore"):  # An empty cell contradicts nothing.
            return ~(abs(self.values - other.values) > allowed)


def rounding(values: Array) -> float:
    """Half a unit of the last decimal that the numbers use."""
    values = values[abs(values) < 1e15]
    digits = next((n for n in range(12) if (np.round(values, n) == values).all()), 12)
    return 0.5 * 10.0**-digits


def agreed(versions: Sequence[Version]) -> Array:
    """The values of the first, which the others must bear out. They fill its gaps too."""
    first, values = versions[0], versions[0].values
    for other in versions[1:]:
        for at in np.flatnonzero(~first.matches(other))[:1]:
            raise InputError(
                f"{first.column.place(at)}, but {other.column.place(at)}. These columns give the "
                "same thing, and do not agree. Keep one, or rename the other."
            )
        values = np.where(np.isnan(values), other.values, values)
    return values
