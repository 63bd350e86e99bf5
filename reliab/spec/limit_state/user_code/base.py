"""What the two kinds of users' code have in common."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from reliab.arrays import Array, Values


class Workers(NamedTuple):
    """`map` may use other workers. `check` raises once the work in hand is no longer wanted."""

    map: Callable[[Callable[[Any], Any], Sequence[Any]], list[Any]]
    check: Callable[[], None]


class UserCode(Protocol):
    """`digest` changes when the code does. `seconds` is a guess at the cost of one point."""

    @property
    def digest(self) -> str: ...

    @property
    def seconds(self) -> float: ...

    def __call__(
        self, inputs: Mapping[str, Values], count: int, workers: Workers
    ) -> tuple[Array, dict[int, str]]:
        """g at `count` points, and a log for each point at which the call failed."""


def one_point(inputs: Mapping[str, Values], index: int) -> dict[str, float | str]:
    return {k: v if isinstance(v, str) else float(v[index]) for k, v in inputs.items()}
