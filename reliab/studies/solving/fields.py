"""The labels of every array that a study can store."""

from collections.abc import Mapping
from enum import IntEnum
from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.methods.result import Status
from reliab.methods.sampling.rare_events import Sampler
from reliab.runtime.storage.store import Field
from reliab.spec.job import Job
from reliab.spec.sweep import is_text

VARIABLE = "variable"
TARGET = "target_beta"
CHECKPOINT = "checkpoint"
MODE = "mode"
FACTOR = "factor"
START, STEP, OPTIMISED = "start", "trial", "optimised"
COMPONENTS = ("component", "other_component")
JOB_UNITS = "as in the job"
PER_VARIABLE = ("alpha", "design_point", "partial_factor")

_QUANTITIES: Mapping[str, tuple[str, Any, *tuple[str, ...]]] = {
    # Meaning, type, and any dimensions beyond the sweep's.
    "beta": ("reliability index", float),
    "pf": ("probability of failure", float),
    "in_range": ("within the formulation's range of validity", bool),
    "alpha": ("direction cosine, negative for a strength", float, VARIABLE),
    "design_point": ("most likely values at failure", float, VARIABLE),
    "partial_factor": ("design point over nominal value", float, VARIABLE),
    "n_design_points": ("distinct design points found", np.int16),
    "beta_form": ("reliability index by FORM", float),
    "form_error": ("FORM's index minus the sampled one", float),
    "beta_breitung": ("reliability index by Breitung's formula", float),
    "beta_hohenbichler": ("reliability index by Hohenbichler and Rackwitz's formula", float),
    "beta_tvedt": ("reliability index by Tvedt's three-term formula", float),
    "audit_beta": ("reliability index by a sampled check", float),
    "audit_error": ("standard error of the sampled check's index", float),
    "pf_cov": ("coefficient of variation of the sampled probability", float),
    "pf_lower": ("lower end of the probability's 95% confidence interval", float),
    "pf_upper": ("upper end of the probability's 95% confidence interval", float),
    "samples": ("sampled points at which the limit state was evaluated", np.int64),
    "n_undefined": ("samples at which the limit state was NaN", np.int64),
    "pf_undefined": ("probability that the limit state is NaN, counted as failure", float),
    "history_samples": ("samples so far", float, CHECKPOINT),
    "history_pf": ("probability of failure so far", float, CHECKPOINT),
    "history_cov": ("coefficient of variation so far", float, CHECKPOINT),
    "component_beta": ("reliability index of one component", float, COMPONENTS[0]),
    "component_correlation": ("correlation of two components' margins", float, *COMPONENTS),
    "pf_simple_lower": ("lower bound on the system's probability for any dependence", float),
    "pf_simple_upper": ("upper bound on the system's probability for any dependence", float),
    "pf_ditlevsen_lower": ("Ditlevsen's lower bound on the system's probability", float),
    "pf_ditlevsen_upper": ("Ditlevsen's upper bound on the system's probability", float),
    "beta_first_hinge": ("least reliability index of a section of the elastic frame", float),
    "pf_missed": ("probability of collapse outside the modes found, included in pf", float),
    "n_modes": ("failure modes found", np.int32),
    "level_beta": ("system's reliability index at a level of the failure tree", float, "level"),
    "mode_beta": ("reliability index of a failure mode", float, MODE),
    "mode_share": ("share of the probability of collapse that the mode governs", float, MODE),
    "mode_hinges": ("the mode's hinges, in the order in which they form", str, MODE),
    "mode_alpha": ("direction cosine of the mode", float, MODE, VARIABLE),
    "objective": ("minimised quantity at the optimum", float),
    "required_beta": ("target of the optimiser", float),
    "n_analyses": ("reliability analyses made by all the starts", np.int64),
    "start_design": ("design at which the start ended", float, OPTIMISED),
    "start_objective": ("minimised quantity where the start ended", float),
    "start_beta": ("reliability index where the start ended", float),
    "start_analyses": ("reliability analyses made by the start", np.int64),
    "history_design": ("design tried", float, STEP, OPTIMISED),
    "history_objective": ("minimised quantity of the design tried", float, STEP),
    "history_beta": ("least first-order index of the design tried", float, STEP),
    "strength_factor": ("strength factor that goes with the other calibrated factors", float),
    "situation_weight": ("weight of the design situation in the fit", float),
    "calibrated_factor": ("partial factor, fitted or given", float, FACTOR),
    "node_position": ("position of a node", float, "node", "direction"),
    "node_load": ("median force on a node", float, "node", "direction"),
    "member_load": ("median force on a unit length of a member", float, "member", "direction"),
    "mode_motion": ("motion of a node in the mechanism", float, MODE, "node", "direction"),
    "mode_sag": (
        "leftward motion of a hinge from its member's chord",
        float,
        MODE,
        "member",
    ),
}
_IN_JOB_UNITS = ("design_point", "_position", "_load", "objective", "_design")
_DEFAULT_MODES = 20


def quantity(name: str, dims: tuple[str, ...], where: str = "") -> Field:
    """One of the quantities that each design has."""
    if name == "status":
        return flags(Status, dims, "status of the design's analysis")
    if name == "method_used":
        return flags(Sampler, dims, "sampler that gave the probability")
    meaning, dtype, *more = _QUANTITIES[name]
    attrs = {
        "long_name": meaning + where,
        "units": JOB_UNITS if name.endswith(_IN_JOB_UNITS) else "1",
    }
    return Field((*dims, *more), attrs, dtype, np.nan if dtype is float else dtype(0))


def frame_labels(job: Job) -> dict[str, Array]:
    """The dimensions that a frame adds."""
    if (plan := job.limit_state.frame) is None:
        return {}
    members = len(plan.template.members)
    return {
        MODE: 1 + np.arange(job.output.modes or _DEFAULT_MODES),
        "level": 1 + np.arange(4 * members + 1),
        "member": 1 + np.arange(members),
        "node": np.array(list(plan.positions), object),
        "direction": np.array(["x", "y"], object),
    }


def flags(codes: type[IntEnum], dims: tuple[str, ...], long_name: str) -> Field:
    """An array of codes in the CF convention. A status starts out pending."""
    attrs = {
        "long_name": long_name,
        "units": "1",
        "flag_values": [int(code) for code in codes],
        "flag_meanings": " ".join(code.name.lower() for code in codes),
    }
    return Field(dims, attrs, np.int8, int(codes.__members__.get("PENDING", 0)))


def labels(job: Job, name: str, where: str = "") -> dict[str, Any]:
    """The attributes of one of the job's own dimensions or parameters."""
    models = filter(None, (part.model for part in job.limit_state.parts.values()))
    units = next((m.inputs[name].units for m in models if name in m.inputs), JOB_UNITS)
    units = job.units.get(name, units)
    return {"long_name": name.replace("_", " ") + where, "units": units}


def coordinate(name: str, values: Array, attrs: Mapping[str, Any]) -> Field:
    if is_text(values):
        return Field((name,), {**attrs, "units": "1"}, str, values=values)
    return Field((name,), attrs, values.dtype, values=values)
