"""The search for the point of g = 0 nearest to the origin, for many designs at once.

Each step heads for the foot of the tangent plane (Hasofer-Lind, Rackwitz-Fiessler). Its part along
the surface is scaled by a secant estimate of the curvature. A trial that makes no progress, or at
which g is undefined, is pulled back halfway. A search that stalls is taken to be on a kink.
"""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from reliab.arrays import Array, batches, dot
from reliab.methods.problem import BATCH, Problem

_TOLERANCE = 3e-4  # Length of the last step. The error in β is of the order of its square.
_SHARED_STEPS = 16  # After these, the few designs left over from all batches are pooled.
_FARTHEST = 1e9


@dataclass(frozen=True)
class DesignPoints:
    """The points are β·α. Where the search failed, `beta` is NaN and `alpha` is its best point."""

    beta: Array
    alpha: Array

    @classmethod
    def unknown(cls, dimension: int, size: int) -> Self:
        return cls(np.full(size, np.nan), np.empty((dimension, size)))

    def put(self, index: slice | Array, other: "DesignPoints") -> None:
        self.beta[index] = other.beta
        self.alpha[:, index] = other.alpha


@np.errstate(all="ignore")
def search(problem: Problem, start: Array, max_iterations: int) -> DesignPoints:
    """One local design point for each design."""
    shared = min(max_iterations, _SHARED_STEPS)
    at_once = 8 * BATCH if problem.compiled else BATCH
    if 0 < problem.size <= at_once:
        found = _descend(problem, start, shared)
    else:
        found = DesignPoints.unknown(*start.shape)
        for part in batches(problem.size, at_once):
            found.put(part, _descend(problem.take(part), start[:, part], shared))
    rest = (max_iterations - shared) // 3
    for stage in (_descend, _along_ridge) if rest else ():
        left = np.flatnonzero(np.isnan(found.beta) & np.isfinite(found.alpha[0]))
        for part in batches(len(left), BATCH):
            index = left[part]
            found.put(index, stage(problem.take(index), found.alpha.take(index, axis=1), rest))
    return found


def tolerance(problem: Problem) -> float:
    return max(_TOLERANCE, problem.difference_step)


def _plane(problem: Problem, u: Array) -> tuple[Array, Array, Array, Array]:
    """The tangent plane α·u = β at each point, with g there and the length of its gradient."""
    margin, gradient = problem.linearise(u)
    slope = np.sqrt(dot(gradient, gradient))
    alpha = gradient * (-1 / slope)
    return dot(alpha, u) + margin / slope, alpha, margin, slope


@np.errstate(all="ignore")
def first_step(problem: Problem, u: Array) -> tuple[Array, Array, Array]:
    """The tangent plane's β and α at each point, and how far its foot is from the point.

    A search from u would end there, if that is within `tolerance`.
    """
    beta, alpha, _, _ = _plane(problem, u)
    step = beta * alpha - u
    return beta, alpha, np.sqrt(dot(step, step))


class _State(NamedTuple):
    """`base` is the last trial accepted, and `drift` its full step along the surface.

    `drifted` is that step's squared length, or NaN if it was too far from the surface to tell much.
    """

    u: Array
    base: Array
    drift: Array
    drifted: Array
    merit: Array
    shortest: Array
    penalty: Array
    damping: Array
    steps_left: Array


def _descend(problem: Problem, u: Array, iterations: int) -> DesignPoints:
    first = np.array([[np.nan], [np.inf], [np.inf], [0.0], [1.0], [iterations]])
    state = _State(u, u, np.zeros((len(u), 1)), *first)
    found, active = None, np.arange(problem.size)
    while True:
        *moved, beta, alpha, done, going = problem.run(_advance, *state, fed_back=len(state))
        state = _State(*moved)
        failed = np.flatnonzero(~(done | going))
        hopeful = (state.steps_left[failed] <= 0) & np.isfinite(state.merit[failed])
        beta[failed], alpha[:, failed] = np.nan, np.where(hopeful, state.base[:, failed], np.nan)
        if found is None:
            found = DesignPoints(beta, alpha)
        else:
            found.put(active, DesignPoints(beta, alpha))
        if not going.any():
            return found
        if not going.all():
            kept = np.flatnonzero(going)
            problem, active = problem.take(kept), active[kept]
            state = _State(*(each.take(kept, axis=-1) for each in state))


