"""The scale on which a variable is unbounded: itself, its logarithm, or its log-odds."""

from dataclasses import dataclass
from math import inf

import numpy as np

from reliab.arrays import Array, Values
from reliab.probability.distribution import Distribution


@dataclass(frozen=True)
class Axis:
    """Maps the values between `lower` and `upper` to all numbers. `upper` needs a `lower`."""

    lower: float = -inf
    upper: float = inf

    def position(self, x: Values) -> Values:
        if self.lower == -inf:
            return x
        return np.log(x - self.lower) - (np.log(self.upper - x) if self.upper < inf else 0.0)

    def value(self, y: Values) -> Values:
        if self.lower == -inf:
            return y
        if self.upper == inf:
            return self.lower + np.exp(y)
        return self.lower + (self.upper - self.lower) / (1 + np.exp(-y))

    def slope(self, x: Values) -> Values:
        """The derivative of `value`, at the position whose value is x."""
        if self.lower == -inf:
            return 1.0
        if self.upper == inf:
            return x - self.lower
        return (x - self.lower) * (self.upper - x) / (self.upper - self.lower)


@dataclass(frozen=True)
class OnAxis(Distribution):
    """A variable whose position on the axis has the distribution `base`."""

    base: Distribution
    axis: Axis

    def from_normal(self, u: Array) -> Array:
        return self.axis.value(self.base.from_normal(u))

    def slope(self, u: Array, x: Array) -> Values:
        return self.axis.slope(x) * self.base.slope(u, self.base.from_normal(u))
