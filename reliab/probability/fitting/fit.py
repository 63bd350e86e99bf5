"""A family fitted to measurements, as a variable that a job can use."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import log_ndtr

from reliab.arrays import Array, Values
from reliab.probability.derived import scipy_family
from reliab.probability.distribution import Distribution
from reliab.probability.families import Family
from reliab.probability.fitting.axis import Axis, OnAxis
from reliab.probability.fitting.catalogue import IN_SCIPY, RECIPES, plain_member
from reliab.probability.fitting.quantiles import Tabulated, tabulate
from reliab.probability.fitting.sample import FitError, Law, OutsideError

FEWEST = 3
_LEAST_SCATTER = 1e-7  # Of the measurements' size. Less is rounding.
_SIZES = 1e-60, 1e60
_FARTHEST_LOG = 100.0  # The table ends there, so that a product of variables cannot overflow.
_FARTHEST = 1e30  # The same in standard deviations, for a variable with no bound.
# Anderson and Darling's statistic, which chance exceeds about once in a thousand samples. It is
# larger where the location and the scale are not both fitted to the bulk of the measurements.
_POOR, _POOR_IF_RIGID = 1.5, 5.0


@dataclass(frozen=True)
class Fitted(Distribution):
    """A predictive law seldom has moments, so it takes those of `plain`, the ordinary fit."""

    law: Distribution
    plain: Distribution

    def from_normal(self, u: Array) -> Array:
        return self.law.from_normal(u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.law.slope(u, x)

    def moments(self) -> tuple[Values, Values]:
        return self.plain.moments()

    def with_moments(self) -> Distribution:
        return self.plain


@dataclass(frozen=True, kw_only=True)
class _FittedFamily(Family):
    plain: Family = field(repr=False)

    def build(self, arguments: Mapping[str, Values]) -> Distribution:
        return Fitted(super().build(arguments), self.plain.build(arguments))


@dataclass(frozen=True)
class Fit:
    """The distribution of the next measurement. `mean` and `std` are those of the sample.

    `misfit` is Anderson and Darling's statistic, and `poor` says that it is too large for chance.
    """

    name: str
    axis: Axis
    table: Tabulated
    mean: float
    std: float
    unknowns: int
    log_likelihood: float
    misfit: float
    poor: bool

    @property
    def distribution(self) -> Distribution:
        return OnAxis(self.table, self.axis)

    @property
    def family(self) -> Family:
        """The laws that a sample of the same size and pattern gives, by its mean and std."""
        return _FittedFamily((self._moved,), plain=Family((self._plain,)))

    def _plain(self, mean: Values, std: Values) -> Distribution:
        return plain_member(self.name, self.axis, mean, std)

    def _moved(self, mean: Values, std: Values) -> Distribution:
        """The law is shifted and stretched along its axis as the ordinary fit is."""
        if np.all((mean == self.mean) & (std == self.std)):
            return self.distribution
        (low, high), (new_low, new_high) = (
            [self.axis.position(each.from_normal(np.full(1, u))).squeeze()[()] for u in (-1, 1)]
            for each in (self._plain(self.mean, self.std), self._plain(mean, std))
        )
        stretch = (new_high - new_low) / (high - low)
        location = new_low + stretch * (self.table.location - low)
        table = replace(self.table, location=location, scale=stretch * self.table.scale)
        return OnAxis(table, self.axis)


def holdable(name: str) -> list[str]:
    """The parameters that may be given as known, beside the measurements."""
    if recipe := RECIPES.get(name):
        return ["location"] * recipe.logarithmic
    if name == "beta":
        return ["lower", "upper"]
    from reliab.probability.fitting.shapes import parameter_names  # SciPy is slow to import.

    return [] if name in IN_SCIPY else parameter_names(_in_scipy(name))


def _in_scipy(name: str) -> Any:
    from reliab.probability.fitting.shapes import is_quick

    family = scipy_family(IN_SCIPY.get(name, name).removeprefix("scipy.").removeprefix("stats."))
    if not hasattr(family, "logpdf"):  # It is discrete, or is given point by point.
        raise FitError(f'cannot be fitted by "{name}". Choose a family such as "lognormal"')
    if not is_quick(family):
        raise FitError(f'cannot be fitted by "{name}", whose quantiles have no formula')
    return family


def check_sample(x: Array, unknowns: int = 2) -> None:
    if len(x) < (fewest := max(FEWEST, 2 * unknowns - 1)):
        held = f"{len(x)} measurement{'s' * (len(x) != 1)}"
        raise FitError(f"has {held}, but a fit needs at least {fewest}")
    if np.ptp(x) <= _LEAST_SCATTER * (size := np.abs(x).max()):
        raise FitError(
            f"has the constant value {x[0]:g}, which shows no scatter to fit. State the "
            "variable by its mean and cov, or as a parameter"
        )
    if not _SIZES[0] < size < _SIZES[1]:
        raise FitError(f"has values of about {size:.0e}, which need another unit")


def _check_inside(x: Array, axis: Axis, name: str) -> None:
    bounds = f"above {axis.lower:g}" + f" and below {axis.upper:g}" * bool(axis.upper < np.inf)
    for at in np.flatnonzero((x <= axis.lower) | (x >= axis.upper))[:1]:
        raise OutsideError(int(at), f"this {name} variable can only be {bounds}")


def _law(name: str, x: Array, held: Mapping[str, float]) -> tuple[Axis, Law, int]:
    if recipe := RECIPES.get(name):
        axis = Axis(held.get("location", 0.0)) if recipe.logarithmic else Axis()
        check_sample(x)
        _check_inside(x, axis, name)
        check_sample(x - axis.lower if recipe.logarithmic else x)
        return axis, recipe.law(axis.position(x)), recipe.unknowns
    from reliab.probability.fitting import shapes

    if name == "beta":
        axis = Axis(held.get("lower", 0.0), held.get("upper", 1.0))
        _check_inside(x, axis, name)
        held = {"loc": axis.lower, "scale": axis.upper - axis.lower}
    family = _in_scipy(name)
    if not (unknowns := len(shapes.parameter_names(family)) - len(held)):
        raise FitError("has nothing left to fit, since every parameter is given")
    check_sample(x, unknowns)
    axis, law = shapes.predictive(family, held, x)
    _check_inside(x, axis, name)
    return axis, law, unknowns


@np.errstate(all="ignore")
def fit(name: str, x: Array, held: Mapping[str, float] | None = None) -> Fit:
    """`x` are finite measurements, and `held` gives some of `holdable(name)`."""
    axis, law, unknowns = _law(name, x, held or {})
    y = np.sort(axis.position(x))
    farthest = _FARTHEST * y.std() if axis == Axis() else np.ptp(y) + _FARTHEST_LOG
    table = tabulate(law, float(np.median(y)), float(y.std()), farthest)
    misfit = _anderson_darling(table, y)
    pliant = unknowns > 1 and name in (*RECIPES, "beta", *IN_SCIPY) and name != "uniform"
    return Fit(
        name,
        axis,
        table,
        float(x.mean()),
        float(x.std(ddof=1)),
        unknowns,
        float(law.log_likelihood - np.log(axis.slope(x)).sum()),
        misfit,
        poor=misfit > (_POOR if pliant else _POOR_IF_RIGID),
    )


def _anderson_darling(table: Tabulated, ordered: Array) -> float:
    grid = np.linspace(-10, 10, 2001)
    u, size = np.interp(ordered, table.from_normal(grid), grid), len(ordered)
    return float(-size - np.arange(1, 2 * size, 2) @ (log_ndtr(u) + log_ndtr(-u[::-1])) / size)
