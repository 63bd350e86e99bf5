"""Independent checks of a reliability index. Neither is told the answer or its design point."""

import numpy as np

from reliab.arrays import Array
from reliab.methods.auto import lines_first
from reliab.methods.problem import Problem
from reliab.methods.result import Result
from reliab.methods.sampling.estimate import beta_error
from reliab.methods.sampling.rare_events import full_search

_FRESH = 0x5EED_0000_0001  # Added to the job's seed, so that an audit shares no random numbers.


def thorough_audit(problem: Problem, seed: int) -> tuple[Array, Array]:
    """β and its standard error, which is about 0.01, by the full search."""
    budget = 5000 if problem.costly else 2_000_000
    return _index(full_search(problem, target_cov=0.025, seed=seed + _FRESH, budget=budget))


def quick_audit(problem: Problem, seed: int) -> tuple[Array, Array]:
    """The same by line sampling, with the full search for the designs that it leaves in doubt."""
    budget = 5000 if problem.costly else 2_000_000
    return _index(lines_first(problem, 0.05, seed + _FRESH, budget=budget))


def _index(result: Result) -> tuple[Array, Array]:
    """NaN where the sampler saw too little to say."""
    error = beta_error(result.beta, result.details["pf_cov"])
    known = np.isfinite(result.details["pf_cov"]) & (error < 0.2)
    return np.where(known, result.beta, np.nan), np.where(known, error + 0 * result.beta, np.nan)
