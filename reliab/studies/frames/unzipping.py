"""A few frames, each of which is spread over the cluster round by round."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Self

from reliab.methods.result import Result
from reliab.runtime import journal
from reliab.runtime.blocks import Region, Stage
from reliab.runtime.storage.store import Layout, Store
from reliab.spec.frame.collapse import FrameCollapse
from reliab.spec.frame.table import FRAME
from reliab.spec.job import Job
from reliab.studies.solving.costs import design_seconds, method_options
from reliab.studies.solving.designs import Designs
from reliab.studies.surface import Surface

_MOST_DESIGNS = 8  # In a larger sweep the designs themselves keep the workers busy.


@dataclass(frozen=True)
class Unzipping(Surface):
    frame: FrameCollapse

    @classmethod
    def of(cls, job: Job) -> Self | None:
        frame = FRAME.of(job)
        return cls(job, frame) if frame and job.designs <= _MOST_DESIGNS else None

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        tiles, names = list(layout.tiling(list(self.job.sweep))), list(self.arrays())
        results = {}
        if not all(store.holds(names, tile) for tile in tiles):
            batches = [Designs.of(self.job, store, tile) for tile in tiles]
            options = method_options(self.job)
            works = [w for d in batches for w in self.frame.works(d.problem, d.fixed, options)]
            seconds = self.job.designs * design_seconds(self.job)
            solved = yield from journal.stages(works, store, seconds)
            for tile, designs in zip(tiles, batches, strict=True):
                own = [solved.pop(0) for _ in range(designs.size)]
                results[repr(tile)] = self.frame.gather(designs.problem, own)
        yield self.stage(layout, partial(_look_up, results), seconds=0.0)
        store.remove(journal.FOLDER)


def _look_up(results: Mapping[str, Result], designs: Designs, store: Store, tile: Region) -> Result:
    return designs.flagged(results[repr(tile)])
