"""How each family is fitted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from reliab.arrays import Array, Values
from reliab.probability.derived import Mirrored
from reliab.probability.distribution import Distribution
from reliab.probability.fitting import laws
from reliab.probability.fitting.axis import Axis, OnAxis
from reliab.probability.fitting.sample import Law
from reliab.probability.marginals import (
    Beta,
    Frechet,
    Gamma,
    Gumbel,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)


@dataclass(frozen=True)
class Recipe:
    """`law` takes the measurements' positions on the family's axis.

    `plain` makes the family's member that has a mean and a standard deviation. A `logarithmic`
    family starts at a known location, which `plain` takes as well.
    """

    law: Callable[[Array], Law]
    plain: Callable[..., Distribution]
    logarithmic: bool = False
    unknowns: int = 2


def _lognormal(mean: Values, std: Values, location: float) -> Distribution:
    above = Lognormal.from_moments(mean - location, std)
    return OnAxis(Normal(above.log_mean, above.log_std), Axis(location)) if location else above


def _gumbel_min(mean: Values, std: Values) -> Distribution:
    return Mirrored(Gumbel.from_moments(-mean, std))


RECIPES: Mapping[str, Recipe] = {
    "normal": Recipe(laws.student, Normal),
    "lognormal": Recipe(laws.student, _lognormal, logarithmic=True),
    "gumbel": Recipe(laws.largest_extreme, Gumbel.from_moments),
    "gumbel_min": Recipe(laws.smallest_extreme, _gumbel_min),
    "weibull": Recipe(laws.smallest_extreme, Weibull.from_moments, logarithmic=True),
    "frechet": Recipe(laws.largest_extreme, Frechet.from_moments, logarithmic=True),
    "gamma": Recipe(laws.log_gamma, Gamma.from_moments, logarithmic=True),
    "exponential": Recipe(partial(laws.smallest_extreme, rate=1), Weibull.from_moments, True, 1),
    "rayleigh": Recipe(partial(laws.smallest_extreme, rate=2), Weibull.from_moments, True, 1),
    "uniform": Recipe(laws.uniform, Uniform.from_moments),
}

IN_SCIPY: Mapping[str, str] = {"gev": "genextreme"}
"""Families that have no recipe, and are fitted as SciPy's, which has another name for them."""


def plain_member(name: str, axis: Axis, mean: Values, std: Values) -> Distribution:
    """The family's member with these moments, or else a common law with the same bounds."""
    if recipe := RECIPES.get(name):
        return recipe.plain(mean, std, *[axis.lower] * recipe.logarithmic)
    if np.isfinite(axis.upper):
        widest = 0.99 * np.sqrt((mean - axis.lower) * (axis.upper - mean))
        return Beta.from_moments(mean, np.minimum(std, widest), axis.lower, axis.upper)
    return _lognormal(mean, std, axis.lower) if np.isfinite(axis.lower) else Normal(mean, std)
