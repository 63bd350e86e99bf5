"""Buckling of the whole cylinder as a column: clause 3.8."""

from math import inf, pi, sqrt
from typing import NamedTuple

from reliab.strength.dnv.cylinders import shell
from reliab.strength.dnv.cylinders.collapse import load_divisor
from reliab.strength.dnv.cylinders.geometry import Cylinder, Loads, mid_radius, steel_area, stringer
from reliab.strength.dnv.cylinders.shell import Stresses
from reliab.strength.formula import formula
from reliab.strength.stiffeners import area, plate_to_centroid, positive


class _Column(NamedTuple):
    yield_stress: float
    euler_stress: float
    compression: float
    bending: float
    others: Stresses  # Those that take from the shell's axial strength.
    others_usage: float  # Their elastic usage.
    shell_buckling: float  # fEa.


@formula
def _euler_stress(cylinder: Cylinder) -> float:
    """fE (MPa), eq. 3.8.3. Rings add no stiffness."""
    tee, r, t = stringer(cylinder), mid_radius(cylinder), cylinder.thickness
    arm = r - plate_to_centroid(tee, 0.0, t) if cylinder.n_stringers > 0 else 0.0
    inertia = pi * r * r * r * t + 0.5 * cylinder.n_stringers * area(tee) * arm * arm
    length = cylinder.effective_length_factor * cylinder.total_length
    return pi * pi * cylinder.youngs_modulus * inertia / (steel_area(cylinder) * length * length)


@formula
def _column(cylinder: Cylinder, stress: Stresses) -> _Column:
    stiffened = 1.0 if (cylinder.n_stringers > 0) | (cylinder.ring_web_depth > 0) else 0.0
    others = Stresses(0.0, stiffened * stress.bending, stress.hoop, stiffened * stress.shear)
    elastic = shell.elastic_stresses(cylinder)
    return _Column(
        cylinder.yield_stress,
        _euler_stress(cylinder),
        positive(stress.axial),
        stress.bending,
        others,
        shell.elastic_usage(others, elastic),
        elastic.axial,
    )


@formula
def _local_strength(column: _Column, scale: float) -> float:
    """fak (MPa): the axial stress that brings the shell to its limit, beside the other stresses."""
    fy, others = column.yield_stress, column.others
    kappa, d = fy / column.shell_buckling, fy * scale * column.others_usage
    equivalent = scale * shell.equivalent_stress(others)
    a = 1 + kappa * kappa
    b = scale * (2 * others.bending - others.hoop) + 2 * kappa * d
    c = equivalent * equivalent + d * d - fy * fy
    return (sqrt(b * b - 4 * a * c) - b) / (2 * a) if c < 0 else 0.0


@formula
def _per_load(column: _Column, scale: float) -> float:
    """The left side of eq. 3.8.2, without γM and over `scale`."""
    local, euler = _local_strength(column, scale), column.euler_stress
    squared = local / euler
    strength = local * (1 - 0.28 * squared) if squared <= 1.34 * 1.34 else 0.9 * euler
    left = 1 - scale * column.compression / euler
    total = column.compression / strength + column.bending / (local * left)
    return total if (local > 0) & (left > 0) else inf


@formula
def applies(cylinder: Cylinder, loads: Loads) -> float:
    """Eq. 3.8.1, for a cylinder that has an axial force."""
    slender = 2.5 * _euler_stress(cylinder) <= pi * pi * cylinder.yield_stress
    return 1.0 if slender & (loads.axial_force != 0) else 0.0


@formula
def usage(cylinder: Cylinder, loads: Loads) -> float:
    """Sources take γM from the column's slenderness or from the shell's. This takes the larger."""
    stress, _ = shell.fibres(cylinder, loads)
    column = _column(cylinder, stress)
    plastic = shell.equivalent_stress(stress) / cylinder.yield_stress
    factor = max(
        shell.material_factor(column.euler_stress, _local_strength(column, 1.0)),
        shell.material_factor(
            plastic, shell.elastic_usage(stress, shell.elastic_stresses(cylinder))
        ),
    )
    return factor * _per_load(column, 1.0) if stress.axial > 0 else 0.0


@formula
def mode(cylinder: Cylinder, loads: Loads) -> float:
    """Under tension it stays what it is with no axial stress, so that it has no jump there."""
    column = _column(cylinder, shell.fibres(cylinder, loads)[0])
    plastic = shell.equivalent_stress(column.others) / cylinder.yield_stress
    spent = shell.interaction(plastic, column.others_usage)  # Here fak falls to 0.
    return load_divisor(_per_load, column, _per_load(column, 0.0) + spent)
