"""What a job stores, and the stages that fill it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab.errors import InputError
from reliab.methods.sampling.estimate import CHECKPOINTS
from reliab.runtime.blocks import Stage
from reliab.runtime.storage.store import LOGS, Field, Layout, Store
from reliab.spec.job import Job
from reliab.spec.load import JobSource, about, load_job
from reliab.studies import surface
from reliab.studies.array_names import warn_of_array_names
from reliab.studies.calibrating import Calibrating
from reliab.studies.frames.unzipping import Unzipping
from reliab.studies.iso_safety import iso_lines
from reliab.studies.iso_safety.confirming import UNCONFIRMED_STATUS, Confirming
from reliab.studies.optimisation.optimising import Optimising
from reliab.studies.responses import describe
from reliab.studies.sampling import Sampling
from reliab.studies.solving.costs import chunks, search_seconds
from reliab.studies.solving.fields import (
    CHECKPOINT,
    COMPONENTS,
    TARGET,
    VARIABLE,
    coordinate,
    frame_labels,
    labels,
)
from reliab.version import __version__


@dataclass(frozen=True)
class Plan:
    job: Job
    layout: Layout
    rounds: Optimising | Sampling | Unzipping | None

    @property
    def seconds(self) -> float:
        """A rough cost on one core."""
        iso = self.job.iso_safety
        lines = iso_lines.stage(self.job, iso, self.layout).seconds if iso else 0.0
        fitting = each.seconds if (each := Calibrating.of(self.job)) else 0.0
        starts = self.job.optimisation.starts if self.job.optimisation else 0
        searching = self.job.designs * starts * search_seconds(self.job)
        checking = confirming.seconds if (confirming := Confirming.of(self.job)) else 0.0
        return surface.solving_seconds(self.job) + searching + lines + checking + fitting

    def stages(self, store: Store) -> Iterator[Stage]:
        """Each may depend on what the ones before it stored."""
        if self.rounds:
            yield from self.rounds.stages(self.layout, store)
        else:
            yield surface.stage(self.job, self.layout)
        if self.job.iso_safety:
            yield iso_lines.stage(self.job, self.job.iso_safety, self.layout)
        if confirming := Confirming.of(self.job):
            yield from confirming.stages(self.layout, store)
        if calibrating := Calibrating.of(self.job):
            yield from calibrating.stages(self.layout)


def plan(source: JobSource) -> Plan:
    """Read a job and lay out its work. Every fault of the job shows here, before any is done."""
    job = load_job(source)
    with about(source):
        layout = _layout(job)
    job, layout = warn_of_array_names(job, layout)
    rounds = Optimising.of(job) or Sampling.of(job) or Unzipping.of(job)
    return Plan(job, rounds.extend(layout) if rounds else layout, rounds)


def _layout(job: Job) -> Layout:
    names = np.array(list(job.variables), dtype=object)
    named = [(n, coordinate(n, values, labels(job, n))) for n, values in job.sweep.items()]
    named.append((VARIABLE, coordinate(VARIABLE, names, {"long_name": "random variable"})))
    named += surface.fields(job).items()
    if any(CHECKPOINT in field.dims for _, field in named):
        attrs = {"long_name": "round of sampling", "units": "1"}
        named.append((CHECKPOINT, coordinate(CHECKPOINT, np.arange(CHECKPOINTS), attrs)))
    if job.limit_state.system:
        names = np.array(list(job.limit_state.parts), dtype=object)
        named += [(dim, coordinate(dim, names, {"long_name": "component"})) for dim in COMPONENTS]
    used = {dim for _, field in named for dim in field.dims}
    for dim, values in frame_labels(job).items():
        if dim in used:
            named.append((dim, coordinate(dim, values, {"long_name": dim, "units": "1"})))
    if iso := job.iso_safety:
        attrs = {"long_name": "target reliability index", "units": "1"}
        named.append((TARGET, coordinate(TARGET, np.array(iso.target_beta, float), attrs)))
        named += iso_lines.fields(job, iso)
    if confirming := Confirming.of(job):
        named += [*confirming.fields(), (UNCONFIRMED_STATUS, dict(named)["iso_status"])]
    if study := Calibrating.of(job) or Optimising.of(job):
        named += study.fields()

    fields: dict[str, Field] = {}
    for name, field in named:
        if name in fields or name in ("work", LOGS):
            place = f"sweep.{name}" if name in job.sweep else f'"{name.partition("_")[2]}"'
            raise InputError(f'{place} clashes with the result\'s own "{name}". Rename it.')
        fields[name] = field
    sizes = {name: len(f.values) for name, f in fields.items() if f.values is not None}
    return Layout(fields, sizes, chunks(job), _attributes(job))


def _attributes(job: Job) -> dict[str, Any]:
    attrs: dict[str, Any] = {
        "title": job.title,
        "reliab_version": __version__,
        "job": job.text,
        "job_fingerprint": job.fingerprint,
        "method": job.analysis.method,
        "seed": job.analysis.seed,
        "warnings": "\n".join(job.notes),
    }
    if job.responses:
        attrs["responses"] = describe(job)
    if plan := job.limit_state.frame:
        attrs["frame"] = json.dumps(plan.template.outline())
    if iso := job.iso_safety:
        attrs["solve_for"] = iso.solve_for
        if iso.minimise:
            # The lightest design is sought over the dimensions that change the weight.
            sources = job.sources([iso.minimise]) | {iso.solve_for}
            attrs["minimise"] = iso.minimise
            attrs["minimised_over"] = " ".join(name for name in job.sweep if name in sources)
    return attrs
