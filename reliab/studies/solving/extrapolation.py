"""Flagging the designs that fail where a table of exceedance has run out."""

from collections.abc import Mapping

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, Values, take
from reliab.methods.first_order.form import form
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.spec.job import Job

_TAKES_PART = 0.02  # A variable with a smaller direction cosine has no say in the failure.


@np.errstate(all="ignore")
def flag_beyond_tables(
    job: Job, problem: Problem, fixed: Mapping[str, Values], result: Result
) -> None:
    """Failure lies beyond a table if the design point does.

    Without a design point, it may do so unless the values beyond are too rare to make half of pf.
    """
    tables = {n: v for n, v in job.variables.items() if v.distribution == "table"}
    if not tables or not len(index := np.flatnonzero(result.status == Status.OK)):
        return
    alpha, point = _design_points(job, problem, result, index)
    rarer = ndtr(-np.abs(result.beta[index]))
    for name, variable in tables.items():
        keys, row = variable.keys, list(job.variables).index(name)
        first, last = (take(fixed[keys["values"][end]], index) for end in (0, -1))
        first = np.where(take(fixed[keys["exceedance"][0]], index) < 1, first, -np.inf)
        beyond = ((point[row] < first) | (point[row] > last)) & (np.abs(alpha[row]) > _TAKES_PART)
        if (unknown := np.isnan(point[row])).any():
            outside: Values = 1.0
            if not variable.condition:
                own = problem.variables[name].take(index)
                outside = ndtr(own.to_normal(first)) + ndtr(-own.to_normal(last))
            beyond |= unknown & (outside > rarer / 2)
        result.status[index[beyond]] = Status.BEYOND_TABLE


def _design_points(job: Job, problem: Problem, result: Result, index: Array) -> tuple[Array, Array]:
    """α and the point itself, or NaN where there is none that explains the design's β."""
    if job.method.locates:
        return result.alpha[:, index], result.design_point[:, index]
    if problem.discrete or problem.costly:
        unknown = np.full((problem.dimension, len(index)), np.nan)
        return unknown, unknown
    first = form(problem.take(index))
    explains = np.abs(first.beta - result.beta[index]) < 0.5
    return first.alpha, np.where(explains, first.design_point, np.nan)
