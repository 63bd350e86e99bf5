"""The proportions that keep a stiffener's own plates from buckling: clause 3.10."""

from math import sqrt

from reliab.strength.dnv.cylinders.geometry import Cylinder, ring, stringer, yield_slenderness
from reliab.strength.formula import formula
from reliab.strength.stiffeners import Tee, flange_area, height, positive, web_area

_OUTSTAND, _HELD_WEB = 0.4, 1.35  # The greatest width over thickness, in units of √(E/fy).


@formula
def _web(tee: Tee) -> float:
    return tee.web_depth / (tee.web_thickness * (_HELD_WEB if flange_area(tee) > 0 else _OUTSTAND))


@formula
def _flange(tee: Tee) -> float:
    return 0.5 * positive(tee.flange_width - tee.web_thickness) / (tee.flange_thickness * _OUTSTAND)


@formula
def stringer_web(cylinder: Cylinder) -> float:
    return _web(stringer(cylinder)) * yield_slenderness(cylinder)


@formula
def stringer_flange(cylinder: Cylinder) -> float:
    return _flange(stringer(cylinder)) * yield_slenderness(cylinder)


@formula
def ring_web(cylinder: Cylinder) -> float:
    return _web(ring(cylinder)) * yield_slenderness(cylinder)


@formula
def ring_flange(cylinder: Cylinder) -> float:
    return _flange(ring(cylinder)) * yield_slenderness(cylinder)


@formula
def ring_web_support(cylinder: Cylinder) -> float:
    """Eq. 3.10.4: the web must hold the curved flange in its place."""
    tee = ring(cylinder)
    pull = tee.web_depth * flange_area(tee) / ((cylinder.radius - height(tee)) * web_area(tee))
    return 1.5 * tee.web_depth / tee.web_thickness * yield_slenderness(cylinder) * sqrt(pull)