def _advance(problem: Problem, *before: Array) -> tuple[Array, ...]:
    """One step: the new state, β and α, whether they are final, and whether to go on.

    A design that has stopped stays where it is, so that further steps change none of its results.
    """
    u, base, drift, drifted, merit, shortest, penalty, damping, steps_left = before
    beta, alpha, margin, slope = _plane(problem, u)
    offset = margin / slope
    along = (beta - offset) * alpha - u
    sideways = dot(along, along)
    length = np.sqrt(sideways + offset**2)
    done = length < tolerance(problem)

    # Progress is a fall in ½|u|² + c·|g|, or a step shorter than any before it. The first
    # alone would turn down good steps along a curved surface.
    radius = np.sqrt(dot(u, u))
    fell = 0.5 * radius**2 + penalty * np.abs(margin) < merit
    accepted = (fell | (length < 0.8 * shortest)) & np.isfinite(length) & (slope < np.inf)
    shortest = np.where(length < shortest, length, shortest)
    reach = np.maximum(radius, 1.0)  # A step can double the distance from the origin.
    weight = 2 * (radius + np.minimum(np.abs(offset), reach)) / slope
    penalty = np.where(accepted, weight, penalty)
    merit = np.where(accepted, 0.5 * radius**2 + weight * np.abs(margin), merit)
    hopeful = ~done & (merit < np.inf) & (radius < _FARTHEST)
    steps_left = steps_left - hopeful
    going = hopeful & (steps_left > 0)

    # The share of the last sideways step that remains tells how curved the surface is.
    remains = dot(along, drift) / drifted
    secant = np.clip(damping / np.maximum(1 - remains, 0.5), 1e-3, 4.0)
    damping = np.where(accepted, np.where(np.isnan(secant), damping, secant), damping / 2)
    cut = np.minimum(1, reach / np.sqrt(damping**2 * sideways + offset**2))
    telling = (cut == 1) & (offset**2 < 4 * sideways)
    drifted = np.where(accepted, np.where(telling, sideways, np.nan), drifted)
    drift, base = np.where(accepted, along, drift), np.where(accepted, u, base)
    trial = u + (cut * damping) * along + (cut * offset) * alpha
    u = np.where(accepted & going, trial, u + (0.5 * going) * (base - u))
    state = u, base, drift, drifted, merit, shortest, penalty, damping, steps_left
    return *state, beta, alpha, done, going


def _along_ridge(problem: Problem, u: Array, iterations: int) -> DesignPoints:
    """Find a design point that lies on a kink, where no single tangent plane leads to it."""
    _, alpha, _, _ = problem.run(_plane, u)
    state = [u, dot(alpha, u) * alpha - u, np.array([0.05]), np.array([float(iterations)])]
    found, active = DesignPoints.unknown(*u.shape), np.arange(problem.size)
    while len(active):
        *state, beta, alpha, done, going = problem.run(_straddle, *state, fed_back=len(state))
        blank = np.where(done, 0.0, np.nan)
        found.put(active, DesignPoints(beta + blank, alpha + blank))
        if not going.all():
            kept = np.flatnonzero(going)
            problem, active = problem.take(kept), active[kept]
            state = [each[..., kept] for each in state]
    return found


def _straddle(
    problem: Problem, u: Array, across: Array, width: Array, steps_left: Array
) -> tuple[Array, ...]:
    """Take a plane on either side of the kink, and move to the nearest point beyond both.

    The results are like those of `_advance`.
    """
    close, aside = tolerance(problem), across * (width / np.sqrt(dot(across, across)))
    (b0, a0, _, _), (b1, a1, _, _) = _plane(problem, u + aside), _plane(problem, u - aside)
    side, rho = np.sign(b0 + b1), dot(a0, a1)
    w0, w1 = (b0 - rho * b1) / (1 - rho**2), (b1 - rho * b0) / (1 - rho**2)
    corner = (side * w0 > 0) & (side * w1 > 0) & (rho < 1 - 1e-12)
    foot = np.where(np.abs(b0) > np.abs(b1), b0 * a0, b1 * a1)
    target = np.where(corner, w0 * a0 + w1 * a1, foot)
    move = np.sqrt(dot(target - u, target - u))
    done, beta = (move < close) & (width < 10 * close), side * np.sqrt(dot(target, target))

    # Without a corner, both planes were on one side: look towards the foot, and more widely.
    wider = np.where(corner, np.maximum(np.minimum(move, width / 2), 3 * close), 2 * width)
    going = ~done & np.isfinite(move) & (wider < 2) & (steps_left > 1)
    moved = u + (target - u) * np.minimum(1, np.where(corner, 0.3, width) / move)
    new = moved, np.where(corner, a0 - a1, target - u), wider, steps_left - 1
    pairs = zip(new, (u, across, width, steps_left), strict=True)
    return *(np.where(going, *pair) for pair in pairs), beta, target / beta, done, going
