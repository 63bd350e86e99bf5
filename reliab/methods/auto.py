"""The true reliability index, by the cheapest way that can be trusted with each design."""

from reliab.methods.form import MAX_ITERATIONS
from reliab.methods.problem import Problem
from reliab.methods.result import Result
from reliab.methods.sampling.estimate import DEFAULT_COV
from reliab.methods.sampling.event import DEFAULT_BUDGET
from reliab.methods.sampling.rare_events import full_search


def auto(
    problem: Problem,
    *,
    samples: int | None = None,
    target_cov: float = DEFAULT_COV,
    seed: int = 0,
    max_iterations: int = MAX_ITERATIONS,
    budget: int = DEFAULT_BUDGET,
) -> Result:
    return full_search(
        problem,
        samples=samples,
        target_cov=target_cov,
        seed=seed,
        max_iterations=max_iterations,
        budget=budget,
    )
