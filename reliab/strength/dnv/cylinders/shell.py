"""Stresses, their interaction, and buckling of the shell itself: clauses 2.2 and 3.1 to 3.4."""

from math import pi, sqrt
from typing import NamedTuple

from reliab.strength.dnv.cylinders.geometry import (
    Cylinder,
    Loads,
    curvature,
    mid_radius,
    plate_stress,
    radius_ratio,
    ring,
    ring_influence,
    spacing,
    steel_area,
)
from reliab.strength.formula import formula
from reliab.strength.stiffeners import POISSON, area, positive, von_mises

LEAST_MATERIAL_FACTOR = 1.15


class Stresses(NamedTuple):
    """σa, σm, σh and τ in MPa, or the elastic buckling stress of each alone."""

    axial: float
    bending: float
    hoop: float
    shear: float


@formula
def fibres(cylinder: Cylinder, loads: Loads) -> tuple[Stresses, Stresses]:
    """The stresses at mid-bay in the fibre that bending compresses, and in the one it stretches."""
    r, t, steel = mid_radius(cylinder), cylinder.thickness, steel_area(cylinder)
    axial, bending = loads.axial_force / steel, 2 * abs(loads.bending_moment) / (steel * r)
    shear = (0.5 * abs(loads.torque) + abs(loads.shear_force) * r) / (pi * r * r * t)
    relief = 0.0
    if (cylinder.ring_web_depth > 0) & (cylinder.n_stringers == 0):  # Eq. 2.2.9.
        width, felt = ring_influence(cylinder)
        relief = felt * area(ring(cylinder)) / (area(ring(cylinder)) + width * t)
    hoop = (1 - relief) * loads.pressure * radius_ratio(cylinder) + relief * POISSON * axial
    swing = relief * POISSON * bending
    pushed = Stresses(axial, bending, hoop + swing, shear)
    return pushed, Stresses(axial, -bending, hoop - swing, shear)


@formula
def coefficient(flat: float, curved: float) -> float:
    """The buckling coefficient of a flat plate's ψ and the curvature's ρ·ξ."""
    return sqrt(flat * flat + curved * curved)


@formula
def elastic_stresses(cylinder: Cylinder) -> Stresses:
    """Table 3-1 for a curved panel that is no wider than long, and otherwise Table 3-2."""
    ratio, length, modulus = radius_ratio(cylinder), cylinder.length, cylinder.youngs_modulus
    panel = spacing(cylinder) <= length
    span = spacing(cylinder) if panel else length
    z, plate, aspect = curvature(cylinder, span), plate_stress(cylinder, span), span / length
    root, square = sqrt(z), aspect * aspect

    axial = coefficient(4.0 if panel else 1.0, 0.5 * 0.702 * z / sqrt(1 + ratio * (1 / 150)))
    bending = axial if panel else coefficient(1.0, 0.5 * 0.702 * z / sqrt(1 + ratio * (1 / 300)))
    hoop = coefficient((1 + square) * (1 + square), 0.6 * 1.04 * aspect * root)
    flat = 5.34 + (4 * square if panel else 0.0)
    shear = coefficient(flat, 0.6 * 0.856 * root * sqrt(aspect * root))

    tube = 0.0 if panel else length / (mid_radius(cylinder) * sqrt(ratio))
    return Stresses(
        plate * axial,
        plate * bending,
        0.25 * modulus / (ratio * ratio) if tube > 2.25 else plate * hoop,
        0.25 * modulus / (ratio * sqrt(ratio)) if tube > 3.85 else plate * shear,
    )


@formula
def equivalent_stress(stress: Stresses) -> float:
    """σj, eq. 3.2.3."""
    return von_mises(stress.axial + stress.bending, stress.hoop, stress.shear)


@formula
def elastic_usage(stress: Stresses, elastic: Stresses) -> float:
    """The sum in eq. 3.2.2, in which tension counts for nothing."""
    along = positive(stress.axial) / elastic.axial + positive(stress.bending) / elastic.bending
    return along + positive(stress.hoop) / elastic.hoop + stress.shear / elastic.shear


@formula
def interaction(plastic: float, elastic: float) -> float:
    """σj/fks, from σj over the strength and the elastic usage. Eqs 3.2.1 and 3.2.2."""
    return sqrt(plastic * plastic + elastic * elastic)


@formula
def material_factor(plastic: float, elastic: float) -> float:
    """γM of eq. 3.1.3, at the slenderness λs² = `elastic`/`plastic`."""
    slenderness = sqrt(elastic / plastic) if elastic > 0 else 0.0
    return min(max(0.85 + 0.6 * slenderness, LEAST_MATERIAL_FACTOR), 1.45)


@formula
def fibre_usage(cylinder: Cylinder, stress: Stresses, factored: bool) -> float:
    """The shell's usage under these stresses. Without the material factor it is η."""
    plastic = equivalent_stress(stress) / cylinder.yield_stress
    elastic = elastic_usage(stress, elastic_stresses(cylinder))
    return (material_factor(plastic, elastic) if factored else 1.0) * interaction(plastic, elastic)


@formula
def usage(cylinder: Cylinder, loads: Loads) -> float:
    pushed, pulled = fibres(cylinder, loads)
    return max(fibre_usage(cylinder, pushed, True), fibre_usage(cylinder, pulled, True))


@formula
def mode(cylinder: Cylinder, loads: Loads) -> float:
    pushed, pulled = fibres(cylinder, loads)
    return max(fibre_usage(cylinder, pushed, False), fibre_usage(cylinder, pulled, False))
