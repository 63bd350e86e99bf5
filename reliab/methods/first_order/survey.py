"""The search for several design points.

Probes are scattered a little beyond the first point. One that fails where no known point's plane
says it should has found another failure region, and a new search starts from it.
"""

from functools import cache

import numpy as np

from reliab.arrays import Array, batches, dot
from reliab.methods.first_order import guard
from reliab.methods.first_order.branches import crossed, follow_branches
from reliab.methods.first_order.design_point import search
from reliab.methods.first_order.modes import MOST_MODES, SAME_DISTANCE, Modes
from reliab.methods.problem import Problem

_ROUNDS = 4


def side_of(centre: Array) -> Array:
    """1 where the origin is safe, −1 where it fails, and NaN where g is undefined there."""
    return np.where(centre > 0, 1.0, np.where(centre <= 0, -1.0, np.nan))


@cache
def scattered(dimension: int, costly: bool) -> Array:
    """Both ends of each axis, and random points, in units of the distance to be reached.

    A plane at that distance is crossed by 3% of the random ones, in any number of dimensions.
    """
    random = np.random.default_rng(0).standard_normal((dimension, 8 if costly else 96)) / 1.9
    if costly:  # A solver is spared absurd inputs.
        random /= np.sqrt(dot(random, random))
    half = np.hstack([np.eye(dimension), random])
    return np.hstack([half, -half])


@np.errstate(all="ignore")
def survey(problem: Problem, centre: Array, max_iterations: int) -> Modes:
    """Every design point that can be found, for a few designs. `centre` is g at the origin."""
    side = side_of(centre)
    first = search(problem, np.zeros((problem.dimension, problem.size)), max_iterations)
    modes = Modes.of(first, side, MOST_MODES)
    follow_branches(problem, modes, side, max_iterations)
    reach = np.where(np.isnan(modes.beta[0]), 5.0, guard.reach_beyond(modes.beta[0]))
    wanted, points = (
        np.flatnonzero(np.isfinite(side)),
        scattered(problem.dimension, problem.costly),
    )
    for scale in (1.0,) if problem.costly else (1.0, 2.5, 8.0):
        for part in batches(len(wanted), 1_000_000 // points.size):
            probes = points[:, :, None] * (scale * reach[wanted[part]])
            _explore(problem, modes, wanted[part], side, probes, max_iterations)
        wanted = wanted[np.isnan(modes.beta[modes.used, wanted]).all(axis=0)]
    wanted = np.flatnonzero(np.isfinite(modes.beta[0] * side) & (not problem.costly))
    for part in batches(len(wanted), 500_000 // problem.dimension**2):
        index = wanted[part]
        _explore(problem, modes, index, side, _guard_probes(modes, index, side), max_iterations)
    return modes


def _guard_probes(modes: Modes, designs: Array, side: Array) -> Array:
    known = modes.beta[modes.used, designs], modes.alpha[:, modes.used, designs]
    points = list(guard.probes(*known, side[designs]))
    probes = np.zeros((len(modes.alpha), len(points), len(designs)))
    for number, point in enumerate(points):
        probes[list(point), number] = list(point.values())
    return probes


def _explore(
    problem: Problem, modes: Modes, designs: Array, side: Array, probes: Array, max_iterations: int
) -> None:
    """`probes` are shaped (variable, probe, design)."""
    every = problem.take(np.tile(designs, probes.shape[1]))
    margin = every.margin(probes.reshape(len(probes), -1)).reshape(probes.shape[1:])
    untried = crossed(margin, side[designs])
    for turn in range(_ROUNDS):
        used = modes.used
        known = modes.beta[used, designs]
        short = side[designs] * (
            known[:, None] - np.einsum("nkd,npd->kpd", modes.alpha[:, used, designs], probes)
        )
        # How far each probe is from being explained. With nothing known, near ones come first.
        surprise = np.fmin.reduce(short, axis=0)
        if np.isnan(surprise).any():
            surprise = np.where(np.isnan(surprise), 1 + 1 / dot(probes, probes), surprise)
        surprise[~untried | (surprise < SAME_DISTANCE)] = 0
        best = np.argsort(-surprise, axis=0, kind="stable")[: 2 if problem.costly else 6 << turn]
        rank, column = np.nonzero(np.take_along_axis(surprise, best, axis=0))
        if not len(rank):
            return
        untried[best[rank, column], column] = False
        owner = designs[column]
        starts = probes[:, best[rank, column], column]
        beta, alpha, exact = _follow(problem.take(owner), starts, side[owner], max_iterations)
        fruitful = np.zeros(len(designs), bool)
        for each in (rank == k for k in range(rank.max() + 1)):
            fruitful[column[each]] |= modes.add(
                owner[each], beta[each], alpha[:, each], exact[each]
            )
        untried &= fruitful


def _follow(
    problem: Problem, beyond: Array, side: Array, max_iterations: int
) -> tuple[Array, Array, Array]:
    """From points on the other side of g = 0, back along their rays to it, and then downhill."""
    share, step = np.ones(problem.size), 0.5
    for _ in range(4 if problem.costly else 9):
        margin = problem.margin((share - step) * beyond)
        share -= step * crossed(margin, side)
        step /= 2
    start = share * beyond
    distance = side * np.sqrt(dot(start, start))
    found = search(problem, start, max_iterations)
    # A search that ends farther out than it began has slid off a cliff of g.
    exact = (found.beta * side > -1e-6) & (np.abs(found.beta) < np.abs(distance) + 0.05)
    return (
        np.where(exact, found.beta, distance),
        np.where(exact, found.alpha, start / distance),
        exact,
    )
