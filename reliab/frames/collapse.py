"""The reliability of one frame against collapse: search, integrate, check."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from scipy.special import ndtr, ndtri, ndtri_exp

from reliab.arrays import Array, batches
from reliab.frames import steering, unzipping
from reliab.frames.integration import BATCH, Integrand
from reliab.frames.model import Model
from reliab.frames.modes import Modes
from reliab.methods.result import Status
from reliab.methods.sampling.estimate import beta_error, interval
from reliab.rounds import Record, Round, Work

_AIM_COV = 0.004  # With no target, sampling aims at this and stops at the budget.
_WORK = 1e10  # Multiplications that the default budget allows.
_CHECKED = 3000  # Points of the check. About half lie outside the modes and need solving.
_MOST_PATHS = 600
_ROUGHEST = 0.025  # Standard error of β above which a result with no target is flagged.
_MATTERS = 0.05  # What the missed probability may take off β.
_CERTAIN = 30.0


@dataclass(frozen=True)
class Collapse:
    """`shares` go with `modes`, and `numbers` are under the names that a store gives them."""

    beta: float
    status: Status
    alpha: Array
    numbers: dict[str, float]
    modes: Modes | None = None
    shares: Array | None = None
    levels: Sequence[float] = ()


def collapse(
    model: Model,
    *,
    search: Literal["dives", "windows"] | None = None,
    windows: Sequence[float] = unzipping.WINDOWS,
    search_budget: int | None = None,
    samples: int | None = None,
    target_cov: float | None = None,
    seed: int = 0,
) -> Work[Collapse]:
    """The search is by dives, unless the frame has brittle members."""
    brittle, blank = model.elastic.brittle.any(), np.full(model.dimension, np.nan)
    if not (np.isfinite(model.medians).all() and (model.medians[model.is_strength] > 0).all()):
        return Collapse(np.nan, Status.INVALID_INPUT, blank, {})
    beta, alpha = model.planes(model.elastic.margins)
    numbers = {"beta_first_hinge": _first_hinge(model, beta)}
    aims = steering.first_aims(model, beta, alpha)

    levels: Sequence[float] = ()
    if search == "windows" or brittle:
        budget = search_budget or unzipping.DEFAULT_PATHS
        paths, levels, settled = yield from unzipping.unzip(model, windows, budget)
        # The check must look where the tree did not: at mechanisms, and at first failures.
        guides, _ = yield from steering.steer(model, aims, seed, budget=0)
        modes = guides.take(slice(0)) if paths is None else paths.take(slice(_MOST_PATHS))
        guides = Modes.join([guides.record, modes.record]).ranked()
    else:
        modes, settled = yield from steering.steer(
            model, aims, seed, search_budget or steering.DEFAULT_DIVES
        )
        guides = modes
    if not len(guides):
        return Collapse(np.nan, Status.NOT_CONVERGED, blank, numbers)

    bounds = modes.bounds() if len(modes) else (0.0, 0.0)
    numbers |= {
        "n_modes": len(modes),
        "pf_ditlevsen_lower": bounds[0],
        "pf_ditlevsen_upper": bounds[1],
    }
    if abs(guides.beta[0]) > _CERTAIN:  # The probabilities of its parts would underflow.
        found = Collapse(guides.beta[0], Status.OK, guides.alpha[0], numbers, modes)
    else:
        integrand = Integrand.of(model, modes, guides)
        union, check = yield from _sample(integrand, samples, target_cov, seed)
        exact = model.is_linear and guides is modes
        found = _conclude(integrand, union, check, bounds if exact else (0.0, 1.0), target_cov)
    if found.status in (Status.OK, Status.PRECISION_NOT_MET) and not settled:
        found = replace(found, status=Status.SEARCH_CUT_SHORT)
    return replace(found, numbers=numbers | found.numbers, modes=modes, levels=levels)


def _first_hinge(model: Model, elastic_beta: Array) -> float:
    """A bar that goes slack is no hinge, but it leaves its force to the others."""
    if not (slack := model.elastic.facets.slack).any():
        return elastic_beta.min()
    return model.planes(model.elastic.slackened(model.medians).margins[~slack])[0].min()


def _mean_and_variance(sums: Array) -> tuple[float, float]:
    count, total, squares = sums[:3]
    return total / count, max(squares / count - (total / count) ** 2, 0) / count


def _add(records: Sequence[Record]) -> dict[str, Array]:
    return {key: np.sum([record[key] for record in records], axis=0) for key in records[0]}


def _sample(
    integrand: Integrand, samples: int | None, target_cov: float | None, seed: int
) -> Work[tuple[Record, Record]]:
    """The sums of the union and of the check. Rounds after the first go on to the target."""
    shares = steering.shares(integrand.model)
    cost = integrand.modes.margins.size + 500 * integrand.model.dimension
    budget = samples or (20_000_000 if target_cov else int(np.clip(_WORK / cost, 2**15, 2**19)))
    aim = target_cov or (0.0 if samples else _AIM_COV)
    union: list[Record] = []
    check: list[Record] = []
    size = len(integrand.model.elastic.brittle)
    more, checked = min(budget, 2**15), int(np.clip(_CHECKED * 300 / size, 1200, _CHECKED))
    for turn in range(8):
        sizes = [part.stop - part.start for part in batches(more, BATCH)]
        counts = [
            partial(integrand.union, (seed, turn, k, 1), sizes[k::shares])
            for k in range(min(shares, len(sizes)))
        ]
        checks = [
            partial(integrand.check, (seed, turn, k, 2), checked // shares)
            for k in range(shares if checked else 0)
        ]
        records = yield Round("Checking", [*checks, *counts])
        check, union = check + records[: len(checks)], union + records[len(checks) :]
        sums, checked_sums = _add(union)["sums"], _add(check)["sums"]
        (p, variance), (missed, doubt) = map(_mean_and_variance, (sums, checked_sums))
        p = p - missed if integrand.flipped else p + missed
        with np.errstate(all="ignore"):
            short = np.nan_to_num(
                2 * np.array([variance, doubt]) / (aim * p) ** 2, nan=4, posinf=1e6
            )
        short *= (0.6 if doubt == 0 else 1) * (variance + doubt >= (aim * p) ** 2)
        more = int(np.clip(sums[0] * (short[0] - 1), 0, budget - sums[0]))
        # Only a stated target, or a cheap oracle, buys more of the check.
        room = _CHECKED * (30 if target_cov or integrand.model.elastic.brittle.any() else 0)
        checked = int(min(checked_sums[0] * (short[1] - 1), room - checked_sums[0]))
        checked *= checked >= 50 * shares
        if not (more or checked):
            break
    return _add(union), _add(check)


@np.errstate(all="ignore")
def _conclude(
    integrand: Integrand,
    union: Record,
    check: Record,
    bounds: tuple[float, float],
    target_cov: float | None,
) -> Collapse:
    """`bounds` are known to hold for the union, and so can only improve its estimate."""
    unit, flipped = np.exp(integrand.log_unit), integrand.flipped
    (p, variance), (missed, doubt) = map(_mean_and_variance, (union["sums"], check["sums"]))
    if not flipped:
        p = np.clip(p, bounds[0] / unit, bounds[1] / unit)
    total = np.float64(p - missed if flipped else p + missed)
    known = 0 < total * unit < 1
    side = -1.0 if flipped else 1.0
    beta = -side * ndtri_exp(np.log(total) + integrand.log_unit) if known else np.nan
    cov = np.sqrt(variance + doubt) / total
    ends = np.array(interval(total * unit, cov, union["sums"][0]))
    undefined = union["sums"][3] / union["sums"][0]
    numbers = {
        "pf_cov": cov * ndtr(beta) / ndtr(-beta) if flipped else cov,
        "pf_lower": 1 - ends[1] if flipped else ends[0],
        "pf_upper": 1 - ends[0] if flipped else ends[1],
        "pf_missed": missed * unit,
        "samples": union["sums"][0],
        "n_undefined": union["sums"][4],
    }
    precise = cov <= target_cov if target_cov else beta_error(np.abs(beta), cov) <= _ROUGHEST
    status = np.select(
        [
            not known,
            undefined > 1e-3 * total,
            check["sums"][3] > 0 or not -side * ndtri(p * unit) - beta <= _MATTERS,
            not precise,
        ],
        [
            Status.NOT_CONVERGED,
            Status.UNDEFINED_MARGIN,
            Status.CHECK_FAILED,
            Status.PRECISION_NOT_MET,
        ],
    )
    alpha = side * union["centre"] / np.linalg.norm(union["centre"])
    shares = union["shares"] / union["shares"].sum() * (1 if flipped else p / total)
    return Collapse(beta, Status(int(status)), alpha, numbers, shares=shares)
