"""An unstiffened plate under stresses in its plane and pressure. C201 chapters 5 and 6."""

from math import inf, sqrt

from reliab.strength.dnv.common import positive, von_mises
from reliab.strength.dnv.plating import resistance
from reliab.strength.dnv.plating.inputs import (
    DERIVED,
    INPUTS,
    Loads,
    Plating,
    any_load,
    by_the_rule,
)
from reliab.strength.dnv.plating.limit_load import limit_divisor
from reliab.strength.dnv.plating.resistance import ROOT_3
from reliab.strength.formula import formula
from reliab.strength.model import Check, Model, usage_margin


@formula
def _along(plating: Plating, loads: Loads) -> float:
    """X, with its sign and no material factor."""
    stress = loads.longitudinal_stress / plating.yield_stress
    return stress / (resistance.along(plating) if stress > 0 else 1.0)


@formula
def _across(plating: Plating, stress: float, pressure: float) -> float:
    """Y, with its sign and no material factor."""
    strength = resistance.across(plating) * resistance.pressure_factor(plating, pressure)
    return stress / (plating.yield_stress * (strength if stress > 0 else 1.0))


@formula
def _combined(divisor: float, plating: Plating, loads: Loads, along: float, shear: float) -> float:
    """The root of eq. 6.18 under the loads over `divisor`, given X and S of the whole loads."""
    x, s = along / divisor, shear / divisor
    y = _across(plating, loads.transverse_stress / divisor, loads.pressure / divisor)
    coupling = 1.0 if (x < 0) | (y < 0) else resistance.coupling(plating)
    return sqrt(x * x + y * (y - coupling * x) + s * s)


@formula
def combined_mode(plating: Plating, loads: Loads, along: float, shear: float) -> float:
    """U of eq. 6.18, given X and S. It is the root of the left side, unless pressure lowers kp."""
    across = _across(plating, loads.transverse_stress, 0.0)
    greatest = max(abs(along), abs(across), shear)
    return limit_divisor(_combined, (plating, loads, along, shear), 0.5 * greatest, greatest, 0.0)


@formula
def longitudinal_mode(plating: Plating, loads: Loads) -> float:
    return abs(_along(plating, loads))


@formula
def transverse(plating: Plating, loads: Loads, material_factor: float) -> float:
    """Eq. 6.5, or yield in tension."""
    return material_factor * abs(_across(plating, loads.transverse_stress, loads.pressure))


@formula
def transverse_mode(plating: Plating, loads: Loads) -> float:
    return combined_mode(plating, loads, 0.0, 0.0)


@formula
def _shear(plating: Plating, shear_stress: float, transverse_stress: float) -> float:
    strength = resistance.in_shear(plating, transverse_stress) * plating.yield_stress
    return ROOT_3 * abs(shear_stress) / strength


@formula
def shear_mode(plating: Plating, loads: Loads) -> float:
    return _shear(plating, loads.shear_stress, 0.0)


@formula
def interaction(plating: Plating, loads: Loads, material_factor: float) -> float:
    """The left side of eq. 6.18, which is quadratic in the stresses."""
    shear = _shear(plating, loads.shear_stress, loads.transverse_stress)
    root = material_factor * _combined(1.0, plating, loads, _along(plating, loads), shear)
    return root * root


@formula
def interaction_mode(plating: Plating, loads: Loads) -> float:
    shear = _shear(plating, loads.shear_stress, loads.transverse_stress)
    return combined_mode(plating, loads, _along(plating, loads), shear)


@formula
def _yielding(plating: Plating, loads: Loads) -> float:
    stress = von_mises(loads.longitudinal_stress, loads.transverse_stress, loads.shear_stress)
    return stress / plating.yield_stress


@formula
def _bending(divisor: float, plating: Plating, loads: Loads) -> float:
    """The usage of eq. 5.1 times R = 1 − (σj/fy)², under the loads over `divisor`."""
    unit = divisor * plating.yield_stress
    x, y = loads.longitudinal_stress / unit, loads.transverse_stress / unit
    shear = loads.shear_stress / unit
    spare, aspect = 1 - 3 * shear * shear, plating.breadth / plating.length
    hinges = 1 / sqrt(positive(spare - 0.75 * x * x))
    hinges += aspect * aspect / sqrt(positive(spare - 0.75 * y * y))
    ratio = plating.breadth / plating.thickness
    return abs(loads.pressure) / unit * ratio * ratio / (4 * hinges)


@formula
def lateral(plating: Plating, loads: Loads, material_factor: float) -> float:
    """Eq. 5.1. The plate has failed if the stresses in its plane yield it."""
    yielding = _yielding(plating, loads)
    usage = material_factor * _bending(1.0, plating, loads) / (1 - yielding * yielding)
    return usage if yielding < 1 else inf


@formula
def _lateral_without_pole(divisor: float, plating: Plating, loads: Loads) -> float:
    """It is 1 where eq. 5.1 is, and nearly proportional to the loads."""
    half, yielding = 0.5 * _bending(divisor, plating, loads), _yielding(plating, loads) / divisor
    return half + sqrt(half * half + yielding * yielding)


@formula
def lateral_mode(plating: Plating, loads: Loads) -> float:
    unstressed = _bending(1.0, plating, Loads(0.0, 0.0, 0.0, loads.pressure))
    yielding = _yielding(plating, loads)
    least = sqrt(unstressed * unstressed + yielding * yielding)  # Neither Ψ exceeds √R.
    return limit_divisor(_lateral_without_pole, (plating, loads), least, least, 0.0)


@formula
def longitudinal(plating: Plating, loads: Loads, material_factor: float) -> float:
    """Eq. 6.1, or yield in tension."""
    return material_factor * longitudinal_mode(plating, loads)


@formula
def shear(plating: Plating, loads: Loads, material_factor: float) -> float:
    """Eq. 6.14."""
    return material_factor * shear_mode(plating, loads)


LATERAL = Check(
    "Yield lines under pressure, or yield in the plate's plane (5.1)",
    lateral,
    lateral_mode,
    any_load,
)
_CHECKS = {
    "longitudinal": Check(
        "Stress along the length alone (6.1)",
        longitudinal,
        longitudinal_mode,
        lambda longitudinal_stress: abs(longitudinal_stress),
    ),
    "transverse": Check(
        "Stress across the breadth alone (6.5)",
        transverse,
        transverse_mode,
        lambda transverse_stress: abs(transverse_stress),
    ),
    "shear": Check("Shear alone (6.14)", shear, shear_mode, lambda shear_stress: abs(shear_stress)),
    "interaction": Check(
        "The three stresses together (6.18)",
        interaction,
        interaction_mode,
        lambda longitudinal_stress, transverse_stress, shear_stress: any_load(
            longitudinal_stress, transverse_stress, shear_stress, 0.0
        ),
    ),
    "lateral": LATERAL,
}

MODEL = Model(
    name="plate.buckling",
    summary="An unstiffened plate under biaxial stress, shear and pressure, by DNV-RP-C201",
    equation="g = Xm − U, for each mode",
    inputs=INPUTS,
    margin=usage_margin,
    derived=DERIVED,
    formulations=by_the_rule("chapters 5 and 6", _CHECKS),
    unchecked=(
        "failure of the stiffeners and frames that hold the edges",
        "buckling under stresses that vary over the plate",
        "buckling at cut-outs or free edges",
        "fatigue",
    ),
)
