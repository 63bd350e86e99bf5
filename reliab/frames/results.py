"""The collapse of several frames, as the arrays of a method."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from reliab.arrays import Array, Values
from reliab.frames.collapse import Collapse, collapse
from reliab.frames.model import Model
from reliab.frames.pictures import describe
from reliab.methods.catalogue import Method
from reliab.methods.problem import Problem
from reliab.methods.result import Quantities, Result, Status
from reliab.rounds import Work

Solved = tuple[Collapse, Mapping[str, Array]]

_QUANTITIES: Quantities = {
    "beta_first_hinge": ("least reliability index of a section of the elastic frame", float),
    "pf_missed": ("probability of collapse outside the modes found, included in pf", float),
    "n_modes": ("failure modes found", np.int32),
    "level_beta": ("system's reliability index at a level of the failure tree", float, "level"),
    "mode_beta": ("reliability index of a failure mode", float, "mode"),
    "mode_share": ("share of the probability of collapse that the mode governs", float, "mode"),
    "mode_hinges": ("the mode's hinges, in the order in which they form", str, "mode"),
    "mode_alpha": ("direction cosine of the mode", float, "mode", "variable"),
    "node_position": ("position of a node", float, "node", "direction"),
    "node_load": ("median force on a node", float, "node", "direction"),
    "member_load": ("median force on a unit length of a member", float, "member", "direction"),
    "mode_motion": ("motion of a node in the mechanism", float, "mode", "node", "direction"),
    "mode_sag": ("leftward motion of a hinge from its member's chord", float, "mode", "member"),
}
METHOD = Method(
    collapse,
    evaluations=1e6,
    details=(
        *("pf_cov", "pf_lower", "pf_upper", "samples", "n_undefined"),
        *("pf_ditlevsen_lower", "pf_ditlevsen_upper", *_QUANTITIES),
    ),
    quantities=_QUANTITIES,
)


def described(
    model: Model | None, dimension: int, modes: int, options: Mapping[str, Any]
) -> Work[Solved]:
    """One frame's collapse and its leading `modes`. `model` is None if it cannot be built."""
    if model is None:
        return Collapse(np.nan, Status.INVALID_INPUT, np.full(dimension, np.nan), {}), {}
    found = yield from collapse(model, **options)
    return found, describe(model, found, modes)


def gather(problem: Problem, solved: Sequence[Solved], sizes: Mapping[str, int]) -> Result:
    """Each dimension is padded to its size, as is whatever a flagged design lacks."""
    sizes, details = {**sizes, "variable": problem.dimension}, {}
    for name in METHOD.details:
        counted = name in ("samples", "n_undefined")
        _, kind, *dims = _QUANTITIES.get(name, ("", int if counted else float))
        shape = (*(sizes[dim] for dim in dims), len(solved))
        fill = np.nan if kind is float else kind(0)
        details[name] = np.full(shape, fill, object if kind is str else kind)
        for design, (found, arrays) in enumerate(solved):
            values: Values = arrays.get(name, found.numbers.get(name))
            if values is not None:
                details[name][..., design][tuple(slice(n) for n in np.shape(values))] = values
    beta = np.array([found.beta for found, _ in solved])
    alpha = np.array([found.alpha for found, _ in solved]).T
    status = np.array([found.status for found, _ in solved], np.int8)
    return Result(beta, status, details, partial(problem.located, beta, alpha))
