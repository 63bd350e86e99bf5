"""What every distribution offers: a monotonic map from one standard normal variable."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, Values, is_swept, take

_FARTHEST = 38.0  # Beyond it a tail's probability is below the smallest float.


@cache
def quadrature() -> tuple[Array, Array]:
    """Gauss-Hermite nodes, as a column, and weights for an expectation over a standard normal."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(96)
    return nodes[:, None], weights / weights.sum()


def from_either_tail(
    lower: Callable[..., Array], upper: Callable[..., Array], u: Array, *arguments: Values
) -> Array:
    """A quantile from `lower(*arguments, P(X < x))` or `upper(*arguments, P(X > x))`."""
    u, *each = np.broadcast_arrays(u, *arguments)
    x, above = np.empty(u.shape), u > 0
    for side, quantile in ((~above, lower), (above, upper)):
        x[side] = quantile(*(values[side] for values in each), ndtr(-np.abs(u[side])))
    return x


@dataclass(frozen=True)
class Distribution(ABC):
    """One random variable over a batch of designs. Each field is a number or an array.

    The map never passes through Φ(u), which rounds to 1 beyond u = 8.3 and would clip the tail.
    It is all that a distribution must give: the rest follows from it, and is overridden for speed.
    """

    @abstractmethod
    def from_normal(self, u: Array) -> Array:
        """The value x with F(x) = Φ(u)."""

    @property
    def discrete(self) -> bool:
        """Whether the map is a staircase, whose slope tells a method nothing."""
        return any(isinstance(part, Distribution) and part.discrete for part in vars(self).values())

    def slope(self, u: Array, x: Array) -> Values:
        """dx/du, given x = `from_normal(u)`."""
        return (self.from_normal(u + 1e-4) - self.from_normal(u - 1e-4)) / 2e-4

    def moments(self) -> tuple[Values, Values]:
        """Mean and standard deviation."""
        nodes, weights = quadrature()
        x = self.from_normal(nodes)
        mean = np.einsum("q,qd->d", weights, x)
        std = np.sqrt(np.einsum("q,qd->d", weights, (x - mean) ** 2))
        return (mean, std) if len(mean) > 1 else (mean[0], std[0])

    def with_moments(self) -> "Distribution":
        """Itself, or else what stands for a law that has no moments, as in a correlation."""
        return self

    def to_normal(self, x: Values) -> Values:
        """The inverse of `from_normal`, by bisection. It is ±38 outside the variable's range."""
        u, step = np.zeros(1), _FARTHEST
        for _ in range(60):
            step /= 2
            # Far out a quantile may overflow or be undefined. It is then taken to be infinite.
            found = self.from_normal(u)
            found = np.where(np.isnan(found) & (np.abs(u) > 8), np.copysign(np.inf, u), found)
            u = u + step * np.where(np.isinf(x), np.sign(x), np.sign(x - found))
        return u if len(u) > 1 else u[0]

    def take(self, index: Any) -> Self:
        """The same variable for some of the designs. It is itself if they all share it."""
        own = vars(self)
        taken = {n: _take(v, index) for n, v in own.items() if not isinstance(v, float)}
        return self if all(taken[name] is own[name] for name in taken) else replace(self, **taken)


def _take(value: Any, index: Any) -> Any:
    if isinstance(value, Distribution):
        return value.take(index)
    if isinstance(value, tuple) and any(map(is_swept, value)):
        return tuple(_take(item, index) for item in value)
    return take(value, index)
