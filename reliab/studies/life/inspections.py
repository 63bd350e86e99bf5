"""An inspection plan for each design."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array
from reliab.life.history import History
from reliab.life.planning import schedule
from reliab.methods.result import Quantities, Status
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.runtime.storage.tiling import shaped
from reliab.spec.job import Job
from reliab.spec.life.inspection_plan import INSPECTION_PLAN, NO_FIND, InspectionPlan
from reliab.spec.life.limit_state import YEAR, OverLife
from reliab.studies.solving.costs import design_seconds, method_options
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import flags, quantity
from reliab.studies.study import Study

_OWN: Quantities = {
    "inspect": ("inspect at the end of the year", bool, YEAR),
    "planned_annual_beta": ("annual reliability index if the plan finds nothing", float, YEAR),
    "planned_annual_pf": ("annual probability of failure if the plan finds nothing", float, YEAR),
    "planned_annual_pf_cov": ("coefficient of variation of that probability", float, YEAR),
    "plan_target_pf": ("greatest annual probability of failure that the plan allows", float),
}
_STATUS = "plan_status"
_LIVES_PER_PLAN = 30
_PASSED_ON = [Status.CALL_FAILED, Status.BEYOND_TABLE]


@dataclass(frozen=True)
class Inspections(Study):
    life: OverLife
    plan: InspectionPlan

    @classmethod
    def of(cls, job: Job) -> Self | None:
        if (plan := INSPECTION_PLAN.of(job)) and isinstance(job.limit_state, OverLife):
            return cls(job, job.limit_state, plan)
        return None

    def fields(self) -> list[tuple[str, Field]]:
        dims = tuple(self.job.sweep)
        found = [(name, quantity(name, dims, own=_OWN)) for name in _OWN]
        return [*found, (_STATUS, flags(Status, dims, "status of the inspection plan"))]

    @property
    def seconds(self) -> float:
        return self.job.designs * design_seconds(self.job) * _LIVES_PER_PLAN

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        blocks = ArrayBlocks(layout.tiling(list(self.job.sweep)), (*_OWN, _STATUS), self._block)
        yield Stage("Inspections", blocks, self.seconds)

    def _block(self, store: Store, region: Region) -> Mapping[str, Array]:
        life, designs = self.life, Designs.of(self.job, store, region)
        lives, sampling = (
            life.lives(designs.spread.problem),
            life.sampling(method_options(self.job)),
        )
        targets, shape = designs.value(self.plan.target), (designs.size, lives.years)
        known = store.read("status", region).reshape(shape)
        valid = (known != Status.INVALID_INPUT).all(axis=1) & (targets > 0) & (targets <= 0.5)
        inspect, (pf, cov) = np.zeros(shape, bool), np.full((2, *shape), np.nan)
        status = np.full(designs.size, Status.INVALID_INPUT, np.int8)
        for k in np.flatnonzero(valid).tolist():
            found = schedule(History(lives, k, life.evidence), sampling, NO_FIND, targets[k])
            inspect[k], pf[k], cov[k] = found.inspect, found.annual_pf, found.annual_cov
            status[k] = known[k, np.isin(known[k], _PASSED_ON)].max(initial=0) or found.status
        status[[row // lives.years for row in designs.spread.calls.failed]] = Status.CALL_FAILED
        columns = [inspect, -ndtri(pf), pf, cov, targets, status]
        return shaped(dict(zip((*_OWN, _STATUS), columns, strict=True)), region)
