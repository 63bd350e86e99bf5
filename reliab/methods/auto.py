"""The true reliability index, by the cheapest way that can be trusted with each design."""

from dataclasses import replace
from functools import partial

import numpy as np

from reliab.arrays import Array
from reliab.methods.first_order.form import MAX_ITERATIONS
from reliab.methods.lines.averaging import keeps_history
from reliab.methods.lines.method import sample_lines
from reliab.methods.lines.states import over_states
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.methods.sampling.estimate import DEFAULT_COV, HISTORY, Effort
from reliab.methods.sampling.event import DEFAULT_BUDGET
from reliab.methods.sampling.rare_events import Sampler, full_search

SMALL_JOB = 32
"""A job of at most this many designs can afford the full search for each."""

_FULL_SEARCH_CALLS = 500  # Over the square of the target. Beyond it the full search is as cheap.
_UNDERFLOW = 35.0  # Beyond this β, pf is too small for any sampler but lines, which use logarithms.
_MOST_CORRECTION = 0.5  # In β. A plane that is further out than this is a poor guide for lines.
_MOST_SCATTER = 1.5  # Lines that differ more than this may hide a few that matter most.


def auto(
    problem: Problem,
    *,
    samples: int | None = None,
    target_cov: float = DEFAULT_COV,
    seed: int = 0,
    max_iterations: int = MAX_ITERATIONS,
    budget: int = DEFAULT_BUDGET,
) -> Result:
    """Line sampling, with the full search for doubtful designs and for all of a small job."""
    budget = samples or budget
    if max(problem.size, problem.job_size) > SMALL_JOB:
        return lines_first(problem, target_cov, seed, max_iterations, budget)
    result = full_search(
        problem, target_cov=target_cov, seed=seed, max_iterations=max_iterations, budget=budget
    )
    unseen = np.isinf(result.details["pf_cov"]) & (np.abs(result.details["beta_form"]) > _UNDERFLOW)
    if not len(remote := np.flatnonzero(unseen)):
        return result
    lines = sample_lines(problem.take(remote), Effort(budget, target_cov), seed, max_iterations)[0]
    used = {"method_used": np.full(len(remote), Sampler.LINE_SAMPLING)}
    return _merged(result, remote, replace(lines, details={**lines.details, **used}), history=True)


def lines_first(
    problem: Problem,
    target_cov: float,
    seed: int,
    max_iterations: int = MAX_ITERATIONS,
    budget: int = DEFAULT_BUDGET,
) -> Result:
    """What `auto` does for a large job."""
    effort = Effort(min(budget, int(_FULL_SEARCH_CALLS / target_cov**2)), target_cov)
    solve = partial(_by_lines, effort=effort, seed=seed, max_iterations=max_iterations)
    result, trusted = over_states(problem, solve, effort) if problem.discrete else solve(problem)
    valid = result.status != Status.INVALID_INPUT
    used = np.where(valid, Sampler.LINE_SAMPLING, Sampler.NONE).astype(np.int8)
    result = replace(result, details={**result.details, "method_used": used})
    if not len(doubtful := np.flatnonzero(valid & ~trusted)):
        return result
    options = {"seed": seed, "max_iterations": max_iterations, "budget": budget}
    searched = full_search(problem.take(doubtful), target_cov=target_cov, **options)
    return _merged(result, doubtful, searched, keeps_history(problem))


def _by_lines(
    problem: Problem, effort: Effort, seed: int, max_iterations: int
) -> tuple[Result, Array]:
    """The result of line sampling, and whether each design's can be trusted."""
    result, scatter = sample_lines(problem, effort, seed, max_iterations)
    correction = np.abs(result.details["form_error"])
    plain = (scatter < _MOST_SCATTER) & (correction < _MOST_CORRECTION)
    if problem.system and any(len(cut) > 1 for cut in problem.system.cut_sets):
        # Lines into a corner differ widely, which is no surprise if its planes foretold the mean.
        plain |= (scatter < 3 * _MOST_SCATTER) & (correction < _MOST_CORRECTION / 3)
    return result, (result.status == Status.OK) & plain


def _merged(result: Result, index: Array, other: Result, history: bool) -> Result:
    def patched(values: Array, new: Array) -> Array:
        values = np.array(values)
        values[..., index] = new
        return values

    def locate() -> tuple[Array, Array]:
        return patched(result.alpha, other.alpha), patched(result.design_point, other.design_point)

    details = dict(result.details)
    for name in details.keys() - set(() if history else HISTORY):
        details[name] = patched(details[name], other.details[name])
    beta, status = patched(result.beta, other.beta), patched(result.status, other.status)
    return Result(beta, status, details, locate)
