"""The probability that an inspection finds a crack. A size of zero or less is no crack."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliab.arrays import Values


class Curve(NamedTuple):
    half_size: float
    exponent: float


CURVES: Mapping[str, Curve] = {
    "electromagnetic_good": Curve(0.40, 1.43),
    "electromagnetic_normal": Curve(0.45, 0.90),
    "electromagnetic_under_water": Curve(1.16, 0.90),
    "ultrasonic": Curve(0.41, 0.642),
    "visual_easy_by_length": Curve(15.78, 1.079),
    "visual_difficult_by_length": Curve(83.03, 1.079),
}
"""DNV-RP-C210, section 11, at second hand. Sizes are depths in mm, unless the name says length."""


def detection(size: Values, half_size: Values, exponent: Values) -> Values:
    """1 − 1/[1 + (a/x0)^b], so that half of the cracks of size x0 are found."""
    ratio = np.maximum(size, 0.0) / np.where(half_size > 0, half_size, np.nan)
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / (1 + np.exp(-np.where(exponent > 0, exponent, np.nan) * np.log(ratio)))


def detection_exponential(size: Values, scale: Values) -> Values:
    """1 − exp(−a/scale)."""
    return -np.expm1(-np.maximum(size, 0.0) / np.where(scale > 0, scale, np.nan))
