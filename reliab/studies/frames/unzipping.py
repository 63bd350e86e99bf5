"""A few frames, each of which is spread over the cluster round by round."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from reliab.methods.result import Result
from reliab.runtime import journal
from reliab.runtime.blocks import Region, Stage
from reliab.runtime.storage.store import Layout, Store
from reliab.spec.job import Job
from reliab.studies import surface
from reliab.studies.solving.costs import design_seconds
from reliab.studies.solving.designs import Designs

_MOST_DESIGNS = 8  # In a larger sweep the designs themselves keep the workers busy.


@dataclass(frozen=True)
class Unzipping:
    job: Job

    @classmethod
    def of(cls, job: Job) -> "Unzipping | None":
        return cls(job) if job.limit_state.frame and job.designs <= _MOST_DESIGNS else None

    def extend(self, layout: Layout) -> Layout:
        return layout

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        from reliab.studies.frames.solving import gather

        tiles, names = list(layout.tiling(list(self.job.sweep))), list(surface.fields(self.job))
        results = {}
        if not all(store.holds(names, tile) for tile in tiles):
            batches = [Designs.of(self.job, store, tile) for tile in tiles]
            works = [work for designs in batches for work in designs.frame_works()]
            seconds = self.job.designs * design_seconds(self.job)
            solved = yield from journal.stages(works, store, seconds)
            for tile, designs in zip(tiles, batches, strict=True):
                own = [solved.pop(0) for _ in range(designs.size)]
                results[repr(tile)] = gather(self.job, designs.problem, own)
        yield surface.stage(self.job, layout, partial(_look_up, results), seconds=0.0)
        store.remove(journal.FOLDER)


def _look_up(results: Mapping[str, Result], designs: Designs, store: Store, tile: Region) -> Result:
    return results[repr(tile)]
