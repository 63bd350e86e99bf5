"""A variable restated by its mean and standard deviation, so that each can be moved alone."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from inspect import signature

import numpy as np

from reliab.arrays import Values
from reliab.probability.conditional import Conditional, means
from reliab.probability.derived import Scaled
from reliab.probability.distribution import Distribution
from reliab.probability.families import MODIFIERS
from reliab.spec.variables.variable import Variable
from reliab.studies.solving.designs import Designs

MEAN, STD = "<mean>", "<std>"
"""The names of the two among the designs' values."""

_STATED_MEAN, _STATED_STD = "<stated mean>", "<stated std>"


def _stretched(base: Distribution, shift: Values, factor: Values) -> Distribution:
    return Scaled(base, factor, shift + (1 - factor) * base.moments()[0])


@dataclass(frozen=True)
class _StretchedLaw:
    """A conditional variable's law, which takes a shift and a factor after its own inputs."""

    law: Callable[..., Distribution]

    def __call__(self, *inputs: Values) -> Distribution:
        return _stretched(self.law(*inputs[:-2]), *inputs[-2:])


@dataclass(frozen=True)
class _StretchedVariable(Variable):
    """One that cannot be given by a mean and a std. It keeps its shape, and is stretched."""

    def build(self, values: Mapping[str, Values]) -> Distribution:
        base, shift = super().build(values), values[MEAN] - values[_STATED_MEAN]
        factor = np.where(values[STD] > 0, values[STD] / values[_STATED_STD], np.nan)[()]
        if isinstance(base, Conditional):
            return replace(base, law=_StretchedLaw(base.law), fixed=(*base.fixed, shift, factor))
        return _stretched(base, shift, factor)


def _kept_keys(variable: Variable) -> list[str] | None:
    """The keys that stay beside a mean and a std, or None if it cannot take those."""
    for form in () if variable.condition else variable.family.forms:
        if "std" in (keys := signature(form).parameters) and "mean" in keys:
            kept = [key for key in variable.arguments if key in keys and key not in ("mean", "std")]
            if variable.family.form_for(["mean", "std", *kept]):
                return kept + [key for key in MODIFIERS if key in variable.arguments]
    return None


@np.errstate(all="ignore")
def moments_of(designs: Designs, name: str) -> tuple[Values, Values]:
    """As a job would give them: before truncation or `largest_of`, if the family takes them.

    Those of a conditional variable are given its parents' means.
    """
    variable = designs.job.variables[name]
    if _kept_keys(variable) is not None:
        bare = {key: value for key, value in variable.arguments.items() if key not in MODIFIERS}
        variable = replace(variable, arguments=bare)
    if isinstance(built := variable.build(designs.fixed), Conditional):
        built = built.given(means(designs.problem.variables))
    return built.moments()


def by_moments(designs: Designs, name: str) -> Designs:
    """The same designs, in which this variable follows the values `MEAN` and `STD`."""
    job, variable = designs.job, designs.job.variables[name]
    if (kept := _kept_keys(variable)) is None:
        variable = _StretchedVariable(**vars(variable))
    else:
        arguments = {key: variable.arguments[key] for key in kept}
        variable = replace(variable, arguments={"mean": MEAN, "std": STD, **arguments})
    mean, std = moments_of(designs, name)
    point = {**designs.point, MEAN: mean, STD: std, _STATED_MEAN: mean, _STATED_STD: std}
    job = replace(job, variables={**job.variables, name: variable})
    return replace(designs, job=job, point=point)
