"""Distributions by name: the ways to give each one, and the values that it refuses."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, reduce
from inspect import Parameter, Signature, signature
from itertools import pairwise
from typing import Self

import numpy as np

from reliab.arrays import Values
from reliab.probability.derived import (
    FromScipy,
    Largest,
    Mirrored,
    Scaled,
    Truncated,
    scipy_family,
    shape_names,
)
from reliab.probability.distribution import Distribution
from reliab.probability.marginals import (
    Beta,
    Frechet,
    Gamma,
    Gev,
    Gumbel,
    Lognormal,
    Normal,
    Uniform,
    Weibull,
)
from reliab.probability.tabulated import CountFromScipy, Discrete, Exceedance
from reliab.tiles.traced import is_traced


def with_keys(function: Callable[..., Values], keys: Mapping[str, object]) -> Callable[..., Values]:
    """A function that shows these keys as its arguments, each with its default or `empty`."""
    kind = Parameter.POSITIONAL_OR_KEYWORD
    function.__signature__ = Signature(  # type: ignore[attr-defined]
        [Parameter(key, kind, default=default) for key, default in keys.items()]
    )
    return function


@dataclass(frozen=True)
class Rule:
    """A condition on the arguments that `holds` names. The first of them takes the blame."""

    holds: Callable[..., Values]
    reason: str

    @classmethod
    def for_each(cls, key: str, holds: Callable[..., Values], reason: str, run: int = 1) -> Self:
        """A condition on each entry of a list, or with a `run` of 2 on each entry and the next."""

        def every(entries: tuple[Values, ...]) -> Values:
            runs = pairwise(entries) if run == 2 else zip(entries)
            return reduce(np.logical_and, (holds(*each) for each in runs), True)

        return cls(with_keys(every, {key: Parameter.empty}), reason)

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return tuple(signature(self.holds).parameters)


_COMMON_RULES = (
    Rule(lambda cov: cov >= 0, "a coefficient of variation cannot be negative"),
    Rule(lambda mean, cov: mean != 0, "cov means nothing about a mean of zero. Give std"),
    Rule(lambda std: std >= 0, "a standard deviation cannot be negative"),
    Rule(lambda scale: scale > 0, "a scale must be positive"),
    Rule(lambda upper, lower: upper >= lower, "it cannot be below lower"),
    Rule(lambda largest_of: largest_of > 0, "it must be positive"),
    Rule(lambda at_most, at_least: at_most > at_least, "it must be above at_least"),
)
_POSITIVE_MEAN = Rule(lambda mean: mean > 0, "this distribution needs a positive mean")
_ABOVE_LOCATION = Rule(lambda mean, location: mean > location, "it must be above location")
_FROM_LOCATION = (
    Rule(lambda shape: shape > 0, "a shape must be positive"),
    _POSITIVE_MEAN,
    _ABOVE_LOCATION,
)
_SUM_TOLERANCE = 1e-3  # Lets thirds be typed as 0.3333.

MODIFIERS = ("at_least", "at_most", "largest_of")
"""Keys that any family takes. The other keys describe the variable before these apply."""


@dataclass(frozen=True)
class Family:
    """`forms` are the constructors. Their arguments are the keys that a user can give.

    Wherever a form takes `mean` and `std`, `cov` can stand in for `std`. The keys in `lists`
    take a tuple of values, all of one length. Those that are `unbounded` may be infinite.
    """

    forms: tuple[Callable[..., Distribution], ...]
    own_rules: tuple[Rule, ...] = ()
    lists: tuple[str, ...] = ()
    unbounded: tuple[str, ...] = ()
    discrete: bool = False

    @cached_property
    def _signatures(self) -> list[Mapping[str, Parameter]]:
        return [signature(form).parameters for form in self.forms]

    @property
    def keys(self) -> list[str]:
        every = (key for form in self.forms for key in signature(form).parameters)
        return list(dict.fromkeys([*every, "cov", *MODIFIERS]))

    def describe(self) -> str:
        """The forms in words, with optional keys in brackets."""
        forms = (signature(form).parameters.values() for form in self.forms)
        return "; or ".join(
            ", ".join(p.name if p.default is p.empty else f"[{p.name}]" for p in parameters)
            for parameters in forms
        ).replace("mean, std", "mean, cov or std")

    def form_for(self, keys: Collection[str]) -> Callable[..., Distribution] | None:
        keys = [key for key in keys if key not in MODIFIERS]
        for form, parameters in zip(self.forms, self._signatures, strict=True):
            given = {"std" if key == "cov" and "mean" in parameters else key for key in keys}
            required = {name for name, p in parameters.items() if p.default is p.empty}
            if len(given) == len(keys) and required <= given <= set(parameters):
                return form
        return None

    def rules(self, keys: Collection[str]) -> list[Rule]:
        found = [rule for rule in _COMMON_RULES + self.own_rules if set(rule.keys) <= set(keys)]
        return [rule for rule in found if rule is not _POSITIVE_MEAN or "location" not in keys]

    def build(self, arguments: Mapping[str, Values]) -> Distribution:
        """The distribution. A design whose arguments break a rule gets NaN throughout."""
        form = self.form_for(arguments)
        if form is None:
            raise TypeError(f"Give {self.describe()}.")
        valid: Values = True
        for rule in self.rules(arguments):
            valid = valid & rule.holds(*(arguments[key] for key in rule.keys))
        if not is_traced(valid) and np.all(valid):
            valid = True
        given = {key: _only_where(valid, value) for key, value in arguments.items()}
        least, most, draws = (given.pop(key, None) for key in MODIFIERS)
        if "cov" in given and "mean" in given:
            given["std"] = given.pop("cov") * np.abs(given["mean"])
        with np.errstate(all="ignore"):
            variable = form(**given)
            if least is not None or most is not None:
                bounds = -np.inf if least is None else least, np.inf if most is None else most
                variable = Truncated.between(variable, *bounds)
        return variable if draws is None else Largest(variable, draws)


def _only_where(valid: Values, value: Values) -> Values:
    if isinstance(value, tuple):
        return tuple(_only_where(valid, entry) for entry in value)
    if valid is not True:
        value = value + np.where(valid, 0.0, np.nan)
    return value if is_traced(value) else np.float64(value)


def _shifted(variable: Distribution, location: Values | None) -> Distribution:
    return variable if location is None else Scaled(variable, 1.0, location)


def _lognormal(mean: Values, std: Values, location: Values | None = None) -> Distribution:
    above = mean if location is None else mean - location
    return _shifted(Lognormal.from_moments(above, std), location)


def _rayleigh(mean: Values, std: Values) -> Distribution:
    scale = std / np.sqrt(1 - np.pi / 4)
    return Weibull(2.0, scale, mean - scale * np.sqrt(np.pi) / 2)


FAMILIES: Mapping[str, Family] = {
    "normal": Family((Normal,)),
    "lognormal": Family(
        (
            _lognormal,
            lambda log_mean, log_std, location=None: _shifted(
                Lognormal(log_mean, log_std), location
            ),
        ),
        (*_FROM_LOCATION, Rule(lambda log_std: log_std >= 0, "it cannot be negative")),
    ),
    "gumbel": Family((Gumbel.from_moments, Gumbel)),
    "uniform": Family((Uniform.from_moments, Uniform)),
    "exponential": Family(
        (
            lambda mean, std: Weibull(1.0, std, mean - std),
            lambda mean: Weibull(1.0, np.where(mean > 0, mean, np.nan)[()]),
            lambda rate, location=0.0: Weibull(1.0, 1 / rate, location),
            lambda scale, location=0.0: Weibull(1.0, scale, location),
        ),
        (Rule(lambda rate: rate > 0, "a rate must be positive"),),
    ),
    "weibull": Family((Weibull.from_moments, Weibull), _FROM_LOCATION),
    "frechet": Family((Frechet.from_moments, Frechet), _FROM_LOCATION),
    "gumbel_min": Family(
        (
            lambda mean, std: Mirrored(Gumbel.from_moments(-mean, std)),
            lambda location, scale: Mirrored(Gumbel(-location, scale)),
        )
    ),
    "rayleigh": Family(
        (
            _rayleigh,
            lambda mean: Weibull(2.0, np.where(mean > 0, 2 * mean / np.sqrt(np.pi), np.nan)[()]),
            lambda scale, location=0.0: Weibull(2.0, np.sqrt(2) * scale, location),
        )
    ),
    "gamma": Family(
        (
            Gamma.from_moments,
            lambda shape, scale, location=0.0: Gamma(shape, shape * scale, location),
        ),
        _FROM_LOCATION,
    ),
    "beta": Family((Beta.from_moments, Beta)),
    "gev": Family(
        (Gev.from_moments, Gev),
        (Rule(lambda shape, mean: shape < 0.5, "from 0.5 on there is no standard deviation"),),
    ),
}

TABULATED: Mapping[str, Family] = {
    "table": Family(
        (Exceedance.of,),
        (
            Rule.for_each("values", np.less, "each must be above the one before", run=2),
            Rule.for_each(
                "exceedance",
                lambda p: (p > 0) & (p <= 1),
                "each must be a probability above 0 and at most 1. For an upper bound, use at_most",
            ),
            Rule.for_each("exceedance", np.greater, "each must be below the one before", run=2),
        ),
        lists=("values", "exceedance"),
    ),
    "discrete": Family(
        (Discrete.of,),
        (
            Rule.for_each("probabilities", lambda p: p >= 0, "none can be negative"),
            Rule(
                lambda probabilities: np.abs(sum(probabilities) - 1) <= _SUM_TOLERANCE,
                "they must add up to 1",
            ),
        ),
        lists=("values", "probabilities"),
        discrete=True,
    ),
}
"""The distributions that are given point by point."""

_NOT_FROM_SCIPY = ("zipf", "betanbinom", "poisson_binom")
"""SciPy sums the endless tails of the first two term by term, and the third takes a list."""


@cache
def find_family(name: str) -> Family | None:
    """One of `FAMILIES` or `TABULATED`, or a distribution of SciPy, as "scipy.t" or just "t"."""
    if own := FAMILIES.get(name) or TABULATED.get(name):
        return own
    name = name.removeprefix("scipy.").removeprefix("stats.")
    if name in _NOT_FROM_SCIPY or (family := scipy_family(name)) is None:
        return None
    discrete = hasattr(family, "pmf")
    shapes = dict.fromkeys(shape_names(family), Parameter.empty)
    every = {**shapes, "loc": 0.0, **({} if discrete else {"scale": 1.0})}

    def form(**given: Values) -> Distribution:
        return (CountFromScipy if discrete else FromScipy)(name, tuple((every | given).values()))

    unbounded = () if discrete else tuple(shapes)
    return Family((with_keys(form, every),), unbounded=unbounded, discrete=discrete)
