"""Line sampling for a batch of designs, along the design points that FORM and its guard find."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri_exp

from reliab.arrays import Array, batches
from reliab.methods.first_order.form import MAX_ITERATIONS, find_nearest
from reliab.methods.first_order.modes import Nearest, Rivals
from reliab.methods.first_order.survey import side_of
from reliab.methods.lines.averaging import Averages, average, keeps_history
from reliab.methods.lines.cells import MOST_CELLS, Planes
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.methods.sampling.estimate import Effort, Estimate, interval
from reliab.methods.sampling.event import DEFAULT_BUDGET
from reliab.methods.systems.components import solve_components
from reliab.methods.systems.equivalent_margins import Margins
from reliab.methods.systems.linear_margins import system_of_components

_VALUES_AT_ONCE = 400_000
_RIVAL = 1.5  # A design point this much farther out adds about 1% to pf.


def line_sampling(
    problem: Problem,
    *,
    samples: int | None = None,
    target_cov: float | None = None,
    seed: int = 0,
    max_iterations: int = MAX_ITERATIONS,
    budget: int = DEFAULT_BUDGET,
) -> Result:
    """The mean, over lines parallel to α, of the probability of failure along each line."""
    return sample_lines(problem, Effort.of(samples, target_cov, budget), seed, max_iterations)[0]


@dataclass(frozen=True)
class _Guides:
    """The first-order result, each design's main plane, and any others that it has.

    `unsound` designs have a way to fail that their planes do not show.
    """

    first: Result
    beta: Array
    alpha: Array
    others: Rivals
    unsound: Array


@np.errstate(all="ignore")
def sample_lines(
    problem: Problem, effort: Effort, seed: int, max_iterations: int
) -> tuple[Result, Array]:
    """The result, and the scatter of one pair of each design's lines as a share of their mean."""
    side = side_of(problem.centre())
    if problem.system:
        guides = _of_system(problem, side, max_iterations)
    else:
        nearest = find_nearest(problem, max_iterations, multistart=True)
        sound = np.zeros(problem.size, bool)
        guides = _Guides(
            nearest.result(problem), nearest.beta, nearest.alpha, nearest.rivals, sound
        )
    history, unsound = keeps_history(problem), guides.unsound
    found = Averages.unknown(problem.size, history)
    for index, planes in _groups(guides, side):
        unsound[index] |= len(planes.distance) > MOST_CELLS
        some = problem.take(index), planes.first(MOST_CELLS), side[index]
        found.put(index, average(*some, effort, seed, history))
    if not problem.system:  # A cut set's plane is an average, and need not touch g = 0.
        unsound |= found.narrow

    result = _estimate(found, side).result(effort, ~np.isnan(side))
    beta, status = -side * ndtri_exp(found.log_p), result.status
    status[(status == Status.OK) & ~found.enough] = Status.PRECISION_NOT_MET
    status[(status == Status.OK) & unsound] = Status.CHECK_FAILED
    lost = ~np.isfinite(beta) & ~np.isnan(side)
    beta[lost], status[lost] = np.nan, Status.NOT_CONVERGED
    details = {**guides.first.details, **result.details}
    details |= {"beta_form": guides.first.beta, "form_error": guides.first.beta - beta}
    return Result(beta, status, details, guides.first.locate), found.scatter


def _estimate(found: Averages, side: Array) -> Estimate:
    """Of the rarer outcome, which is usually the one that the origin does not have."""
    common = found.log_p > np.log(0.5)

    def rarer(log_p: Array) -> Array:
        return np.where(common, -np.expm1(log_p), np.exp(log_p))

    p = rarer(found.log_p)
    return Estimate(
        p,
        found.cov,
        *interval(p, found.cov, found.pairs),
        found.samples,
        found.n_undefined,
        found.p_undefined,
        flipped=(side < 0) ^ common,
        history=[(n, rarer(log_p), cov) for n, log_p, cov in found.history.swapaxes(0, 1)],
    )


def _of_system(problem: Problem, side: Array, max_iterations: int) -> _Guides:
    """A plane for each cut set, and for each further design point of a component in series."""
    system = problem.system
    assert system is not None
    solved = solve_components(problem, max_iterations, multistart=True)
    beta = np.array([each.beta for each in solved])
    components = Margins(beta, np.stack([each.alpha for each in solved], axis=1))
    statuses = np.array([each.status for each in solved])
    first, cuts = system_of_components(problem, components, statuses)

    designs, best = np.arange(problem.size), np.nan_to_num(cuts.beta, nan=np.inf).argmin(axis=0)
    row, column = np.nonzero((np.arange(len(cuts.beta))[:, None] != best) & (side > 0))
    others = [Rivals(column, cuts.beta[row, column], cuts.alpha[:, row, column])]
    unsound = np.isnan(beta).any(axis=0) | np.isnan(cuts.beta).any(axis=0) | np.isnan(first.beta)
    for number, each in enumerate(solved):
        design = each.rivals.design
        usable = (side[design] > 0) & ((number,) in system.cut_sets)
        others.append(Rivals(*(values[..., usable] for values in each.rivals)))
        unsound[design[~usable & _matter(each)]] = True
    joined = Rivals(*(np.concatenate(values, axis=-1) for values in zip(*others, strict=True)))
    return _Guides(first, cuts.beta[best, designs], cuts.alpha[:, best, designs], joined, unsound)


def _matter(nearest: Nearest) -> Array:
    return np.abs(nearest.rivals.beta) < np.abs(nearest.beta[nearest.rivals.design]) + _RIVAL


def _groups(guides: _Guides, side: Array) -> Iterator[tuple[Array, Planes]]:
    """The designs that have a plane, in batches in which each has the same number of cells."""
    others, dimension = guides.others, len(guides.alpha)
    known = np.isfinite(guides.beta * side)
    counts = np.bincount(others.design, minlength=len(side))

    def outward(beta: Array, alpha: Array, index: Array) -> Planes:
        return Planes(np.maximum(beta * side[index], 0), alpha * side[index])

    single = np.flatnonzero(known & (counts == 0))
    for index in (single[part] for part in batches(len(single), _VALUES_AT_ONCE // dimension)):
        yield index, outward(guides.beta[None, index], guides.alpha[:, None, index], index)

    several, order = np.flatnonzero(known & (counts > 0)), np.argsort(others.design, kind="stable")
    starts, room = np.cumsum(counts) - counts, counts.max(initial=0)
    for part in batches(len(several), _VALUES_AT_ONCE // (dimension * (1 + room))):
        index, rank = several[part], np.arange(room)[:, None]
        at = order[np.minimum(starts[index] + rank, len(order) - 1)]
        beta = np.vstack(
            [guides.beta[index], np.where(rank < counts[index], others.beta[at], np.nan)]
        )
        alpha = np.concatenate([guides.alpha[:, None, index], others.alpha[:, at]], axis=1)
        planes = outward(beta, alpha, index).needing_cells()
        cells = np.isfinite(planes.distance).sum(axis=0)
        for count in np.unique(cells):
            alike = np.flatnonzero(cells == count)
            for few in batches(len(alike), _VALUES_AT_ONCE // (dimension * count**2)):
                yield index[alike[few]], planes.first(count).take(alike[few])
