"""The lightest frame. Each analysis is slow, so there are few starts."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Self

from reliab.spec.design.optimise import OPTIMISE
from reliab.spec.frame.collapse import FrameCollapse
from reliab.spec.frame.table import FRAME
from reliab.spec.job import Job
from reliab.studies.optimisation.optimising import Optimising
from reliab.studies.solving.designs import Designs

if TYPE_CHECKING:
    from reliab.studies.optimisation.searching import Searcher


@dataclass(frozen=True)
class FrameOptimising(Optimising):
    frame: FrameCollapse

    default_starts: ClassVar[int] = 2
    solves_per_start: ClassVar[int] = 12

    @classmethod
    def of(cls, job: Job) -> Self | None:
        plan, frame = OPTIMISE.of(job), FRAME.of(job)
        return cls(job, plan, frame) if plan and plan.bounds and frame else None

    def searcher(self, point: Designs) -> "Searcher":
        from reliab.studies.frames.searching import FrameSearcher  # It loads Numba.

        return FrameSearcher(point, self.plan, self.starts, frame=self.frame)
