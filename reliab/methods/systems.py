"""A series of parallel systems, from its components' linear margins (Pu 1995, 2.3.4 to 2.3.6)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri, ndtri_exp

from reliab.arrays import Array, dot
from reliab.methods.form import MAX_ITERATIONS, find_nearest
from reliab.methods.multinormal import ditlevsen_bounds, log_intersection, union
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.methods.sorm import second_order
from reliab.methods.system_logic import System

DETAILS = (
    "component_beta",
    "component_correlation",
    "pf_simple_lower",
    "pf_simple_upper",
    "pf_ditlevsen_lower",
    "pf_ditlevsen_upper",
)
_SHIFT = 0.1  # The source's step for the sensitivities of eq. 2.81.
_ORDER_MATTERS = 0.05  # In β, between two orders of one integration.


@dataclass(frozen=True)
class Margins:
    """Linear margins β − α·u. `beta` is shaped (margin, design), `alpha` (variable, ...)."""

    beta: Array
    alpha: Array

    @property
    def rho(self) -> Array:
        return np.clip(np.einsum("nid,njd->ijd", self.alpha, self.alpha), -1, 1)

    def pick(self, index: Sequence[int]) -> "Margins":
        return Margins(self.beta[list(index)], self.alpha[:, list(index)])

    def equivalent(self, index_of: Callable[[Array, Array], Array]) -> tuple[Array, Array]:
        """One margin with the β of `index_of`, and with its sensitivity to each variable."""
        if len(self.beta) == 1:
            return self.beta[0], self.alpha[:, 0]
        rho, shifts = self.rho, _SHIFT * np.eye(len(self.beta))[..., None]
        slopes = [index_of(self.beta + s, rho) - index_of(self.beta - s, rho) for s in shifts]
        alpha = np.einsum("id,nid->nd", slopes, self.alpha)
        return index_of(self.beta, rho), alpha / np.sqrt(dot(alpha, alpha))


def parallel_index(beta: Array, rho: Array, order: int = 1) -> Array:
    return -ndtri_exp(log_intersection(beta, rho, order))


def series_index(beta: Array, rho: Array) -> Array:
    """Kept within Ditlevsen's bounds, and exact where the probabilities underflow."""
    lower, upper = ditlevsen_bounds(beta, rho)
    pf = np.clip(union(beta, rho), lower, upper)
    remote = -ndtri_exp(np.logaddexp.reduce(log_ndtr(-beta), axis=0))
    return np.select(
        [beta.min(axis=0) > 30, pf > 0.99], [remote, -parallel_index(-beta, rho)], -ndtri(pf)
    )


def cut_set_margins(components: Margins, system: System) -> Margins:
    each = [components.pick(cut).equivalent(parallel_index) for cut in system.cut_sets]
    return Margins(np.array([beta for beta, _ in each]), np.stack([alpha for _, alpha in each], 1))


@np.errstate(all="ignore")
def system_form(
    problem: Problem,
    max_iterations: int = MAX_ITERATIONS,
    multistart: bool = True,
    second: tuple[str, str] | None = None,
) -> tuple[Result, Margins]:
    """The system's result, and its cut sets' equivalent margins.

    `second` is SORM's fitting and formula, to correct each component's index by.
    """
    assert problem.system is not None
    parts = [problem.component(margin) for margin in problem.system.margins]
    solved = [find_nearest(part, max_iterations, multistart) for part in parts]
    pairs = [(each.beta, each.status) for each in solved]
    if second:
        pairs = [second_order(p, each, *second)[:2] for p, each in zip(parts, solved, strict=True)]
    indices, statuses = np.array([b for b, _ in pairs]), np.array([s for _, s in pairs])
    components = Margins(indices, np.stack([each.alpha for each in solved], axis=1))
    cuts = cut_set_margins(components, problem.system)
    beta = series_index(cuts.beta, cuts.rho)

    status = np.take_along_axis(statuses, (statuses != Status.OK).argmax(axis=0)[None], 0)[0]
    status[(status == Status.OK) & ~np.isfinite(beta)] = Status.NOT_CONVERGED
    for cut, index in zip(problem.system.cut_sets, cuts.beta, strict=True):
        if len(cut) > 2:
            margins = components.pick(cut)
            other = parallel_index(margins.beta, margins.rho, order=-1)
            doubtful = ~(np.abs(other - index) < _ORDER_MATTERS) & (
                np.fmin(other, index) < beta + 1
            )
            status[doubtful & (status == Status.OK)] = Status.CHECK_FAILED
    # The simple bounds hold whatever the dependence, and rest on the components alone.
    each = [ndtr(-indices[list(cut)]) for cut in problem.system.cut_sets]
    least = np.max([np.maximum(p.sum(axis=0) - (len(p) - 1), 0) for p in each], axis=0)
    most = np.minimum(np.sum([p.min(axis=0) for p in each], axis=0), 1)
    bounds = least, most, *ditlevsen_bounds(cuts.beta, cuts.rho)
    details = dict(zip(DETAILS, (indices, components.rho, *bounds), strict=True))

    def locate() -> tuple[Array, Array]:
        return problem.located(*cuts.equivalent(series_index))

    return Result(beta, status, details, locate), cuts
