"""Pu's extended β-unzipping (1995, section 2.3.3): a tree of failure paths, level by level.

Three repairs make its paths true ones. A path ends at a zero pivot rather than at a small
determinant, it is dropped if a hinge would flow backwards, and the last section of a joint whose
others have all hinged is passed over.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array, batches
from reliab.frames.facets import WITHIN, least_of_each
from reliab.frames.model import Model
from reliab.frames.modes import Modes, nearest_point
from reliab.frames.stiffness import State
from reliab.methods.systems.equivalent_margins import Margins
from reliab.rounds import Record, Round, Work

WINDOWS = (3.0, 1.0)
DEFAULT_PATHS = 3000

_DISCARDED = 10.2  # β of the source's 10⁻²⁴, counted here from the first hinge's.
_PATHS_PER_TASK = 64


def follow(elastic: State, path: Sequence[int]) -> tuple[State | None, Array]:
    """The state after these facets fail in turn, and the margin of each as it does."""
    state: State | None = elastic
    margins = np.zeros((len(path), elastic.forces.shape[1]))
    for step, facet in enumerate(path):
        assert state is not None
        margins[step] = state.facets.capacity[facet] - state.facets.demand(state.forces)[facet]
        state = state.after(facet)
    return state, margins


def path_modes(model: Model, paths: Array, margins: Array) -> Modes:
    """Paths (path, step) as parallel systems of their margins (path, step, quantity)."""
    count, steps, width = margins.shape
    scatter = np.linalg.norm(margins @ model.slopes, axis=2, keepdims=True)
    margins = margins / np.where(scatter > 0, scatter, 1)
    beta, alpha = model.planes(margins.reshape(-1, width))
    beta, alpha = np.clip(beta, -30, 30).reshape(count, steps), alpha.reshape(-1, count, steps)
    with np.errstate(all="ignore"):
        index, direction = Margins(beta.T, alpha.transpose(0, 2, 1)).in_parallel()
    point = np.array([nearest_point(b, alpha[:, k].T) for k, b in enumerate(beta)])
    index = np.where(np.isnan(index + point[:, 0]), np.inf, index)
    direction = np.where(np.isfinite(direction), direction, alpha[..., -1])
    order = np.zeros((count, len(model.elastic.brittle)), np.int32)
    np.put_along_axis(order, paths, np.arange(1, steps + 1), axis=1)
    return Modes(index, direction.T, point, margins, order, np.zeros(order.shape))


def _candidates(model: Model, state: State) -> Array:
    """For each section that can still fail, the facet that the real loads press on."""
    frame, facets, hinges = model.frame, state.facets, list(state.hinges)
    section = facets.section
    closed = np.isin(section, section[hinges]) | ~state.standing
    turning = frame.carried.reshape(-1, 3)[:, 1:].copy()
    turning[list(state.removed)] = False
    for facet in (facet for facet in hinges if facets.place[facet] != WITHIN):
        turning[facets.member[facet], facets.place[facet]] = False
    alone = np.bincount(frame.ends[turning], minlength=len(frame.nodes)) == 1
    spins = alone & frame.free[:, 2] & ~frame.applied[:, 2].any(axis=1)
    closed |= (facets.place != WITHIN) & spins[frame.ends[facets.member, facets.place % WITHIN]]

    # The scatter settles it for a load with no mean.
    loads = state.margins * ~model.is_strength
    pressure = 1e-3 * np.linalg.norm(loads @ model.slopes, axis=1) - loads @ model.medians
    pressure /= model.medians[facets.strength]
    chosen = np.flatnonzero(~closed & (pressure > 1e-9 * pressure.max()))
    chosen = least_of_each(chosen, section + facets.position / 2, -pressure)
    chosen = least_of_each(chosen, section, model.first_order(state.margins)[0])
    return chosen[
        [not (state.flows_freely(f) and state.flows_backwards(f)) for f in chosen.tolist()]
    ]


def _expand(model: Model, paths: Array, window: float) -> Record:
    """The children of these paths that are within the window of their likeliest sibling."""
    nodes = [follow(model.elastic, path) for path in paths]
    states = [state for state, _ in nodes if state is not None]
    options = [_candidates(model, state) for state in states]
    rows = [state.margins[facets] for state, facets in zip(states, options, strict=True)]
    indices = np.split(model.planes(np.vstack(rows))[0], np.cumsum([len(r) for r in rows]))
    children, margins, flows, complete = [], [], [], []
    for path, (_, before), state, facets, beta in zip(
        paths, nodes, states, options, indices, strict=False
    ):
        for facet in facets[beta <= max(beta.min(initial=np.inf), -1) + window]:
            children.append([*path, facet])
            margins.append(np.vstack([before, state.margins[facet]]))
            flows.append(state.mechanism(facet))
            complete.append(state.after(facet) is None)
    if not children:
        return {}
    record = path_modes(model, np.array(children), np.array(margins)).record
    return record | {
        "flows": np.array(flows),
        "paths": np.array(children),
        "complete": np.array(complete),
    }


def unzip(
    model: Model, windows: Sequence[float], budget: int
) -> Work[tuple[Modes | None, list[float], bool]]:
    """The complete paths, the system's index at each level, and whether the `budget` sufficed.

    When it runs short, each level keeps only its likeliest paths.
    """
    paths, enough = np.zeros((1, 0), int), True
    finished: list[Record] = []
    levels: list[float] = []
    while len(paths):
        window = windows[min(len(levels), len(windows) - 1)]
        tasks = [
            partial(_expand, model, paths[p], window) for p in batches(len(paths), _PATHS_PER_TASK)
        ]
        if not (records := [record for record in (yield Round("Unzipping", tasks)) if record]):
            break
        modes = Modes.join(records)
        paths, complete = (
            np.concatenate([r[key] for r in records]) for key in ("paths", "complete")
        )
        kept = modes.beta < np.hypot(_DISCARDED, max(levels[0] if levels else modes.beta.min(), 0))
        level = Modes.join([*finished, modes.take(kept).record]).ranked()
        levels += [-ndtri(level.bounds()[1])] if len(level) else []
        finished += [modes.take(kept & complete).record] if (kept & complete).any() else []
        going = np.flatnonzero(kept & ~complete)
        room = max(budget // 3, 8)
        enough &= len(going) <= room
        paths = paths[going[np.argsort(modes.beta[going].round(9), kind="stable")[:room]]]
        budget -= len(paths)
    return Modes.join(finished).ranked() if finished else None, levels, enough
