"""Thickness lost to corrosion, from both faces together. None is lost while the coating lasts."""

import numpy as np

from reliab.arrays import Values


def wastage_linear(age: Values, rate: Values, coating_life: Values) -> Values:
    """d = c·(T − Tc), after Paik, Lee, Hwang and Park (2003)."""
    return rate * np.maximum(age - coating_life, 0.0)


def wastage_exponential(
    age: Values, final_wastage: Values, coating_life: Values, transition_time: Values
) -> Values:
    """d = d∞·[1 − exp(−(T − Tc)/Tt)], after Guedes Soares and Garbatov (1999)."""
    exposure = np.maximum(age - coating_life, 0.0)
    time_scale = np.where(transition_time > 0, transition_time, np.nan)
    return -final_wastage * np.expm1(-exposure / time_scale)


def linear_once_bare(age: Values, rate: Values, coating_life: Values) -> Values:
    """The linear law's branch after the coating has failed, continued smoothly to any age."""
    return rate * (age - coating_life)


def exponential_once_bare(
    age: Values, final_wastage: Values, coating_life: Values, transition_time: Values
) -> Values:
    """The same branch of the exponential law, continued along its tangent."""
    early = final_wastage * np.minimum(age - coating_life, 0.0) / transition_time
    return early + wastage_exponential(age, final_wastage, coating_life, transition_time)
