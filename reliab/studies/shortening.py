"""Load-shortening curves for the designs of a plate or panel job, at its mean values."""

from collections.abc import Mapping
from dataclasses import dataclass
from inspect import signature
from itertools import product
from math import prod

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.probability.conditional import means
from reliab.spec.job import Job
from reliab.spec.limit_state.parts import Part
from reliab.spec.sweep.dimensions import is_text
from reliab.strength.panels import shortening

STRAIN = np.arange(301) / 100
"""Shortening over the yield strain."""

_CURVES = {  # With average distortions, and with the job's own.
    "panel": (shortening.stiffened, shortening.distorted_stiffened),
    "plate": (shortening.plate, shortening.distorted_plate),
}


@dataclass(frozen=True)
class Curves:
    """`stress` has a row for each of `designs`, which are chosen from `total` that differ.

    A row is NaN if its design cannot be built.
    """

    title: str
    designs: list[dict[str, float | str]]
    total: int
    stress: Array
    distorted: bool


@np.errstate(all="ignore")
def curves(job: Job, most: int) -> Curves:
    """Dimensions that do not change the curve are left out, and the rest are thinned evenly."""
    kind, part = _plating(job)
    distorted = "distortion" in part.names
    curve = _CURVES[kind][distorted]
    _, *keys = signature(curve).parameters
    if missing := [key for key in keys if key not in part.names]:
        raise InputError(
            f"A load-shortening curve needs {' and '.join(missing)}, which the job does not give. "
            "Add to [parameters] or [variables]."
        )
    names = [part.names[key] for key in keys]
    sources = job.sources(names)
    needs = [need for name in sources & set(job.variables) for need in job.variables[name].needs]
    sources |= job.sources(needs)
    variables = {name: each for name, each in job.variables.items() if name in sources}
    axes = {name: values for name, values in job.sweep.items() if name in sources}
    designs, rows = _spread(axes, most), []
    for design in designs:
        point: dict[str, Values] = {
            name: value if is_text(axes[name]) else np.float64(value)
            for name, value in design.items()
        }
        fixed = job.graph.upstream(needs).split(variables)[0].evaluate(point)
        built = {name: each.build(fixed) for name, each in variables.items()}
        values = job.graph.upstream(names).evaluate(point | means(built))
        rows.append(curve(STRAIN, *(values[name] for name in names)))
    if np.isnan(rows).all():
        raise InputError(
            "No design has a load-shortening curve. At the mean values, sizes must be positive "
            "and breadth must be over 4 × weld_block × thickness, and wider than a stiffener."
        )
    for dim in axes.keys() & job.rows.keys():
        designs = [each | {dim: job.labels(dim)[int(each[dim])]} for each in designs]
    return Curves(job.title, designs, prod(map(len, axes.values())), np.array(rows), distorted)


def _plating(job: Job) -> tuple[str, Part]:
    """The first panel of the limit state that takes a weld, or else its first such plate."""
    cause = "limit_state has no plate or panel"
    for kind, part in product(_CURVES, job.limit_state.parts.values()):
        if part.model and part.model.name.startswith(f"{kind}."):
            if "weld_block" in part.model.inputs:
                return kind, part
            cause = f"{part.model.name} takes no weld_block"
    raise InputError(
        f"{cause}, so it has no load-shortening curve. "
        'It needs a model such as "plate.longitudinal" or "panel.axial".'
    )


def _spread(axes: Mapping[str, Array], most: int) -> list[dict[str, float | str]]:
    """The longest axis gives way first. It keeps its ends, or at the last its middle alone."""
    counts = {name: min(len(values), most) for name, values in axes.items()}
    while prod(counts.values()) > most:
        counts[max(counts, key=counts.__getitem__)] -= 1
    kept = []
    for name, values in axes.items():
        spread = np.linspace(0, len(values) - 1, counts[name]).round().astype(int)
        kept.append(values[spread if counts[name] > 1 else [len(values) // 2]].tolist())
    return [dict(zip(axes, design, strict=True)) for design in product(*kept)]
