"""Iso-safety roots: where β meets a target along one dimension, for many lines at once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from reliab.arrays import Array

TOLERANCE = 1e-3
"""A root's β is at least this near to its target."""

_AIM = 1e-5  # Far tighter than the promise, since it costs about one more step.
_NARROWEST = 1e-6  # A bracket this share of the grid's step wide holds a jump, not a root.


class IsoStatus(IntEnum):
    """Stores hold these codes, so they never change."""

    OK = 0
    PENDING = 1
    NO_ROOT_ALL_SAFE = 2
    NO_ROOT_NONE_SAFE = 3
    SEVERAL_ROOTS = 4
    TARGET_IN_JUMP = 5
    UNRELIABLE_BETA = 6
    AUDIT_FAILED = 7


@dataclass(frozen=True)
class Brackets:
    """The grid points either side of each root, shaped (line, target), or −1 if there is none."""

    safe: Array
    unsafe: Array
    status: Array


def bracket(
    beta: Array, targets: Sequence[float], heavy_last: Array, error: Array | float = 0.0
) -> Brackets:
    """Find the root beyond which every design is safe.

    `beta` is shaped (line, point), and NaN where it is unknown. A line that is safe at both ends
    is searched from its heavy end, because a light design that is safe where a heavier one is not
    is an artefact of a fitted formula. An inner point within two standard `error`s of the target
    is passed over, since its noise would pass for several roots.
    """
    doubt = 2 * error * np.pad(np.ones(beta.shape[1] - 2), 1)
    clear = (np.where(np.abs(beta - target) < doubt, np.nan, beta - target) for target in targets)
    levels = [_bracket_level(excess, heavy_last) for excess in clear]
    return Brackets(*np.stack(levels, axis=-1))


def _bracket_level(excess: Array, heavy_last: Array) -> Array:
    lines, count = excess.shape
    rows, position = np.arange(lines), np.arange(count)
    known, safe = ~np.isnan(excess), excess >= 0
    previous = np.maximum.accumulate(np.where(known, position, -1), axis=1)[:, :-1]
    crosses = known[:, 1:] & (previous >= 0)
    crosses &= safe[:, 1:] != np.take_along_axis(safe, previous, axis=1)
    roots = crosses.sum(axis=1)

    first_safe = safe[rows, known.argmax(axis=1)]
    last_safe = first_safe ^ (roots % 2 == 1)
    # With both ends unsafe no root has only safe designs beyond it, and the lighter is taken.
    from_last = np.where(first_safe == last_safe, heavy_last == last_safe, last_safe)
    gap = np.where(from_last, count - 2 - crosses[:, ::-1].argmax(axis=1), crosses.argmax(axis=1))
    before, after = previous[rows, gap], gap + 1
    rising = safe[rows, after]
    status = np.select(
        [~known.any(axis=1), (roots == 0) & first_safe, roots == 0, roots > 1],
        [
            IsoStatus.UNRELIABLE_BETA,
            IsoStatus.NO_ROOT_ALL_SAFE,
            IsoStatus.NO_ROOT_NONE_SAFE,
            IsoStatus.SEVERAL_ROOTS,
        ],
    )
    ends = np.where(rising, [after, before], [before, after])
    return np.vstack([np.where(roots > 0, ends, -1), status])


@np.errstate(all="ignore")
def widen(ends: Array, excess: Array, doubt: Array, span: Array) -> tuple[Array, Array]:
    """Brackets stretched along their chords, in case noise has put an end on the wrong side.

    `ends` and their `excess` are shaped (2, root). Each end moves until its excess has grown by
    `doubt`, but by no more than the bracket's width, and never out of the `span`.
    """
    share = np.nan_to_num(np.minimum(doubt / np.abs(excess[0] - excess[1]), 1))
    moved = np.clip(ends + share * (ends - ends[::-1]), span.min(), span.max())
    gain = (moved - ends) * (excess[0] - excess[1]) / (ends[0] - ends[1])
    return moved, excess + np.where(moved == ends, 0, gain)


def refine(
    excess_at: Callable[[Array, Array], Array],
    safe: Array,
    unsafe: Array,
    safe_excess: Array,
    unsafe_excess: Array,
    error: Array,
    rough_ends: bool = False,
) -> Array:
    """Narrow each bracket to its root, or else to the safe edge of the jump that it holds.

    `excess_at(x, lines)` evaluates those lines. NaN counts as unsafe. This is regula falsi with
    the Illinois rule, and bisection whenever it stalls. It stops well within β's standard `error`.

    With `rough_ends`, the ends' excesses come from a cheaper sample than `excess_at` takes. They
    share most of their error, so the second step trusts only their slope. The aim then widens to
    `error` itself, since each further step is costly and could only follow noise.
    """
    aim = np.maximum(_AIM, np.minimum(error / 2, TOLERANCE))
    ends, values = np.array([unsafe, safe], float), np.array([unsafe_excess, safe_excess], float)
    noise = np.nan_to_num(0.1 * error / np.abs(values[1] - values[0]))
    narrowest = np.maximum(_NARROWEST, noise) * np.abs(ends[1] - ends[0])
    root, last_side = ends[1].copy(), np.full(len(safe), -1)
    active = np.flatnonzero(values[1] > aim)
    latest = np.zeros((2, len(safe)))
    for iteration in range(100):
        if not len(active):
            break
        (low, high), (below, above) = ends[:, active], values[:, active]
        with np.errstate(all="ignore"):
            share = below / (below - above)
            if rough_ends and iteration == 1:
                slope = ((safe_excess - unsafe_excess) / (safe - unsafe))[active]
                newton = (latest[0, active] - latest[1, active] / slope - low) / (high - low)
                share = np.where((newton > 0) & (newton < 1), newton, share)
                aim = np.maximum(aim, error / 2)
        if rough_ends and iteration == 2:
            aim = np.maximum(aim, error)
        secant = (share > 0) & (share < 1) & (iteration < 6 or iteration % 4 == 0)
        x = low + np.where(secant, share, 0.5) * (high - low)
        excess = excess_at(x, active)
        latest[:, active] = x, excess
        side, found = (excess >= 0).astype(int), np.abs(excess) <= aim[active]
        values[1 - side, active] *= np.where(side == last_side[active], 0.5, 1.0)
        ends[side, active], values[side, active], last_side[active] = x, excess, side
        root[active] = np.where(found, x, ends[1, active])
        active = active[~found & (np.abs(ends[1, active] - ends[0, active]) > narrowest[active])]
    return root
