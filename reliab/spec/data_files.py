"""What the readers of operators and scatter diagrams share."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from reliab.arrays import Array
from reliab.errors import InputError
from reliab.reading import units
from reliab.reading.keys import show
from reliab.reading.numerals import readings
from reliab.reading.quantities import read_quantity
from reliab.reading.spreadsheet import MAX_BYTES, Sheet
from reliab.reading.text import read_bytes
from reliab.spec.origin import Origin


@dataclass(frozen=True)
class Files:
    """Opens the files that a job names, and keeps a digest of each."""

    origin: Origin
    notes: list[str]
    digests: list[str] = field(default_factory=list)

    @contextmanager
    def open(
        self, place: str, name: str, limit: int = MAX_BYTES
    ) -> Iterator[tuple[bytes, list[str]]]:
        """The content, and a list for notes. Those and any error get the file's name."""
        source, label = self.origin.read(place, name), f"{place} {show(name)}: "
        notes: list[str] = []
        try:
            data = source if isinstance(source, bytes) else read_bytes(source, limit)
            if len(data) > limit:
                raise InputError(f"is larger than the limit of {limit:,} bytes.")
            self.digests.append(hashlib.sha256(data).hexdigest())
            yield data, notes
        except InputError as error:
            raise InputError(f"{label}{error}") from None
        self.notes.extend(label + note for note in notes)


def measure(place: str, source: float | str, unit: str) -> float:
    """A number with a unit, in `unit`. Only zero can do without one."""
    size, dimension = units.parse(unit)
    found = (0.0, dimension) if source == 0 else read_quantity(place, source)
    if found is None or found[1] != dimension:
        raise InputError(f'{place} is {show(source)}, but it needs a unit, such as "5 {unit}".')
    return found[0] / size


def find_column(sheet: Sheet, names: tuple[str, ...]) -> str | None:
    found = [name for name in names if name in sheet]
    if len(found) > 1:
        raise InputError(
            f"the header in row {sheet.header_row} has {' and '.join(found)}. Keep one."
        )
    return found[0] if found else None


def need_column(sheet: Sheet, names: tuple[str, ...]) -> str:
    if (found := find_column(sheet, names)) is None:
        raise InputError(
            f"the header in row {sheet.header_row} has no column {' or '.join(names)}."
        )
    return found


def numbered_columns(sheet: Sheet) -> dict[str, float]:
    """The columns that a number heads, with or without its unit after it."""
    found = {}
    for column in sheet.columns:
        text = re.sub(r"\s*[(\[]?(°|deg|rad|s)[)\]]?$", "", column.header)
        if values := readings(text):
            found[column.name] = min(values.values(), key=abs)  # 1,571 is no thousand here.
    return found


def require_cells(sheet: Sheet, name: str, holds: Array, reason: str) -> None:
    for at in np.flatnonzero(~holds)[:1]:
        raise InputError(f"{sheet.place(name, at)}, but {reason}.")


def require_entries(place: str, values: Array, holds: Array, reason: str) -> None:
    for at in np.argwhere(~holds)[:1]:
        index = "".join(f"[{i + 1}]" for i in at)
        raise InputError(f"{place}{index} is {values[tuple(at)]:g}, but {reason}.")


def matrix(place: str, rows: list[list[float]], shape: tuple[int, int], layout: str) -> Array:
    """Inline rows of numbers, none of them negative."""
    if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
        raise InputError(f"{place} must be {shape[0]} by {shape[1]}: {layout}.")
    values = np.array(rows, float)
    require_entries(place, values, values >= 0, "it cannot be negative")
    return values
