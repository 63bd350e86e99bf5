"""One linear response to the sea, with its operator and its sea states."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError
from reliab.loads.extremes import Curve, Extreme
from reliab.loads.operators import Operator
from reliab.loads.response import Response
from reliab.loads.spectra import Sea, peak_period
from reliab.probability.families import Family, Rule
from reliab.reading import units
from reliab.spec.data_files import Files, measure, require_entries
from reliab.spec.origin import Origin
from reliab.spec.responses.capytaine import from_capytaine
from reliab.spec.responses.keys import ResponseTable, one_of
from reliab.spec.responses.operators import Measured, from_file, from_numbers
from reliab.spec.responses.scatter import HEIGHTS, PERIODS, is_height, is_period, read_scatter
from reliab.spec.schema import validate
from reliab.spec.scope import Scope

MAX_RESPONSES = 20
MAX_CONDITIONS = 20_000
MAX_PERIODS = 200
ARGUMENT_UNITS = {"hs": "mm", "period": "s", "duration": "s"}
_SAME_HEADING = 0.05  # Degrees. It lets 3.142 rad be 180.
_RULES = (
    Rule(lambda hs: is_height(hs / 1000), f"that is in mm, and {HEIGHTS}"),
    Rule(lambda period: is_period(period), PERIODS),
    Rule(lambda duration: (duration >= 60) & (duration <= 1e14), "it must be from 60 to 1e14 s"),
)


@dataclass(frozen=True)
class WaveResponse:
    """A response with all of its data. `operator` is in `unit` for each metre of wave amplitude.

    `arguments` name values in the job's graph, which are in N, mm and s: `scale`, the size of
    `unit`; `duration`; and without a `scatter` diagram, `hs` and `period`, which is of the `kind`
    tp or tz. `digests` are those of the files that were read.
    """

    operator: Operator
    unit: str
    headed: bool
    weights: Array
    gamma: float
    scatter: Sea | None
    kind: str
    risk: float
    arguments: Mapping[str, str]
    digests: tuple[str, ...]
    _curves: dict[float, Curve] = field(default_factory=dict, repr=False)

    def sea(self, hs: float = 1000.0, period: float = 0.0) -> Sea:
        """The scatter diagram, or else the one state with this `hs` in mm."""
        tp = peak_period(period, self.gamma) if self.kind == "tz" else period
        return self.scatter or Sea.of(hs / 1000, tp, gamma=self.gamma)

    def response(self, hs: float = 1000.0, period: float = 0.0) -> Response:
        """In `unit`."""
        return Response.of(self.operator, self.sea(hs, period), self.weights)

    @property
    def family(self) -> Family:
        return Family((self.extreme,), _RULES)

    def extreme(
        self, scale: Values, duration: Values, hs: Values = 1000.0, period: Values = 0.0
    ) -> Extreme:
        """The response is in proportion to `hs`, so only each new period needs a curve."""
        periods, which = np.unique(period, return_inverse=True)
        curves = [self._curve(float(each)) for each in periods]
        return Extreme.among(
            curves, which.reshape(np.shape(period))[()], duration, scale * hs / 1e3
        )

    def _curve(self, period: float) -> Curve:
        if np.isnan(period):
            return Curve(np.nan, np.nan)
        if (curve := self._curves.get(period)) is None:
            curve = Curve.of(self.response(period=period))
            if len(self._curves) < MAX_PERIODS:
                self._curves[period] = curve
        return curve


def read_responses(
    tables: Mapping[str, Any], scope: Scope, origin: Origin, notes: list[str]
) -> dict[str, WaveResponse]:
    if len(tables) > MAX_RESPONSES:
        raise InputError(f"responses has more entries than the limit of {MAX_RESPONSES}.")
    return {
        name: _read(
            validate(ResponseTable, table, "responses", name),
            f"responses.{name}",
            scope,
            Files(origin, notes),
        )
        for name, table in tables.items()
    }


def _read(table: ResponseTable, place: str, scope: Scope, files: Files) -> WaveResponse:
    if not 1e-12 <= table.risk < 1:
        raise InputError(f"{place}.risk is {table.risk:g}, but it must be a fraction such as 0.01.")
    gamma, found = _gamma(table, place), _operator(table, f"{place}.operator", files)
    operator, weights = _sailing(table, place, found)
    size, dimension = units.parse(found.unit)
    arguments = {
        "scale": scope.define(f"{place}.operator.units", size),
        "duration": scope.define(f"{place}.duration", table.duration),
    }
    scope.dimensions[arguments["scale"]] = dimension
    scatter, kind = None, "tp"
    one_of(table, place, "sea", "scatter")
    if table.sea:
        kind = one_of(table.sea, f"{place}.sea", "tp", "tz")
        arguments["hs"] = scope.define(f"{place}.sea.hs", table.sea.hs)
        arguments["period"] = scope.define(f"{place}.sea.{kind}", getattr(table.sea, kind))
    elif table.scatter:
        scatter = read_scatter(table.scatter, f"{place}.scatter", gamma, files)
        if len(scatter.hs) * len(weights) > MAX_CONDITIONS:
            raise InputError(
                f"{place} has more than the limit of {MAX_CONDITIONS:,} sea states times headings."
            )
    return WaveResponse(
        operator=operator,
        unit=found.unit,
        headed=found.headed,
        weights=weights,
        gamma=gamma,
        scatter=scatter,
        kind=kind,
        risk=table.risk,
        arguments=arguments,
        digests=tuple(files.digests),
    )


def _gamma(table: ResponseTable, place: str) -> float:
    if table.spectrum == "pierson_moskowitz":
        if table.gamma is not None:
            raise InputError(f'{place}.gamma has no effect unless spectrum is "jonswap".')
        return 1.0
    if table.gamma is not None and not 1 <= table.gamma <= 20:
        raise InputError(f"{place}.gamma is {table.gamma:g}, but it must be from 1 to 20.")
    return table.gamma or 3.3


def _operator(table: ResponseTable, place: str, files: Files) -> Measured:
    source = one_of(table.operator, place, "file", "capytaine", "amplitude")
    if source == "amplitude":
        return from_numbers(table.operator, place)
    if source == "capytaine" and table.speed is not None:
        raise InputError(f"{place}.capytaine is for a body at rest, so speed cannot be given.")
    return (from_file if source == "file" else from_capytaine)(table.operator, place, files)


def _sailing(table: ResponseTable, place: str, found: Measured) -> tuple[Operator, Array]:
    """The operator at the speed and headings that the job uses, and their shares of the time."""
    known = found.operator.heading
    offer = f"the operator has {', '.join(f'{each:g}' for each in known)} degrees"
    for key in ("headings", "speed"):
        if getattr(table, key) and not found.headed:
            raise InputError(f"{place}.{key} needs an operator that states its heading.")
    if table.headings is None and len(known) > 1:
        raise InputError(f"{place}.headings is missing. Say which to use: {offer}.")
    wanted = np.array(table.headings or known, float)
    apart = np.abs((wanted[:, None] - known + 180) % 360 - 180)
    require_entries(f"{place}.headings", wanted, apart.min(axis=1) < _SAME_HEADING, offer)
    weights = np.array(table.heading_weights or np.ones(len(wanted)), float)
    require_entries(f"{place}.heading_weights", weights, weights >= 0, "it cannot be negative")
    if len(weights) != len(wanted) or not weights.any():
        raise InputError(f"{place}.heading_weights needs a number for each heading, not all zero.")
    shares = np.bincount(apart.argmin(axis=1), weights / weights.max(), len(known))
    speed = measure(f"{place}.speed", table.speed or 0, "m/s")
    if not 0 <= speed <= 50:
        raise InputError(f"{place}.speed is {speed:g} m/s, but it must be from 0 to 50 m/s.")
    used = shares > 0
    operator = replace(
        found.operator, heading=known[used], values=found.operator.values[used], speed=speed
    )
    return operator, shares[used] / shares.sum()
