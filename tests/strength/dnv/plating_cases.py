"""The reference cases of DNV-RP-C201, and the three models' steps on plain values."""

import json

import numpy as np

from reliab.methods.graph import Graph
from reliab.strength.catalogue import MODELS
from tests.helpers import ROOT

_FILE = ROOT / "tests/published/data/dnv_c201_cases.json"
CASES = {case["id"]: case for case in json.loads(_FILE.read_text(encoding="utf-8"))["cases"]}
LOADS = "longitudinal_stress", "transverse_stress", "shear_stress", "pressure"


@np.errstate(all="ignore")
def evaluate(kind, step, inputs, material_factor=None):
    """`step` is such as "usage shear" or "shear unfactored", which is that mode's U."""
    model = MODELS[f"{kind}.buckling"]
    values = {key: np.asarray(value, float) for key, value in inputs.items()}
    for key, each in model.inputs.items():
        if key not in values:
            values[key] = values.get(each.default, each.default)
    steps = model.steps("dnv_c201", {key: key for key in model.inputs}, "g")
    if material_factor:
        steps = [each for each in steps if each.name != "g.material_factor"]
        values["g.material_factor"] = material_factor
    return Graph(tuple(steps)).upstream([f"g.{step}"]).evaluate(values)[f"g.{step}"]


def usage(kind, check, inputs, material_factor=None):
    return evaluate(kind, f"usage {check}", inputs, material_factor)


def mode(kind, check, inputs):
    return evaluate(kind, f"{check} unfactored", inputs)


def scaled(inputs, factor):
    return inputs | {key: inputs.get(key, 0) * factor for key in LOADS}


def unloaded(case, **changes):
    return scaled(CASES[case]["inputs"], 0) | changes
