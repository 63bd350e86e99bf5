"""Discrete variables, one combination of their values at a time: pf = Σ P(state)·pf(state).

Within a state the problem is smooth, so lines can solve it. The likeliest states come first, and a
design stops once all the others together are too rare to matter, even if they always failed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, batches
from reliab.methods.problem import Problem
from reliab.methods.result import Result
from reliab.methods.sampling.estimate import Effort, Estimate, interval
from reliab.probability.conditional import Conditional
from reliab.probability.distribution import Distribution
from reliab.probability.tabulated import Discrete

_MOST_VALUES = 100  # Of one variable.
_MOST_STATES = 200
_DESIGNS_AT_ONCE = 1024
_REACH = 7.4  # In standard deviations. What lies beyond counts as unknown.
_UNKNOWN_SHARE = 0.002  # Of pf, that the states which are not solved could add at most.
_DRAWS = 32  # The fewest pairs of lines, for Student's interval.

Solver = Callable[[Problem], tuple[Result, Array]]
"""Gives a result, and whether each design's can be trusted."""


@np.errstate(all="ignore")
def over_states(problem: Problem, solve: Solver, effort: Effort) -> tuple[Result, Array]:
    """The result, and whether each design's can be trusted."""
    sums = np.zeros((4, problem.size))
    valid = ~np.isnan(problem.centre())
    if not any(isinstance(problem.variables[name], Conditional) for name in problem.discrete):
        for part in batches(problem.size, _DESIGNS_AT_ONCE):
            sums[:, part] = _sums(problem.take(part), valid[part], solve)
    failing, holding, error, samples = sums
    p = np.minimum(failing, holding)
    estimate = Estimate(
        p,
        error / p,
        *interval(p, error / p, np.full(problem.size, _DRAWS)),
        samples.astype(int),
        np.zeros(problem.size, int),
        flipped=holding < failing,
    )
    return estimate.result(effort, valid), _is_settled(failing, holding)


def _is_settled(failing: Array, holding: Array) -> Array:
    return np.abs(1 - failing - holding) + 1e-15 < _UNKNOWN_SHARE * np.minimum(failing, holding)


def _sums(problem: Problem, valid: Array, solve: Solver) -> Array:
    """The probabilities of failing and of holding, their standard error, and the calls of g.

    The states share their random numbers, so their errors are added as they are.
    """
    names = [name for name in problem.variables if name in problem.discrete]
    chances, values = _joint([problem.variables[name] for name in names])
    chances = np.broadcast_to(chances, (len(chances), problem.size))
    values = np.broadcast_to(values, (len(names), *chances.shape))
    sums, unknown = np.zeros((4, problem.size)), 1 - chances.sum(axis=0)
    for rank, chance in enumerate(chances):
        hopeful = unknown < _UNKNOWN_SHARE * (1 - sums[:2].max(axis=0))
        index = np.flatnonzero(valid & hopeful & (chance > 0) & ~_is_settled(*sums[:2]))
        if not len(index):
            break
        some = problem.take(index)
        rows = zip(names, values[:, rank, index], strict=True)
        held = {name: Discrete((value,), (1.0,), ()) for name, value in rows}
        result, trusted = solve(replace(some, variables={**some.variables, **held}))
        parts = result.pf, ndtr(result.beta), result.pf * result.details["pf_cov"]
        sums[:3, index] += np.where(trusted, chance[index] * np.nan_to_num(parts), 0.0)
        sums[3, index] += result.details["samples"]
        unknown[index] += chance[index] * ~trusted
    return sums


def _joint(variables: list[Distribution]) -> tuple[Array, Array]:
    """The likeliest states: chances (state, design), and values (variable, state, design)."""
    chances, values = np.ones((1, 1)), list[Array]()
    for own_chances, own_values in map(_states, variables):
        both = chances[:, None] * own_chances
        both = both.reshape(-1, both.shape[-1])
        order = np.argsort(-both, axis=0, kind="stable")[:_MOST_STATES]
        earlier, own = np.divmod(order, len(own_chances))
        values = [np.take_along_axis(each, earlier, axis=0) for each in values]
        values.append(np.take_along_axis(own_values, own, axis=0))
        chances = np.take_along_axis(both, order, axis=0)
    return chances, np.array(values)


def _states(variable: Distribution) -> tuple[Array, Array]:
    """The chances of a variable's values, and those values, from the least upwards."""
    chances, values, edge = [], list[Array](), np.array([-_REACH])
    while len(values) < _MOST_VALUES and (edge < _REACH).any():
        value = variable.from_normal(np.minimum(edge, _REACH) + 1e-6)
        start, edge = (
            np.atleast_1d(variable.to_normal(np.nextafter(value, end))) for end in (-np.inf, np.inf)
        )
        chance = np.where(start > 0, ndtr(-start) - ndtr(-edge), ndtr(edge) - ndtr(start))
        chances.append(np.where(value > (values[-1] if values else -np.inf), chance, 0.0))
        values.append(value)
    return np.array(chances), np.array(values)
