"""A model's steps for a batch of designs, whose rows may choose different formulations.

Each formulation in the batch is then worked out for all of it, and every design takes its own.
"""

from functools import partial

import numpy as np

from reliab.arrays import Values
from reliab.methods.graph import Step
from reliab.spec.limit_state.parts import FORMULATION, Part
from reliab.strength.model import Limit


def _margins(part: Part, chosen: Values) -> dict[str, str]:
    """The formulations in the batch, each with the name of its g."""
    names = [chosen] if isinstance(chosen, str) else sorted(set(chosen.tolist()))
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


def model_steps(part: Part, chosen: Values) -> list[Step]:
    assert part.model is not None
    margins, steps, so_far = _margins(part, chosen), list[Step](), ""
    for number, (name, margin) in enumerate(margins.items(), 1):
        steps += part.model.steps(name, part.names, margin)
        if len(margins) > 1:
            steps.append(
                applies := Step(f"{margin}?", partial(_is, name), (part.names[FORMULATION],))
            )
            for key, limit in part.model.limits(name, margin).items():
                steps.append(Step(f"{key}?", partial(_bounded, limit), (applies.name, key)))
            if so_far:
                joined = part.margin if number == len(margins) else f"{margin} or earlier"
                steps.append(Step(joined, _either, (applies.name, margin, so_far)))
            so_far = steps[-1].name if so_far else margin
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
