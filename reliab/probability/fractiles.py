"""Distributions that pass through stated points: fractiles, or values with their return periods.

Each is a standard member of its family, scaled and shifted. Any shape that is left open is found
by bisection.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial, reduce
from inspect import Parameter, signature
from itertools import combinations

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array, Values
from reliab.probability.derived import Scaled
from reliab.probability.distribution import Distribution
from reliab.probability.families import FAMILIES, Family, Rule, find_family, with_keys
from reliab.probability.marginals import Frechet, Gamma, Gev, Lognormal, Weibull

VALUE_KEYS = {"return_period": "return_value", "fractile": "fractile_value"}
"""Each key that says how rare some values are, with the key of those values."""

MOST_POINTS = 3

_UNSHAPED = ("normal", "gumbel", "gumbel_min", "uniform", "exponential", "rayleigh")
_SHAPED: Mapping[str, Callable[[Values], Distribution]] = {  # The tail grows with t.
    "lognormal": lambda t: Lognormal(0.0, np.exp(t)),
    "weibull": lambda t: Weibull(np.exp(-t), 1.0),
    "frechet": lambda t: Frechet(np.exp(-t), 1.0),
    "gamma": lambda t: Gamma(np.exp(-2 * t), 1.0),
    "gev": lambda t: Gev(0.0, 1.0, t),
}
_LOWEST_SHAPE, _SHAPE_RANGE = -9.0, 12.0


def _rise_together(first: tuple[Values, ...], second: tuple[Values, ...]) -> Values:
    pairs = combinations(zip(first, second, strict=True), 2)
    return reduce(np.logical_and, ((a - b) * (x - y) > 0 for (a, x), (b, y) in pairs), True)


_RULES = (
    Rule.for_each("return_period", lambda period: period > 1, "each must be above 1"),
    Rule.for_each(
        "fractile",
        lambda p: (p > 0) & (p < 1),
        "each must be a probability between 0 and 1, such as 0.05 for 5%",
    ),
    Rule(
        lambda return_value, return_period: _rise_together(return_value, return_period),
        "the values must rise with their return periods, which must all differ",
    ),
    Rule(
        lambda fractile_value, fractile: _rise_together(fractile_value, fractile),
        "the values must rise with their fractiles, which must all differ",
    ),
)


def _one(values: Array) -> Values:
    """A number, where all the designs share it."""
    return values.reshape(())[()] if values.size == 1 else values


def _on_line(base: Distribution, x: Values, standard: Values, scale: Values) -> Distribution:
    """`base` at this scale, moved so that its value `standard` falls on x."""
    scale = np.where((scale > 0) & (scale < np.inf), scale, np.nan)
    return Scaled(base, _one(scale), _one(x - scale * standard))


def _through_two(base: Distribution, u: Array, x: Array) -> Distribution:
    low, high = base.from_normal(u[0]), base.from_normal(u[-1])
    return _on_line(base, x[0], low, (x[-1] - x[0]) / (high - low))


def _with_spread(name: str, u: Array, x: Array, **given: Values) -> Distribution:
    """Through one point, with a `mean`, a `std` or a `cov`."""
    if "cov" in given:
        base = FAMILIES[name].build({"mean": 1.0, **given})
        standard = base.from_normal(u[0])
        return _on_line(base, np.zeros(1), 0.0, np.where(x[0] > 0, x[0], np.nan) / standard)
    base = FAMILIES[name].build({"mean": 0.0, "std": 1.0})
    standard = base.from_normal(u[0])
    scale = given["std"] if "std" in given else (x[0] - given["mean"]) / standard
    return _on_line(base, x[0], standard, scale)


def _with_shape(name: str, u: Array, x: Array, **given: Values) -> Distribution:
    """Through two points, where only the location and the scale are open."""
    family = find_family(name)
    assert family is not None
    standard = {"location": 0.0, "scale": 1.0} if name == "gev" else {}
    standard = {"mean": 0.0, "std": 1.0} if name in _UNSHAPED else standard
    return _through_two(family.build(standard | given), u, x)


def _finding_shape(name: str, u: Array, x: Array, location: Values = 0.0) -> Distribution:
    """Through three points, or through two from a known location."""

    def skew(points: list[Values], least: Values) -> Values:
        low, middle, high = points if len(points) == 3 else (least, *points)
        return (high - middle) / (middle - low)

    def skew_at(t: Values) -> Values:
        return skew([_SHAPED[name](t).from_normal(each) for each in u], 0.0)

    wanted = skew(list(x), location)
    t, step = np.full(np.shape(wanted), _LOWEST_SHAPE), _SHAPE_RANGE
    for _ in range(52):
        step /= 2
        t = t + np.where(skew_at(t + step) < wanted, step, 0.0)
    t = np.where(np.abs(skew_at(t) / wanted - 1) < 1e-6, t, np.nan)
    return _through_two(_SHAPED[name](_one(t)), u, x)


def _ways(name: str, count: int) -> list[tuple[Callable[..., Distribution], dict[str, object]]]:
    """Each way to fit so many points, with its further keys and their defaults."""
    required = Parameter.empty
    shape: dict[str, object] = {"shape": required} if name == "gev" else {}
    if name not in FAMILIES:
        family = find_family(name)
        if count != 2 or family is None or "scale" not in family.keys:
            return []
        keys = signature(family.forms[0]).parameters.values()
        return [(_with_shape, {key.name: required for key in keys if key.default is required})]
    if name in _UNSHAPED and count == 1:
        return [(_with_spread, {key: required}) for key in ("cov", "std", "mean")]
    if name in _SHAPED and count == 1:
        return [(_with_spread, {"cov": required, **shape})]
    if (name in _UNSHAPED or shape) and count == 2:
        return [(_with_shape, shape)]
    if name in _SHAPED and count <= MOST_POINTS:
        return [(_finding_shape, {"location": 0.0} if count == 2 else {})]
    return []


def _fitted(fit: Callable[..., Distribution], name: str, key: str, **given: Values) -> Distribution:
    rarities, values = given.pop(key), given.pop(VALUE_KEYS[key])
    u = [ndtri(each) if key == "fractile" else -ndtri(1 / each) for each in rarities]
    rows = (np.array(np.broadcast_arrays(*map(np.atleast_1d, each))) for each in (u, values))
    return fit(name, *(np.sort(each, axis=0) for each in rows), **given)


@cache
def through_points(name: str, key: str, count: int) -> Family | None:
    """The family of this name as given by `count` points, or None if that cannot be done."""
    lists = key, VALUE_KEYS[key]
    forms = tuple(
        with_keys(partial(_fitted, fit, name, key), dict.fromkeys(lists, Parameter.empty) | keys)
        for fit, keys in _ways(name, count)
    )
    return Family(forms, _RULES, lists=lists) if forms else None
