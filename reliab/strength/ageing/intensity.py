"""The stress intensity of a crack under a unit stress, Y·√(πa), on its way to failure.

Depths and intensities are natural logarithms. Each geometry gives stretches over which Y is smooth.
"""

from collections.abc import Callable
from functools import partial
from math import log, pi
from typing import NamedTuple

import numpy as np

from reliab.arrays import Values


class Stretch(NamedTuple):
    """From one depth to another, with ln Y as a function of the depth."""

    start: Values
    end: Values
    log_factor: Callable[[Values], Values]

    def intensity(self, depth: Values) -> Values:
        return self.log_factor(depth) + (log(pi) + depth) / 2


class Path(NamedTuple):
    """`final_depth` is in mm. A crack that starts beyond it has stretches of no length."""

    stretches: list[Stretch]
    final_depth: Values


def log_of(value: Values) -> Values:
    """NaN unless the value is positive."""
    return np.log(np.where(value > 0, value, np.nan))


def constant_factor(initial_depth: Values, critical_depth: Values, geometry_factor: Values) -> Path:
    end, factor = log_of(critical_depth), log_of(geometry_factor)
    start = np.minimum(log_of(initial_depth), end)
    return Path([Stretch(start, end, lambda _: factor)], critical_depth)


def weld_toe(
    initial_depth: Values,
    critical_depth: Values,
    thickness: Values,
    aspect_ratio: Values,
    attachment_length: Values,
) -> Path:
    """Y = Mm·max(Mk, 1) at the deepest point of a surface crack in tension (JCSS, Annex A).

    Mm is Newman and Raju's, for a wide plate and a/c up to 1. Mk is Maddox's, with one power of
    a/B near the surface and another below. A crack through the wall has failed.
    """
    final, wall = np.minimum(critical_depth, thickness), log_of(thickness)
    end = log_of(final)
    start = np.minimum(log_of(initial_depth), end)

    r = np.minimum(aspect_ratio, 1.0)
    shape = np.log1p(1.464 * np.exp(1.65 * log_of(r))) / 2
    plain, square = 1.13 - 0.09 * r, 0.89 / (0.2 + r) - 0.54
    fourth = 0.5 - 1 / (0.65 + r) + 14 * (1 - r) ** 24

    def log_factor(intercept: Values, power: Values, depth: Values) -> Values:
        x2 = np.exp(2 * (depth - wall))
        membrane = np.log(plain + x2 * (square + x2 * fourth)) - shape
        return membrane + np.maximum(intercept - power * (depth - wall), 0.0)

    length = log_of(attachment_length) - wall
    long = attachment_length > 2 * thickness
    shallow = np.where(long, log(0.615), log(0.51) + 0.27 * length)
    power = np.where(long, 0.2, 0.15 * np.exp(0.46 * length))
    change = np.clip(wall + np.where(long, log(0.073), log(0.05) + 0.55 * length), start, end)
    faded = np.clip(wall + log(0.83) / power, change, end)
    stretches = [
        Stretch(start, change, partial(log_factor, shallow, 0.31)),
        Stretch(change, faded, partial(log_factor, log(0.83), power)),
        Stretch(faded, end, partial(log_factor, 0.0, 0.0)),
    ]
    return Path(stretches, final)
