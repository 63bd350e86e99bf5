"""The probability that linear margins β − α·u all fail, by expectation propagation.

The condition Xᵢ > βᵢ on each X = α·u is stood in for by a factor exp(pull·X − precision·X²/2).
Each factor is fitted in turn, so that X has the mean and variance that the true condition would
give it beside the other factors. What this misses of each pair of conditions is then added exactly.

`beta` is shaped (margin, design), and their correlation `rho` (margin, margin, design).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from reliab.arrays import Array, dot
from reliab.methods.multinormal import FARTHEST, both, tail_mean

_MOST_SWEEPS = 60
_SETTLED = 1e-4  # In standard deviations. The error that it leaves in log P is about its square.
_EMPTY = 300.0  # A condition this far from what the others allow contradicts them.
_UNDERFLOW = 1e-290


@dataclass(frozen=True)
class Intersection:
    """`slopes` are in proportion to −∂P/∂βᵢ, and `doubt` is a rough error of `log_p`."""

    log_p: Array
    slopes: Array
    doubt: Array


@np.errstate(all="ignore")
def intersection(beta: Array, rho: Array) -> Intersection:
    """Margins that cannot fail together are given a probability too small to matter."""
    beta = np.clip(beta, -FARTHEST, FARTHEST)
    rarest, design = beta.argmax(axis=0), np.arange(beta.shape[1])
    # No intersection is likelier than a pair within it, and that of two margins is the pair.
    pairs = both(beta[rarest, design], beta, rho[rarest, :, design].T).min(axis=0)
    log_p, slopes, doubt = np.log(pairs), np.zeros(beta.shape), np.zeros(len(design))
    if len(beta) == 2:
        spread = np.sqrt(np.maximum(1 - rho[0, 1] ** 2, 1e-24))
        logs = log_ndtr((rho[0, 1] * beta - beta[::-1]) / spread) - beta**2 / 2
        slopes = np.exp(logs - logs.max(axis=0))
    if len(rest := np.flatnonzero((len(beta) > 2) | (pairs < _UNDERFLOW))):
        found = _propagate(beta.take(rest, -1), rho.take(rest, -1))
        ceiling = np.where(pairs < _UNDERFLOW, np.log(_UNDERFLOW), log_p)[rest]
        log_p[rest] = np.minimum(found.log_p, ceiling)
        slopes[:, rest], doubt[rest] = found.slopes, found.doubt
    log_p = np.where(np.isneginf(log_p), log_ndtr(-FARTHEST) + log_ndtr(-beta.max(axis=0)), log_p)
    steepest = slopes.max(axis=0)
    slopes = np.where(steepest > 0, slopes / steepest, np.arange(len(beta))[:, None] == rarest)
    return Intersection(log_p, slopes, doubt)


@dataclass
class _Fit:
    """The factors, and the normal distribution that they make of X.

    `log_shrink` is the logarithm of the ratio of its covariance's determinant to that of `rho`.
    """

    beta: Array
    precision: Array
    pull: Array
    mean: Array
    covariance: Array
    log_shrink: Array

    def take(self, index: Array) -> Self:
        return type(self)(*(values.take(index, -1) for values in vars(self).values()))

    def put(self, index: Array, other: Self) -> None:
        for name, values in vars(other).items():
            getattr(self, name)[..., index] = values

    def without(self, i: int | Array) -> tuple[Array, Array, Array]:
        """Xᵢ's mean and variance without its own factor, and how far out βᵢ then lies."""
        variance = 1 / (1 / self.covariance[i, i] - self.precision[i])
        mean = variance * (self.mean[i] / self.covariance[i, i] - self.pull[i])
        return mean, variance, (self.beta[i] - mean) / np.sqrt(variance)

    def sweep(self) -> Array:
        """Refit each factor. Gives the greatest change, which is NaN for an empty intersection."""
        change = np.zeros(self.beta.shape[1])
        for i in range(len(self.beta)):
            mean, variance, z = self.without(i)
            shift, spread = tail_mean(np.where(z < _EMPTY, z, np.nan)), np.sqrt(variance)
            new_mean, new_variance = mean + spread * shift, variance * (1 - shift * (shift - z))
            self.precision[i] = 1 / new_variance - 1 / variance
            self.pull[i] = new_mean / new_variance - mean / variance
            old_variance, move = self.covariance[i, i].copy(), new_mean - self.mean[i]
            gain, ratio = self.covariance[i] / old_variance, new_variance / old_variance
            self.mean += gain * move
            self.covariance += gain[:, None] * (gain * (new_variance - old_variance))
            self.log_shrink += np.log(ratio)
            change = np.maximum(change, np.abs(move) / np.sqrt(new_variance) + np.abs(ratio - 1))
        return change

    def missed_in_pairs(self, scales: Array) -> Array:
        """The share of P that each pair of true conditions would add, in place of its factors."""
        i, j = np.tril_indices(len(self.beta), -1)
        vi, vj, shared = self.covariance[i, i], self.covariance[j, j], self.covariance[i, j]
        ti, tj, pi, pj = self.precision[i], self.precision[j], self.pull[i], self.pull[j]
        mi, mj, area = self.mean[i], self.mean[j], vi * vj - shared**2
        # The pair's distribution without either factor.
        kept = 1 - vi * ti - vj * tj + area * ti * tj
        wi, wj, link = (vi - area * tj) / kept, (vj - area * ti) / kept, shared / kept
        fi, fj = ti * mi - pi, tj * mj - pj
        ci, cj = mi + wi * fi + link * fj, mj + link * fi + wj * fj
        si, sj = np.sqrt(wi), np.sqrt(wj)
        exact = both((self.beta[i] - ci) / si, (self.beta[j] - cj) / sj, link / (si * sj))
        fitted = (np.log(kept) + pi * mi + pj * mj - fi * ci - fj * cj) / 2 + scales[i] + scales[j]
        return np.where(exact > _UNDERFLOW, np.expm1(np.log(exact) - fitted), 0)


def _propagate(beta: Array, rho: Array) -> Intersection:
    """Each design stops as soon as it has settled, whatever the others do."""
    count, size = beta.shape
    precision, pull, mean = np.zeros((3, count, size))
    fit = _Fit(beta, precision, pull, mean, rho.copy(), np.zeros(size))
    going, live, change = np.arange(size), fit, np.zeros(size)
    for sweep in range(1, _MOST_SWEEPS + 1):
        change[going] = live.sweep()
        moving = (change[going] > _SETTLED) & (sweep < _MOST_SWEEPS)
        if not moving.all():
            fit.put(going[~moving], live.take(np.flatnonzero(~moving)))
            going, live = going[moving], live.take(np.flatnonzero(moving))
        if not len(going):
            break
    each = np.arange(count)
    mean, variance, z = fit.without(each)
    fitted = fit.covariance[each, each]
    scales = np.log(variance / fitted) + mean**2 / variance - fit.mean**2 / fitted
    scales = log_ndtr(-z) + scales / 2
    missed = fit.missed_in_pairs(scales).sum(axis=0)
    correction = np.where(missed > 0, np.log1p(missed), missed)
    log_p = scales.sum(axis=0) + (fit.log_shrink + dot(fit.pull, fit.mean)) / 2 + correction
    empty = np.isnan(log_p) & ~np.isnan(beta.sum(axis=0) + rho.sum(axis=(0, 1)))
    # What triples would add is of the order of the square of what pairs do.
    doubt = np.where(change > _SETTLED, change, 0) + correction**2
    slopes = tail_mean(z) / np.sqrt(variance)
    return Intersection(np.where(empty, -np.inf, log_p), slopes, np.where(empty, 0, doubt))
