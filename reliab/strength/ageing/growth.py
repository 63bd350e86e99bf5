"""The time that a crack takes to fail, and its depth on the way.

The integral of dt/d(ln a) is taken over panels of ln a, in each of which it is close to a power of
a. That is exact for one slope and a constant Y, and it can be inverted, so a depth needs no search.
The count of panels is fixed, so the calculation can be recorded and run over tiles.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, Signature, signature
from typing import ClassVar, NamedTuple

import numpy as np

from reliab.arrays import Values
from reliab.strength.ageing.intensity import Path, log_of
from reliab.strength.ageing.rates import Rate

_LARGEST_LOG = 200.0  # Of a time in years, so that no sum overflows.
_NO_LIFE = 1e-30  # Of a crack that starts at its critical depth, so that its margin is finite.
_FLAT = 1e-12


class _Panel(NamedTuple):
    """`start` and `width` are in ln a. Across it, dt/d(ln a) grows by the factor exp(`rise`)."""

    start: Values
    width: Values
    rise: Values
    years: Values


@dataclass(frozen=True)
class _Growth:
    """A function of the arguments of `geometry` and of `law`, and of its `own`.

    Each stretch of the crack's path is cut into this many `pairs` of panels.
    """

    geometry: Callable[..., Path]
    law: Callable[..., Rate]
    pairs: int

    own: ClassVar[tuple[str, ...]] = ("stress_concentration",)

    @property
    def __name__(self) -> str:
        return f"{type(self).__name__}({self.geometry.__name__}, {self.law.__name__})"

    @cached_property
    def _keys(self) -> tuple[list[str], list[str]]:
        return list(signature(self.geometry).parameters), list(signature(self.law).parameters)

    @cached_property
    def __signature__(self) -> Signature:
        keys = [*self._keys[0], *self._keys[1], *self.own]
        return Signature([Parameter(key, Parameter.POSITIONAL_ONLY) for key in keys])

    def _read(self, values: tuple[Values, ...]) -> tuple[Mapping[str, Values], Path]:
        given = dict(zip(self.__signature__.parameters, values, strict=True))
        return given, self.geometry(*(given[key] for key in self._keys[0]))

    def _panels(self, given: Mapping[str, Values], path: Path) -> Iterator[_Panel]:
        rate = self.law(*(given[key] for key in self._keys[1]))
        factor = log_of(given["stress_concentration"])
        for stretch in path.stretches:
            width = (stretch.end - stretch.start) / (2 * self.pairs)
            depths = [stretch.start + k * width for k in range(2 * self.pairs + 1)]
            logs = [depth - rate(factor + stretch.intensity(depth)) for depth in depths]
            logs = [np.clip(each, -_LARGEST_LOG, _LARGEST_LOG) for each in logs]
            for first in range(0, 2 * self.pairs, 2):
                # The mean gap between each chord and the parabola through the pair's three points.
                gap = (logs[first] - 2 * logs[first + 1] + logs[first + 2]) / 12
                for k in (first, first + 1):
                    rise = logs[k + 1] - logs[k]
                    rise = np.where(np.abs(rise) < _FLAT, _FLAT, rise)
                    years = width * np.exp(logs[k] - gap) * (np.expm1(rise) / rise)
                    yield _Panel(depths[k], width, rise, years)


class Life(_Growth):
    """Years from the initial depth to failure."""

    @np.errstate(all="ignore")
    def __call__(self, *values: Values) -> Values:
        return np.maximum(sum(each.years for each in self._panels(*self._read(values))), _NO_LIFE)


class Depth(_Growth):
    """The depth at `inspection_time`. A crack that has failed stays at the depth of its failure."""

    own = (*_Growth.own, "inspection_time", "model_uncertainty")

    @np.errstate(all="ignore")
    def __call__(self, *values: Values) -> Values:
        given, path = self._read(values)
        time, bias = given["inspection_time"], given["model_uncertainty"]
        left = np.where((time >= 0) & (bias > 0), time / bias, np.nan)
        found: list[Values] = [np.nan] * 4
        for panel in self._panels(given, path):
            here = panel.start, panel.width, panel.rise, left / panel.years
            reached = left >= 0
            found = [np.where(reached, new, old) for new, old in zip(here, found, strict=True)]
            left = left - panel.years
        start, width, rise, share = found
        depth = np.exp(start + width * np.minimum(np.log1p(share * np.expm1(rise)) / rise, 1.0))
        return np.where(left >= 0, path.final_depth, np.where(left < 0, depth, np.nan))
