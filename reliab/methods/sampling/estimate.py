"""A sampled probability with its error, and the rule for how long to go on sampling."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.special import betainccinv, betaincinv, log_ndtr, ndtri, stdtrit

from reliab.arrays import Array, Values
from reliab.methods.result import Result, Status

DEFAULT_COV = 0.05
CHECKPOINTS = 24
DETAILS = ("pf_cov", "pf_lower", "pf_upper", "samples", "n_undefined", "pf_undefined")
HISTORY = ("history_samples", "history_pf", "history_cov")
MOST_WITH_HISTORY = 2000
"""A job of more designs does not store how each estimate converged."""

_ROUGHEST = 1 / 3  # With no target, an estimate from under ten failures is still flagged.
_MOST_UNDEFINED = 1e-3  # Share of pf that may come from points at which g is NaN.


@dataclass(frozen=True)
class Effort:
    """Sample until the `target_cov`, if there is one, or else until the `budget` is spent."""

    budget: int
    target_cov: float | None

    @classmethod
    def of(cls, samples: int | None, target_cov: float | None, budget: int) -> "Effort":
        return cls(samples or budget, target_cov or (None if samples else DEFAULT_COV))

    def less(self, spent: int) -> "Effort":
        return replace(self, budget=max(self.budget - spent, self.budget // 4))


@dataclass(frozen=True)
class Estimate:
    """The probability `p` of an event, for one design or for several.

    With no sign of the event, `p` is its upper bound and `cov` is infinite. The event is failure,
    or survival if `flipped`, so that a probability near 1 loses no digits.
    """

    p: Values
    cov: Values
    lower: Values
    upper: Values
    samples: Values
    n_undefined: Values = 0
    p_undefined: Values = 0.0
    flipped: Values = False
    history: Sequence[tuple[Values, Values, Values]] = field(default=())

    def pf_and_cov(self, p: Values, cov: Values) -> tuple[Values, Values]:
        return np.where(self.flipped, 1 - p, p), np.where(self.flipped, cov * p / (1 - p), cov)

    @np.errstate(all="ignore")
    def result(self, effort: Effort, valid: Values = True) -> Result:
        pf, cov = self.pf_and_cov(self.p, self.cov)
        status = np.select(
            [
                np.logical_not(valid),
                np.greater(self.p_undefined, _MOST_UNDEFINED * self.p),
                ~np.less_equal(self.cov, effort.target_cov or _ROUGHEST),
            ],
            [Status.INVALID_INPUT, Status.UNDEFINED_MARGIN, Status.PRECISION_NOT_MET],
        )
        ends = [self.pf_and_cov(end, 0.0)[0] for end in (self.lower, self.upper)]
        numbers = cov, np.minimum(*ends), np.maximum(*ends), self.samples
        blank = np.where(valid, 0.0, np.nan)
        details = dict(zip(DETAILS, (*numbers, self.n_undefined, self.p_undefined), strict=True))
        details |= {name: details[name] + blank for name in DETAILS if name.startswith("pf")}
        history = np.broadcast_to(np.nan, (len(HISTORY), CHECKPOINTS, *pf.shape))
        history = history.copy() if self.history else history
        for row, (samples, *point) in enumerate(self.history[-CHECKPOINTS:]):
            history[:, row] = samples, *self.pf_and_cov(*point)
        details |= dict(zip(HISTORY, history, strict=True))
        return Result(np.where(self.flipped, 1, -1) * ndtri(self.p) + blank, status, details)


@np.errstate(all="ignore")
def from_count(failures: Values, samples: Values, undefined: Values) -> Estimate:
    """Independent trials, with Clopper and Pearson's 95% interval. It is one-sided for none."""
    flipped = failures > samples / 2
    count = np.where(flipped, samples - failures, failures)
    bound = -np.expm1(np.log(0.05) / samples)
    return Estimate(
        p=np.where(count > 0, count / samples, bound),
        cov=np.sqrt((1 - count / samples) / count),
        lower=np.where(count > 0, betaincinv(count, samples - count + 1, 0.025), 0.0),
        upper=np.where(count > 0, betainccinv(count + 1, samples - count, 0.025), bound),
        samples=samples,
        n_undefined=undefined,
        p_undefined=undefined / samples,
        flipped=flipped,
    )


@np.errstate(all="ignore")
def interval(p: Values, cov: Values, draws: Values) -> tuple[Values, Values]:
    """Student's 95% interval on the logarithm, since these estimates are skewed."""
    distinct, which = np.unique(draws, return_inverse=True)  # Student's quantile is slow.
    factor = np.exp(stdtrit(distinct - 1, 0.975)[which] * cov)
    return p / factor, np.minimum(p * factor, 1.0)


@np.errstate(all="ignore")
def beta_error(beta: Array, pf_cov: Array) -> Array:
    """The standard error of β. It is zero where β is a bound rather than an estimate."""
    error = pf_cov * np.exp(log_ndtr(-beta) + beta**2 / 2) * np.sqrt(2 * np.pi)
    return np.where(np.isfinite(error), error, 0.0)


@dataclass(frozen=True)
class Draws:
    """Independent unbiased estimates of p, their parts that are due to NaN, and their cost."""

    values: Array
    undefined: Array
    n_undefined: int
    evaluations: int


def accumulate(
    draw: Callable[[int], Draws], effort: Effort, first: int, least: int, at_once: int
) -> Estimate:
    """Call `draw` for `first` estimates and then in growing rounds, at most `at_once` a time.

    The target ends it only after `least`, so that a lucky start cannot.
    """
    sums, history = np.zeros(5), []
    count, goal, scale = 0, first, 0.0
    while count < goal:
        while count < goal:
            new = draw(min(goal - count, at_once))
            scale = scale or float(new.values.max())  # Squares of 1e-200 would vanish.
            values = new.values / (scale or 1.0)
            sums[:3] += values.sum(), (values**2).sum(), new.undefined.sum()
            sums[3:] += new.n_undefined, new.evaluations
            count += len(values)
        total, squares, undefined, n_undefined, spent = sums.tolist()
        p, cov = scale * total / count, np.inf
        if 0 < p < 1 and count > 1:
            cov = np.sqrt(max(count * squares / total**2 - 1, 0) / (count - 1))
            history.append((spent, p, cov))
        wanted = 1.1 * count * (cov / effort.target_cov) ** 2 if effort.target_cov else np.inf
        if count >= least and cov <= (effort.target_cov or -1):
            break
        affordable = int(effort.budget * count / spent)
        goal = int(min(max(wanted, least, 1.15 * count + 1), 2 * count, affordable))
    lower, upper = interval(p, cov, count) if cov < np.inf else (0.0, 1.0)
    p = p if cov < np.inf else np.nan
    return Estimate(
        p, cov, lower, upper, int(spent), int(n_undefined), undefined / count, False, history
    )


def stack(results: Sequence[Result], **more: Any) -> Result:
    """The results of single designs, as one batch."""
    details = {
        name: np.stack([r.details[name] for r in results], -1) for name in results[0].details
    }
    beta, status = np.array([r.beta for r in results]), np.array([r.status for r in results])
    return Result(beta, status, details, **more)
