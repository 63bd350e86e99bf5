"""Every design in every year of its life."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import ndtr

from reliab.arrays import Array
from reliab.life.results import interval, solve_lives
from reliab.methods.result import Quantities, Status
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.runtime.storage.tiling import shaped
from reliab.spec.job import Job
from reliab.spec.life.limit_state import UPDATED, YEAR, YEARLY, OverLife
from reliab.spec.life.table import LIFE
from reliab.studies.solving import broken_limits
from reliab.studies.solving.costs import method_options
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import quantity
from reliab.studies.study import Study
from reliab.studies.surface import Surface

TARGET_LOST = "target_lost_year"
_OWN: Quantities = {
    **{name: (meaning, dtype) for name, (meaning, dtype, *_) in YEARLY.items()},
    **UPDATED,
    "prior_annual_beta": ("annual reliability index without the evidence", float),
    TARGET_LOST: ("first year below the target, or infinity if there is none", float),
}
_TOTAL = ("beta", "pf", "pf_cov", "pf_lower", "pf_upper")
_OF_LIFE = ("beta", "pf_cov", "in_range", "status")
_WHERE = {"annual": ", in the worst year", "lifetime": ", over the whole life"}


@dataclass(frozen=True)
class Years(Surface):
    life: OverLife
    target: float | None

    @classmethod
    def of(cls, job: Job) -> Self | None:
        if (life := LIFE.of(job)) and isinstance(job.limit_state, OverLife):
            return cls(job, job.limit_state, life.target_beta)
        return None

    def arrays(self) -> dict[str, Field]:
        """Those of the whole life, and then those of each year, which end in the status."""
        job, life, dims = self.job, self.life, (*self.job.sweep, YEAR)
        found = {
            life.stored(name): quantity(name, dims[:-1], _WHERE[life.aim])
            for name in _OF_LIFE
            if life.aim
        }
        if self.target is not None:
            found[TARGET_LOST] = quantity(TARGET_LOST, dims[:-1], own=_OWN)
        since = " since the latest evidence" if life.evidence else ""
        found |= {n: quantity(n, dims, f", by the end of the year{since}") for n in _TOTAL}
        names = [*YEARLY, "samples", "in_range"]
        names += [*UPDATED, "prior_annual_beta"] if life.evidence else []
        found |= {name: quantity(name, dims, own=_OWN) for name in names}
        return found | broken_limits.fields(job, dims) | {"status": quantity("status", dims)}

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        blocks = ArrayBlocks(layout.tiling(list(self.job.sweep)), tuple(self.arrays()), self._block)
        yield Stage("Designs", blocks, self.seconds)

    @np.errstate(all="ignore")
    def _block(self, store: Store, region: Region) -> Mapping[str, Array]:
        life, designs = self.life, Designs.of(self.job, store, region)
        years, sampling = designs.spread, life.sampling(method_options(self.job))
        result = years.flagged(
            solve_lives(life.lives(years.problem), life.evidence, sampling, prior=True)
        )
        found = {name: np.moveaxis(values, -1, 0) for name, values in result.details.items()}
        beta = np.where(result.status == Status.CALL_FAILED, np.nan, found["cumulative_beta"])
        found |= {"beta": beta, "pf": ndtr(-beta), "pf_cov": found["cumulative_pf_cov"]}
        found |= interval(found["pf"], found["pf_cov"])
        found |= {"annual_beta": result.beta, "annual_pf": result.pf, "status": result.status}
        found |= {"in_range": years.in_range(), **broken_limits.columns(years, result.status)}
        found = {n: each.reshape(designs.size, -1, *each.shape[1:]) for n, each in found.items()}
        if life.aim:
            whole = life.gathered(result)
            found |= {life.stored(name): designs.column(whole, name) for name in _OF_LIFE}
        if self.target is not None:
            aimed = found["annual_beta" if life.aim == "annual" else "beta"]
            found[TARGET_LOST] = _first_lost(aimed, found["status"], self.target)
        return shaped({name: found[name] for name in self.arrays()}, region)


def _first_lost(beta: Array, status: Array, target: float) -> Array:
    """NaN if a flagged year comes first."""
    ends = (beta < target) | (status != Status.OK)
    first = ends.argmax(axis=1)
    year = np.where(status[np.arange(len(first)), first] == Status.OK, 1.0 + first, np.nan)
    return np.where(ends.any(axis=1), year, np.inf)


@dataclass(frozen=True)
class LifeOutline(Study):
    """What the report needs to know of the life, whichever surface solves it."""

    life: OverLife

    @classmethod
    def of(cls, job: Job) -> Self | None:
        return cls(job, job.limit_state) if isinstance(job.limit_state, OverLife) else None

    def attributes(self) -> dict[str, Any]:
        if (keys := LIFE.of(self.job)) is None:
            return {}
        attrs = {
            "life_years": keys.years,
            "life_aim": keys.aim,
            "life_target_beta": keys.target_beta,
            "evidence_years": sorted({each.year for each in self.life.evidence}) or None,
        }
        return {name: value for name, value in attrs.items() if value is not None}
