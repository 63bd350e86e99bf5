"""The predictive law of any family of SciPy's, by importance sampling of its parameters.

The points are a fixed Sobol net, so the same measurements always give the same law. The prior is
flat in the location and in the logarithm of the scale, as in `laws.py`, and broad in each shape.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats
from scipy.special import gammaincinv, logsumexp, ndtri

from reliab.arrays import Array, batches
from reliab.probability.derived import shape_names
from reliab.probability.fitting.axis import Axis
from reliab.probability.fitting.sample import FitError, Law, condensed

_TRIAL_POINTS, _POINTS = 2**10, 2**14
_MOST_ROUNDS = 40
_FREEDOM = 1.5  # Of the proposal, a multivariate t. Its far points carry the law's far tails.
_ENOUGH = 0.1  # The share of the points that must count, for a round to take the weights whole.
_FEWEST_COUNTING = 100
_OWN = ("_cdf", "_ppf")
# The first three have whole numbers for shapes. The others hide a search behind their formulas.
_SLOW = ("erlang", "ksone", "kstwo", "invgauss", "ncf", "nct", "ncx2", "rice", "skewnorm")
_SCORES = np.array([[0.25], [0.5], [0.75]])


def parameter_names(family: Any) -> list[str]:
    return [*shape_names(family), "loc", "scale"]


def is_quick(family: Any) -> bool:
    """Whether its probabilities and quantiles have formulas, and need no integral or search."""
    generic = any(getattr(type(family), m) is getattr(stats.rv_continuous, m) for m in _OWN)
    return not generic and family.name not in _SLOW


def predictive(family: Any, held: Mapping[str, float], x: Array) -> tuple[Axis, Law]:
    """`held` are the parameters that are known."""
    with warnings.catch_warnings(action="ignore"):
        arguments, weights, best = _Posterior(family, held, x).sampled()
        lower, upper = (
            float(ends[0]) if np.ptp(ends) == 0 else sign * np.inf
            for ends, sign in zip(np.array(family.support(*arguments)), (-1, 1), strict=True)
        )
    axis = Axis(lower, upper) if np.isfinite(lower) else Axis()

    def tails(at: Array) -> tuple[Array, Array]:
        value = axis.value(at)
        below, above = np.ones((2, len(at)))
        high = value > np.median(x)
        with warnings.catch_warnings(action="ignore"):
            below[~high] = np.nan_to_num(family.cdf(value[~high, None], *arguments)) @ weights
            above[high] = np.nan_to_num(family.sf(value[high, None], *arguments)) @ weights
        return np.where(high, 1 - above, below), np.where(high, above, 1 - below)

    return axis, Law(tails, best + np.log(axis.slope(x)).sum(), gap=0.3)


@dataclass(frozen=True)
class _Posterior:
    """A point has a coordinate for each unknown parameter.

    The median stands for the location and the quartiles' span for the scale, since the measurements
    settle those whatever the shapes.
    """

    family: Any
    held: Mapping[str, float]
    x: Array

    @cached_property
    def _free(self) -> list[str]:
        return [name for name in parameter_names(self.family) if name not in self.held]

    @cached_property
    def _shapes(self) -> list[str]:
        return parameter_names(self.family)[:-2]

    @cached_property
    def _positive(self) -> set[str]:
        """The shapes that the family refuses whenever they are negative."""
        tried = 3 * self._net(_TRIAL_POINTS)[0]
        given = {**dict(zip(self._free, tried, strict=True)), **self.held}
        valid = ~np.isnan(self.family.support(*(given[name] for name in self._shapes))[0])
        return {name for name in self._shapes if not np.any(valid & (given[name] < 0))}

    def _net(self, count: int) -> tuple[Array, Array]:
        """Points of the standard proposal, shaped (coordinate, point), and its log-density."""
        net = stats.qmc.Sobol(len(self._free) + 1, bits=30, rng=0).random(count).T + 2.0**-31
        points = ndtri(net[1:]) / np.sqrt(gammaincinv(_FREEDOM / 2, net[0]) * 2 / _FREEDOM)
        radii = (points**2).sum(axis=0)
        return points, -(_FREEDOM + len(points)) / 2 * np.log1p(radii / _FREEDOM)

    def _arguments(self, points: Array) -> tuple[Array, Array]:
        """The family's arguments, shaped (argument, point), and the logarithm of the prior."""
        given, prior = dict(zip(self._free, points, strict=True)), np.zeros(points.shape[1])
        # With a free location, ever larger shapes can fit alike, and only the prior bounds them.
        # The prior ends where SciPy's formulas would lose their digits.
        breadth, end = (10, 20) if "loc" in self.held else (3, 10)
        for name in (name for name in self._shapes if name in given):
            positive = name in self._positive
            given[name] = np.where(np.abs(given[name]) < end, given[name], np.nan)
            prior -= (given[name] / (breadth if positive else 1)) ** 2 / 2
            given[name] = np.exp(given[name]) if positive else np.sinh(given[name])
        shapes = [{**given, **self.held}[name] for name in self._shapes]
        low, median, high = self.family.ppf(_SCORES, *shapes)
        scale = self.held.get("scale") or self.x.std() * np.exp(given["scale"]) / (high - low)
        if (loc := self.held.get("loc")) is None:
            span = scale * (high - low)  # A wider law leaves its median more room.
            loc, prior = (
                np.median(self.x) + span * given["loc"] - scale * median,
                prior + np.log(span),
            )
        return np.array(np.broadcast_arrays(*shapes, loc, scale, prior)[:-1]), prior

    def _weighed(self, points: Array) -> tuple[Array, Array, Array]:
        """The arguments at these points, with their log-likelihood and log-prior."""
        (arguments, prior), (values, counts) = self._arguments(points), condensed(self.x)
        likelihood = np.zeros(len(prior))
        for part in batches(len(values), 50):
            likelihood += counts[part] @ self.family.logpdf(values[part, None], *arguments)
        possible = np.isfinite(likelihood + prior)
        return arguments, np.where(possible, likelihood, -np.inf), np.where(possible, prior, 0)

    def sampled(self) -> tuple[Array, Array, float]:
        """Arguments and their weights, and the greatest log-likelihood among them."""
        centre: Array = np.zeros((len(self._free), 1))
        factor: Array = 2 * np.eye(len(self._free))
        (net, density), settled = self._net(_TRIAL_POINTS), 0
        for _ in range(_MOST_ROUNDS):
            points = centre + factor @ net
            logs = sum(self._weighed(points)[1:]) - density
            if np.isfinite(logs).sum() <= 2 * len(net):
                raise FitError("has values that this family cannot take")
            weights, whole = _tempered(logs)
            centre = points @ weights[:, None]
            spread = (points - centre) * weights @ (points - centre).T
            factor = np.linalg.cholesky(spread + 1e-4 * factor @ factor.T)
            if (settled := settled + whole) == 3:
                break
        net, density = self._net(_POINTS)
        arguments, likelihood, prior = self._weighed(centre + factor @ net)
        weights = _shares(likelihood + prior - density)
        if not _counting(weights) >= _FEWEST_COUNTING:
            raise FitError(
                f"does not settle this family's {', '.join(self._free)}. Give one of them beside "
                "it, or choose a simpler family"
            )
        kept = weights > 0
        return arguments[:, kept], weights[kept], float(likelihood.max())


def _shares(logs: Array) -> Array:
    return np.exp(logs - logsumexp(logs))


def _counting(weights: Array) -> float:
    """The effective number of points."""
    return float(1 / (weights**2).sum())


def _tempered(logs: Array) -> tuple[Array, bool]:
    """Weights, flattened until enough of the points count, and whether they needed none of it."""
    power, wanted = 1.0, _ENOUGH * np.isfinite(logs).sum()
    while _counting(weights := _shares(power * logs)) < wanted and power > 1e-200:
        power /= 2
    return weights, power == 1
