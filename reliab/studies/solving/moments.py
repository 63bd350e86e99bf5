"""A variable restated by its mean and standard deviation, so that each can be moved alone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from inspect import signature

import numpy as np

from reliab.arrays import Array, Values
from reliab.probability.distribution import Distribution
from reliab.probability.families import MODIFIERS
from reliab.spec.variables.variable import Variable
from reliab.studies.solving.designs import Designs

MEAN, STD = "<mean>", "<std>"
"""The names of the two among the designs' values."""


@dataclass(frozen=True)
class _Stretched(Distribution):
    base: Distribution
    shift: Values
    factor: Values

    def from_normal(self, u: Array) -> Array:
        return self.shift + self.factor * self.base.from_normal(u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.factor * self.base.slope(u, self.base.from_normal(u))


@dataclass(frozen=True)
class _StretchedVariable(Variable):
    """One whose family takes no mean and std. It keeps its shape, and is shifted and stretched."""

    def build(self, values: Mapping[str, Values]) -> Distribution:
        mean, std = (base := super().build(values)).moments()
        factor = np.where(values[STD] >= 0, values[STD] / std, np.nan)[()]
        return _Stretched(base, values[MEAN] - factor * mean, factor)


def _kept_keys(variable: Variable) -> list[str] | None:
    """The keys that stay beside a mean and a std, or None if its family cannot take those."""
    for form in variable.family.forms:
        if "std" in (keys := signature(form).parameters) and "mean" in keys:
            kept = [key for key in variable.arguments if key in keys and key not in ("mean", "std")]
            if variable.family.form_for(["mean", "std", *kept]):
                return kept + [key for key in MODIFIERS if key in variable.arguments]
    return None


@np.errstate(all="ignore")
def moments_of(designs: Designs, name: str) -> tuple[Values, Values]:
    """Those that a job would give: before any truncation or `largest_of`, if the family takes them."""
    variable = designs.job.variables[name]
    if _kept_keys(variable) is not None:
        bare = {key: value for key, value in variable.arguments.items() if key not in MODIFIERS}
        variable = replace(variable, arguments=bare)
    return variable.build(designs.fixed).moments()


def by_moments(designs: Designs, name: str) -> Designs:
    """The same designs, in which this variable follows the values `MEAN` and `STD`."""
    job, variable = designs.job, designs.job.variables[name]
    if (kept := _kept_keys(variable)) is None:
        variable = _StretchedVariable(**vars(variable))
    else:
        arguments = {key: variable.arguments[key] for key in kept}
        variable = replace(variable, arguments={"mean": MEAN, "std": STD, **arguments})
    point = dict(zip((MEAN, STD), moments_of(designs, name), strict=True))
    job = replace(job, variables={**job.variables, name: variable})
    return replace(designs, job=job, point={**designs.point, **point})
