"""The minimised parameter at every design of the sweep, for exports."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from reliab.arrays import Array
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.runtime.storage.tiling import shaped
from reliab.spec.design.iso_safety import ISO_SAFETY
from reliab.spec.job import Job
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import MINIMISED, labels
from reliab.studies.study import Study
from reliab.studies.surface import KEEP_ALL_UP_TO


@dataclass(frozen=True)
class Weights(Study):
    name: str

    @classmethod
    def of(cls, job: Job) -> Self | None:
        """None if the parameter is a dimension or a column, which the store has already."""
        iso, kept = ISO_SAFETY.of(job), {n for rows in job.rows.values() for n in rows.columns}
        if not (iso and iso.minimise) or iso.minimise in (*job.sweep, *kept):
            return None
        return cls(job, iso.minimise) if job.designs <= KEEP_ALL_UP_TO else None

    def fields(self) -> list[tuple[str, Field]]:
        return [(MINIMISED, Field(tuple(self.job.sweep), labels(self.job, self.name)))]

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        blocks = ArrayBlocks(layout.tiling(list(self.job.sweep)), (MINIMISED,), self._block)
        yield Stage("Weights", blocks, 0.0)

    def _block(self, store: Store, region: Region) -> Mapping[str, Array]:
        return shaped({MINIMISED: Designs.of(self.job, store, region).value(self.name)}, region)
