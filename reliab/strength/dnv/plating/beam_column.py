"""A stiffener or a girder with its strip of plate, as a beam-column. C201 7.5 to 7.8."""

from math import inf, pi, sqrt
from typing import NamedTuple

from reliab.strength.dnv import common
from reliab.strength.dnv.common import Tee, perry, positive
from reliab.strength.dnv.plating.inputs import Plating
from reliab.strength.dnv.plating.resistance import ROOT_3
from reliab.strength.formula import formula

FULL_WEB = 0.5  # The usage in shear up to which the whole web counts in the section.
# The search for U starts this far below the loads that are sure to fail. As the plate's width is
# lost, the eccentric force on a sniped member can offset the pressure, and its usage falls again.
LOW_LOAD = 6.0


class Section(NamedTuple):
    """Ae, ie, zp, zt, Wp and Ws, and the distance from the centroid to the flange's middle."""

    area: float
    gyration: float
    to_plate: float
    to_tip: float
    plate_modulus: float
    tip_modulus: float
    to_flange: float


class Tripping(NamedTuple):
    """fT (MPa) under the axial force, and under the moments at a support and in the span."""

    axial: float
    support: float
    span: float


class Actions(NamedTuple):
    """N, and the moments q·l² of the pressure and of p0. Each is times the material factor.

    `shear` is u, and `euler_share` is N/NE, which has no material factor.
    """

    force: float
    pressure: float
    equivalent: float
    shear: float
    euler_share: float


class _Line(NamedTuple):
    """A check at the tip or the plate, which is `usage` plus `slope` times a further moment."""

    usage: float
    slope: float


@formula
def web_shear(plating: Plating, tee: Tee, line_load: float, span: float) -> float:
    """End shear force over the web's resistance, with no material factor. Clause 7.8."""
    resistance = common.height(tee) * tee.web_thickness * plating.yield_stress
    return ROOT_3 * 0.5 * abs(line_load) * span / resistance


@formula
def sheared(tee: Tee, shear_usage: float) -> Tee:
    """What is left of the section. The rule gives no formula, and this one is ANYstructure's."""
    web = tee.web_thickness * (positive(1 - shear_usage) if shear_usage > FULL_WEB else 1.0)
    return Tee(tee.web_depth, web, tee.flange_width, tee.flange_thickness)


@formula
def section(tee: Tee, thickness: float, width: float, bending_width: float) -> Section:
    """The moduli take `bending_width` of the plate, and the rest takes `width`."""
    area = common.area(tee) + width * thickness
    to_tip = common.tip_to_centroid(tee, width, thickness)
    inertia = common.second_moment(tee, bending_width, thickness)
    return Section(
        area,
        sqrt(common.second_moment(tee, width, thickness) / area),
        common.plate_to_centroid(tee, width, thickness),
        to_tip,
        inertia / common.plate_to_centroid(tee, bending_width, thickness),
        inertia / common.tip_to_centroid(tee, bending_width, thickness),
        to_tip - 0.5 * (common.height(tee) - tee.web_depth),
    )


@formula
def euler_stress(plating: Plating, section: Section, buckling_length: float) -> float:
    """fE, eq. 7.24."""
    ratio = pi * section.gyration / buckling_length
    return plating.youngs_modulus * ratio * ratio


@formula
def _column_strength(strength: float, euler: float, fibre: float) -> float:
    """fk, eqs 7.21 to 7.26. `fibre` is z/ie."""
    slenderness = sqrt(strength / euler)
    return strength * perry(slenderness, (0.34 + 0.08 * fibre) * positive(slenderness - 0.2))


@formula
def _crossing(rising: _Line, falling: _Line) -> float:
    weighted = rising.usage * falling.slope + falling.usage * rising.slope
    return weighted / (rising.slope + falling.slope)


