"""Inputs of a model that a job can give by name, from a published table."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple


class Name(NamedTuple):
    """An input that holds text. `noun` is what errors call one of its `options`."""

    noun: str
    options: Sequence[str]


class Scatter(NamedTuple):
    """A normal variable called `name`, which is added to the table's value of the input `of`."""

    name: str
    of: str
    mean: float
    std: float
    meaning: str


@dataclass(frozen=True)
class Lookup:
    """`entry` takes a text for each of the `names`, and returns the values of some inputs.

    `formulations` has the one that is used in place of each that would leave some of them out.
    """

    names: Mapping[str, Name]
    entry: Callable[..., Mapping[str, float]]
    scatter: Scatter
    formulations: Mapping[str, str] = field(default_factory=dict)
    remark: str = ""

    @property
    def gives(self) -> list[str]:
        return list(self.entry(*(name.options[0] for name in self.names.values())))
