"""The designs that are a job's answer are sampled more precisely than its surface."""

import numpy as np

from reliab.methods.result import Result, Status
from reliab.methods.sampling.estimate import DEFAULT_COV
from reliab.spec.job import Job

PRECISE_COV = DEFAULT_COV / 4
"""It gives a standard error in β of about 0.004."""

DOUBT = 3
"""Standard errors within which the surface cannot tell safe from unsafe."""

_METHODS = ("auto", "line_sampling")
_EXTRA_WORK = 4  # There are more samples, but the search for the ways to fail is the same.


def sharpens(job: Job) -> bool:
    """Not if the job sets its own precision, or if the limit state is users' slow code."""
    chosen = job.analysis.target_cov or job.analysis.samples
    return job.analysis.method in _METHODS and not (chosen or job.limit_state.call_seconds)


def precise_cost(job: Job) -> float:
    """The work of a precise solution, in ordinary ones."""
    return _EXTRA_WORK if sharpens(job) else 1


@np.errstate(all="ignore")
def accept_ordinary_precision(result: Result) -> Result:
    """The job did not ask for the tighter precision, so missing only that is no fault."""
    rarer_cov = result.details["pf_cov"] * np.maximum(1, result.pf / (1 - result.pf))
    enough = (result.status == Status.PRECISION_NOT_MET) & (rarer_cov <= DEFAULT_COV)
    result.status[enough] = Status.OK
    return result
