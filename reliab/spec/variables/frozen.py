"""SciPy's frozen distributions, as the keys that a job file would give for them.

The job then holds no object, so its text and fingerprint describe the variable in full.
"""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from reliab.errors import InputError
from reliab.probability.derived import scipy_family, shape_names


def spelled_out(variable: Any, place: str) -> Any:
    """A variable's table, if it or its `distribution` is an object of SciPy's. Else itself."""
    if _is_from_scipy(variable):
        return _keys(variable, place)
    if not (isinstance(variable, Mapping) and _is_from_scipy(variable.get("distribution"))):
        return variable
    keys = _keys(variable["distribution"], f"{place}.distribution")
    for key in ("loc", "scale", *keys):
        if key in variable and key != "distribution":
            raise InputError(f"{place}.{key} cannot be given beside a frozen distribution.")
    return {**variable, **keys}


def _is_from_scipy(value: Any) -> bool:
    return any(kind.__module__.startswith("scipy.stats") for kind in type(value).__mro__)


def _keys(frozen: Any, place: str) -> dict[str, Any]:
    family = getattr(frozen, "dist", frozen)
    shapes = shape_names(family)
    given = dict(zip([*shapes, "loc", "scale"], getattr(frozen, "args", ()), strict=False))
    given |= getattr(frozen, "kwds", {})
    if hasattr(family, "xk"):  # Made by rv_discrete(values=...).
        values = family.xk + given.get("loc", 0)
        return {"distribution": "discrete", "values": values, "probabilities": family.pk}
    name = str(getattr(family, "name", ""))
    own = scipy_family(name)
    if family is frozen or type(own) is not type(family) or (own.a, own.b) != (family.a, family.b):
        raise InputError(
            f"{place} is not a frozen distribution that scipy.stats names, such as "
            'stats.norm(10, 2). Give any other as a "table" of exceedance.'
        )
    for key, value in given.items():
        if np.ndim(value):
            raise InputError(f"{place} has an array for {key}. Sweep it as a dimension instead.")
        if isinstance(value, Real) and np.isinf(float(value)):
            given[key] = str(float(value))  # An expression may be infinite, and a number not.
    return {"distribution": f"scipy.{name}", **given}
