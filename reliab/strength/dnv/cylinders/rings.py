"""The size that a ring needs, and its buckling under external pressure: clause 3.5.2."""

from math import inf, pi, sqrt
from typing import NamedTuple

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
from reliab.strength.stiffeners import (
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

_OUT_OF_ROUNDNESS = 0.005  # δ0/r.
_HALVINGS = 40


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


class _Buckling(NamedTuple):
    coefficient: float  # C1.
    imperfection: float  # μ.
    past_peak: bool  # Whether a stiffer ring would have a lesser μ.


@formula
def _buckling(frame: _Frame, spare: float) -> _Buckling:
    """The terms of clause 3.5.2.7, where I′ is the `spare` second moment."""
    cylinder = frame.cylinder
    t, length = cylinder.thickness, cylinder.length
    section = area(ring(cylinder)) + frame.width * t
    share = frame.width * t / section  # 1/(1 + α).
    stiffness = PLATE_FACTOR * spare / (length * t * t * t)  # αB.
    z = 0.27 * curvature(cylinder, cylinder.total_length)
    reduced = z / sqrt(1 + stiffness)
    root = sqrt(1 + reduced)
    c1 = 2 * share * ((1 + stiffness) * root - stiffness)
    gain = 1 - 2 * sqrt(1 + z) / c1
    lever = frame.tip * _OUT_OF_ROUNDNESS * frame.tip_radius * length * section
    imperfection = lever * gain / (spare * frame.width * (1 - POISSON / 2)) if gain > 0 else 0.0
    slope = 2 * share * (root - 1 - 0.25 * reduced / root)  # Of C1 with αB.
    return _Buckling(c1, imperfection, (1 - gain) * slope * stiffness < gain * c1)


@formula
def _pressure_usage(frame: _Frame, scale: float, coefficient: float, imperfection: float) -> float:
    """Eq. 3.5.13 without γM and over `scale`."""
    cylinder, strength = frame.cylinder, _strength(frame, scale)
    r, section = mid_radius(cylinder), area(ring(cylinder)) + frame.width * cylinder.thickness
    slenderness = sqrt(strength / (coefficient * plate_stress(cylinder, cylinder.total_length)))
    allowed = 0.75 * strength * perry(slenderness, imperfection) * frame.tip_radius * section
    return frame.pressure * r * r * (1 - POISSON / 2) * frame.width / allowed


@formula
def _per_load(frame: _Frame, scale: float) -> float:
    """The ring also fails once the other loads need all of its stiffness, whatever the pressure.

    Just before that the rule's μ falls to 0, so a ring that had failed could pass under more load.
    Here μ keeps the greatest value that it has had, which leaves one root.
    """
    need = frame.axial_need + (frame.shear_need * scale**0.6 if frame.shear_need > 0 else 0.0)
    low, high = positive(frame.inertia - scale * need), frame.inertia
    coefficient, imperfection, past_peak = _buckling(frame, low)
    if (not past_peak) & (frame.pressure > 0):
        for _ in range(_HALVINGS):
            middle = 0.5 * (low + high)
            low, high = (low, middle) if _buckling(frame, middle).past_peak else (middle, high)
        imperfection = _buckling(frame, high).imperfection
    return max(_pressure_usage(frame, scale, coefficient, imperfection), need / frame.inertia)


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
    coefficient, imperfection, _ = _buckling(frame, positive(spare))
    usage = shell.LEAST_MATERIAL_FACTOR * _pressure_usage(frame, 1.0, coefficient, imperfection)
    return (usage if spare > 0 else inf) if loads.pressure > 0 else 0.0


@formula
def pressure_mode(cylinder: Cylinder, loads: Loads) -> float:
    frame = _frame(cylinder, loads)
    sheared = (frame.shear_need / frame.inertia) ** (1 / 1.6) if frame.shear_need > 0 else 0.0
    return load_divisor(_per_load, frame, max(_per_load(frame, 0.0), sheared))
