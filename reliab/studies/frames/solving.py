"""From a job's designs to frames, and from their collapse to arrays."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from reliab.arrays import Array, Values, take
from reliab.frames.collapse import METHOD, Collapse, collapse
from reliab.frames.model import Model
from reliab.frames.pictures import describe
from reliab.methods.problem import Problem
from reliab.methods.result import Result, Status
from reliab.rounds import Work
from reliab.spec.job import Job
from reliab.studies.solving.fields import MODE, VARIABLE, frame_labels, quantity

Solved = tuple[Collapse, Mapping[str, Array]]


def model_of(job: Job, problem: Problem, values: Mapping[str, Values], design: int) -> Model | None:
    """One design of a batch, whose fixed `values` give the frame."""
    plan = job.limit_state.frame
    assert plan is not None
    frame = plan.build({name: take(values[name], design) for name in plan.fixed})
    return None if frame.fault() else Model.of(frame, problem.take(design), plan.quantities)


def work(job: Job, problem: Problem, values: Mapping[str, Values], design: int) -> Work[Solved]:
    if (model := model_of(job, problem, values, design)) is None:
        return Collapse(np.nan, Status.INVALID_INPUT, np.full(problem.dimension, np.nan), {}), {}
    found = yield from collapse(model, seed=job.analysis.seed, **job.analysis.options)
    return found, describe(model, found, len(frame_labels(job)[MODE]))


def gather(job: Job, problem: Problem, solved: Sequence[Solved]) -> Result:
    """Arrays along `mode` and `level` are padded, as is whatever a flagged design lacks."""
    sizes = {dim: len(labels) for dim, labels in frame_labels(job).items()}
    sizes[VARIABLE] = problem.dimension
    details = {}
    for name in METHOD.details:
        field = quantity(name, ())
        shape = (*(sizes[dim] for dim in field.dims), len(solved))
        details[name] = np.full(shape, field.fill, object if field.dtype is str else field.dtype)
        for design, (found, arrays) in enumerate(solved):
            values: Values = arrays.get(name, found.numbers.get(name))
            if values is not None:
                details[name][..., design][tuple(slice(n) for n in np.shape(values))] = values
    beta = np.array([found.beta for found, _ in solved])
    alpha = np.array([found.alpha for found, _ in solved]).T
    status = np.array([found.status for found, _ in solved], np.int8)
    return Result(beta, status, details, partial(problem.located, beta, alpha))
