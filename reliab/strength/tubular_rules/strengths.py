"""A tube's strength under one load at a time. The rules' branches are joined, for FORM's sake."""

from math import nan, sqrt

from reliab.strength.formula import formula
from reliab.strength.members.tube import (
    Tube,
    area,
    bending_capacity,
    diameter_ratio,
    elastic_section,
    euler_stress,
)
from reliab.strength.plates.plate import at_least, at_most

_ELASTIC_COLUMN = 1.34**2  # λ², from which a column buckles elastically.
_COLUMN_JOIN = 0.02 * _ELASTIC_COLUMN
_HOOP_JOIN = 0.01


@formula
def _between(first: float, second: float, share: float) -> float:
    """The first up to a share of 0, the second from 1, and a straight line between."""
    held = at_most(at_least(share, 0.0), 1.0)
    return (1 - held) * first + held * second


@formula
def elastic_wall_stress(tube: Tube) -> float:
    """fe = 0.6·E·t/D."""
    return 0.6 * tube.youngs_modulus / diameter_ratio(tube)


@formula
def local_stress(tube: Tube) -> float:
    """fl = (1.047 − 0.274x)·fy but at most fy, with x = fy/fe. From x = 1.911 it is fe."""
    slenderness = tube.yield_stress / elastic_wall_stress(tube)
    x = at_most(slenderness, 1.911)
    return tube.yield_stress * at_most((1.047 - 0.274 * x) * (x / slenderness), 1.0)


@formula
def norsok_column_stress(tube: Tube) -> float:
    """fc = (1 − 0.28λ²)·fl up to λ = 1.34 and then 0.9·fE, with λ² = fl/fE. Eqs 6.3 to 6.5."""
    squash, euler = local_stress(tube), euler_stress(tube)
    squared = squash / euler
    share = 0.5 + (squared - _ELASTIC_COLUMN) / _COLUMN_JOIN
    return _between((1 - 0.28 * squared) * squash, 0.9 * euler, share)


@formula
def iso_column_stress(tube: Tube, cap_stress: float) -> float:
    """fch of eqs 13.4-15 and -16, beside the stress σq of the end caps. With none it is fc.

    The step between the branches grows with σq. So does the width of the join, or more pressure
    could make a column safer.
    """
    squash, euler = local_stress(tube), euler_stress(tube)
    squared, q = squash / euler, cap_stress / squash
    s = 1 - 0.278 * squared
    stocky = 0.5 * squash * (s - 2 * q + sqrt(s * s + 1.12 * squared * q))
    share = 0.5 + (squared * (1 - 2 * q) - _ELASTIC_COLUMN) / (_COLUMN_JOIN + 0.3 * squared * q)
    return at_least(_between(stocky, 0.9 * euler, share), 1e-3 * at_most(squash, euler))


@formula
def elastic_hoop_stress(tube: Tube, ring_spacing: float) -> float:
    """fhe = 2·Ch·E·t/D, ISO eqs 13.2-27 to -30. Each step of Ch is joined on its stronger side."""
    r = diameter_ratio(tube)
    mu = ring_spacing / tube.diameter * sqrt(2 * r) if ring_spacing > 0 else nan
    short = at_most(0.737 / (at_least(mu, 1.5) - 0.579), 0.8)
    long = 0.44 / r
    medium = long + 0.21 * r**3 / at_least(mu, 0.8 * r) ** 4
    longer = _between(medium, long, 1 + (mu / (1.6 * r) - 1) / _HOOP_JOIN)
    coefficient = _between(short, longer, 1 + (mu / (0.825 * r) - 1) / _HOOP_JOIN)
    return 2 * coefficient * tube.youngs_modulus / r


@formula
def hoop_strength(tube: Tube, ring_spacing: float) -> float:
    """fh, the least of fhe, 0.7·fy·(fhe/fy)^0.4 and fy."""
    elastic = elastic_hoop_stress(tube, ring_spacing)
    inelastic = 0.7 * tube.yield_stress * (elastic / tube.yield_stress) ** 0.4
    return at_most(at_most(elastic, inelastic), tube.yield_stress)


@formula
def axial_ratio(tube: Tube, axial_force: float) -> float:
    """σ/fl in compression, and −σ/fy in tension."""
    strength = local_stress(tube) if axial_force > 0 else tube.yield_stress
    return abs(axial_force) / (area(tube) * strength)


@formula
def bending_ratio(tube: Tube, bending_moment: float) -> float:
    """m = |M|/Mu. Both rules have the bending capacity of API RP 2A-LRFD."""
    return abs(bending_moment) / bending_capacity(tube)


@formula
def shear_ratio(tube: Tube, shear_force: float) -> float:
    """|V|/Vu, with Vu = A·fy/(2√3)."""
    return 2 * sqrt(3) * abs(shear_force) / (area(tube) * tube.yield_stress)


@formula
def torsion_ratio(tube: Tube, torque: float) -> float:
    """|T|/Tu, with Tu = 2W·fy/√3."""
    return sqrt(3) * abs(torque) / (2 * elastic_section(tube) * tube.yield_stress)


@formula
def column_moment(bending: float, moment_factor: float, column_stress: float) -> float:
    """Cm·m. Without compression Cm is held to 1, so that the section's check always governs."""
    factor = moment_factor if column_stress > 0 else at_most(moment_factor, 1.0)
    return factor * bending if moment_factor > 0 else nan
