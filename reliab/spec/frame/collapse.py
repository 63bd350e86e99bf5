"""A frame's collapse as the job's limit state."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from reliab.arrays import Array, Values, take
from reliab.methods.catalogue import Method
from reliab.methods.problem import Problem
from reliab.methods.result import Result
from reliab.rounds import Work, finish
from reliab.spec.frame.plan import FramePlan
from reliab.spec.limit_state.margins import LimitState

if TYPE_CHECKING:  # The frames' numerics load Numba, so they are imported only when needed.
    from reliab.frames.model import Model

METHOD_NAME = "beta_unzipping"


@dataclass(frozen=True, kw_only=True)
class FrameCollapse(LimitState):
    """`kept_modes` is how many failure modes the result keeps."""

    plan: FramePlan
    by_windows: bool
    kept_modes: int

    table: ClassVar[str] = "frame"
    checks_itself: ClassVar[bool] = True

    @property
    def methods(self) -> Mapping[str, Method]:
        from reliab.frames.results import METHOD

        kept = tuple(name for name in METHOD.details if self.by_windows or name != "level_beta")
        return {METHOD_NAME: replace(METHOD, details=kept)}

    @property
    def outputs(self) -> list[str]:
        return list(self.plan.quantities)

    @property
    def needs(self) -> list[str]:
        return [*self.plan.quantities, *self.plan.fixed]

    @property
    def has_components(self) -> bool:
        return True

    @property
    def labels(self) -> Mapping[str, Array]:
        members = len(self.plan.template.members)
        return {
            "mode": 1 + np.arange(self.kept_modes),
            "level": 1 + np.arange(4 * members + 1),
            "member": 1 + np.arange(members),
            "node": np.array(list(self.plan.positions), object),
            "direction": np.array(["x", "y"], object),
        }

    @property
    def design_seconds(self) -> float:
        members = len(self.plan.template.members)
        return (0.4 + members * (0.02 + 0.0018 * members)) * (3 if self.by_windows else 1)

    def model(self, problem: Problem, fixed: Mapping[str, Values], design: int) -> "Model | None":
        """One design of a batch, or None if it cannot be built."""
        from reliab.frames.model import Model

        names = [*self.plan.fixed, *self.plan.compressive.intersection(fixed)]
        frame = self.plan.build({name: take(fixed[name], design) for name in names})
        quantities = self.plan.quantities
        return None if frame.fault() else Model.of(frame, problem.take(design), quantities)

    def works(
        self, problem: Problem, fixed: Mapping[str, Values], options: Mapping[str, Any]
    ) -> list[Work[Any]]:
        """Each design's calculation, whose rounds a cluster can share."""
        from reliab.frames.results import described

        def work(design: int) -> Work[Any]:
            model = self.model(problem, fixed, design)
            return (yield from described(model, problem.dimension, self.kept_modes, options))

        return [work(design) for design in range(problem.size)]

    def gather(self, problem: Problem, solved: list[Any]) -> Result:
        from reliab.frames.results import gather

        return gather(problem, solved, {dim: len(each) for dim, each in self.labels.items()})

    def solve(
        self,
        method: Method,
        problem: Problem,
        fixed: Mapping[str, Values],
        options: Mapping[str, Any],
    ) -> Result:
        return self.gather(problem, list(map(finish, self.works(problem, fixed, options))))
