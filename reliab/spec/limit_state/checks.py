"""Faults in what a job gives to a built-in model."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TYPE_CHECKING

import numpy as np

from reliab.errors import InputError
from reliab.probability.conditional import medians
from reliab.reading.units import implausible
from reliab.spec.expressions.texts import PROFILE_SIZES
from reliab.spec.sweep.dimensions import is_text
from reliab.strength.model import UNCERTAINTY

if TYPE_CHECKING:
    from reliab.spec.job import Job


def check_model_inputs(job: "Job", notes: list[str]) -> None:
    for part in job.limit_state.parts.values():
        for name in part.formulations:
            for key in part.model.formulations[name].never_random if part.model else ():
                job.refuse_random(f'{part.names[key]}, with "{name}",', part.names[key])
        for key, wanted in part.model.inputs.items() if part.model else ():
            if key in part.names and job.sources([part.names[key]]).isdisjoint(job.variables):
                reason = "it must be " + ("a number" if wanted.sign == "any" else wanted.sign)
                job.require([part.names[key]], wanted.allows, reason)
                if wanted.random:
                    notes.append(f"{part.names[key]} is not random, so β leaves out its scatter.")
            elif key in part.names and wanted.random is False:
                job.refuse_random(part.names[key], part.names[key])
        if part.model and len(part.formulations) == 1:  # Among several, each design is flagged.
            for rule in part.model.formulations[part.formulations[0]].requires:
                names = [part.names[key] for key in rule.keys]
                if job.sources(names).isdisjoint(job.variables):
                    job.require(names, rule.holds, rule.reason)


def note_overridden_profile(job: "Job", notes: list[str]) -> None:
    """A size that takes the place of a profile's own should follow that profile."""
    steps = {step.name: step for step in job.graph.steps}
    for part in job.limit_state.parts.values():
        for key in PROFILE_SIZES:
            place = part.names.get(key, "").removesuffix(f".{key}")
            if own := steps.get(f"{place}.profile.{key}"):
                found = job.sources([part.names[key]])
                for name in found & set(job.variables):
                    found |= job.sources(job.variables[name].needs)
                if own.inputs[0] not in found:
                    notes.append(
                        f"{place}.{key} takes the place of the profile's, and does not depend on "
                        f"the profile. profile_{key}() gives that."
                    )


def check_magnitudes(job: "Job", notes: list[str]) -> None:
    """Models, and presets for sizes, work in N, mm and MPa."""
    wanted = [
        (key, each.units, part.names[key])
        for part in job.limit_state.parts.values()
        for key, each in (part.model.inputs.items() if part.model else ())
        if key in part.names
    ]
    sized = {name: v for name, v in job.variables.items() if v.units == "mm"}
    if not (wanted or sized):
        return
    middle = {
        name: values[len(values) // 2] if is_text(values) else np.float64(values[len(values) // 2])
        for name, values in job.sweep.items()
    }
    fixed, random = job.graph.split(job.variables)
    with np.errstate(all="ignore"):
        values = fixed.evaluate(middle)
        built = {name: variable.build(values) for name, variable in job.variables.items()}
        values |= {name: median[0] for name, median in medians(built).items()}
        values = random.evaluate(values)
    notes += filter(None, (implausible(k, units, values[name]) for k, units, name in wanted))
    for name, variable in sized.items():
        if (std := variable.arguments.get("std")) and values[std] > values[name] / 4:
            notes.append(f"variables.{name} is too small for its preset, which is in mm.")


def refuse_misspelt_input(job: "Job", place: str, name: str, defined: Iterable[str]) -> None:
    """An optional input that is misspelt would otherwise fall back to its default unnoticed."""
    for model in filter(None, (part.model for part in job.limit_state.parts.values())):
        optional = [key for key, wanted in model.inputs.items() if wanted.default is not None]
        left_out = {*optional, UNCERTAINTY}.difference(defined)
        for near in get_close_matches(name.lower(), left_out, n=1, cutoff=0.85):
            raise InputError(f'{place} is not used by anything. Did you mean "{near}"?')


def note_common_cause(job: "Job", notes: list[str]) -> None:
    if (system := job.limit_state.system) and system.needs_common_cause and not job.method.samples:
        notes.append(
            f'"{job.analysis.method}" can solve {system.failed} failed of {len(system.margins)} '
            "components only if one common cause, such as a shared load, explains their "
            'correlation. Any other design will be check_failed, and needs the method "auto".'
        )
