"""Partial safety factors: one set that brings many design situations close to a target index."""

from collections.abc import Callable
from enum import IntEnum

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import refine

Margin = Callable[[Array, Array], Array]

_DOUBLINGS = 6
_DISTINCT = 0.02  # Least to greatest sensitivity of the indices, below which factors trade off.
_UNKNOWN = 10.0  # The miss that stands for an index with no value.


class FitStatus(IntEnum):
    """Stores hold these codes, so they never change."""

    OK = 0
    PENDING = 1
    NOT_CONVERGED = 2
    FACTORS_NOT_UNIQUE = 3
    OUTSIDE_THE_SWEEP = 4
    UNRELIABLE_BETA = 5


def crossing(margin: Margin, safe: Array, unsafe: Array) -> Array:
    """Where `margin(x, designs)` reaches zero, to about 10⁻⁹ of its change between the ends."""
    above, below = (margin(end, np.arange(len(safe))) for end in (safe, unsafe))
    scale = 1e4 / (above - np.where(np.isfinite(below), below, 0))
    ends = np.nan_to_num(above * scale, posinf=0), below * scale
    return refine(
        lambda x, index: margin(x, index) * scale[index], safe, unsafe, *ends, error=0 * safe
    )


def strength_factor(margin: Margin, count: int) -> Array:
    """The factor at which each design just meets the rule (Assakkaf 1998, eq. 2-20)."""
    every, safe = np.arange(count), np.ones(count)
    for _ in range(_DOUBLINGS):  # From 1 upwards, since a formula may fail at an absurd strength.
        safe = np.where(margin(safe, every) >= 0, safe, 2 * safe)
    factor = crossing(margin, safe, np.zeros(count))
    above, below = (margin(factor * (1 + share), every) for share in (1e-5, -1e-5))
    return np.where((above >= 0) & (below < 0), factor, np.nan)


def fit(
    achieved: Callable[[Array], Array],
    start: Array,
    weights: Array,
    target: float,
    step: float,
    precise: Callable[[Array], Array] | None = None,
) -> tuple[Array, FitStatus]:
    """The factors that minimise Σ w·(β − target)², where β is what the rule `achieved`.

    `step` is the relative change of a factor that stands clear of the noise in β. If a
    `precise` but costly β is given, it is called once, for a last Gauss-Newton step.
    """
    from scipy.optimize import least_squares  # Slow to import.

    roots = np.sqrt(weights / weights.sum())

    def misses(logs: Array, beta_of: Callable[[Array], Array] = achieved) -> Array:
        return roots * np.nan_to_num(beta_of(np.exp(logs)) - target, True, *[_UNKNOWN] * 3)

    def slopes(logs: Array) -> Array:
        moves = step * np.eye(len(logs))
        return np.column_stack([misses(logs + m) - misses(logs - m) for m in moves]) / (2 * step)

    found = least_squares(misses, np.log(start), slopes, ftol=1e-6, xtol=step / 10, max_nfev=25)
    sizes = np.linalg.norm(found.jac, axis=0)
    values = np.linalg.svd(found.jac / np.where(sizes > 0, sizes, 1), compute_uv=False)
    if len(values) < len(start) or not values[-1] > _DISTINCT * values[0]:
        return np.exp(found.x), FitStatus.FACTORS_NOT_UNIQUE
    if precise and found.success:
        move = np.linalg.lstsq(found.jac, misses(found.x, precise))[0]
        found.x -= np.clip(move, -step, step)  # The slopes are known only this far.
    return np.exp(found.x), FitStatus.OK if found.success else FitStatus.NOT_CONVERGED
