"""Which of its components must fail for a system to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations
from math import comb
from typing import Any, Self, TypeAlias

import numpy as np

from reliab.arrays import Array, Values

MAX_CUT_SETS = 100

Diagram: TypeAlias = tuple[Array, ...]
"""For each component in turn, the matrix of 0 and 1 that takes the system to its next states.

Its columns are the present states with the component holding, and then with it failing. There is
one state at first. At last there are two: the system holds, and it has failed.
"""

_MOST_STATES = 64
_MOST_OVERLAPPING = 10


@dataclass(frozen=True)
class System:
    """It fails when all the components of any cut set do. `margins` name them in the graph.

    With `failed`, any that many components are a cut set, and none is listed if they are too many.
    A system `of_modes` is a series whose components may be absent from some designs.
    """

    margins: tuple[str, ...]
    cut_sets: tuple[tuple[int, ...], ...]
    failed: int | None = None
    of_modes: bool = False

    @classmethod
    def k_of_n(cls, margins: tuple[str, ...], failed: int) -> Self:
        few = comb(len(margins), failed) <= MAX_CUT_SETS
        return cls(margins, tuple(combinations(range(len(margins)), failed)) if few else (), failed)

    @property
    def needs_common_cause(self) -> bool:
        """Whether it is k out of n, with too many overlapping cut sets for equivalent margins."""
        count, k = len(self.margins), self.failed or 1
        return k > 1 and comb(count, k) > _MOST_OVERLAPPING


@lru_cache(maxsize=8)
def decision_diagram(system: System) -> Diagram | None:
    """None if the cut sets are too tangled for a narrow one, which k out of n never is."""
    count = len(system.margins)
    states: list[Any] = [system.failed or frozenset(map(frozenset, system.cut_sets))]
    after: Callable[..., Any] = partial(_still_needed, count) if system.failed else _still_open
    diagram = []
    for component in range(count):
        places: dict[Any, int] = {"holds": 0, "failed": 1}
        rows = [
            places.setdefault(s if isinstance(s, str) else after(s, component, fails), len(places))
            for fails in (False, True)
            for s in states
        ]
        if len(states := list(places)) > _MOST_STATES:
            return None
        diagram.append(np.eye(len(states))[:, rows])
    return tuple(diagram)


def _still_needed(count: int, needed: int, component: int, fails: bool) -> int | str:
    """How many of the later components must fail."""
    needed -= fails
    return "failed" if not needed else "holds" if needed >= count - component else needed


def _still_open(
    cuts: frozenset[frozenset[int]], component: int, fails: bool
) -> frozenset[frozenset[int]] | str:
    """The cut sets of the later components."""
    shorter = [cut - {component} for cut in cuts if fails and component in cut]
    others = [cut for cut in cuts if component not in cut and not any(s <= cut for s in shorter)]
    return (frozenset(shorter + others) or "holds") if all(shorter) else "failed"


def kth_smallest(k: int, *values: Values) -> Values:
    """Element by element, and NaN if any value is. The operations never depend on the values."""
    keep: np.ufunc = np.minimum
    pass_on: np.ufunc = np.maximum
    if 2 * k > len(values) + 1:  # It is shorter to count from the greatest.
        k, keep, pass_on = len(values) - k + 1, np.maximum, np.minimum
    ranked: list[Values] = []
    for value in values:
        for place, held in enumerate(ranked):
            ranked[place] = keep(held, value)
            if place < k - 1:
                value = pass_on(held, value)
        if len(ranked) < k:
            ranked.append(value)
    return ranked[-1]
