"""What a model presumes of a job's designs, tried on their typical values before anything runs."""

from collections.abc import Iterable, Iterator
from inspect import signature
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.probability.conditional import values_at
from reliab.spec.limit_state.parts import Part
from reliab.spec.sweep.dimensions import is_text
from reliab.strength.model import UNCERTAINTY, Proviso

if TYPE_CHECKING:
    from reliab.spec.job import Job

_MOST_TRIED = 20_000


def check_provisos(job: "Job", notes: list[str]) -> None:
    for part in job.limit_state.parts.values():
        if not (provisos := dict(_provisos(job, part))):
            continue
        keys = {each: list(signature(each.limit.quantity).parameters) for each in provisos}
        names = {part.names[key] for needed in keys.values() for key in needed}
        with np.errstate(all="ignore"):
            medians = _values(job, names, 0.0)
            # A load whose median is 0 still acts, so a binding proviso also looks to either side.
            beside = [_values(job, names, u) for u in (-1, 1) if any(p.binding for p in provisos)]
            for proviso, subject in provisos.items():
                for values in [medians, *beside] if proviso.binding else [medians]:
                    found = proviso.limit.quantity(*(values[part.names[k]] for k in keys[proviso]))
                    if fault := _fault(proviso, np.ravel(found)):
                        if proviso.binding:
                            raise InputError(f"{subject} {fault}")
                        notes.append(f"{subject} {fault}")


def _provisos(job: "Job", part: Part) -> Iterator[tuple[Proviso, str]]:
    """Each with the words that begin its message."""
    if model := part.model:
        yield from ((each, f"{model.name}:") for each in model.provisos)
        own = part.names[UNCERTAINTY]
        for name in part.formulations if own in job.variables else ():
            if job.variables[own].published and (xm := model.formulations[name].uncertainty):
                subject = f'variables.{own} is missing, and that of "{name}" does not suit the job:'
                for each in xm.provisos:
                    yield each, subject if each.binding else f'{model.name} "{name}":'


def _fault(proviso: Proviso, found: Array) -> str:
    limit = proviso.limit
    beyond = np.fmax(limit.lower - found, found - limit.upper)
    if not (broken := beyond > 0).any():
        return ""
    worst = found[broken][beyond[broken].argmax()]
    where = "" if (found == worst).all() else " in the farthest design"
    return f"{limit.symbol} is {worst:.3g}{where}, {proviso.consequence}."


def _values(job: "Job", names: Iterable[str], away: float) -> dict[str, Values]:
    """These values over the designs, with each variable about `away` deviations from its median.

    A large sweep is thinned, but keeps the ends of each dimension.
    """
    direct = job.sources(names) & {*job.variables}
    needed = [*names, *(need for name in direct for need in job.variables[name].needs)]
    sources = job.sources(needed)
    variables = {name: job.variables[name] for name in sorted(sources & {*job.variables})}
    axes = {name: values for name, values in job.sweep.items() if name in sources}
    while prod(map(len, axes.values())) > _MOST_TRIED:
        longest = max(axes, key=lambda name: len(axes[name]))
        if (count := len(axes[longest])) > 2:
            kept = np.linspace(0, count - 1, (count + 1) // 2).round().astype(int)
            axes[longest] = axes[longest][kept]
        else:
            axes[longest] = axes[longest][:1]
    grids = np.meshgrid(
        *(v if is_text(v) else v.astype(float) for v in axes.values()), indexing="ij"
    )
    fixed, random = job.graph.upstream(needed).split(variables)
    values = fixed.evaluate(dict(zip(axes, map(np.ravel, grids), strict=True)))
    # Each moves by its own amount, so that two which are alike do not cancel.
    u = {
        name: np.full(prod(map(len, axes.values())), away * (1 - 0.5 * number / len(variables)))
        for number, name in enumerate(variables)
    }
    built = {name: variable.build(values) for name, variable in variables.items()}
    return random.evaluate(values | values_at(built, u))
