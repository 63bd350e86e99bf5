"""Which families the measurements allow, and whether those agree about a tail."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.special import ndtr, ndtri

from reliab.arrays import Array
from reliab.probability.fitting.fit import Fit, check_sample, fit
from reliab.probability.fitting.sample import FitError

USUAL = ("normal", "lognormal", "gumbel", "gumbel_min", "weibull", "frechet", "gamma")
SIDES = {"lower": -1, "upper": 1}
ODDS = 20
"""A family that is less likely than the best by more than this is ruled out."""

WIDE = 5
"""Families differ widely if their probabilities of one value differ by this factor."""


class Doubt(NamedTuple):
    """`cautious` gives `value` so much `probability`, where `bold` gives it the one asked for."""

    bold: Fit
    cautious: Fit
    value: float
    probability: float


@dataclass(frozen=True)
class Comparison:
    """`fits` have the likeliest first. `refused` says why each other family could not be fitted."""

    values: Array
    fits: list[Fit]
    refused: Mapping[str, FitError]
    probability: float

    @classmethod
    def of(cls, values: Array, names: Iterable[str], probability: float) -> Self:
        check_sample(values)
        fits, refused = [], {}
        for name in names:
            try:
                fits.append(fit(name, values))
            except FitError as error:
                refused[name] = error
        if not fits:
            raise next(iter(refused.values()))
        return cls(values, sorted(fits, key=_merit, reverse=True), refused, probability)

    def support(self, fitted: Fit) -> float:
        """Its likelihood as a share of the best one's, less Akaike's charge for its parameters."""
        return float(np.exp(_merit(fitted) - _merit(self.fits[0])))

    @property
    def allowed(self) -> list[Fit]:
        return [each for each in self.fits if self.support(each) * ODDS >= 1]

    def fractile(self, fitted: Fit, side: str) -> float:
        """The value that the next measurement passes on this side, with the `probability`."""
        u = np.array([-SIDES[side] * ndtri(self.probability)])
        return float(fitted.distribution.from_normal(u)[0])

    def doubt(self, side: str) -> Doubt | None:
        """None unless the families that the measurements allow differ widely in this tail."""
        ordered = sorted(self.allowed, key=lambda each: SIDES[side] * self.fractile(each, side))
        bold, cautious = ordered[0], ordered[-1]
        value = self.fractile(bold, side)
        probability = float(ndtr(-SIDES[side] * cautious.distribution.to_normal(value)))
        wide = probability >= WIDE * self.probability
        return Doubt(bold, cautious, value, probability) if wide else None


def _merit(fitted: Fit) -> float:
    return fitted.log_likelihood - fitted.unknowns
