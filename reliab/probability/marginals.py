"""The distributions of structural reliability, each as a map from standard normal space."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import (
    betainccinv,
    betaincinv,
    gammainccinv,
    gammaincinv,
    gammaln,
    ndtr,
    zeta,
)

from reliab.arrays import Array, Values
from reliab.probability.distribution import Distribution, from_either_tail
from reliab.tiles.traced import log_hazard

_LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


def _log_hazard_slope(u: Array, value: Array) -> Array:
    """The derivative of `log_hazard`, given its value."""
    return np.exp(np.exp(value) - value - 0.5 * u * u - _LOG_ROOT_2PI)


@dataclass(frozen=True)
class Normal(Distribution):
    mean: Values
    std: Values

    def from_normal(self, u: Array) -> Array:
        return self.mean + self.std * u

    def slope(self, u: Array, x: Array) -> Values:
        return self.std

    def moments(self) -> tuple[Values, Values]:
        return self.mean, self.std


@dataclass(frozen=True)
class Lognormal(Distribution):
    """A variable whose logarithm is normal, with mean `log_mean` and deviation `log_std`."""

    log_mean: Values
    log_std: Values

    @classmethod
    def from_moments(cls, mean: Values, std: Values) -> Self:
        variance = np.log1p((std / mean) ** 2)
        return cls(np.log(mean) - variance / 2, np.sqrt(variance))

    def from_normal(self, u: Array) -> Array:
        return np.exp(self.log_mean + self.log_std * u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.log_std * x

    def moments(self) -> tuple[Values, Values]:
        mean = np.exp(self.log_mean + self.log_std**2 / 2)
        return mean, mean * np.sqrt(np.expm1(self.log_std**2))


@dataclass(frozen=True)
class Gumbel(Distribution):
    """Largest values: F(x) = exp(−exp(−(x − location)/scale))."""

    location: Values
    scale: Values

    @classmethod
    def from_moments(cls, mean: Values, std: Values) -> Self:
        scale = std * np.sqrt(6) / np.pi
        return cls(mean - np.euler_gamma * scale, scale)

    def from_normal(self, u: Array) -> Array:
        return self.location - self.scale * log_hazard(-u)

    def slope(self, u: Array, x: Array) -> Values:
        divisor = np.where(self.scale > 0, self.scale, np.inf)
        return self.scale * _log_hazard_slope(-u, (self.location - x) / divisor)

    def moments(self) -> tuple[Values, Values]:
        return self.location + np.euler_gamma * self.scale, self.scale * np.pi / np.sqrt(6)


@dataclass(frozen=True)
class Gev(Distribution):
    """Generalised extreme values: F(x) = exp(−(1 + shape·(x − location)/scale)^(−1/shape)).

    A positive shape gives a heavy tail, a negative one an upper bound, and zero is Gumbel's.
    """

    location: Values
    scale: Values
    shape: Values

    @classmethod
    def from_moments(cls, mean: Values, std: Values, shape: Values) -> Self:
        above, spread = cls(0.0, 1.0, shape).moments()
        scale = np.where(spread < np.inf, std / spread, np.nan)[()]
        return cls(mean - scale * above, scale, shape)

    def from_normal(self, u: Array) -> Array:
        shape = np.where(self.shape == 0, 1e-30, self.shape)
        return self.location + self.scale * np.expm1(-shape * log_hazard(-u)) / shape

    def slope(self, u: Array, x: Array) -> Values:
        value = log_hazard(-u)
        return self.scale * np.exp(-self.shape * value) * _log_hazard_slope(-u, value)

    @np.errstate(all="ignore")
    def moments(self) -> tuple[Values, Values]:
        shape, euler = np.float64(self.shape), np.euler_gamma
        above = np.expm1(gammaln(1 - shape)) / shape
        spread = np.exp(gammaln(1 - shape)) * _cov_of_power(-shape) / np.abs(shape)
        # Near Gumbel's those forms cancel, and two terms of their series are better.
        near = np.abs(shape) < 1e-4
        above = np.where(near, euler + shape * (euler**2 + zeta(2)) / 2, above)
        spread = np.where(near, np.sqrt(zeta(2) + 2 * shape * (zeta(3) + euler * zeta(2))), spread)
        above, spread = np.where(shape >= 1, np.inf, above), np.where(shape >= 0.5, np.inf, spread)
        return self.location + self.scale * above, self.scale * spread


@dataclass(frozen=True)
class Uniform(Distribution):
    lower: Values
    upper: Values

    @classmethod
    def from_moments(cls, mean: Values, std: Values) -> Self:
        return cls(mean - np.sqrt(3) * std, mean + np.sqrt(3) * std)

    def from_normal(self, u: Array) -> Array:
        inset = (self.upper - self.lower) * ndtr(-np.abs(u))
        return np.where(u > 0, self.upper - inset, self.lower + inset)

    def slope(self, u: Array, x: Array) -> Values:
        return (self.upper - self.lower) * np.exp(-0.5 * u * u - _LOG_ROOT_2PI)

    def moments(self) -> tuple[Values, Values]:
        return (self.lower + self.upper) / 2, (self.upper - self.lower) / np.sqrt(12)


@dataclass(frozen=True)
class Weibull(Distribution):
    """Smallest values: F(x) = 1 − exp(−((x − location)/scale)^shape).

    A shape of 1 is the exponential distribution, and 2 is Rayleigh's.
    """

    shape: Values
    scale: Values
    location: Values = 0.0

    @classmethod
    def from_moments(cls, mean: Values, std: Values, location: Values = 0.0) -> Self:
        power = _power_for_cov(std / (mean - location), limit=64.0)
        with np.errstate(divide="ignore"):
            return cls(1 / power, (mean - location) * np.exp(-gammaln(1 + power)), location)

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * np.exp(log_hazard(u) / self.shape)

    def slope(self, u: Array, x: Array) -> Values:
        return (x - self.location) / self.shape * _log_hazard_slope(u, log_hazard(u))

    def moments(self) -> tuple[Values, Values]:
        above = self.scale * np.exp(gammaln(1 + 1 / self.shape))
        return self.location + above, np.abs(above) * _cov_of_power(1 / self.shape)


@dataclass(frozen=True)
class Frechet(Distribution):
    """Largest values: F(x) = exp(−((x − location)/scale)^−shape)."""

    shape: Values
    scale: Values
    location: Values = 0.0

    @classmethod
    def from_moments(cls, mean: Values, std: Values, location: Values = 0.0) -> Self:
        power = np.abs(_power_for_cov(std / (mean - location), limit=-0.5))
        return cls(1 / power, (mean - location) * np.exp(-gammaln(1 - power)), location)

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * np.exp(-log_hazard(-u) / self.shape)

    def moments(self) -> tuple[Values, Values]:
        above = np.where(self.shape > 1, self.scale * np.exp(gammaln(1 - 1 / self.shape)), np.inf)
        cov = np.where(self.shape > 2, _cov_of_power(-1 / self.shape), np.inf)
        return self.location + above, above * cov


@dataclass(frozen=True)
class Gamma(Distribution):
    """An infinite `shape` is a constant."""

    shape: Values
    mean_above: Values
    location: Values = 0.0

    @classmethod
    def from_moments(cls, mean: Values, std: Values, location: Values = 0.0) -> Self:
        return cls(np.divide(mean - location, std) ** 2, mean - location, location)

    def from_normal(self, u: Array) -> Array:
        unit = from_either_tail(gammaincinv, gammainccinv, u, self.shape)
        with np.errstate(invalid="ignore"):
            ratio = np.where(np.isinf(self.shape), 1.0, unit / self.shape)
        return self.location + self.mean_above * ratio

    def moments(self) -> tuple[Values, Values]:
        return self.location + self.mean_above, self.mean_above / np.sqrt(self.shape)


@dataclass(frozen=True)
class Beta(Distribution):
    """A density ∝ (x − lower)^(a − 1)·(upper − x)^(b − 1)."""

    a: Values
    b: Values
    lower: Values = 0.0
    upper: Values = 1.0

    @classmethod
    def from_moments(
        cls, mean: Values, std: Values, lower: Values = 0.0, upper: Values = 1.0
    ) -> Self:
        share = (mean - lower) / (upper - lower)
        total = np.divide((mean - lower) * (upper - mean), std**2) - 1
        if np.any(std == 0):  # A constant.
            pairs = (1.0, total), (mean, lower), (mean, upper)
            total, lower, upper = (np.where(std == 0, *pair) for pair in pairs)
        return cls(share * total, (1 - share) * total, lower, upper)

    def from_normal(self, u: Array) -> Array:
        share = from_either_tail(betaincinv, betainccinv, u, self.a, self.b)
        return self.lower + (self.upper - self.lower) * share

    def moments(self) -> tuple[Values, Values]:
        share, width = self.a / (self.a + self.b), self.upper - self.lower
        std = width * np.sqrt(share * (1 - share) / (self.a + self.b + 1))
        return self.lower + width * share, std


def _cov_of_power(power: Values) -> Values:
    """Coefficient of variation of a unit exponential variable raised to `power`."""
    return np.sqrt(np.abs(np.expm1(gammaln(1 + 2 * power) - 2 * gammaln(1 + power))))


def _power_for_cov(cov: Values, limit: float) -> Values:
    """Invert `_cov_of_power` by bisection between 0 and `limit`, once for each distinct value."""
    distinct, inverse = np.unique(cov, return_inverse=True)
    power, step = np.zeros_like(distinct), limit
    for _ in range(64):
        step /= 2
        power += np.where(_cov_of_power(power + step) < distinct, step, 0.0)
    return np.where(np.isnan(distinct), np.nan, power)[inverse].reshape(np.shape(cov))[()]
