"""A system's first-order index, from its components' linear margins (Pu 1995, 2.3.4 to 2.3.6)."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array, dot
from reliab.methods.first_order.form import MAX_ITERATIONS
from reliab.methods.first_order.modes import Nearest
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.methods.sorm import second_order
from reliab.methods.system_logic import System, decision_diagram
from reliab.methods.systems.common_cause import Integral, over_common_cause
from reliab.methods.systems.components import ABSENT, solve_components
from reliab.methods.systems.equivalent_margins import Margins, parts_of

DETAILS = (
    "component_beta",
    "component_correlation",
    "pf_simple_lower",
    "pf_simple_upper",
    "pf_ditlevsen_lower",
    "pf_ditlevsen_upper",
)
_MOST_DOUBT = 0.05  # In a cut set's β.
_MISFITS = (0.1, 0.2)  # In β. Between them, one common cause goes from trusted to not used.


@np.errstate(all="ignore")
def system_form(
    problem: Problem,
    max_iterations: int = MAX_ITERATIONS,
    multistart: bool = True,
    second: tuple[str, str] | None = None,
) -> tuple[Result, Margins]:
    """Solve each component, and then the system as `system_of_components` does.

    `second` is SORM's fitting and formula, to correct each component's index by.
    """
    assert problem.system is not None
    solved = solve_components(problem, max_iterations, multistart)
    pairs = [(each.beta, each.status) for each in solved]
    if second:
        parts = [problem.component(margin) for margin in problem.system.margins]
        pairs = [_corrected(p, each, *second) for p, each in zip(parts, solved, strict=True)]
    indices, statuses = np.array([b for b, _ in pairs]), np.array([s for _, s in pairs])
    components = Margins(indices, np.stack([each.alpha for each in solved], axis=1))
    return system_of_components(problem, components, statuses)


def _corrected(part: Problem, nearest: Nearest, fitting: str, formula: str) -> tuple[Array, Array]:
    absent = nearest.beta == ABSENT
    present = replace(nearest, beta=np.where(absent, np.nan, nearest.beta))
    beta, status, _ = second_order(part, present, fitting, formula)
    return np.where(absent, ABSENT, beta), np.where(absent, nearest.status, status)


@np.errstate(all="ignore")
def system_of_components(
    problem: Problem, components: Margins, statuses: Array
) -> tuple[Result, Margins]:
    """The system's result, and its cut sets' equivalent margins.

    `statuses` are shaped (component, design). Where the cut sets are too many to list, the system's
    own equivalent margin stands for them all.
    """
    system = problem.system
    assert system is not None
    cause = _by_common_cause(system, components)
    share = np.zeros(components.beta.shape[1])
    if cause:
        share = np.interp(cause.doubt, _MISFITS, (1, 0))
        own = Margins(cause.beta[None], components.direction(cause.slopes)[:, None])
    if system.cut_sets:
        cuts, doubt = components.of_cut_sets(system.cut_sets)
        beta, lower, upper = cuts.in_series()
        doubtful = ((doubt > _MOST_DOUBT) & (cuts.beta - doubt < beta + 1)).any(axis=0)
        doubtful |= system.needs_common_cause
        if cause:
            # A blend, so that β has no step for a root finder or an optimiser to trip on.
            beta = beta + share * (cause.beta - beta)
            lower, upper = np.minimum(lower, ndtr(-beta)), np.maximum(upper, ndtr(-beta))
    else:
        cuts, beta, doubtful = own, own.beta[0], np.ones(len(share), bool)
        lower, upper = np.full((2, len(beta)), np.nan)

    status = np.take_along_axis(statuses, (statuses != Status.OK).argmax(axis=0)[None], 0)[0]
    status[(status == Status.OK) & ~np.isfinite(beta)] = Status.NOT_CONVERGED
    status[(status == Status.OK) & doubtful & (share < 1)] = Status.CHECK_FAILED
    bounds = *_simple_bounds(system, ndtr(-components.beta)), lower, upper
    present = np.where(components.beta == ABSENT, np.nan, 1.0)
    own_values = components.beta * present, components.rho * present * present[:, None]
    details = dict(zip(DETAILS, (*own_values, *bounds), strict=True))
    beta = np.where(np.isnan(present).all(axis=0), np.nan, beta)

    def locate() -> tuple[Array, Array]:
        alpha = cuts.series_direction()
        if cause:
            alpha += share * (own.alpha[:, 0] - alpha)
        return problem.located(beta, alpha / np.sqrt(dot(alpha, alpha)))

    return Result(beta, status, details, locate), cuts


def _by_common_cause(system: System, components: Margins) -> Integral | None:
    """For a system with several parallel parts, whose overlap equivalent margins overstate."""
    if system.cut_sets and sum(len(cut) > 1 for cut in system.cut_sets) < 2:
        return None
    if (diagram := decision_diagram(system)) is None:
        return None
    count, size = components.beta.shape
    (beta, doubt), slopes = np.empty((2, size)), np.empty((count, size))
    for part in parts_of(size, 40 * sum(map(len, diagram))):
        found = over_common_cause(diagram, components.beta[:, part], components.rho[..., part])
        beta[part], slopes[:, part], doubt[part] = found.beta, found.slopes, found.doubt
    return Integral(beta, slopes, doubt)


def _simple_bounds(system: System, alone: Array) -> tuple[Array, Array]:
    """They hold whatever the dependence, and rest on the components' probabilities alone."""
    if k := system.failed:
        # Markov's inequality for the number that fail, or that hold, in each subset that must.
        rising, spare = np.sort(alone, axis=0), len(alone) - k
        most = (rising.cumsum(axis=0)[spare:] / np.arange(1, k + 1)[:, None]).min(axis=0)
        excess = rising[::-1].cumsum(axis=0)[k - 1 :] - (k - 1)
        least = (excess / np.arange(1, spare + 2)[:, None]).max(axis=0)
    else:
        each = [alone[list(cut)] for cut in system.cut_sets]
        least = np.max([p.sum(axis=0) - (len(p) - 1) for p in each], axis=0)
        most = np.sum([p.min(axis=0) for p in each], axis=0)
    return np.maximum(least, 0), np.minimum(most, 1)
