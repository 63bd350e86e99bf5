"""Which of its components must fail for a system to."""

from dataclasses import dataclass


@dataclass(frozen=True)
class System:
    """It fails when all the components of any cut set do. `margins` name them in the graph."""

    margins: tuple[str, ...]
    cut_sets: tuple[tuple[int, ...], ...]