@formula
def _at_best_offset(
    rising: tuple[_Line, _Line], falling: tuple[_Line, _Line], least: float, most: float
) -> float:
    """The greatest of four checks, at the N·z* from `least` to `most` that makes it least.

    That is where a rising check crosses a falling one, or at an end. Each of these candidates
    is a lower bound of the result, so the result is the greatest of them.
    """
    (a, b), (c, d) = rising, falling
    inside = max(_crossing(a, c), _crossing(a, d), _crossing(b, c), _crossing(b, d))
    low = max(a.usage + a.slope * least, b.usage + b.slope * least)
    return max(inside, low, c.usage - c.slope * most, d.usage - d.slope * most)


@formula
def _bent(checks: tuple[_Line, _Line], moment: float) -> tuple[_Line, _Line]:
    tip, plate = checks
    return (
        _Line(tip.usage + tip.slope * moment, tip.slope),
        _Line(plate.usage + plate.slope * moment, plate.slope),
    )


@formula
def _worse(checks: tuple[_Line, _Line], moment: float) -> float:
    tip, plate = _bent(checks, moment)
    return max(tip.usage, plate.usage)


@formula
def interaction(
    yield_stress: float,
    section: Section,
    tripping: Tripping,
    euler: float,
    actions: Actions,
    sniped: float,
    offset: float,
) -> float:
    """The greatest left side of eqs 7.50 to 7.57, or of eqs 7.59 to 7.64 if it is sniped.

    `offset` is 1 to choose the best z*, and 0 for z* = 0. `actions.force` is not negative.
    """
    force, stress = actions.force, actions.force / section.area
    tip = stress / _column_strength(tripping.axial, euler, section.to_tip / section.gyration)
    plate = stress / _column_strength(yield_stress, euler, section.to_plate / section.gyration)
    relief = 2 * stress / yield_stress
    at_tip = 1 / ((1 - actions.euler_share) * section.tip_modulus)
    at_plate = 1 / ((1 - actions.euler_share) * section.plate_modulus * yield_stress)

    # The checks under a moment that compresses the plate, or the tip at a support or in the span.
    on_plate = _Line(tip - relief, at_tip / yield_stress), _Line(plate, at_plate)
    on_tip_at_support = _Line(tip, at_tip / tripping.support), _Line(plate - relief, at_plate)
    on_tip_in_span = _Line(tip, at_tip / tripping.span), _Line(plate - relief, at_plate)

    # q·l² from each side. A side is not checked if the pressure from the other one exceeds p0.
    front, back = actions.equivalent + actions.pressure, actions.equivalent - actions.pressure
    eccentric = force * section.to_plate
    if sniped != 0:
        from_front = _worse(on_plate, front / 8 + eccentric)
        net = back / 8 - eccentric
        from_back = _worse(on_tip_in_span, net) if net >= 0 else _worse(on_plate, -net)
    else:
        least, most = -offset * force * section.to_flange, offset * eccentric
        from_front = _at_best_offset(
            _bent(on_plate, front / 24), _bent(on_tip_at_support, front / 12), least, most
        )
        from_back = _at_best_offset(
            _bent(on_plate, back / 12), _bent(on_tip_in_span, back / 24), least, most
        )
    usage = max(from_front if front >= 0 else 0.0, from_back if back >= 0 else 0.0)
    return usage + actions.shear if actions.euler_share < 1 else inf


@formula
def web_slenderness(yield_stress: float, tee: Tee) -> float:
    """At most 42 by eq. 9.2. A flat bar has no such limit, since it trips instead."""
    ratio = tee.web_depth / tee.web_thickness if common.flange_area(tee) > 0 else 0.0
    return ratio * sqrt(yield_stress / 235)


@formula
def flange_slenderness(yield_stress: float, tee: Tee) -> float:
    """At most 14 for a welded tee by eq. 9.1."""
    outstand = 0.5 * positive(tee.flange_width - tee.web_thickness)
    ratio = outstand / tee.flange_thickness if common.flange_area(tee) > 0 else 0.0
    return ratio * sqrt(yield_stress / 235)
