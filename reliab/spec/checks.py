"""Faults that show only once a job's tables are put together."""

import numpy as np

from reliab.errors import InputError, suggest
from reliab.methods.catalogue import METHODS
from reliab.spec.correlation import check_attainable
from reliab.spec.design_checks import WEIGHT, check_calibration, check_optimisation
from reliab.spec.frame.checks import check_frame
from reliab.spec.job import FRAME_METHOD, Job
from reliab.spec.limit_state.checks import (
    check_magnitudes,
    check_model_inputs,
    refuse_misspelt_input,
)
from reliab.spec.schema import show
from reliab.spec.scope import Scope
from reliab.spec.sweep import is_text


def check(job: Job, scope: Scope, notes: list[str]) -> None:
    _check_analysis(job)
    _check_iso_safety(job, scope)
    check_optimisation(job)
    check_calibration(job)
    _check_variables(job)
    check_attainable(job)
    check_model_inputs(job, notes)
    check_magnitudes(job, notes)
    check_frame(job)
    _check_use(job, scope, notes)
    _note_common_cause(job, notes)


def _check_analysis(job: Job) -> None:
    name = job.analysis.method
    if (name == FRAME_METHOD) != bool(job.limit_state.frame):
        raise InputError(
            f'analysis.method is {show(name)}, but "{FRAME_METHOD}" is the one method for a '
            "[frame], and is for nothing else."
        )
    if name not in (*METHODS, FRAME_METHOD):
        raise InputError(f"analysis.method {show(name)} is unknown. {suggest(name, METHODS)}")
    for option in job.analysis.options:
        if option not in job.method.options:
            raise InputError(f'analysis.{option} has no effect on the method "{name}". Remove it.')
    has_answer = (job.iso_safety or job.optimisation) and not job.limit_state.frame
    if job.analysis.audit is not None and job.method.samples and not has_answer:
        raise InputError(f'analysis.audit has no effect on "{name}", which samples already.')
    if job.output.keep and not job.method.locates:
        raise InputError(f'output.keep asks for design points, which "{name}" does not find.')
    if job.limit_state.system and name == "mean_value":
        raise InputError('analysis.method "mean_value" cannot solve a system. Use "form".')


def _note_common_cause(job: Job, notes: list[str]) -> None:
    if (system := job.limit_state.system) and system.needs_common_cause and not job.method.samples:
        notes.append(
            f'"{job.analysis.method}" can solve {system.failed} failed of {len(system.margins)} '
            "components only if one common cause, such as a shared load, explains their "
            'correlation. Any other design will be check_failed, and needs the method "auto".'
        )


def _check_iso_safety(job: Job, scope: Scope) -> None:
    if (iso := job.iso_safety) is None:
        return
    place = f"iso_safety.solve_for {show(iso.solve_for)}"
    if iso.solve_for not in job.sweep:
        hint = suggest(iso.solve_for, job.sweep)
        raise InputError(f"{place} is not a dimension of [sweep]. {hint}".strip())
    if is_text(job.sweep[iso.solve_for]) or len(job.sweep[iso.solve_for]) < 2:
        raise InputError(f"{place} must be swept over two or more numbers.")
    if len(set(iso.target_beta)) < len(iso.target_beta):
        raise InputError("iso_safety.target_beta holds a value more than once.")
    if iso.minimise is not None:
        choices = [name for name in scope.numbers if name not in job.variables]
        if iso.minimise not in choices:
            hint = suggest(iso.minimise, choices)
            raise InputError(f"iso_safety.minimise {show(iso.minimise)} is not a parameter. {hint}")
        job.refuse_random("iso_safety.minimise", iso.minimise)


def _check_variables(job: Job) -> None:
    for name, variable in job.variables.items():
        if variable.published:
            continue
        for place in variable.needs:
            job.refuse_random(place, place)
            job.require([place], np.isfinite, "it must be finite")
        for rule in variable.family.rules(variable.arguments):
            job.require([variable.arguments[key] for key in rule.keys], rule.holds, rule.reason)
        if values := job.survey_values(variable.needs):
            with np.errstate(all="ignore"):
                median = variable.build(values).from_normal(np.zeros(1))
            if np.isnan(median).all():
                raise InputError(
                    f"variables.{name} is impossible: no {variable.distribution} distribution has "
                    f"its {', '.join(variable.arguments)}."
                )
    for place in job.correlations.values():
        job.refuse_random(place, place)
        job.require([place], lambda rho: np.abs(rho) <= 1, "it must be between -1 and 1")


def _check_use(job: Job, scope: Scope, notes: list[str]) -> None:
    used = job.sources(job.limit_state.needs)
    if used.isdisjoint(job.variables):
        table = "frame" if job.limit_state.frame else "limit_state"
        raise InputError(f"{table} uses no random variable. Define one in [variables].")
    used |= job.sources(job.correlations.values())
    used |= job.sources(n for each in job.responses.values() for n in each.arguments.values())
    for name in used & set(job.variables):
        used |= job.sources(job.variables[name].needs)
    if job.iso_safety:
        if job.iso_safety.solve_for not in used:
            name = show(job.iso_safety.solve_for)
            raise InputError(f"iso_safety.solve_for {name} has no effect on the limit state.")
        used |= job.sources(filter(None, [job.iso_safety.minimise]))
    if plan := job.optimisation:
        if used.isdisjoint(plan.bounds):
            raise InputError("optimise.bounds holds no name that the limit state depends on.")
        used |= job.sources(plan.needs)
    used |= job.sources([WEIGHT])
    for name, table in scope.tables.items():
        if name not in used:
            refuse_misspelt_input(job, f"{table}.{name}", name, set(scope.tables))
            notes.append(f"{table}.{name} is not used by anything.")
