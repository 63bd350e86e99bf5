"""A law as a table of its quantiles, so that a fitted variable is as quick as any other."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array, Values
from reliab.probability.distribution import Distribution
from reliab.probability.fitting.sample import FitError, Law
from reliab.tiles.splines import Spline

_REACH = 37.0  # In standard normal values. Beyond it a probability is too small for a float.
_PIECES_IN_ONE = 24
_MOST_HALVINGS = 14


@dataclass(frozen=True)
class Tabulated(Distribution):
    """`location` plus `scale` times the spline, whose derivative is `rise`."""

    spline: Spline
    rise: Spline
    location: Values = 0.0
    scale: Values = 1.0

    def from_normal(self, u: Array) -> Array:
        return self.location + self.scale * self.spline(u)

    def slope(self, u: Array, x: Array) -> Values:
        return self.scale * self.rise(u)


def tabulate(law: Law, centre: float, spread: float, farthest: float) -> Tabulated:
    """The law up to `farthest` from its centre. Whatever lies beyond is put at that distance."""

    def scores(steps: Array) -> Array:
        below, above = law.tails(centre + spread * np.sinh(steps))
        return np.where(below < above, ndtri(below), -ndtri(above))

    steps = np.linspace(-1, 1, 41) * np.arcsinh(farthest / spread)
    u = scores(steps)
    for _ in range(_MOST_HALVINGS):
        ends = np.clip(u, -_REACH, _REACH)
        nearer = np.minimum(np.abs(ends[1:]), np.abs(ends[:-1]))
        gap, rise = law.gap * np.maximum(nearer / 3, 1), np.diff(ends)
        wide = (rise > gap) | ((np.diff(steps) > 2 * gap) & (rise > 0))
        if not len(at := np.flatnonzero(wide)):
            break
        middles = (steps[at] + steps[at + 1]) / 2
        steps, u = np.insert(steps, at + 1, middles), np.insert(u, at + 1, scores(middles))
    steps, u = steps[np.abs(u) < _REACH], u[np.abs(u) < _REACH]
    rising = u > np.maximum.accumulate(np.r_[-np.inf, u])[:-1] + 1e-9
    if rising.sum() < 20:
        raise FitError("gives a distribution that cannot be computed. Choose another family")
    pieces = int(np.ptp(u) * _PIECES_IN_ONE) + 2
    spline = Spline.through(u[rising], steps[rising], pieces, np.sinh)
    return Tabulated(spline, spline.derivative(), centre, spread)
