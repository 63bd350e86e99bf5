"""Partial factors fitted over the iso-safety lines, each of which is one design situation.

The design rule is the limit state itself, with each variable at its nominal value times its factor.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from reliab.arrays import Array
from reliab.design.calibration import FitStatus, crossing, fit, strength_factor
from reliab.design.iso import bracket
from reliab.methods.problem import MARGIN
from reliab.methods.result import Quantities, Status
from reliab.runtime.blocks import ArrayBlocks, Region, Stage, Tiling
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.runtime.storage.tiling import shape_of
from reliab.spec.design.calibration import CALIBRATION, WEIGHT, Calibration
from reliab.spec.design.iso_safety import ISO_SAFETY, IsoSafety
from reliab.spec.job import Job
from reliab.studies.solving.costs import design_seconds
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import FACTOR, TARGET, coordinate, flags, labels, quantity
from reliab.studies.solving.precision import precise_cost, sharpens
from reliab.studies.study import Study

_QUANTITIES: Quantities = {
    "strength_factor": ("strength factor that goes with the other calibrated factors", float),
    "situation_weight": ("weight of the design situation in the fit", float),
    "calibrated_factor": ("partial factor, fitted or given", float, FACTOR),
}
_SOLVES = 12  # For each situation and fitted factor.
_WHOLE = ("calibrated_factor", "calibration_status")


@dataclass(frozen=True)
class Calibrating(Study):
    iso: IsoSafety
    table: Calibration

    @classmethod
    def of(cls, job: Job) -> Self | None:
        iso, table = ISO_SAFETY.of(job), CALIBRATION.of(job)
        return cls(job, iso, table) if iso and table else None

    @property
    def _fitted(self) -> list[str]:
        return [self.table.strength, *self.table.fit]

    @property
    def _names(self) -> list[str]:
        return [*self._fitted, *self.table.factors]

    @property
    def seconds(self) -> float:
        roots = self.iso.lines(self.job) * len(self.iso.target_beta)
        solves = _SOLVES * len(self._fitted) + precise_cost(self.job)
        return roots * solves * design_seconds(self.job)

    def _by_situation(self) -> dict[str, Field]:
        dims = (*self.iso.line_dims(self.job), TARGET)
        where, solved = " under the fitted factors", self.iso.solve_for
        return {
            "iso_strength_factor": quantity("strength_factor", dims, " at the target", _QUANTITIES),
            "situation_weight": quantity("situation_weight", dims[:-1], own=_QUANTITIES),
            f"calibrated_{solved}": Field(dims, labels(self.job, solved, where)),
            "calibrated_beta": quantity("beta", dims, where),
            "calibrated_status": flags(FitStatus, dims, f"status of the design{where}"),
        }

    def fields(self) -> list[tuple[str, Field]]:
        names = np.array(self._names, object)
        return [
            (FACTOR, coordinate(FACTOR, names, {"long_name": "variable that has a factor"})),
            (_WHOLE[0], quantity("calibrated_factor", (TARGET,), own=_QUANTITIES)),
            (_WHOLE[1], flags(FitStatus, (TARGET,), "status of the fit")),
            *self._by_situation().items(),
        ]

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        tiling = layout.tiling(self.iso.line_dims(self.job))
        blocks = ArrayBlocks([{}], _WHOLE, partial(self._fit, tiling))
        yield Stage("Fitting factors", blocks, self.seconds, self.job.limit_state.costly)
        blocks = ArrayBlocks(tiling, tuple(self._by_situation()), self._apply)
        yield Stage("Applying factors", blocks, self.seconds / _SOLVES)

    def _margin(self, designs: Designs, factors: Sequence[Array | float]) -> Array:
        given = dict(zip(self._names, factors, strict=True))
        rows = zip(self.job.variables, designs.nominal(), strict=True)
        values = designs.problem.evaluate([given.get(name, 1.0) * row for name, row in rows])
        return np.broadcast_to(values[MARGIN], designs.size)

    def _design(self, lines: Designs, factors: Sequence[float]) -> tuple[Designs, Array]:
        """The design that just meets the rule on each line, and whether the sweep holds it."""
        grid, every = self.iso.grid(self.job), np.arange(lines.size)

        def margin(x: Array, index: Array) -> Array:
            return self._margin(lines.take(index, **{self.iso.solve_for: x}), factors)

        table = margin(np.tile(grid, lines.size), every.repeat(len(grid))).reshape(lines.size, -1)
        ends = bracket(table, [0.0], np.ones(lines.size, bool))
        found, nearest = (
            ends.safe[:, 0] >= 0,
            np.nan_to_num(np.abs(table), nan=np.inf).argmin(axis=1),
        )
        safe, unsafe = (
            grid[np.where(found, end[:, 0], nearest)] for end in (ends.safe, ends.unsafe)
        )
        return lines.take(every, **{self.iso.solve_for: crossing(margin, safe, unsafe)}), found

    def _strength_factors(self, lines: Designs, roots: Array, others: Sequence[float]) -> Array:
        def margin(factor: Array, index: Array) -> Array:
            designs = lines.take(index, **{self.iso.solve_for: roots[index]})
            return self._margin(designs, [factor, *others])

        return strength_factor(margin, lines.size)

    def _roots(self, store: Store, tile: Region) -> Array:
        """Shaped (target, line)."""
        roots = store.read(f"iso_{self.iso.solve_for}", tile)
        return roots.reshape(-1, len(self.iso.target_beta)).T

    @np.errstate(all="ignore")
    def _fit(self, tiling: Tiling, store: Store, region: Region) -> Mapping[str, Array]:
        parts = [Designs.of(self.job, store, tile) for tile in tiling]
        roots = [self._roots(store, tile) for tile in tiling]
        weights = np.concatenate([lines.value(WEIGHT) for lines in parts])
        given, counts = list(self.table.factors.values()), weights > 0
        rest = [1.0] * len(self.table.fit)

        def outcome(fitted: Array, precise: bool = False) -> Array:
            designed = [self._design(lines, [*fitted, *given]) for lines in parts]
            solved = [(designs.solve(precise), found) for designs, found in designed]
            return np.hstack([[r.beta, r.status, found] for r, found in solved])[:, counts]

        precise = (lambda at: outcome(at, precise=True)[0]) if sharpens(self.job) else None
        factors, statuses = [], []
        for level, target in enumerate(self.iso.target_beta):
            pairs = zip(parts, roots, strict=True)
            own = np.hstack([self._strength_factors(p, r[level], rest + given) for p, r in pairs])
            start = np.array([np.median(own[own > 0]) if (own > 0).any() else 1.0, *rest])
            step = 0.03 if self.job.method.samples else 1e-3
            fitted, status = fit(
                lambda at: outcome(at)[0], start, weights[counts], target, step, precise
            )
            _, codes, found = outcome(fitted)
            statuses.append(_status(found, codes).max() or status)
            factors.append([*fitted, *given])
        return dict(zip(_WHOLE, map(np.array, (factors, statuses)), strict=True))

    @np.errstate(all="ignore")
    def _apply(self, store: Store, tile: Region) -> Mapping[str, Array]:
        lines, columns = Designs.of(self.job, store, tile), []
        for roots, factors in zip(self._roots(store, tile), store.read(_WHOLE[0]), strict=True):
            designs, found = self._design(lines, factors)
            result, blank = designs.solve(precise=True), np.where(found, 0.0, np.nan)
            own = self._strength_factors(lines, roots, factors[1:])
            x = designs.value(self.iso.solve_for)
            columns.append([own, x + blank, result.beta + blank, _status(found, result.status)])
        shape = shape_of(tile)
        own, *rest = np.moveaxis(np.array(columns), 0, -1).reshape(4, *shape, -1)
        arrays = [own, lines.value(WEIGHT).reshape(shape), *rest]
        return dict(zip(self._by_situation(), arrays, strict=True))


def _status(found: Array, status: Array) -> Array:
    faults = [found == 0, status != Status.OK]
    return np.select(faults, [FitStatus.OUTSIDE_THE_SWEEP, FitStatus.UNRELIABLE_BETA])
