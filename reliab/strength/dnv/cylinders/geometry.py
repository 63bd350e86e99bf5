"""A cylinder's inputs, and the sizes that follow from them."""

from math import cos, exp, inf, pi, sin, sqrt
from typing import NamedTuple

from reliab.strength.formula import formula
from reliab.strength.stiffeners import POISSON, Tee, area, positive

PLATE_FACTOR = 12 * (1 - POISSON**2)


@formula
def _can_be_built(c: "Cylinder") -> bool:
    """Each stiffener is whole, and its web meets neither its neighbours nor the axis."""
    stringers = (
        (c.n_stringers >= 1)
        & ((c.web_depth > 0) & (c.web_thickness > 0))
        & ((c.flange_width >= 0) & (c.flange_thickness >= 0))
        & ((c.flange_width == 0) | (c.flange_thickness > 0))
        & (c.n_stringers * c.web_thickness < 2 * pi * c.radius)
        & (c.web_depth + c.flange_thickness < c.radius)
    )
    rings = (
        ((c.ring_web_depth > 0) & (c.ring_web_thickness > 0))
        & ((c.ring_flange_width >= 0) & (c.ring_flange_thickness >= 0))
        & ((c.ring_flange_width == 0) | (c.ring_flange_thickness > 0))
        & (c.ring_web_thickness < c.length)
        & (c.ring_web_depth + c.ring_flange_thickness < c.radius)
    )
    return (
        (c.yield_stress > 0)
        & (c.youngs_modulus > 0)
        & (c.thickness > 0)
        & (c.radius > c.thickness)
        & (c.length > 0)
        & (c.total_length > 0)
        & (c.effective_length_factor > 0)
        & ((c.n_stringers == 0) | stringers)
        & ((c.ring_web_depth == 0) | rings)
    )


class Cylinder(NamedTuple):
    yield_stress: float
    youngs_modulus: float
    thickness: float
    radius: float
    length: float
    total_length: float
    effective_length_factor: float
    n_stringers: float
    web_depth: float
    web_thickness: float
    flange_width: float
    flange_thickness: float
    ring_web_depth: float
    ring_web_thickness: float
    ring_flange_width: float
    ring_flange_thickness: float

    possible = _can_be_built  # type: ignore[misc]


@formula
def _are_finite(loads: "Loads") -> bool:
    forces = abs(loads.axial_force) + abs(loads.shear_force) + abs(loads.pressure)
    return forces + abs(loads.bending_moment) + abs(loads.torque) < inf


class Loads(NamedTuple):
    axial_force: float
    bending_moment: float
    shear_force: float
    torque: float
    pressure: float

    possible = _are_finite  # type: ignore[misc]


@formula
def stringer(c: Cylinder) -> Tee:
    sizes = c.web_depth, c.web_thickness, c.flange_width, c.flange_thickness
    return Tee(*sizes)  # type: ignore[call-arg]


@formula
def ring(c: Cylinder) -> Tee:
    sizes = c.ring_web_depth, c.ring_web_thickness, c.ring_flange_width, c.ring_flange_thickness
    return Tee(*sizes)  # type: ignore[call-arg]


@formula
def mid_radius(cylinder: Cylinder) -> float:
    return cylinder.radius + 0.5 * cylinder.thickness


@formula
def radius_ratio(cylinder: Cylinder) -> float:
    """r/t."""
    return mid_radius(cylinder) / cylinder.thickness


@formula
def spacing(cylinder: Cylinder) -> float:
    """The arc s between stringers, which is infinite without them."""
    return 2 * pi * mid_radius(cylinder) / cylinder.n_stringers


@formula
def steel_area(cylinder: Cylinder) -> float:
    """Ac = 2π·r·te, of shell and stringers."""
    shell = 2 * pi * mid_radius(cylinder) * cylinder.thickness
    return shell + cylinder.n_stringers * area(stringer(cylinder))


@formula
def yield_slenderness(cylinder: Cylinder) -> float:
    """√(fy/E)."""
    return sqrt(cylinder.yield_stress / cylinder.youngs_modulus)


@formula
def curvature(cylinder: Cylinder, span: float) -> float:
    """Batdorf's Z of a piece of shell."""
    return span * span * sqrt(1 - POISSON**2) / (mid_radius(cylinder) * cylinder.thickness)


@formula
def plate_stress(cylinder: Cylinder, span: float) -> float:
    """K (MPa), the stress that a buckling coefficient multiplies."""
    ratio = cylinder.thickness / span
    return pi * pi / PLATE_FACTOR * cylinder.youngs_modulus * ratio * ratio


@formula
def ring_influence(cylinder: Cylinder) -> tuple[float, float]:
    """leo, the width of shell that shrinks with a ring, and ζ, the share of it felt at mid-bay.

    The hyperbolic functions of clause 2.2 are divided by their growing part, so none overflows.
    """
    wave = 1.56 * sqrt(mid_radius(cylinder) * cylinder.thickness)
    beta = cylinder.length / wave
    decay, sine, cosine = exp(-beta), sin(beta), cos(beta)
    square = decay * decay
    divisor = 1 - square * square + 4 * square * sine * cosine
    width = wave * (1 + square * square - 2 * square * (1 - 2 * sine * sine)) / divisor
    return width, positive(2 * decay * ((1 - square) * cosine + (1 + square) * sine) / divisor)
