"""Meeting a target for a costly index, by adjusting the allowable values of cheap ones.

The optimiser works on first-order indices. After each optimum the costly one is computed once.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from reliab.arrays import Array
from reliab.design.optimum import Search, Trial

_MOST_ROUNDS = 25
_ACTIVE = 0.01
_SYSTEM_BAND = 0.02  # How far above its target a frame's index may end.
_NOISE_BAND = 0.015  # How far above its target a precisely sampled index may end.
_FIRST_ALLOWABLE = 2.0  # The least of Pu's groups.
_LOWEST = -5.0


class Rule(Protocol):
    """`allowable` holds the values for the next optimum, and `floor` those that must be met."""

    allowable: Array
    floor: Array

    def judge(self, trial: Trial) -> tuple[float, bool]:
        """The costly index, and whether `allowable` has been changed for another round."""


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    beta: float
    safe: bool
    converged: bool


def settle(search: Search, start: Array, target: float, rule: Rule) -> Outcome:
    """The lightest design that meets every target, or else the one that comes nearest."""
    outcomes, again = list[Outcome](), True
    while again and len(outcomes) < _MOST_ROUNDS:
        trial, converged = search.minimise(start, rule.allowable)
        beta, again = rule.judge(trial)
        outcomes.append(Outcome(trial, beta, trial.meets(rule.floor) and beta >= target, converged))
        start, again = trial.x, again and trial.allowed
    if safe := [each for each in outcomes if each.safe]:
        best = min(safe, key=lambda each: each.trial.objective)
        return Outcome(best.trial, best.beta, True, best.converged and not again)
    return max(outcomes, key=lambda each: np.nan_to_num(each.beta, nan=-np.inf))


class Shift:
    """The first index is FORM's for the whole, and its allowable value takes up FORM's error.

    `solve` gives the true index and its standard error. With None, FORM's is the one wanted.
    """

    def __init__(
        self, targets: Array, solve: Callable[[Array], tuple[float, float]] | None
    ) -> None:
        self.allowable, self._target, self._solve = targets, targets[0], solve
        self.floor = np.append(-np.inf, targets[1:])

    def judge(self, trial: Trial) -> tuple[float, bool]:
        if self._solve is None:
            return trial.beta[0], False
        beta, error = self._solve(trial.x)
        # A band as narrow as the noise is seldom hit, and each miss costs a whole search.
        band = np.fmax(1e-3, max(min(error, 0.05), min(3 * error, _NOISE_BAND)))
        surplus = beta - self._target
        spare = trial.beta[0] - self.allowable[0]
        done = surplus >= 0 and (surplus <= band or spare > _ACTIVE)
        stuck = not np.isfinite(beta) or (surplus < 0 and spare < 0)
        self.allowable = np.append(trial.beta[0] - surplus + band / 2, self.allowable[1:])
        return beta, not (done or stuck)


class Balance:
    """Pu's algorithm for frames (1995, section 6.4), in which each section has an allowable index.

    `collapse` gives the system's index, and which sections its leading modes pass through. While
    that is short, the active ones among them are raised. While it is over, all that are active
    come down, but never below the `floor`. A secant sizes the step, in place of Pu's 0.25.
    """

    def __init__(
        self,
        sections: int,
        floor: float | None,
        target: float,
        collapse: Callable[[Array], tuple[float, Array]],
    ) -> None:
        self.floor = np.full(sections, -np.inf if floor is None else floor)
        self.allowable = np.full(sections, _FIRST_ALLOWABLE if floor is None else floor)
        self._target, self._collapse = target, collapse
        self._capped = np.zeros(sections, bool)
        self._last: tuple[float, float] | None = None

    def judge(self, trial: Trial) -> tuple[float, bool]:
        beta, leading = self._collapse(trial.x)
        if not (np.isfinite(beta) and trial.meets(self.floor)) and self._last is None:
            return beta, False
        spare = trial.beta - self.allowable
        if spare.min() < 0:  # The bounds stop these sections.
            stopped = spare < spare.min() + _ACTIVE / 10
            self._capped |= stopped
            reached = np.maximum(trial.beta - _ACTIVE / 2, self.floor)
            self.allowable = np.where(stopped, reached, self.allowable)
        active, lack = spare < _ACTIVE, self._target + _SYSTEM_BAND / 2 - beta
        if not abs(lack) > _SYSTEM_BAND / 2:
            return beta, False
        slope = np.clip((beta - self._last[0]) / self._last[1], 0.25, 2) if self._last else 1.0
        step = np.clip(lack / slope, -1, 1)
        if lack > 0:
            choices = (each & ~self._capped for each in (active & leading, leading, active))
            chosen = next((each for each in choices if each.any()), active & ~self._capped)
        else:
            chosen = active & (self.allowable > np.maximum(self.floor, _LOWEST))
        moved = np.maximum(trial.beta + step, np.maximum(self.floor, _LOWEST))
        self.allowable, self._last = np.where(chosen, moved, self.allowable), (beta, step)
        return beta, bool(chosen.any())
