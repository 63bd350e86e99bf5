"""A dimension whose values are the rows of a table. In the graph it is the number of the row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliab.arrays import Array
from reliab.reading.units import Dimension


@dataclass(frozen=True, eq=False)
class TextColumn:
    """Row k holds `texts[codes[k]]`."""

    header: str
    texts: Array
    codes: Array

    @classmethod
    def of(cls, header: str, cells: Sequence[str]) -> "TextColumn":
        numbers: dict[str, int] = {}
        codes = np.array([numbers.setdefault(cell, len(numbers)) for cell in cells], np.int32)
        return cls(header, np.array(list(numbers), object), codes)

    @property
    def values(self) -> Array:
        return self.texts[self.codes]


@dataclass(frozen=True, eq=False)
class NumberColumn:
    """In N, mm and s if it has a `dimension`."""

    header: str
    values: Array
    dimension: Dimension | None = None
    per_cent: bool = False


@dataclass(frozen=True, eq=False)
class Rows:
    """`source` opens a message about the table, and `numbers` are its own numbers for the rows.

    `label_name` is the name of the column of labels, if there is one. A column with a fault is kept
    as text, and `faults` says why a job cannot calculate with it.
    """

    source: str
    numbers: Array
    labels: TextColumn
    label_name: str | None
    columns: Mapping[str, TextColumn | NumberColumn]
    faults: Mapping[str, str]

    def __len__(self) -> int:
        return len(self.numbers)

    def place(self, column: TextColumn, code: int) -> str:
        """Where one of a column's texts first stands."""
        row = self.numbers[np.argmax(column.codes == code)]
        return f"{self.source}row {row}, column {column.header}"
