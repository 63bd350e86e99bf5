"""Panel stiffener buckling, of the stringers with their shell between rings: clauses 3.6, 3.9."""

from math import sqrt
from typing import NamedTuple

from reliab.strength.dnv.cylinders import proportions, shell
from reliab.strength.dnv.cylinders.collapse import load_divisor
from reliab.strength.dnv.cylinders.geometry import (
    PLATE_FACTOR,
    Cylinder,
    Loads,
    curvature,
    plate_stress,
    spacing,
    stringer,
)
from reliab.strength.dnv.cylinders.shell import Stresses, coefficient
from reliab.strength.formula import formula
from reliab.strength.stiffeners import (
    area,
    elastic_torsional_stress,
    flange_area,
    second_moment,
    toe_restraint,
    torsional_strength,
)


class _Panel(NamedTuple):
    """The last three are proportional to the loads, since the effective width does not change."""

    cylinder: Cylinder
    shell_usage: float
    equivalent_stress: float
    elastic_usage: float


@formula
def _elastic_stresses(cylinder: Cylinder, width: float) -> Stresses:
    """Table 3-3, for the effective width se."""
    tee, t, pitch = stringer(cylinder), cylinder.thickness, spacing(cylinder)
    stiffness = PLATE_FACTOR * second_moment(tee, width, t) / (pitch * t * t * t)  # αC.
    z, plate = curvature(cylinder, cylinder.length), plate_stress(cylinder, cylinder.length)
    root, aspect = sqrt(z), cylinder.length / pitch
    axial = coefficient((1 + stiffness) * width * t / (width * t + area(tee)), 0.5 * 0.702 * z)
    hoop = coefficient(2 * (1 + sqrt(1 + stiffness)), 0.6 * 1.04 * root)
    flat = 5.34 + 1.82 * aspect * (aspect * stiffness) ** (1 / 3)
    shear = coefficient(flat, 0.6 * 0.856 * root * sqrt(root))
    return Stresses(plate * axial, plate * axial, plate * hoop, plate * shear)


@formula
def _panel(cylinder: Cylinder, loads: Loads) -> _Panel:
    stress, _ = shell.fibres(cylinder, loads)
    shell_usage = shell.fibre_usage(cylinder, stress, False)
    along = abs(stress.axial + stress.bending)
    share = min(along / (cylinder.yield_stress * shell_usage), 1.0) if shell_usage > 0 else 0.0
    own, strip = area(stringer(cylinder)), spacing(cylinder) * cylinder.thickness
    rise = (own + strip) / (own + share * strip)
    raised = Stresses(rise * stress.axial, rise * stress.bending, stress.hoop, stress.shear)
    elastic = _elastic_stresses(cylinder, share * spacing(cylinder))  # Eq. 3.6.7.
    return _Panel(
        cylinder, shell_usage, shell.equivalent_stress(raised), shell.elastic_usage(raised, elastic)
    )


@formula
def _strength(cylinder: Cylinder, shell_usage: float) -> float:
    """fr (MPa). The shell holds the stringer's toe less as it nears its own limit."""
    tee = stringer(cylinder)
    restraint = toe_restraint(tee, spacing(cylinder), cylinder.thickness, shell_usage)
    elastic = elastic_torsional_stress(tee, cylinder.youngs_modulus, cylinder.length, restraint)
    stocky = (flange_area(tee) == 0) & (proportions.stringer_web(cylinder) <= 1)
    return cylinder.yield_stress if stocky else torsional_strength(cylinder.yield_stress, elastic)


@formula
def _per_load(panel: _Panel, scale: float) -> float:
    plastic = panel.equivalent_stress / _strength(panel.cylinder, scale * panel.shell_usage)
    return shell.interaction(plastic, panel.elastic_usage)


@formula
def usage(cylinder: Cylinder, loads: Loads) -> float:
    panel = _panel(cylinder, loads)
    plastic = panel.equivalent_stress / _strength(cylinder, panel.shell_usage)
    factor = shell.material_factor(plastic, panel.elastic_usage)
    return factor * shell.interaction(plastic, panel.elastic_usage)


@formula
def mode(cylinder: Cylinder, loads: Loads) -> float:
    panel = _panel(cylinder, loads)
    return load_divisor(_per_load, panel, _per_load(panel, 0.0))
