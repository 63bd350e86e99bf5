"""The reliability surface: every design of the sweep, solved."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from reliab.arrays import Array
from reliab.methods.result import Result, Status
from reliab.methods.sampling.estimate import HISTORY, MOST_WITH_HISTORY, beta_error
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.spec.job import Job
from reliab.studies.solving import auditing
from reliab.studies.solving.costs import design_seconds
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import quantity

KEEP_ALL_UP_TO = 2_000_000
"""A larger sweep stores its per-variable arrays only when the job asks for them."""

Solver = Callable[[Designs, Store, Region], Result]


def fields(job: Job) -> dict[str, Field]:
    small = job.designs <= KEEP_ALL_UP_TO
    keep: list[str] = list(job.output.keep or [])
    if job.output.keep is None and small and job.method.locates:
        nominal = any(variable.nominal for variable in job.variables.values())
        keep = ["alpha", "design_point", *(["partial_factor"] if nominal else [])]
    dropped = {
        *(() if small else ["n_design_points"]),
        *(HISTORY if job.designs > MOST_WITH_HISTORY else ()),
        *(() if job.by_windows else ["level_beta"]),
    }
    keep += [n for n in job.method.details_for(bool(job.limit_state.system)) if n not in dropped]
    if _audited(job) and small:
        keep += auditing.AUDIT
    names = ["beta", "pf", "in_range", *keep, "status"]
    return {name: quantity(name, tuple(job.sweep)) for name in names}


def _audited(job: Job) -> bool:
    """The designs of an optimisation are its answer, so they are checked whatever the method."""
    return auditing.confirms(job) if job.optimisation else auditing.audits(job)


def _thorough(job: Job) -> bool:
    return bool(job.optimisation) or job.designs <= auditing.MOST_THOROUGH


def solving_seconds(job: Job) -> float:
    """A rough cost of solving and auditing every design."""
    audit = auditing.thorough_seconds if _thorough(job) else auditing.quick_seconds
    return job.designs * design_seconds(job) + _audited(job) * audit(job, job.designs)


def _solve(designs: Designs, store: Store, region: Region) -> Result:
    return designs.solve()


def stage(job: Job, layout: Layout, solve: Solver = _solve, seconds: float | None = None) -> Stage:
    tiling = layout.tiling(list(job.sweep))
    return Stage(
        "Designs",
        ArrayBlocks(tiling, tuple(fields(job)), partial(_solve_block, job, solve)),
        solving_seconds(job) if seconds is None else seconds,
        fans_out=job.limit_state.costly,
    )


def columns(designs: Designs, result: Result) -> dict[str, Array]:
    """Every array of the surface, with the design index first."""
    found = _audit(designs, result) if _audited(designs.job) else {}
    return {
        name: found[name] if name in found else designs.column(result, name)
        for name in fields(designs.job)
    }


def _audit(designs: Designs, result: Result) -> dict[str, Array]:
    """The audit's arrays, and the status that follows from them."""
    job = designs.job
    if _thorough(job):
        found = auditing.audit_thoroughly(designs)
    else:
        found = auditing.audit_quickly(designs, result, job.designs)
    known = np.flatnonzero(~np.isnan(found["audit_beta"]) & (result.status == Status.OK))
    beta, status = result.beta[known], result.status.copy()
    error = beta_error(beta, result.details["pf_cov"][known]) if job.method.samples else 0.0
    audited = {name: values[known] for name, values in found.items()}
    status[known[auditing.contradicts(job, beta, audited, error)]] = Status.CHECK_FAILED
    return found | {"status": status}


def _solve_block(job: Job, solve: Solver, store: Store, region: Region) -> Mapping[str, Array]:
    # The longest dimension changes fastest, so that FORM finds like designs side by side.
    sizes = {name: part.stop - part.start for name, part in region.items()}
    order = sorted(region, key=sizes.__getitem__) if job.method.locates else list(region)
    designs = Designs.of(job, store, {name: region[name] for name in order})
    found = columns(designs, solve(designs, store, region))

    def shaped(column: Array) -> Array:
        block = column.reshape((*(sizes[name] for name in order), *column.shape[1:]))
        return block.transpose([*map(order.index, region), *range(len(order), block.ndim)])

    return {name: shaped(column) for name, column in found.items()}
