"""Checking a method's β against a sampled one that owes it nothing."""

from collections.abc import Mapping

import numpy as np

from reliab.arrays import Array, Values, spread_positions
from reliab.methods.audit import quick_audit, thorough_audit
from reliab.methods.result import Result, Status
from reliab.spec.job import Job
from reliab.studies.solving.costs import evaluation_seconds
from reliab.studies.solving.designs import Designs

AUDIT = ("audit_beta", "audit_error")

MOST_THOROUGH = 16
"""Up to this many designs, each is audited by the full search."""

_MOST_QUICK = 20_000  # Beyond this many designs, a block is audited whole only if a sample asks.
_SAMPLES = ((32, 0.2), (4096, 0.27))
"""The size of each sample, and the gap in it that calls for a closer look.

The denser one leaves less between its designs, so its gaps may come nearer to the margin.
"""

_APPROXIMATE_MARGIN = 0.3  # In β. It is a factor of about three in pf.
_SAMPLED_MARGIN = 0.1  # A method that samples claims the true β, so it is held closer.
_THOROUGH_EVALUATIONS, _QUICK_EVALUATIONS = 1e6, 1500


def confirms(job: Job) -> bool:
    """Whether the designs that a run gives as its answer are checked by the full search.

    By default they are, unless the limit state is users' own code, for which it would be slow.
    """
    if job.analysis.audit is not None:
        return job.analysis.audit
    return not (job.limit_state.call_seconds or job.limit_state.checks_itself)


def audits(job: Job) -> bool:
    """Whether all designs are checked, as they are if the method only approximates β."""
    return confirms(job) and not job.method.samples


def contradicts(job: Job, beta: Array, found: Mapping[str, Array], error: Values = 0.0) -> Array:
    """Where the audit, if there was one, is too far from β. `error` is β's own standard error."""
    audited, audit_error = (found.get(name, np.nan) for name in AUDIT)
    margin = _SAMPLED_MARGIN if job.method.samples else _APPROXIMATE_MARGIN
    with np.errstate(invalid="ignore"):
        return np.abs(beta - audited) > np.maximum(margin, 3 * np.hypot(error, audit_error))


def audit_thoroughly(designs: Designs) -> dict[str, Array]:
    found = thorough_audit(designs.problem, designs.job.analysis.seed)
    return dict(zip(AUDIT, found, strict=True))


def audit_quickly(designs: Designs, result: Result, total: int) -> dict[str, Array]:
    """Audit a block of the job's `total` designs, passing over those that are flagged already."""
    found = np.full((len(AUDIT), designs.size), np.nan)

    def check(index: Array) -> None:
        if len(index):
            found[:, index] = quick_audit(designs.problem.take(index), designs.job.analysis.seed)

    index = np.flatnonzero(result.status == Status.OK)
    for count, suspect in _SAMPLES if _only_sampled(designs.job, total) else ():
        if len(index) > count:
            check(sample := index[_spread(result.beta[index], count)])
            if not (np.abs(result.beta[sample] - found[0, sample]) > suspect).any():
                index = index[:0]
    check(index)
    return dict(zip(AUDIT, found, strict=True))


def _only_sampled(job: Job, total: int) -> bool:
    return total > _MOST_QUICK and not job.limit_state.system


def _spread(beta: Array, count: int) -> Array:
    """Both ends, the extremes of β, and steps that cannot fall in time with the rows of a grid."""
    steps = spread_positions(count - 3, len(beta))
    return np.unique([*steps, len(beta) - 1, beta.argmin(), beta.argmax()])


def thorough_seconds(job: Job, total: int) -> float:
    return total * _THOROUGH_EVALUATIONS * evaluation_seconds(job)


def quick_seconds(job: Job, total: int) -> float:
    if _only_sampled(job, total):
        return 0.0
    return total * _QUICK_EVALUATIONS * len(job.limit_state.parts) * evaluation_seconds(job)
