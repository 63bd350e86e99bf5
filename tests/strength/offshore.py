"""Worked cases of the offshore rules, and a way to evaluate a model's checks.

The cases' answers are those of programs by other authors, such as IDEA StatiCa's NORSOK checker
and qats. They are not from the rules' texts.
"""

import json
from pathlib import Path

import numpy as np
import pytest

from reliab.methods.graph import Graph
from reliab.strength.catalogue import MODELS

_CASES = json.loads((Path(__file__).parent / "data/offshore_cases.json").read_text())


def cases(kind):
    return [pytest.param(case, id=case["id"]) for case in _CASES if case["kind"] == kind]


def evaluate(model, formulation, inputs, *steps):
    """The values of some of a model's steps, such as "usage section" or "U section"."""
    model, values = MODELS[model], dict(inputs)
    for key, each in model.inputs.items():
        if key not in values and each.default is not None:
            values[key] = values[each.default] if isinstance(each.default, str) else each.default
    graph = Graph(tuple(model.steps(formulation, {key: key for key in values}, "g")))
    with np.errstate(all="ignore"):
        found = graph.upstream(names := [f"g.{step}" for step in steps]).evaluate(values)
    return [found[name] for name in names]
