"""β at the points of each line along the solved name, from the store or solved for the purpose."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reliab.arrays import Array, batches
from reliab.methods.result import Status
from reliab.methods.sampling.estimate import beta_error
from reliab.runtime.blocks import Region
from reliab.runtime.storage.store import Store
from reliab.spec.design.iso_safety import IsoSafety
from reliab.spec.job import Job
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.precision import DOUBT, sharpens
from reliab.studies.solving.usage import passes

_AT_ONCE = 50_000


def _stored(job: Job, iso: IsoSafety, store: Store, region: Region, name: str) -> Array:
    order, axis = np.argsort(job.sweep[iso.solve_for]), [*job.sweep].index(iso.solve_for)
    return np.moveaxis(store.read(job.limit_state.stored(name), region), axis, -1).reshape(
        -1, len(order)
    )[:, order]


def _solved(designs: Designs, iso: IsoSafety, names: list[str]) -> dict[str, Array]:
    grid, found = iso.grid(designs.job), {name: list[Array]() for name in names}
    for part in batches(designs.size, _AT_ONCE // len(grid)):
        lines = np.arange(part.start, part.stop)
        points = designs.take(lines.repeat(len(grid)), **{iso.solve_for: np.tile(grid, len(lines))})
        result = points.solve()
        for name, pieces in found.items():
            pieces.append(points.column(result, name).reshape(len(lines), -1))
    return {name: np.concatenate(pieces) for name, pieces in found.items()}


@dataclass(frozen=True)
class Lines:
    """Arrays shaped (line, point) along the solved name, whose values `x` ascend.

    `weight` is the minimised parameter, or β where the job has none.
    """

    designs: Designs
    x: Array
    beta: Array
    error: Array
    solved: Array
    eligible: Array
    weight: Array

    @classmethod
    def read(cls, job: Job, iso: IsoSafety, store: Store, region: Region) -> Self:
        designs, x = Designs.of(job, store, region), iso.grid(job)
        names = ["beta", "status", "in_range", *["pf_cov"] * job.method.samples]
        if iso.between:
            found = _solved(designs, iso, names)
        else:
            found = {name: _stored(job, iso, store, region, name) for name in names}
        weight = beta = found["beta"]
        solved = found["status"] == Status.OK
        error = beta_error(beta, found["pf_cov"]) if job.method.samples else np.zeros(beta.shape)
        eligible = found["in_range"]
        if iso.minimise:
            every = np.repeat(np.arange(designs.size), len(x))
            grid = designs.take(every, **{iso.solve_for: np.tile(x, designs.size)})
            weight = grid.value(iso.minimise).reshape(beta.shape)
            eligible = eligible & passes(grid).reshape(beta.shape)
        if sharpens(job):
            # Whether a line has a root at all turns on its ends, so they must not be in doubt.
            near = np.abs(beta[:, [0, -1], None] - iso.target_beta).min(axis=2)
            line, end = np.nonzero(near < DOUBT * error[:, [0, -1]])
            if len(line):
                result = designs.take(line, **{iso.solve_for: x[-end]}).solve(precise=True)
                beta[line, -end], solved[line, -end] = result.beta, result.status == Status.OK
                error[line, -end] = beta_error(result.beta, result.details["pf_cov"])
        return cls(designs, x, beta, error, solved, solved & eligible, weight)

    def heavy_last(self) -> Array:
        return _ends_higher(self.weight)

    def safer_last(self) -> Array:
        return _ends_higher(np.where(self.solved, self.beta, np.nan))


def _ends_higher(values: Array) -> Array:
    known, rows = ~np.isnan(values), np.arange(len(values))
    last = values[:, ::-1][rows, known[:, ::-1].argmax(axis=1)]
    return last >= values[rows, known.argmax(axis=1)]
