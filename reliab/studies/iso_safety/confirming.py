"""Checking the iso-safety designs that a run prints, by the full search with fresh random numbers.

Which designs those are is known only once every line is solved. So the lines leave their status
among the run's work, and this stage writes the result's own.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import prod
from typing import Self

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import IsoStatus
from reliab.methods.sampling.estimate import DEFAULT_COV, beta_error
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.spec.design.iso_safety import ISO_SAFETY, IsoSafety
from reliab.spec.job import Job
from reliab.studies.iso_safety import answers
from reliab.studies.iso_safety.answers import Position, region_at
from reliab.studies.solving.auditing import (
    AUDIT,
    MOST_THOROUGH,
    audit_thoroughly,
    audits,
    confirms,
    contradicts,
    thorough_seconds,
)
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import TARGET, quantity
from reliab.studies.study import Study

UNCONFIRMED_STATUS = "work/iso_status"


@dataclass(frozen=True)
class Confirming(Study):
    iso: IsoSafety

    @classmethod
    def of(cls, job: Job) -> Self | None:
        """None if there is nothing to add to an audit of every root."""
        iso = ISO_SAFETY.of(job)
        wanted = iso and confirms(job) and (iso.minimise or not audits(job))
        return cls(job, iso) if iso and wanted else None

    @property
    def _prefix(self) -> str:
        return "lightest_" if self.iso.minimise else "iso_"

    @property
    def seconds(self) -> float:
        """A guess, since the designs are not yet known."""
        weighty = self.iso.options(self.job)
        sizes = (
            len(self.job.sweep[name])
            for name in self.iso.line_dims(self.job)
            if name not in weighty
        )
        most = answers.MOST_ROWS if self.iso.minimise else MOST_THOROUGH
        return thorough_seconds(self.job, min(prod(sizes) * len(self.iso.target_beta), most))

    def fields(self) -> list[tuple[str, Field]]:
        dims = (*self.iso.line_dims(self.job), TARGET)
        where = " of the lightest safe design" if self.iso.minimise else " at the target"
        return [(self._prefix + name, quantity(name, dims, where)) for name in AUDIT]

    def extend(self, layout: Layout) -> Layout:
        fields = {**layout.fields, UNCONFIRMED_STATUS: layout.fields["iso_status"]}
        return replace(layout, fields=fields)

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        chosen = self._lightest(layout, store) if self.iso.minimise else self._roots(layout, store)
        names = (*(name for name, _ in self.fields()), "iso_status")
        blocks = ArrayBlocks(
            layout.tiling(self.iso.line_dims(self.job)), names, partial(self._confirm, chosen)
        )
        seconds = thorough_seconds(self.job, len(chosen))
        yield Stage("Confirming", blocks, seconds, self.job.limit_state.costly)

    def _lightest(self, layout: Layout, store: Store) -> list[Position]:
        sizes = {dim: layout.sizes[dim] for dim in answers.group_dims(store)}
        groups = answers.first_positions(sizes, answers.MOST_ROWS)
        return [at for group in groups if (at := answers.lightest(store, group))]

    def _roots(self, layout: Layout, store: Store) -> list[Position]:
        """An even spread of the roots that are listed."""
        sizes = {dim: layout.sizes[dim] for dim in (*self.iso.line_dims(self.job), TARGET)}
        listed = answers.listed_positions(sizes, answers.MOST_ROWS)
        corner = {dim: slice(0, max(at[dim] for at in listed) + 1) for dim in sizes}
        beta = store.read("iso_beta", corner)
        rooted = [at for at in listed if np.isfinite(beta[tuple(at.values())])]
        spread = np.linspace(0, len(rooted) - 1, min(len(rooted), MOST_THOROUGH))
        return [rooted[round(number)] for number in spread]

    def _confirm(
        self, chosen: Sequence[Position], store: Store, tile: Region
    ) -> Mapping[str, Array]:
        status = store.read(UNCONFIRMED_STATUS, tile)
        arrays = {self._prefix + name: np.full(status.shape, np.nan) for name in AUDIT}
        here = [at for at in chosen if all(p.start <= at[d] < p.stop for d, p in tile.items())]
        if here:
            starts = {dim: part.start for dim, part in tile.items()} | {TARGET: 0}
            index = tuple(np.array([at[dim] - starts[dim] for at in here]) for dim in starts)
            lines = np.ravel_multi_index(index, status.shape) // status.shape[-1]
            x, beta = (
                store.read(self._prefix + name, tile)[index]
                for name in (self.iso.solve_for, "beta")
            )
            designs = Designs.of(self.job, store, tile).take(lines, **{self.iso.solve_for: x})
            found = audit_thoroughly(designs)
            for name, values in found.items():
                arrays[self._prefix + name][index] = values
            error = [self._error(store, at, *own) for at, *own in zip(here, x, beta, strict=True)]
            wrong = contradicts(self.job, beta, found, np.array(error))
            status[index] = np.where(wrong, IsoStatus.AUDIT_FAILED, status[index])
        return arrays | {"iso_status": status}

    def _error(self, store: Store, at: Position, x: float, beta: Array) -> float:
        """The standard error of the β that the design was given, as a root or on the grid."""
        if not self.job.method.samples:
            return 0.0
        solved, name = self.iso.solve_for, "iso_pf_cov"
        at_root = store.read(f"iso_{solved}", region_at(at)).item() == x
        if not at_root and (self.iso.between or self.iso.round_to):
            cov = self.job.analysis.target_cov or DEFAULT_COV
            return beta_error(beta, np.array(cov)).item()
        if not at_root:
            at, name = {**at, solved: int(np.argmax(self.job.sweep[solved] == x))}, "pf_cov"
        return beta_error(beta, store.read(name, region_at(at))).item()
