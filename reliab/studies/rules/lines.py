"""The design on each iso-safety line that just passes the rule, and the β that this implies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import IsoStatus, bracket, refine
from reliab.methods.result import Status
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.runtime.storage.tiling import shaped
from reliab.spec.design.iso_safety import ISO_SAFETY, IsoSafety
from reliab.spec.design.rule_check import RULE_CHECK, RuleCheck
from reliab.spec.job import Job
from reliab.studies.solving.costs import design_seconds
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import flags, labels, one_of, quantity
from reliab.studies.solving.precision import precise_cost
from reliab.studies.solving.usage import usage
from reliab.studies.study import Study

_AIM = 1 - 2e-5  # The root finder's tolerance then leaves the design on the passing side.
_WHERE = " where the greatest usage is 1"


@dataclass(frozen=True)
class RuleLines(Study):
    rule: RuleCheck
    iso: IsoSafety

    @classmethod
    def of(cls, job: Job) -> Self | None:
        rule, iso = RULE_CHECK.of(job), ISO_SAFETY.of(job)
        return cls(job, rule, iso) if rule and iso else None

    def fields(self) -> list[tuple[str, Field]]:
        dims = self.iso.line_dims(self.job)
        found = {name: Field(dims, labels(self.job, name, _WHERE)) for name in self.iso.own_names}
        found |= {name: quantity(name, dims, _WHERE) for name in ("beta", "in_range")}
        found["check"] = one_of(self.rule.checks, dims, f"governing check{_WHERE}")
        found["status"] = flags(IsoStatus, dims, "status of the root of the usage")
        return [(f"limit_{name}", field) for name, field in found.items()]

    @property
    def seconds(self) -> float:
        return self.iso.lines(self.job) * precise_cost(self.job) * design_seconds(self.job)

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        names = tuple(name for name, _ in self.fields())
        yield Stage(
            "Usage of 1",
            ArrayBlocks(layout.tiling(self.iso.line_dims(self.job)), names, self._block),
            self.seconds,
        )

    @np.errstate(all="ignore")
    def _block(self, store: Store, region: Region) -> Mapping[str, Array]:
        lines, grid = Designs.of(self.job, store, region), self.iso.grid(self.job)

        def at(x: Array, index: Array) -> Designs:
            return lines.take(index, **{self.iso.solve_for: x})

        def spare(x: Array, index: Array) -> Array:
            return _AIM - np.minimum(usage(at(x, index)).greatest, 10)

        every = np.arange(lines.size)
        table = spare(np.tile(grid, lines.size), every.repeat(len(grid))).reshape(lines.size, -1)
        ends = bracket(table, [0.0], ~(table[:, 0] > table[:, -1]))
        arrays = {name: np.full(lines.size, f.fill, f.dtype) for name, f in self.fields()}
        arrays["limit_status"] = status = ends.status[:, 0]
        if len(line := np.flatnonzero(ends.safe[:, 0] >= 0)):
            sides = ends.safe[line, 0], ends.unsafe[line, 0]
            x = refine(
                lambda x, roots: spare(x, line[roots]),
                grid[sides[0]],
                grid[sides[1]],
                table[line, sides[0]],
                table[line, sides[1]],
                np.zeros(len(line)),
            )
            result = (designs := at(x, line)).solve(precise=True)
            found = {name: designs.value(name) for name in self.iso.own_names}
            found |= {"beta": result.beta, "in_range": designs.in_range()}
            found["check"] = usage(at(x + 1e-3 * (grid[sides[1]] - x), line)).governing
            for name, values in found.items():
                arrays[f"limit_{name}"][line] = values
            status[line[result.status != Status.OK]] = IsoStatus.UNRELIABLE_BETA
        return shaped(arrays, region)
