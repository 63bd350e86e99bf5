"""From a file or a dict to a checked job."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w

from reliab.errors import InputError
from reliab.reading.text import MAX_DEPTH, decode, parse_toml, read_bytes
from reliab.spec.checks import check
from reliab.spec.correlation import read_correlations
from reliab.spec.data_files import Files
from reliab.spec.design_checks import WEIGHT
from reliab.spec.frame.keys import FrameTable
from reliab.spec.frame.table import INTERACTION, read_frame
from reliab.spec.histograms import read_histograms
from reliab.spec.job import FRAME_METHOD, Job
from reliab.spec.limit_state.parts import Context
from reliab.spec.limit_state.table import LimitState, formulation_names, read_limit_state
from reliab.spec.limit_state.table_inputs import Tables
from reliab.spec.optimise import TARGET, read_optimisation
from reliab.spec.origin import JobText, Origin
from reliab.spec.responses.checks import check_responses
from reliab.spec.responses.table import read_responses
from reliab.spec.schema import JobFile, show, validate
from reliab.spec.scope import Scope
from reliab.spec.sweep import read_sweep
from reliab.spec.unit_checks import check_dimensions
from reliab.spec.variables import MAX_VARIABLES, read_variable

MAX_BYTES = 1_000_000

JobSource = str | PathLike[str] | Mapping[str, Any] | JobText


@contextmanager
def about(source: JobSource) -> Iterator[str]:
    """Put the file's name before any `InputError`. Yields that prefix."""
    label = "" if isinstance(source, Mapping | JobText) else f"{source}: "
    try:
        yield label
    except InputError as error:
        nameless = not label and str(error).startswith(("is ", "gives "))
        raise InputError(f"{'The job ' if nameless else label}{error}") from None


def load_job(source: JobSource) -> Job:
    """Read and check a job. Errors and warnings about a file begin with its name."""
    notes: list[str] = []
    with about(source) as label:
        if isinstance(source, Mapping):
            data = _plain(source, "")
            text = tomli_w.dumps(json.loads(json.dumps(data, default=_label)))
            origin = Origin(Path())
        else:
            if not isinstance(source, JobText):
                source = JobText(read_bytes(Path(source), MAX_BYTES), Origin(Path(source).parent))
            text, origin = decode(source.data, notes), source.origin
            data = _plain(parse_toml(text, notes), "")
        job = _assemble(data, text, origin, notes)
    return replace(job, notes=tuple(dict.fromkeys(notes)), label=label)


def _plain(value: Any, place: str, depth: int = 0) -> Any:
    """The same data in TOML's own types, whatever containers and numbers Python gave."""
    if depth > MAX_DEPTH:
        raise InputError(f"{place[1:60]} is nested more than {MAX_DEPTH} deep.")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): _plain(item, f"{place}.{key}", depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [_plain(item, place, depth + 1) for item in value]
    if not (
        isinstance(value, str | int | float) or (callable(value) and place.endswith(".python"))
    ):
        raise InputError(f"{place[1:]} is {show(value)}, which is neither a number nor text.")
    return value


def _label(function: Any) -> str:
    """What stands for a callable in the job's text."""
    return f"<{getattr(function, '__qualname__', type(function).__qualname__)}>"


def _assemble(data: dict[str, Any], text: str, origin: Origin, notes: list[str]) -> Job:
    file: JobFile = validate(JobFile, data)
    if len(file.variables) > MAX_VARIABLES:
        raise InputError(f"variables has more entries than the limit of {MAX_VARIABLES}.")
    sweep, measures = read_sweep(_with_targets(file), notes)
    if (file.limit_state is None) == (file.frame is None):
        both = "gives both [limit_state] and [frame]. Keep one."
        raise InputError("limit_state is missing." if file.frame is None else both)
    frame: FrameTable | None = (
        None if file.frame is None else validate(FrameTable, file.frame, "frame")
    )
    scope = _declare(file, frame, sweep)
    scope.dimensions |= measures
    responses = read_responses(file.responses, scope, origin, notes)
    variables = {
        name: read_variable(name, table, scope, notes, responses)
        for name, table in file.variables.items()
    }
    files = Files(origin, notes)
    tables = Tables(read_histograms(file.histograms, files), responses)
    analysis = file.analysis
    if file.limit_state:
        context = Context(scope, variables, origin, notes, tables)
        limit_state = read_limit_state(file.limit_state, context)
    elif frame:
        limit_state = LimitState({}, frame=read_frame(frame, scope, notes))
        if analysis.method == "auto":
            analysis = analysis.model_copy(update={"method": FRAME_METHOD})
    notes += tables.notes
    optimisation = read_optimisation(file.optimise, scope, bool(frame)) if file.optimise else None
    if file.calibration:
        scope.define(WEIGHT, file.calibration.weight)
    correlations = read_correlations(file.correlation, list(variables), scope)
    codes = [part.code.digest for part in limit_state.parts.values() if part.code]
    codes += [digest for name in sorted(responses) for digest in responses[name].digests]
    job = Job(
        title=file.title,
        text=text,
        fingerprint=_fingerprint(data, codes + files.digests),
        sweep=sweep,
        graph=scope.graph(),
        variables=variables,
        correlations=correlations,
        limit_state=limit_state,
        analysis=analysis,
        iso_safety=file.iso_safety,
        output=file.output,
        responses=responses,
        calibration=file.calibration,
        optimisation=optimisation,
    )
    units = check_dimensions(job, scope, notes)
    check_responses(job, scope, notes)
    check(job, scope, notes)
    return replace(job, units=units)


def _with_targets(file: JobFile) -> Mapping[str, Any]:
    """The sweep. A list of targets for the optimiser is one more dimension of it."""
    if not (file.optimise and isinstance(file.optimise.target_beta, list)):
        return file.sweep
    if TARGET in file.sweep:
        raise InputError(f"optimise.{TARGET} is a list, and [sweep] has one too. Keep one.")
    return file.sweep | {TARGET: file.optimise.target_beta}


def _declare(file: JobFile, frame: FrameTable | None, sweep: Mapping[str, Any]) -> Scope:
    scope = Scope()
    scope.declare_sweep(sweep)
    choosers = formulation_names(file.limit_state) if file.limit_state else set()
    choosers |= {frame.interaction or INTERACTION} if frame else set()
    for name in file.variables:
        scope.declare("variables", name)
    for name in file.optimise.bounds if file.optimise else ():
        scope.declare("optimise.bounds", name)
    for name in file.parameters:
        scope.declare("parameters", name, [] if name in choosers else None)
    for name, source in file.parameters.items():
        if name in choosers:
            scope.define_text(name, str(source))
        else:
            scope.define(f"parameters.{name}", source, name)
    return scope


def _fingerprint(data: Mapping[str, Any], codes: list[str]) -> str:
    """The order of dimensions, variables, components and nodes shapes the result. No other does."""
    order = [list(data.get(table, ())) for table in ("sweep", "variables")]
    order.append(list(data.get("limit_state", {}).get("components", ())))
    order += [list(data["frame"]["nodes"])] if "frame" in data else []
    listings = (("optimise", "bounds"), ("calibration", "factors"))
    order += [list(data[table].get(key, ())) for table, key in listings if table in data]
    text = json.dumps([data, order, codes], sort_keys=True, default=_label)
    return hashlib.sha256(text.encode()).hexdigest()
