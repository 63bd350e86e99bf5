"""Predictive laws that have a closed form, or need one integral.

Each averages a family over its parameters, weighted by their likelihood and by the prior that is
flat in the location and in the logarithm of the scale. A new measurement then falls below the
p-fractile with a probability of exactly p, whatever the true parameters and the sample's size.
The gamma family's shape is neither a location nor a scale, so there this holds only nearly.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import betainc, expit, gammaln, logsumexp, polygamma, stdtr

from reliab.arrays import Array
from reliab.probability.fitting.sample import Law, condensed

_NODES = 200
_NEGLIGIBLE = 120.0  # A fall in the logarithm of a weight. It is reached at a β of about 15.


def student(y: Array) -> Law:
    """Of a normal variable: Student's t with n − 1 degrees of freedom, scaled by s·√(1 + 1/n)."""
    n, mean = len(y), y.mean()
    scale = y.std(ddof=1) * np.sqrt(1 + 1 / n)
    return Law(
        lambda at: (stdtr(n - 1, (at - mean) / scale), stdtr(n - 1, (mean - at) / scale)),
        -n / 2 * (1 + np.log(2 * np.pi * y.var())),
    )


def uniform(y: Array) -> Law:
    """The measurements' span holds (n − 1)/(n + 1) of it, and beyond that it falls as a power."""
    n, span = len(y), np.ptp(y)

    def tail(inward: Array) -> Array:
        beyond = (1 - np.minimum(inward, 0)) ** (1.0 - n)
        return np.minimum((beyond + (n - 1) * np.maximum(inward, 0)) / (n + 1), 1)

    return Law(
        lambda at: (tail((at - y.min()) / span), tail((y.max() - at) / span)), -n * np.log(span)
    )


def smallest_extreme(y: Array, rate: float | None = None) -> Law:
    """Of Gumbel's law for minima, which the logarithm of a Weibull variable follows.

    `rate` is one over its scale, if that is known. Given the rate, the location integrates out.
    """
    n, centre = len(y), y.mean()
    values, counts = condensed(y - centre)

    def log_sums(log_rates: Array) -> Array:
        return logsumexp(np.exp(log_rates)[:, None] * values, b=counts, axis=1)

    def likelihood(log_rates: Array) -> Array:
        """At the best location for each rate."""
        return n * (log_rates - log_sums(log_rates) + np.log(n) - 1)

    if rate:
        log_rates, weights = np.log([rate]), np.ones(1)
        best = likelihood(log_rates)[0]
    else:
        log_rates, weights = _nodes(lambda k: likelihood(k) - k, -np.log(y.std()))
        best = _peak(likelihood, log_rates)
    sums = log_sums(log_rates)

    def tails(at: Array) -> tuple[Array, Array]:
        log_above = -n * np.logaddexp(0, (at[:, None] - centre) * np.exp(log_rates) - sums)
        return -np.expm1(log_above) @ weights, np.exp(log_above) @ weights

    return Law(tails, best)


def largest_extreme(y: Array) -> Law:
    """Of Gumbel's law for maxima, which the logarithm of a Fréchet variable follows."""
    mirrored = smallest_extreme(-y)

    def tails(at: Array) -> tuple[Array, Array]:
        above, below = mirrored.tails(-at)
        return below, above

    return Law(tails, mirrored.log_likelihood)


def log_gamma(y: Array) -> Law:
    """Of the logarithm of a gamma variable. Given the shape a, X/(X + Σx) is beta(a, n·a).

    The shape has the reference prior √(ψ′(a) − 1/a).
    """
    n, centre = len(y), y.mean()
    gap = np.log1p(np.expm1(y - centre).mean())  # Of the arithmetic mean over the geometric.
    log_total = centre + gap + np.log(n)

    def likelihood(log_shapes: Array) -> Array:
        a = np.exp(log_shapes)
        return n * (_stirling(a) - a * gap)

    def log_weight(log_shapes: Array) -> Array:
        a = np.exp(log_shapes)
        prior = np.where(a < 1e6, a * a * polygamma(1, a) - a, 0.5)
        return likelihood(log_shapes) - _stirling(n * a) + np.log(prior) / 2

    log_shapes, weights = _nodes(log_weight, -np.log(2 * gap))
    a = np.exp(log_shapes)

    def tails(at: Array) -> tuple[Array, Array]:
        odds = at[:, None] - log_total
        return betainc(a, n * a, expit(odds)) @ weights, betainc(n * a, a, expit(-odds)) @ weights

    return Law(tails, _peak(likelihood, log_shapes))


def _stirling(a: Array) -> Array:
    """a·ln a − a − ln Γ(a), from its series where the terms would cancel."""
    series = np.log(a / (2 * np.pi)) / 2 - 1 / (12 * a)
    return np.where(a < 1e4, a * np.log(a) - a - gammaln(a), series)


def _nodes(log_weight: Callable[[Array], Array], guess: float) -> tuple[Array, Array]:
    """Even nodes over all of a single peak, and their shares of it."""
    nodes = guess + np.linspace(-_NEGLIGIBLE, 20, _NODES)
    for _ in range(4):
        values = log_weight(nodes)
        first, last = np.flatnonzero(values > values.max() - _NEGLIGIBLE)[[0, -1]]
        nodes = np.linspace(nodes[max(first - 1, 0)], nodes[min(last + 1, _NODES - 1)], _NODES)
    values = log_weight(nodes)
    return nodes, np.exp(values - logsumexp(values))


def _peak(function: Callable[[Array], Array], nodes: Array) -> float:
    step, best = nodes[1] - nodes[0], nodes[function(nodes).argmax()]
    return float(function(best + np.linspace(-step, step, _NODES)).max())
