"""One start of the optimiser at one point of the sweep."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.stats import qmc

from reliab.arrays import Array, Values, dot
from reliab.design.allowables import Outcome, Rule, Shift, settle
from reliab.design.optimum import Search, Space
from reliab.methods.first_order.form import MAX_ITERATIONS, find_nearest
from reliab.methods.problem import Problem
from reliab.methods.sampling.estimate import beta_error
from reliab.methods.systems.linear_margins import system_form
from reliab.spec.design.optimise import Optimisation
from reliab.studies.optimisation.branches import Branches
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.usage import usage

_RULE_AIM = 1 - 1e-4  # The search's own tolerance then leaves the usage below 1.
_ABSENT = 30.0  # The index of a mode that cannot happen.
_TRIES = 8  # Points tried for each start, in search of one at which β has a value.


@dataclass
class Searcher:
    """`point` is one design of the sweep. `analyses` counts the reliability problems solved."""

    point: Designs
    plan: Optimisation
    starts: int
    analyses: int = 0

    @cached_property
    def search(self) -> Search:
        plan = self.plan
        lower, upper = np.array([[self._given(n) for n in pair] for pair in plan.bounds.values()]).T
        whole = np.isin(list(plan.bounds), plan.integers)
        lower[whole], upper[whole] = np.ceil(lower[whole]), np.floor(upper[whole])
        return Search(Space(lower, upper, whole), self._evaluate)

    def _given(self, name: str) -> float:
        return float(self.point.value(name)[0])

    def _at(self, x: Array) -> Designs:
        x = x.reshape(len(x), -1)
        return self.point.take(
            np.zeros(x.shape[1], int), **dict(zip(self.plan.bounds, x, strict=True))
        )

    @np.errstate(all="ignore")
    def run(self, number: int) -> Outcome | None:
        """None if the bounds or targets are impossible here."""
        space, job = self.search.space, self.point.job
        if not np.isfinite([*map(self._given, self.plan.givens)]).all():
            return None
        if (space.lower > space.upper).any():
            return None
        points = qmc.Halton(len(space.lower), rng=job.analysis.seed).random(_TRIES * self.starts)
        points[0] = 0.5
        trials = (self.search.trial(z) for z in points[number :: self.starts])
        first = next(trials)
        if not first.known:
            first = next((each for each in trials if each.known), first)
        target, own = self._given(self.plan.target), self.plan.component_target
        floor = None if own is None else self._given(own)
        return settle(self.search, first.x, target, self._rule(target, floor, len(first.beta)))

    def _rule(self, target: float, floor: float | None, count: int) -> Rule:
        job = self.point.job
        targets = np.array([target, *[floor] * (count - 1)])
        return Shift(targets, None if job.analysis.method == "form" else self._solve)

    def _evaluate(self, x: Array) -> tuple[Array, Array, Array]:
        designs, slacks = self._at(x), [np.ones(x.shape[1])]
        pairs: list[tuple[Values, ...]] = [
            tuple(map(designs.value, p)) for p in self.plan.constraints
        ]
        for limit, value in designs.limits if self.plan.in_range else ():
            pairs += [(limit.lower, value)] * (limit.lower > -np.inf)
            pairs += [(value, limit.upper)] * (limit.upper < np.inf)
        for number, (lesser, greater) in enumerate(pairs):
            # Each is scaled once, by its size at the first design.
            size = np.abs([lesser + 0 * x[0], greater + 0 * x[0]])[:, 0].max()
            scale = self._scales.setdefault(number, size if 0 < size < np.inf else 1.0)
            slacks.append((greater - lesser) / scale + 0 * x[0])
        used = usage(designs)
        slacks += list(np.where(used.applies, _RULE_AIM - np.minimum(used.each, 10), 1.0))
        return designs.value(self.plan.objective), self._indices(designs), np.array(slacks)

    @cached_property
    def _scales(self) -> dict[int, float]:
        return {}

    @cached_property
    def _branches(self) -> Branches | None:
        """The ways to fail that the limit state joins by `min` or the like."""
        if self.point.job.limit_state.call_seconds:
            return None
        middle = self.search.space.at(np.full(len(self.plan.bounds), 0.5))
        return Branches.of(self._at(middle).problem)

    def _indices(self, designs: Designs) -> Array:
        job, problem = designs.job, designs.problem
        iterations = job.analysis.max_iterations or MAX_ITERATIONS
        multistart = job.analysis.multistart is not False
        if problem.system:
            self.analyses += designs.size
            result = system_form(problem, iterations, multistart)[0]
            own = result.details["component_beta"] if self.plan.component_target else ()
            own = np.nan_to_num(own, nan=_ABSENT) if problem.system.of_modes else own
            return np.vstack([result.beta, *own])
        if self._branches:
            self.analyses += designs.size
            return _series_index(self._branches, problem, iterations, multistart)[None]
        # FORM's sensitivity: dβ = dg/|∇g|, with the design point held in standard normal space.
        self.analyses += 1
        nearest = find_nearest(first := problem.take(np.zeros(1, int)), iterations, multistart)
        if not np.isfinite(nearest.beta[0]):
            return np.full((1, designs.size), np.nan)
        u = nearest.beta * nearest.alpha
        gradient, margin = first.linearise(u)[1], problem.margin(u.repeat(designs.size, axis=1))
        return (nearest.beta + (margin - margin[0]) / np.sqrt(dot(gradient, gradient)))[None]

    def _solve(self, x: Array) -> tuple[float, float]:
        self.analyses += 1
        result = self._at(x).solve(precise=True)
        cov = result.details.get("pf_cov", np.zeros(1))
        return result.beta[0], beta_error(result.beta, cov)[0]


def _series_index(branches: Branches, problem: Problem, iterations: int, multistart: bool) -> Array:
    """The branches' index as a series system, without any that is safe and has no design point."""
    every = branches.series(problem, range(len(branches.margins)))
    result = system_form(every, iterations, multistart)[0]
    kept = [
        number
        for number, beta in enumerate(result.details["component_beta"])
        if np.isfinite(beta).all() or not every.component(branches.margins[number]).centre()[0] > 0
    ]
    if 0 < len(kept) < len(branches.margins):
        result = system_form(branches.series(problem, kept), iterations, multistart)[0]
    return result.beta
