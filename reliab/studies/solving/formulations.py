"""A model's steps for a batch of designs, whose rows may choose different formulations.

Each formulation in the batch is then worked out for all of it, and every design takes its own.
"""

import re
from functools import partial

import numpy as np

from reliab.arrays import Values
from reliab.methods.graph import Step
from reliab.spec.expressions.parser import constant
from reliab.spec.limit_state.parts import FORMULATION, Part
from reliab.strength.model import Limit, Model

_SHARED = r"($|\.(mode|usage|applies) )"  # What follows g's name in each step that others use.


def in_batch(chosen: Values) -> list[str]:
    return [chosen] if isinstance(chosen, str) else sorted(set(chosen.tolist()))


def _margins(part: Part, chosen: Values) -> dict[str, str]:
    """The formulations in the batch, each with the name of its g."""
    names = in_batch(chosen)
    return {name: f"{part.margin} by {name}" if len(names) > 1 else part.margin for name in names}


def _is(wanted: str, chosen: Values) -> Values:
    return 1.0 * (chosen == wanted)


def _either(first: Values, if_first: Values, otherwise: Values) -> Values:
    return np.where(first > 0, if_first, otherwise)


def _bounded(limit: Limit, applies: Values, value: Values) -> Values:
    """Where a limit does not apply, its quantity is given a value well within it."""
    low, high = limit.lower, limit.upper
    inside = (low + high) / 2 if np.isfinite(low + high) else np.clip(0, low + 1, high - 1)
    return np.where(applies > 0, value, inside)


def _lacking(model: Model, name: str, margin: str) -> list[Step]:
    """Stand-ins for the checks that only the model's other formulations have."""
    own, steps = model.formulations[name], dict[str, Step]()
    for other in model.formulations.values():
        absent = {f"mode {key}": np.inf for key in other.modes if key not in own.modes}
        for key in (key for key in other.checks if key not in own.checks):
            absent |= {f"usage {key}": np.nan, f"applies {key}": 0.0}
        steps |= {key: constant(f"{margin}.{key}", value) for key, value in absent.items()}
    return list(steps.values())


def model_steps(part: Part, chosen: Values) -> list[Step]:
    model, margins, steps = part.model, _margins(part, chosen), list[Step]()
    assert model is not None
    for name, margin in margins.items():
        steps += [*model.steps(name, part.names, margin), *_lacking(model, name, margin)]
    if len(margins) == 1:
        return steps
    for name, margin in margins.items():
        steps.append(Step(f"{margin}?", partial(_is, name), (part.names[FORMULATION],)))
        for key, limit in model.limits(name, margin).items():
            steps.append(Step(f"{key}?", partial(_bounded, limit), (f"{margin}?", key)))
    first, *others = margins.values()
    outputs = [
        s.name[len(first) :] for s in steps if re.match(rf"{re.escape(first)}{_SHARED}", s.name)
    ]
    for output in outputs:
        so_far = first + output
        for margin in others:
            joined = (part.margin if margin == others[-1] else f"{margin} or earlier") + output
            steps.append(Step(joined, _either, (f"{margin}?", margin + output, so_far)))
            so_far = joined
    return steps


def model_limits(part: Part, chosen: Values) -> dict[str, Limit]:
    """The range of validity, by the names of the steps that it bounds."""
    assert part.model is not None
    margins = _margins(part, chosen)
    return {
        key + "?" * (len(margins) > 1): limit
        for name, margin in margins.items()
        for key, limit in part.model.limits(name, margin).items()
    }
