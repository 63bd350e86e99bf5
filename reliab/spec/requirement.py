"""A condition that a design must meet to be possible at all."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reliab.arrays import Values


class Requirement(NamedTuple):
    """A condition on some named values. The first of them takes the blame."""

    names: Sequence[str]
    holds: Callable[..., Values]
    reason: str
