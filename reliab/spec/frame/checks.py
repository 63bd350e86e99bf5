"""Faults of a frame that show only with the rest of its job."""

import numpy as np

from reliab.arrays import take
from reliab.errors import InputError
from reliab.spec.job import Job

_MOST_FRAMES = 32  # Designs that are tried before a frame's fault is taken to be in all.


def check_frame(job: Job) -> None:
    if (plan := job.limit_state.frame) is None:
        if job.output.modes:
            raise InputError("output.modes has no effect without a [frame].")
        return
    if plan.brittle and job.analysis.search == "dives":
        raise InputError('analysis.search "dives" needs ductile members. Use "windows".')
    if job.analysis.windows and not job.by_windows:
        raise InputError('analysis.windows has no effect unless search is "windows".')
    for name in plan.fixed:
        job.refuse_random(name, name)
    for name in (*plan.sizes, *plan.strengths):
        if job.sources([name]).isdisjoint(job.variables):
            job.require([name], lambda size: size > 0, "it must be positive")
    for name in (name for name in plan.sizes if name.endswith("ratio")):
        job.require([name], lambda ratio: ratio <= 1, "it cannot be above 1")
    if values := job.survey_values(plan.fixed):
        count = max(map(np.size, values.values()))
        designs = np.unique(np.linspace(0, count - 1, _MOST_FRAMES).astype(int))
        frames = (plan.build({n: take(values[n], k) for n in plan.fixed}) for k in designs)
        if (fault := next(frames).fault()) and all(frame.fault() for frame in frames):
            raise InputError(f"frame.{fault}")
