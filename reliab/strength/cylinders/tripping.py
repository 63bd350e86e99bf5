"""A warning for stringers that can twist about their toes, which the bay's formulas overlook."""

from math import pi

import numpy as np

from reliab.arrays import Values
from reliab.strength.model import Limit, Proviso
from reliab.strength.stiffeners import SHEAR_OVER_YOUNGS, STOCKY_IN_TORSION


def torsional_slenderness(
    yield_stress: Values,
    youngs_modulus: Values,
    length: Values,
    web_depth: Values,
    web_thickness: Values,
    flange_width: Values,
    flange_thickness: Values,
) -> Values:
    """λT of DNV-RP-C202 with a hinged toe, since a shell that is collapsing gives no restraint.

    It is 0 for a flat bar that the rule exempts. This is `elastic_torsional_stress` in NumPy, so
    that checking a job need not load the compiler.
    """
    h, tw, b, tf = web_depth, web_thickness, flange_width, flange_thickness
    web, flange, arm = h * tw, b * tf, h + tf / 2
    sideways = (web * tw**2 + flange * b**2) / 12
    polar = web * h**2 / 3 + flange * (arm**2 + tf**2 / 12) + sideways
    torsion = SHEAR_OVER_YOUNGS * (web * tw**2 + flange * tf**2) / 3
    flanged = (torsion + (pi * arm / length) ** 2 * sideways) / polar
    flat = (1 + 2 * (h / length) ** 2) * SHEAR_OVER_YOUNGS * (tw / h) ** 2
    strain = yield_stress / youngs_modulus
    exempt = (flange == 0) & (h * np.sqrt(strain) <= 0.4 * tw)
    return np.where(exempt, 0.0, np.sqrt(strain / np.where(flange > 0, flanged, flat)))


NO_TRIPPING = Proviso(
    Limit(
        "the stringers' torsional slenderness λT", torsional_slenderness, upper=STOCKY_IN_TORSION
    ),
    f"and above {STOCKY_IN_TORSION} they can trip before they yield, by DNV-RP-C202. This model "
    'does not check tripping, so β may be too high. The model "cylinder.buckling" checks it',
)
