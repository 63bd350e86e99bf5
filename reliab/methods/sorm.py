"""Second-order reliability: a paraboloid in place of FORM's plane (Pu 1995, section 2.2.2).

A curvature is positive where the surface bends away from the origin.
"""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from reliab.arrays import Array, batches, dot
from reliab.methods.first_order.form import MAX_ITERATIONS, find_nearest
from reliab.methods.first_order.modes import Nearest
from reliab.methods.problem import BATCH, Problem
from reliab.methods.result import Result, Status

FORMULAS = ("breitung", "hohenbichler", "tvedt")

_LEAST_FACTOR = 0.05  # Nearer than this to 1 + βκ = 0, a formula follows its pole, not the truth.
_MOST_DISAGREEMENT = 0.3  # Between the logarithms of two formulas' probabilities.


def sorm(
    problem: Problem,
    *,
    fitting: Literal["curvature", "point"] = "curvature",
    formula: str = "tvedt",
    max_iterations: int = MAX_ITERATIONS,
    multistart: bool = True,
) -> Result:
    nearest = find_nearest(problem, max_iterations, multistart)
    beta, status, indices = second_order(problem, nearest, fitting, formula)
    first = nearest.result(problem)
    details = {**first.details, "beta_form": nearest.beta}
    details |= {f"beta_{name}": values for name, values in indices.items()}
    return replace(first, beta=beta, status=status, details=details)


@np.errstate(all="ignore")
def second_order(
    problem: Problem, nearest: Nearest, fitting: str, formula: str
) -> tuple[Array, Array, dict[str, Array]]:
    """The chosen formula's β and status, and each formula's β, which is NaN where undefined."""
    curvatures = np.full((problem.dimension - 1, problem.size), np.nan)
    solved = np.flatnonzero(np.isfinite(nearest.beta))
    fit = _by_curvature if fitting == "curvature" else _by_points
    distance, side = np.abs(nearest.beta), np.where(nearest.beta < 0, -1.0, 1.0)
    for part in batches(len(solved) if len(curvatures) else 0, BATCH // problem.dimension):
        index = solved[part]
        outward = side[index] * nearest.alpha[:, index]
        curvatures[:, index] = fit(problem.take(index), distance[index], outward)

    logs = _log_corrections(distance, curvatures)
    indices = {name: -side * ndtri_exp(log_ndtr(-distance) + log) for name, log in logs.items()}
    undefined = ~np.isfinite(indices[formula])
    agreed = [np.abs(logs[formula] - logs[name]) < _MOST_DISAGREEMENT for name in FORMULAS[1:]]
    status = np.select(
        [undefined & np.isfinite(distance), nearest.status != Status.OK, ~np.all(agreed, axis=0)],
        [Status.SORM_UNDEFINED, nearest.status, Status.CHECK_FAILED],
    )
    return np.where(undefined, nearest.beta, indices[formula]), status, indices


def _log_corrections(beta: Array, curvatures: Array) -> dict[str, Array]:
    """log(pf/Φ(−β)) by eqs 2.15, 2.21 and 2.17."""

    def product(scale: Array) -> Array:
        factors = 1 + scale * curvatures
        return np.prod(np.where(factors.real > _LEAST_FACTOR, factors, np.nan) ** -0.5, axis=0)

    hazard = np.exp(-0.5 * beta**2 - log_ndtr(-beta)) / np.sqrt(2 * np.pi)
    first = product(beta)
    terms = first - product(beta + 1) + (beta + 1) * (first - product(beta + 1j).real)
    corrections = first, product(hazard), first + (beta - hazard) * terms
    return dict(zip(FORMULAS, np.log(corrections), strict=True))


def _tangents(outward: Array) -> Array:
    """Unit vectors across `outward`, shaped (variable, tangent, design), by one reflection."""
    mirror = outward.copy()
    mirror[-1] += np.where(outward[-1] < 0, -1, 1)
    reflection = np.eye(len(mirror))[..., None] - 2 * mirror * mirror[:, None] / dot(mirror, mirror)
    return reflection[:, :-1]


def _either_side(problem: Problem, tangents: Array) -> tuple[Problem, Array]:
    """The problem repeated for both ends of each tangent, and those ends."""
    ends = np.stack([tangents, -tangents], axis=1)
    return problem.take(np.tile(np.arange(problem.size), 2 * tangents.shape[1])), ends


def _by_curvature(problem: Problem, distance: Array, outward: Array) -> Array:
    """Principal curvatures, from differences of the gradient across the design point."""
    tangents, step = _tangents(outward), max(0.02, 20 * problem.difference_step)
    repeated, ends = _either_side(problem, tangents)
    points = (distance * outward)[:, None, None] + step * ends
    gradient = repeated.run(Problem.linearise, points.reshape(len(points), -1))[1]
    gradient = gradient.reshape(points.shape)
    slope = -dot(gradient.mean(axis=(1, 2)), outward)
    change = (gradient[:, 0] - gradient[:, 1]) / (2 * step * slope)
    hessian = np.einsum("nid,njd->dij", tangents, change)
    known = np.isfinite(hessian).all(axis=(1, 2))
    curvatures = np.full(hessian.shape[:2], np.nan)
    curvatures[known] = np.linalg.eigvalsh((hessian + hessian.transpose(0, 2, 1))[known] / 2)
    return curvatures.T


def _by_points(problem: Problem, distance: Array, outward: Array) -> Array:
    """Curvatures of a paraboloid through a point of g = 0 on each half-axis, eqs 2.25 to 2.30."""
    repeated, ends = _either_side(problem, _tangents(outward))
    offset = np.clip(distance, 1.0, 3.0)  # The source's kβ, kept from vanishing with β.

    def margin(height: Array) -> Array:
        points = offset * ends + height * outward[:, None, None]
        return repeated.margin(points.reshape(len(points), -1)).reshape(ends.shape[1:])

    before = np.broadcast_to(distance, ends.shape[1:])
    height, last = before + 0.1, margin(before)
    for _ in range(30):
        if not (moving := np.abs(height - before) > max(1e-7, problem.difference_step / 10)).any():
            break
        value = margin(height)
        step = np.clip(value * (height - before) / (last - value), -2, 2)
        before, last, height = height, value, height + np.where(moving, step, 0)
    halves = np.where(moving, np.nan, 2 * (height - distance) / offset**2)
    # Eq. 2.29 tends to the plain mean as β tends to zero.
    scale = np.maximum(distance, 1e-6)
    return (np.mean((1 + scale * halves) ** -0.5, axis=0) ** -2 - 1) / scale
