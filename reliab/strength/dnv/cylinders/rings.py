"""The size that a ring needs, and its buckling under external pressure: clause 3.5.2."""

from math import inf, pi, sqrt
from typing import NamedTuple

from reliab.strength.dnv.common import (
    POISSON,
    area,
    elastic_torsional_stress,
    flange_area,
    height,
    perry,
    positive,
    second_moment,
    tip_to_centroid,
    toe_restraint,
    torsional_strength,
)
from reliab.strength.dnv.cylinders import proportions, shell
from reliab.strength.dnv.cylinders.collapse import load_divisor
from reliab.strength.dnv.cylinders.geometry import (
    PLATE_FACTOR,
    Cylinder,
    Loads,
    curvature,
    mid_radius,
    plate_stress,
    radius_ratio,
    ring,
    ring_influence,
    steel_area,
)
from reliab.strength.formula import formula

_OUT_OF_ROUNDNESS = 0.005  # δ0/r.


class _Frame(NamedTuple):
    """A ring with its share of the shell, under the given loads."""

    cylinder: Cylinder
    width: float  # leo.
    tip_radius: float  # rf.
    tip: float  # zt.
    inertia: float  # I.
    axial_need: float  # Ix.
    shear_need: float  # Ixh.
    pressure: float
    longitudinal_stress: float
    shell_usage: float


@formula
def _frame(cylinder: Cylinder, loads: Loads) -> _Frame:
    tee, r, t = ring(cylinder), mid_radius(cylinder), cylinder.thickness
    length, total, modulus = cylinder.length, cylinder.total_length, cylinder.youngs_modulus
    stress, _ = shell.fibres(cylinder, loads)
    along = stress.axial + stress.bending
    flange = min(1.56 * sqrt(r * t) / (1 + 12 * t / r), length)
    tip_radius, tip = cylinder.radius - height(tee), tip_to_centroid(tee, flange, t)
    r0, smeared = tip_radius + tip, steel_area(cylinder) / (2 * pi * r)
    axial_need = positive(along) * smeared * r0 * r0 * r0 * r0 / (500 * modulus * length)  # 3.5.5.
    shear_need = 0.0
    if stress.shear > 0:  # Eq. 3.5.7.
        shear_need = (stress.shear / modulus) ** 1.6 * (r0 / total) ** 0.2 * total * r0 * t * length
    return _Frame(
        cylinder,
        ring_influence(cylinder)[0],
        tip_radius,
        tip,
        second_moment(tee, flange, t),
        axial_need,
        shear_need,
        positive(loads.pressure),
        along,
        shell.fibre_usage(cylinder, stress, False),
    )


@formula
def _strength(frame: _Frame, scale: float) -> float:
    """fr (MPa) of a fabricated ring without tripping brackets."""
    cylinder = frame.cylinder
    tee, r = ring(cylinder), mid_radius(cylinder)
    modulus, fy, depth = cylinder.youngs_modulus, cylinder.yield_stress, tee.web_depth
    wide = tee.flange_width >= 7 * depth / sqrt(10 + modulus * depth / (fy * r))
    if (proportions.ring_web(cylinder) <= 1) & (wide | (flange_area(tee) == 0)):
        return fy
    restraint = toe_restraint(tee, frame.width, cylinder.thickness, scale * frame.shell_usage)
    elastic = elastic_torsional_stress(tee, modulus, pi * sqrt(r * depth), restraint)
    return torsional_strength(fy, elastic)


@formula
def _pressure_usage(frame: _Frame, scale: float, spare: float) -> float:
    """Eq. 3.5.13 without γM and over `scale`, where I′ is the `spare` second moment."""
    cylinder = frame.cylinder
    r, t, length = mid_radius(cylinder), cylinder.thickness, cylinder.length
    strip = frame.width * t
    section = area(ring(cylinder)) + strip  # Over `strip`, it is 1 + α.
    stiffness = 1 + PLATE_FACTOR * spare / (length * t * t * t)  # 1 + αB.
    z = 0.27 * curvature(cylinder, cylinder.total_length)
    c1 = 2 * strip / section * (stiffness * sqrt(1 + z / sqrt(stiffness)) - stiffness + 1)
    gain = 1 - 2 * sqrt(1 + z) / c1
    lever = frame.tip * _OUT_OF_ROUNDNESS * frame.tip_radius * length * section
    imperfection = lever * gain / (spare * frame.width * (1 - POISSON / 2)) if gain > 0 else 0.0
    strength = _strength(frame, scale)
    slenderness = sqrt(strength / (c1 * plate_stress(cylinder, cylinder.total_length)))
    allowed = 0.75 * strength * perry(slenderness, imperfection) * t * frame.tip_radius * section
    return frame.pressure * r * r * (1 - POISSON / 2) * strip / allowed


@formula
def _per_load(frame: _Frame, scale: float) -> float:
    """The ring also fails once the other loads need all of its stiffness, whatever the pressure."""
    need = frame.axial_need + (frame.shear_need * scale**0.6 if frame.shear_need > 0 else 0.0)
    spare = positive(frame.inertia - scale * need)
    return max(_pressure_usage(frame, scale, spare), need / frame.inertia)


@formula
def area_usage(cylinder: Cylinder) -> float:
    z = curvature(cylinder, cylinder.length)
    return (2 / (z * z) + 0.06) * cylinder.length * cylinder.thickness / area(ring(cylinder))


@formula
def inertia_usage(cylinder: Cylinder, loads: Loads) -> float:
    """(Ix + Ixh + Ih)/I, with Ih of eq. 3.5.8. It is infinite once σhR reaches half of fr."""
    frame, r = _frame(cylinder, loads), mid_radius(cylinder)
    modulus, length = cylinder.youngs_modulus, cylinder.length
    strip = cylinder.thickness * (length if cylinder.n_stringers > 0 else frame.width)
    free = frame.pressure * radius_ratio(cylinder) - POISSON * frame.longitudinal_stress
    hoop = free * strip / (strip + area(ring(cylinder))) * r / frame.tip_radius
    left, r0 = 0.5 * _strength(frame, 1.0) - abs(hoop), frame.tip_radius + frame.tip
    bent = frame.tip * _OUT_OF_ROUNDNESS * r / left if left > 0 else inf
    need = frame.pressure * r * length * (0.5 * r0 * r0 / modulus + bent)
    pressure_need = need if frame.pressure > 0 else 0.0
    return (frame.axial_need + frame.shear_need + pressure_need) / frame.inertia


@formula
def pressure_usage(cylinder: Cylinder, loads: Loads) -> float:
    frame = _frame(cylinder, loads)
    spare = frame.inertia - frame.axial_need - frame.shear_need
    usage = shell.LEAST_MATERIAL_FACTOR * _pressure_usage(frame, 1.0, spare) if spare > 0 else inf
    return usage if loads.pressure > 0 else 0.0


@formula
def pressure_mode(cylinder: Cylinder, loads: Loads) -> float:
    frame = _frame(cylinder, loads)
    sheared = (frame.shear_need / frame.inertia) ** (1 / 1.6) if frame.shear_need > 0 else 0.0
    return load_divisor(_per_load, frame, max(_per_load(frame, 0.0), sheared))
