"""The strengths of the plate between stiffeners, as shares of yield. C201 chapters 6 and 7."""

from math import sqrt

from reliab.strength.dnv.common import perry, positive
from reliab.strength.dnv.plating.inputs import Loads, Plating
from reliab.strength.formula import formula

ROOT_3 = sqrt(3)


@formula
def _slenderness(plating: Plating) -> float:
    strain = plating.yield_stress / plating.youngs_modulus
    return plating.breadth / plating.thickness * sqrt(strain)


@formula
def along(plating: Plating) -> float:
    """Cx, eqs 6.2 and 6.3."""
    slenderness = 0.525 * _slenderness(plating)
    reduced = min((slenderness - 0.22) / (slenderness * slenderness), 1.0)
    return 1.0 if slenderness <= 0.673 else reduced


@formula
def across(plating: Plating) -> float:
    """σyR/fy without pressure, eqs 6.6 to 6.9. It jumps where λc is 2."""
    beta = _slenderness(plating)
    slenderness = 1.1 * beta
    column = perry(slenderness, 0.21 * positive(slenderness - 0.2))
    column = column if slenderness < 2 else 0.5 / (slenderness * slenderness) + 0.07
    edges = 1.3 * plating.breadth / (plating.length * beta)
    return edges + column * (1 - edges)


@formula
def pressure_factor(plating: Plating, pressure: float) -> float:
    """kp, by which pressure lowers the strength across. Eqs 6.10 and 6.11."""
    ratio = plating.breadth / plating.thickness
    excess = positive(abs(pressure) / plating.yield_stress - 2 / (ratio * ratio))
    return positive(1 - positive(0.05 * ratio - 0.75) * excess)


@formula
def shear_coefficient(plating: Plating) -> float:
    """kl, eq. 6.17."""
    aspect = plating.breadth / plating.length
    return 5.34 + 4 * aspect * aspect if aspect <= 1 else 5.34 * aspect * aspect + 4


@formula
def in_shear(plating: Plating, transverse_stress: float) -> float:
    """Cτ of eq. 6.15, or Cτe of eq. 6.20 if the plate is compressed across."""
    slenderness = 0.795 * _slenderness(plating) / sqrt(shear_coefficient(plating))
    excess = positive(slenderness - 0.8)
    alone = 1 - 0.625 * excess if slenderness <= 1.2 else 0.9 / slenderness
    elastic = 1 - 0.8 * excess if slenderness <= 1.25 else 1 / (slenderness * slenderness)
    return elastic if transverse_stress > 0 else alone


@formula
def coupling(plating: Plating) -> float:
    """ci of two compressive stresses."""
    return positive(1 - plating.breadth / (120 * plating.thickness))


@formula
def width_factor(plating: Plating, loads: Loads) -> float:
    """Cys, by which transverse stress changes the effective width. Eqs 7.16 and 7.17."""
    x = loads.longitudinal_stress / (along(plating) * plating.yield_stress)
    stress = loads.transverse_stress / plating.yield_stress
    y = stress / (across(plating) * pressure_factor(plating, loads.pressure))
    compressed = sqrt(positive(1 - y * (y - coupling(plating) * x)))
    stretched = positive(0.5 * (sqrt(positive(4 - 3 * stress * stress)) + stress))
    return compressed if stress > 0 else stretched
