"""What would help most: the slope of β by each variable's mean and std, and by each parameter.

Each block moves one quantity both ways in a tile of designs, and solves them again. A last stage
gathers the blocks, so that the result's arrays have a whole row for each design.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from reliab.arrays import Array, Values
from reliab.design.slopes import slopes
from reliab.methods.result import Status
from reliab.methods.sampling.estimate import beta_error
from reliab.runtime.blocks import ArrayBlocks, Region, Stage
from reliab.runtime.storage.store import Field, Layout, Store
from reliab.spec.analysis import SENSITIVITY, Analysis
from reliab.spec.design.optimise import OPTIMISE
from reliab.spec.job import Job
from reliab.studies.solving.costs import design_seconds
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.fields import JOB_UNITS, VARIABLE, coordinate, flags
from reliab.studies.solving.moments import MEAN, STD, by_moments, moments_of
from reliab.studies.study import Study

PARAMETER = "parameter"
STATUS = "sensitivity_status"

_WORK, _QUANTITY = "work/sensitivity", "<quantity>"
_SOLVES = 3.5  # For each quantity: at the design, on both sides, and sometimes again.
_FINE, _COARSE = 0.002, 0.02  # Steps, in standard deviations or as a share of a parameter.
_SAMPLES = 1000, 20_000  # Along the lines of one design, in a large job and in a small one.
_ALL_SAMPLES = 500_000
_MORE_SAMPLES = 8, 64  # Times as many, for the designs whose lines differ too much to do without.
_AGREE = 0.1  # In β, beyond the sampling error.


class Kind(NamedTuple):
    """A kind of quantity: the arrays of its slopes and of its own values, and their dimension."""

    slope: str
    value: str
    dim: str
    words: str


BY_MEAN = Kind("sensitivity_mean", "variable_mean", VARIABLE, "mean")
BY_STD = Kind("sensitivity_std", "variable_std", VARIABLE, "standard deviation")
BY_PARAMETER = Kind("sensitivity_parameter", "parameter_value", PARAMETER, "value")
KINDS = BY_MEAN, BY_STD, BY_PARAMETER


class SensitivityStatus(IntEnum):
    """Stores hold these codes, so they never change."""

    OK = 0
    PENDING = 1
    UNRELIABLE_BETA = 2
    SLOPE_MISSING = 3


@dataclass(frozen=True)
class Sensitivity(Study):
    @classmethod
    def of(cls, job: Job) -> Self | None:
        return cls(job) if SENSITIVITY in (job.output.keep or ()) else None

    @cached_property
    def _smooth(self) -> Job:
        """The job with a method whose β changes smoothly. Sampling keeps to one set of lines."""
        job, given = self.job, self.job.analysis
        if not job.method.samples or job.limit_state.checks_itself:
            return job
        wanted = 0 if job.limit_state.call_seconds else _ALL_SAMPLES / job.designs
        analysis = Analysis(
            method="line_sampling",
            seed=given.seed,
            max_iterations=given.max_iterations,
            samples=int(np.clip(wanted, *_SAMPLES)),
        )
        return replace(job, analysis=analysis)

    @cached_property
    def _labels(self) -> dict[Kind, list[str]]:
        """A parameter that rests on a variable has no one value to move."""
        job = self.job
        fixed = {*job.sweep, *(step.name for step in job.graph.split(job.variables)[0].steps)}
        fixed.update(plan.bounds if (plan := OPTIMISE.of(job)) else ())
        found = {VARIABLE: list(job.variables), PARAMETER: [n for n in job.numbers if n in fixed]}
        return {kind: found[kind.dim] for kind in KINDS if found[kind.dim]}

    @cached_property
    def _quantities(self) -> list[tuple[Kind, str]]:
        return [(kind, name) for kind, names in self._labels.items() for name in names]

    def fields(self) -> list[tuple[str, Field]]:
        dims, named = tuple(self.job.sweep), []
        if BY_PARAMETER in self._labels:
            names = np.array(self._labels[BY_PARAMETER], object)
            named.append((PARAMETER, coordinate(PARAMETER, names, {"long_name": PARAMETER})))
        for kind in self._labels:
            words = f"the {kind.dim}'s {kind.words}"
            slope = {"long_name": f"slope of β by {words}", "units": "per unit of the job"}
            named.append((kind.slope, Field((*dims, kind.dim), slope)))
            value = {"long_name": f"{words} at which the slope is taken", "units": JOB_UNITS}
            named.append((kind.value, Field((*dims, kind.dim), value)))
        return [*named, (STATUS, flags(SensitivityStatus, dims, "status of the slopes"))]

    def extend(self, layout: Layout) -> Layout:
        # NaN is a finished block's answer where there is no slope, so it cannot be the fill.
        work = Field((_QUANTITY, *self.job.sweep), {}, float, -np.inf)
        return replace(
            layout,
            fields={**layout.fields, _WORK: work},
            sizes={**layout.sizes, _QUANTITY: len(self._quantities)},
            chunks={**layout.chunks, _QUANTITY: 1},
        )

    @property
    def seconds(self) -> float:
        return _SOLVES * len(self._quantities) * self.job.designs * design_seconds(self._smooth)

    def stages(self, layout: Layout, store: Store) -> Iterator[Stage]:
        blocks = ArrayBlocks(layout.tiling([_QUANTITY, *self.job.sweep]), (_WORK,), self._move)
        yield Stage("Sensitivities", blocks, self.seconds, self.job.limit_state.costly)
        names = tuple(name for name, field in self.fields() if field.values is None)
        blocks = ArrayBlocks(layout.tiling(list(self.job.sweep)), names, self._gather)
        yield Stage("Gathering sensitivities", blocks, 0.0)

    def _designs(self, store: Store, tile: Region) -> Designs:
        """An optimised design is the one that the surface has analysed."""
        designs, plan = Designs.of(self._smooth, store, tile), OPTIMISE.of(self.job)
        chosen = {n: store.read(f"best_{n}", tile).ravel() for n in (plan.bounds if plan else ())}
        return replace(designs, point={**designs.point, **chosen})

    @np.errstate(all="ignore")
    def _move(self, store: Store, region: Region) -> Mapping[str, Array]:
        tile = {name: region[name] for name in self.job.sweep}
        kind, name = self._quantities[region[_QUANTITY].start]
        status = store.read("status", tile)
        found, sound = np.full(status.size, np.nan), np.flatnonzero(status == Status.OK)
        if name not in self.job.influences():
            found[sound] = 0.0
        elif len(sound):
            beta, margin = store.read("beta", tile).ravel()[sound], np.full(len(sound), _AGREE)
            if self._smooth is not self.job:
                cov = store.read("pf_cov", tile).ravel()[sound]
                margin += 3 * np.nan_to_num(beta_error(beta, cov))
            designs, left = self._designs(store, tile), np.arange(len(sound))
            for job in self._ever_more_precise():
                some = replace(designs, job=job).take(sound[left])
                found[sound[left]], rough = self._slopes(some, kind, name, beta[left], margin[left])
                if not len(left := left[rough & np.isnan(found[sound[left]])]):
                    break
        return {_WORK: found.reshape(1, *status.shape)}

    def _ever_more_precise(self) -> Iterator[Job]:
        yield (job := self._smooth)
        for factor in _MORE_SAMPLES if job is not self.job else ():
            samples = factor * (job.analysis.samples or 0)
            yield replace(job, analysis=job.analysis.model_copy(update={"samples": samples}))

    def _slopes(
        self, designs: Designs, kind: Kind, name: str, beta: Array, margin: Array
    ) -> tuple[Array, Array]:
        """The slopes, and which designs had too few samples.

        A slope is NaN where the smooth method's β is further than `margin` from the stored one.
        """
        if kind == BY_PARAMETER:
            size = np.abs(designs.value(name))
        else:
            designs, name = by_moments(designs, name), MEAN if kind == BY_MEAN else STD
            size = designs.value(STD)
            size = np.where(size == 0, 0.01 * np.abs(designs.value(MEAN)), size)
        rough, spent = np.zeros(designs.size, bool), np.zeros(designs.size)

        def solve(index: Array, values: Array) -> Array:
            shared: Values = values[0] if (values == values[0]).all() else values
            result = designs.take(index, **{name: shared}).solve()
            rough[index] |= result.status == Status.PRECISION_NOT_MET
            sound = result.status == Status.OK
            if self._smooth is not self.job:
                # With a round of lines more or fewer than at first, β would differ by chance.
                samples = result.details["samples"]
                spent[index] = np.where(spent[index] > 0, spent[index], samples)
                sound &= np.abs(np.log2(samples / spent[index])) < 0.5
            return np.where(sound, result.beta, np.nan)

        values = designs.value(name).astype(float)
        centre = solve(np.arange(designs.size), values)
        centre[~(np.abs(centre - beta) <= margin)] = np.nan
        return slopes(solve, values, centre, self._step * np.where(size == 0, 1.0, size)), rough

    @property
    def _step(self) -> float:
        """Coarse wherever β has noise: from sampling, curvatures, integrals or users' code."""
        job = self.job
        noisy = job.limit_state.has_components or job.limit_state.call_seconds
        return _FINE if job.analysis.method in ("mean_value", "form") and not noisy else _COARSE

    def _gather(self, store: Store, tile: Region) -> Mapping[str, Array]:
        found, status = np.moveaxis(store.read(_WORK, tile), 0, -1), store.read("status", tile)
        designs, values = self._designs(store, tile), np.empty((found.shape[-1], status.size))
        for row, (kind, name) in zip(values, self._quantities, strict=True):
            moved = kind == BY_PARAMETER
            row[:] = designs.value(name) if moved else moments_of(designs, name)[kind == BY_STD]
        ends, columns = np.cumsum([*map(len, self._labels.values())])[:-1], dict[str, Array]()
        parts = (np.split(each, ends, axis=-1) for each in (found, values.T.reshape(found.shape)))
        for kind, slope, value in zip(self._labels, *parts, strict=True):
            columns |= {kind.slope: slope, kind.value: value}
        faults = [status != Status.OK, np.isnan(found).any(axis=-1)]
        codes = [SensitivityStatus.UNRELIABLE_BETA, SensitivityStatus.SLOPE_MISSING]
        return columns | {STATUS: np.select(faults, codes)}
