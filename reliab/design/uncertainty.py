"""Statistics of Xm, test strength over predicted strength. What a sample cannot tell is NaN."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import exp, hypot, nan
from typing import NamedTuple

import numpy as np
from scipy import stats

from reliab.arrays import Array

FEWEST = 3  # For a verdict or a design value.
FEWEST_FOR_TRENDS = 5
SMALL_SAMPLE = 15
SIGNIFICANCE = 0.05
LOW_CORRELATION = 0.3
_HALF = 5  # The fewest on each side of a split.
_TAILS = np.array([0.025, 0.975])


class Estimate(NamedTuple):
    """With its 95% confidence interval."""

    value: float = nan
    lower: float = nan
    upper: float = nan


@dataclass(frozen=True)
class Trend:
    """Xm against one parameter: a straight line, and the COV up to and above its median."""

    correlation: float
    p_value: float
    slope: float
    intercept: float
    median: float
    cov_below: float
    cov_above: float
    p_scatter: float


@dataclass(frozen=True)
class Statistics:
    """`p_lognormal` is that of the Shapiro-Wilk test of ln Xm."""

    count: int
    bias: Estimate
    cov: Estimate
    p_lognormal: float
    trends: Mapping[str, Trend]
    ratios: Array

    @property
    def skewed_by(self) -> list[str]:
        """Parameters whose correlation with Xm is neither low nor chance, the strongest first."""
        sizes = {
            name: abs(trend.correlation)
            for name, trend in self.trends.items()
            if self._significant(trend.p_value) and abs(trend.correlation) >= LOW_CORRELATION
        }
        return sorted(sizes, key=sizes.__getitem__, reverse=True)

    @property
    def scattered_by(self) -> list[str]:
        return [name for name, trend in self.trends.items() if self._significant(trend.p_scatter)]

    def _significant(self, p_value: float) -> bool:
        return p_value * len(self.trends) < SIGNIFICANCE  # Bonferroni's allowance for many tests.

    def criteria(self) -> dict[str, bool | None]:
        """Criteria (b) to (f) of Guedes da Silva (1995), section 4.2.1. None is not judged."""
        enough = self.count >= FEWEST
        split = any(trend.p_scatter >= 0 for trend in self.trends.values())
        return {
            "bias": 0.95 < self.bias.value < 1.05 if enough else None,
            "cov": self.cov.value < 0.15 if enough else None,
            "no_trend": not self.skewed_by if self.trends else None,
            "even_scatter": not self.scattered_by if split else None,
            "sample": self.count >= SMALL_SAMPLE,
        }


def describe(ratios: Array, parameters: Mapping[str, Array]) -> Statistics:
    """Statistics of positive ratios. Those that are NaN take no part."""
    known = np.isfinite(ratios)
    xm, count = ratios[known], int(known.sum())
    if count < 2:
        return Statistics(count, Estimate(*xm.tolist()), Estimate(), nan, {}, xm)
    mean, cov = float(xm.mean()), _cov(xm)
    means = mean * (1 + stats.t.ppf(_TAILS, count - 1) * cov / np.sqrt(count))
    variances = np.log1p(cov**2) * (count - 1) / stats.chi2.isf(_TAILS, count - 1)  # Of ln Xm.
    with np.errstate(over="ignore"):
        covs = np.sqrt(np.expm1(variances))
    testable = FEWEST <= count <= 5000 and _varies(xm)
    fit = float(stats.shapiro(np.log(xm)).pvalue) if testable else nan
    trends = {name: found for name, x in parameters.items() if (found := _trend(x[known], xm))}
    bias = Estimate(mean, *np.maximum(means, 0).tolist())
    return Statistics(count, bias, Estimate(cov, *covs.tolist()), fit, trends, xm)


def _cov(values: Array) -> float:
    return float(values.std(ddof=1) / values.mean())


def _varies(values: Array) -> bool:
    return bool(np.ptp(values) > 1e-9 * np.abs(values).max())


def _trend(x: Array, xm: Array) -> Trend | None:
    x, xm = x[np.isfinite(x)], xm[np.isfinite(x)]
    if len(x) < FEWEST_FOR_TRENDS or not (_varies(x) and _varies(xm)):
        return None
    line, median = stats.linregress(x, xm), float(np.median(x))
    below, above = xm[x <= median], xm[x > median]
    scatter = nan, nan, nan
    if min(len(below), len(above)) >= _HALF:
        with np.errstate(divide="ignore", invalid="ignore"):
            test = stats.levene(below / below.mean(), above / above.mean(), center="median")
        scatter = _cov(below), _cov(above), float(test.pvalue)
    return Trend(line.rvalue, line.pvalue, line.slope, line.intercept, median, *scatter)


class Resistance(NamedTuple):
    """`characteristic` and `design` are multiples of the predicted strength."""

    cov: float
    characteristic: float
    design: float
    factor: float


@dataclass(frozen=True)
class Safety:
    """The design value method of ISSC (1994), section 2.4.

    `other_cov` is what material and dimensions add to the scatter of the resistance. A `predictive`
    resistance allows for the size of the sample.
    """

    target_beta: float
    alpha: float
    k: float
    other_cov: float = 0
    predictive: bool = False

    def resistance(self, bias: float, cov: float) -> Resistance:
        cov, reach = hypot(cov, self.other_cov), self.alpha * self.target_beta
        characteristic, design = bias * exp(-self.k * cov), bias * exp(-reach * cov)
        return Resistance(cov, characteristic, design, exp(min((reach - self.k) * cov, 700)))

    def predicted(self, ratios: Array) -> Resistance:
        """By Student's predictive law of ln Xm. The other scatter's depth adds as a square."""
        logs, cov = np.log(ratios), hypot(_cov(ratios), self.other_cov)
        scale = logs.std(ddof=1) * np.sqrt(1 + 1 / len(logs))
        normal = np.array([self.k, self.alpha * self.target_beta])
        student = stats.t.isf(stats.norm.sf(normal), len(logs) - 1)
        near, far = np.hypot(student * scale, normal * self.other_cov)
        return Resistance(
            cov, exp(logs.mean() - near), exp(logs.mean() - far), exp(min(far - near, 700))
        )
