"""The checks of NORSOK N-004 (2013), section 6.3, without pressure.

A `_usage` is the left side of the rule's inequality, with every strength but Euler's divided by γM.
Its namesake is U, by which all loads are divided to bring that side to 1 with no γM.
"""

from math import inf, nan, sqrt

from reliab.arrays import Values
from reliab.strength.formula import formula
from reliab.strength.members.column import amplified
from reliab.strength.members.tube import Tube, area, euler_stress
from reliab.strength.model import Check
from reliab.strength.plates.plate import at_least, at_most
from reliab.strength.tubular_rules.strengths import (
    axial_ratio,
    bending_ratio,
    column_moment,
    norsok_column_stress,
    shear_ratio,
    torsion_ratio,
)


@formula
def section_usage(
    tube: Tube, axial_force: float, bending_moment: float, pressure: float, material_factor: float
) -> float:
    """n + m in compression and n^1.75 + m in tension, eqs 6.28 and 6.26. NaN under pressure."""
    axial = material_factor * axial_ratio(tube, axial_force)
    term = axial if axial_force > 0 else axial * sqrt(axial * sqrt(axial))
    return term + material_factor * bending_ratio(tube, bending_moment) if pressure == 0 else nan


@formula
def section(tube: Tube, axial_force: float, bending_moment: float, pressure: float) -> float:
    axial, bending = axial_ratio(tube, axial_force), bending_ratio(tube, bending_moment)
    total = axial + bending
    n, m, inverse = axial / total, bending / total, 1.0
    for _ in range(5):  # Newton's method on a convex function of total/U, to 1e-15.
        power = n * sqrt(n * inverse * sqrt(n * inverse))
        inverse -= ((power + m) * inverse - 1) / (1.75 * power + m)
    found = total if axial_force >= 0 else total / inverse
    return found if pressure == 0 else nan


@formula
def stability_usage(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    moment_factor: float,
    material_factor: float,
) -> float:
    """σ/fc + Cm·m/(1 − σ/fE), eq. 6.27."""
    stress = axial_force / area(tube)
    reserve = 1 - stress / euler_stress(tube)
    bending = column_moment(bending_ratio(tube, bending_moment), moment_factor, stress) / reserve
    found = material_factor * (stress / norsok_column_stress(tube) + bending)
    return inf if reserve <= 0 else found


@formula
def stability(tube: Tube, axial_force: float, bending_moment: float, moment_factor: float) -> float:
    stress = at_least(axial_force, 0.0) / area(tube)
    bending = column_moment(bending_ratio(tube, bending_moment), moment_factor, stress)
    return amplified(stress / norsok_column_stress(tube), bending, stress / euler_stress(tube))


@formula
def shear_usage(tube: Tube, shear_force: float, material_factor: float) -> float:
    return material_factor * shear_ratio(tube, shear_force)


@formula
def torsion_usage(tube: Tube, torque: float, material_factor: float) -> float:
    return material_factor * torsion_ratio(tube, torque)


@formula
def shear_bending_usage(
    tube: Tube, bending_moment: float, shear_force: float, torque: float, material_factor: float
) -> float:
    """m/√[(1.4 − v)·(1 − 3(τ/fy)²)], eqs 6.31 and 6.33, with 1.4 − v held to 1 below v = 0.4.

    τ is the stress at the outer surface, T/2W, which is a little above that of a thin wall.
    """
    shear = at_most(1.4 - shear_usage(tube, shear_force, material_factor), 1.0)
    torsion = 1 - torsion_usage(tube, torque, material_factor) ** 2
    found = material_factor * bending_ratio(tube, bending_moment) / sqrt(abs(shear * torsion))
    return inf if (shear <= 0) | (torsion <= 0) else found


@formula
def shear_bending(tube: Tube, bending_moment: float, shear_force: float, torque: float) -> float:
    """The larger of √(m² + t²) and the root of (U − v/1.4)·(U − t) = (m²/1.4)·U/(U + t).

    Each step puts a tangent in place of the right side, and solves the quadratic that is left.
    """
    squared, t = bending_ratio(tube, bending_moment) ** 2, torsion_ratio(tube, torque)
    pole, unsheared = shear_ratio(tube, shear_force) / 1.4, sqrt(squared + t * t)
    root = at_least(pole, unsheared)
    for _ in range(3):  # To 1e-13.
        scale = squared / (1.4 * (root + t) ** 2)
        slope, intercept = scale * t, scale * root * root
        spread = (pole - t) ** 2 + slope * (slope + 2 * (pole + t)) + 4 * intercept
        root = 0.5 * (pole + t + slope + sqrt(spread))
    return 0.0 if pole + unsheared == 0 else at_least(root, unsheared)


@formula
def _much_shear(tube: Tube, shear_force: float, torque: float, material_factor: float) -> float:
    return 1.0 if (shear_usage(tube, shear_force, material_factor) >= 0.4) | (torque != 0) else 0.0


def _loaded(axial_force: Values, bending_moment: Values, pressure: Values) -> Values:
    return abs(axial_force) + abs(bending_moment) + abs(pressure)


def _bent_and_sheared(bending_moment: Values, shear_force: Values, torque: Values) -> Values:
    return abs(bending_moment) * (abs(shear_force) + abs(torque))


def forced(axial_force: Values) -> Values:
    return axial_force


def sheared(shear_force: Values) -> Values:
    return shear_force


def twisted(torque: Values) -> Values:
    return torque


def _compressed(axial_force: Values) -> Values:
    return axial_force > 0


CHECKS = {
    "section": Check(
        "The section under axial force and bending, eqs 6.26 and 6.28",
        section_usage,
        section,
        _loaded,
    ),
    "stability": Check(
        "Buckling as a beam-column, in compression, eq. 6.27",
        stability_usage,
        stability,
        forced,
        required=_compressed,
    ),
    "shear": Check("Shear, eq. 6.13", shear_usage, shear_ratio, sheared),
    "torsion": Check("Torsion, eq. 6.14", torsion_usage, torsion_ratio, twisted),
    "shear_bending": Check(
        "Bending with torsion, or with shear from 0.4 of its capacity, eqs 6.31 and 6.33",
        shear_bending_usage,
        shear_bending,
        _bent_and_sheared,
        required=_much_shear,
    ),
}
