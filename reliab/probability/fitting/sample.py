"""What the ways of fitting share: the sample that they take, and the law that they give."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array

_MOST_GROUPS = 400

Tails = Callable[[Array], tuple[Array, Array]]
"""The probabilities below and above some positions. Each keeps its digits where it is small."""


class FitError(ValueError):
    """The family cannot be fitted. The message says why, and follows the name of the data."""

    def about(self, data: str, place: Callable[[int], str]) -> str:
        """The sentence, given the name of the data and words for one measurement."""
        return f"{data} {self}."


class OutsideError(FitError):
    """The measurement at `position` is one that the family cannot take."""

    def __init__(self, position: int, reason: str) -> None:
        super().__init__(reason)
        self.position = position

    def about(self, data: str, place: Callable[[int], str]) -> str:
        return f"{place(self.position)}, but {self}."


class Law(NamedTuple):
    """The next measurement's distribution, and the greatest log-likelihood of those made.

    `gap` is how far apart, in standard normal values, it is worth evaluating.
    """

    tails: Tails
    log_likelihood: float
    gap: float = 0.08


def condensed(values: Array) -> tuple[Array, Array]:
    """Values and how often each counts. A large sample's near neighbours become their mean.

    The groups are about 0.02 standard deviations wide, and the extreme values stay single.
    """
    if (size := len(values)) <= _MOST_GROUPS:
        return values, np.ones(size)
    scores = ndtri((np.arange(size) + 0.5) / size)
    groups = np.round(scores / np.ptp(scores) * _MOST_GROUPS)
    _, starts, counts = np.unique(groups, return_index=True, return_counts=True)
    return np.add.reduceat(np.sort(values), starts) / counts, counts.astype(float)
