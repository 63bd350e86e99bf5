"""The checks of ISO 19902:2007, clauses 13.2 to 13.4, with external pressure.

A `_usage` is the left side of the rule's inequality, with every strength but Euler's divided by its
factor. Its namesake is U, by which all loads are divided to bring that side to 1 with no factors.
The axial force includes that on the end caps.

A hoop ratio B leaves the share ρ of the strength in tension and bending, where
ρ² + 0.6·ρ·B + B^2η = 1 and η = 5 − 4·fh/fy (eqs 13.4-8 to -11).
"""

from math import inf, sqrt

from reliab.arrays import Values
from reliab.strength.formula import formula
from reliab.strength.members.column import amplified
from reliab.strength.members.tube import Tube, area, diameter_ratio, elastic_section, euler_stress
from reliab.strength.model import Check
from reliab.strength.plates.plate import at_least, at_most
from reliab.strength.tubular_rules.norsok import forced, sheared, twisted
from reliab.strength.tubular_rules.strengths import (
    axial_ratio,
    bending_ratio,
    column_moment,
    elastic_hoop_stress,
    elastic_wall_stress,
    hoop_strength,
    iso_column_stress,
    shear_ratio,
    torsion_ratio,
)

_NUDGE = 1e-7


@formula
def _hoop_stress(tube: Tube, pressure: float) -> float:
    """σh = p·D/(2t). A sample whose pressure is from inside counts as having none."""
    return 0.5 * at_least(pressure, 0.0) * diameter_ratio(tube)


@formula
def _ratio_and_exponent(tube: Tube, pressure: float, ring_spacing: float) -> tuple[float, float]:
    """B and 2η."""
    strength = hoop_strength(tube, ring_spacing)
    return _hoop_stress(tube, pressure) / strength, 10 - 8 * strength / tube.yield_stress


@formula
def _share_left(hoop: float, exponent: float) -> float:
    """ρ, which is 0 from B = 1."""
    held = at_most(hoop, 1.0)
    return 0.0 if hoop >= 1 else sqrt(1 + 0.09 * held * held - held**exponent) - 0.3 * held


@formula
def _improve(
    root: float, share: float, direct: float, reduced: float, hoop: float, exponent: float
) -> tuple[float, float]:
    """The next U and ρ towards direct/U + reduced/(U·ρ) = 1, at a hoop ratio of hoop/U.

    Only the curve of ρ is replaced by a tangent, so the steps are as good beside a pole.
    """
    ratio = hoop / root
    power = ratio ** (exponent - 1)
    scale = 1 + share * (share + 0.6 * ratio) + (exponent - 1) * power * ratio
    by_share, by_hoop = (2 * share + 0.6 * ratio) / scale, (0.6 * share + exponent * power) / scale
    root = at_least(amplified(by_hoop * hoop, by_share * reduced, direct), hoop)
    return root, at_least((1 - by_hoop * hoop / root) / by_share, 0.0)


@formula
def hoop(tube: Tube, pressure: float, ring_spacing: float) -> float:
    """B = σh/fh, eq. 13.2-31."""
    return _hoop_stress(tube, pressure) / hoop_strength(tube, ring_spacing)


@formula
def hoop_usage(tube: Tube, pressure: float, ring_spacing: float, hoop_factor: float) -> float:
    return hoop_factor * hoop(tube, pressure, ring_spacing)


@formula
def section_usage(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    pressure: float,
    ring_spacing: float,
    yield_factor: float,
    compression_factor: float,
    hoop_factor: float,
) -> float:
    """n + m/ρ in compression and (n + m)/ρ in tension, eqs 13.4-19 and -12."""
    ratio, exponent = _ratio_and_exponent(tube, pressure, ring_spacing)
    share = _share_left(hoop_factor * ratio, exponent)
    factor = compression_factor if axial_force > 0 else yield_factor / share
    bending = yield_factor * bending_ratio(tube, bending_moment) / share
    return inf if share <= 0 else factor * axial_ratio(tube, axial_force) + bending


@formula
def section(
    tube: Tube, axial_force: float, bending_moment: float, pressure: float, ring_spacing: float
) -> float:
    ratio, exponent = _ratio_and_exponent(tube, pressure, ring_spacing)
    axial, bending = axial_ratio(tube, axial_force), bending_ratio(tube, bending_moment)
    direct, reduced = (axial, bending) if axial_force > 0 else (0.0, axial + bending)
    root = at_least(ratio, axial + bending)
    share = 1.0 if axial + bending >= ratio else reduced / (ratio - direct)
    for _ in range(6):  # To 1e-15.
        root, share = _improve(root, share, direct, reduced, ratio, exponent)
    return 0.0 if axial + bending + ratio == 0 else root


@formula
def _column_stress(tube: Tube, axial_force: float, pressure: float) -> float:
    """σc, the compression beyond that of the end caps, which alone can buckle a column."""
    return at_least(axial_force / area(tube) - 0.5 * _hoop_stress(tube, pressure), 0.0)


@formula
def stability_usage(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    pressure: float,
    ring_spacing: float,
    moment_factor: float,
    yield_factor: float,
    compression_factor: float,
    hoop_factor: float,
) -> float:
    """σc/fch + Cm·m/[ρ·(1 − σc/fE)], eq. 13.4-20."""
    ratio, exponent = _ratio_and_exponent(tube, pressure, ring_spacing)
    stress = _column_stress(tube, axial_force, pressure)
    share, reserve = _share_left(hoop_factor * ratio, exponent), 1 - stress / euler_stress(tube)
    axial = stress / iso_column_stress(tube, 0.5 * _hoop_stress(tube, pressure))
    bending = column_moment(bending_ratio(tube, bending_moment), moment_factor, stress)
    found = compression_factor * axial + yield_factor * bending / (share * reserve)
    return inf if (share <= 0) | (reserve <= 0) else found


@formula
def _room(tube: Tube, stress: float, cap_stress: float, root: float) -> float:
    """What the column's force leaves for Cm·m/ρ, if all loads are divided by `root`."""
    strength = iso_column_stress(tube, cap_stress / root)
    return (1 - stress / (euler_stress(tube) * root)) * (root - stress / strength)


@formula
def stability(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    pressure: float,
    ring_spacing: float,
    moment_factor: float,
) -> float:
    """Each step takes `_room` as straight in U, which gives the equation of the section."""
    ratio, exponent = _ratio_and_exponent(tube, pressure, ring_spacing)
    stress, cap = _column_stress(tube, axial_force, pressure), 0.5 * _hoop_stress(tube, pressure)
    bending = column_moment(bending_ratio(tube, bending_moment), moment_factor, stress)
    euler = stress / euler_stress(tube)
    root = at_least(amplified(stress / iso_column_stress(tube, 0.0), bending, euler), ratio)
    room = _room(tube, stress, cap, root)
    share = 1.0 if room <= bending else bending / room
    for _ in range(7):  # To 1e-13.
        room = _room(tube, stress, cap, root)
        slope = (_room(tube, stress, cap, root * (1 + _NUDGE)) - room) / (root * _NUDGE)
        slope = at_least(slope, 0.02)
        root, share = _improve(root, share, root - room / slope, bending / slope, ratio, exponent)
        root = at_least(root, euler)
    return 0.0 if stress + bending + ratio == 0 else root


@formula
def _peak_stress(tube: Tube, axial_force: float, bending_moment: float) -> float:
    """σx = σ + |M|/W."""
    return axial_force / area(tube) + abs(bending_moment) / elastic_section(tube)


@formula
def _interacts(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    ring_spacing: float,
    compression_factor: float,
    hoop_factor: float,
) -> float:
    """1 in compression, if both σx and fe exceed fhe/2."""
    half = 0.5 * elastic_hoop_stress(tube, ring_spacing) / hoop_factor
    wall = elastic_wall_stress(tube) / compression_factor
    least = at_most(_peak_stress(tube, axial_force, bending_moment), wall)
    return 1.0 if (axial_force > 0) & (least > half) else 0.0


@formula
def elastic_interaction_usage(
    tube: Tube,
    axial_force: float,
    bending_moment: float,
    pressure: float,
    ring_spacing: float,
    compression_factor: float,
    hoop_factor: float,
) -> float:
    """(σx − fhe/2)/(fe − fhe/2) + (σh/fhe)², eq. 13.4-21."""
    elastic = elastic_hoop_stress(tube, ring_spacing) / hoop_factor
    excess = _peak_stress(tube, axial_force, bending_moment) - 0.5 * elastic
    reserve = elastic_wall_stress(tube) / compression_factor - 0.5 * elastic
    return excess / reserve + (_hoop_stress(tube, pressure) / elastic) ** 2


@formula
def elastic_interaction(
    tube: Tube, axial_force: float, bending_moment: float, pressure: float, ring_spacing: float
) -> float:
    """Wherever the rule leaves this check out, U is at most that of the hoop or the section.

    In tension it is σh/fhe, so a bent tube has a jump where its axial force changes sign.
    """
    elastic, wall = elastic_hoop_stress(tube, ring_spacing), elastic_wall_stress(tube)
    ratio = _hoop_stress(tube, pressure) / elastic
    axial = 0.5 * _peak_stress(tube, axial_force, bending_moment) / wall
    found = axial + sqrt(axial * axial + ratio * ratio * at_least(1 - 0.5 * elastic / wall, 0.0))
    return ratio if axial_force <= 0 else found


@formula
def shear_usage(tube: Tube, shear_force: float, yield_factor: float) -> float:
    return yield_factor * shear_ratio(tube, shear_force)


@formula
def torsion_usage(tube: Tube, torque: float, yield_factor: float) -> float:
    return yield_factor * torsion_ratio(tube, torque)


def _pressed(pressure: Values) -> Values:
    return pressure


def _loaded(axial_force: Values, bending_moment: Values) -> Values:
    return abs(axial_force) + abs(bending_moment)


def _forced_and_pressed(axial_force: Values, pressure: Values) -> Values:
    return axial_force * pressure


CHECKS = {
    "hoop": Check("Hoop buckling, eq. 13.2-31", hoop_usage, hoop, _pressed),
    "section": Check(
        "The section under axial force, bending and pressure, eqs 13.4-12 and -19",
        section_usage,
        section,
        _loaded,
    ),
    "stability": Check(
        "Buckling as a beam-column, in compression beyond that of the end caps, eq. 13.4-20",
        stability_usage,
        stability,
        forced,
        required=_column_stress,
    ),
    "elastic_interaction": Check(
        "Elastic buckling of the wall under compression and pressure, eq. 13.4-21",
        elastic_interaction_usage,
        elastic_interaction,
        _forced_and_pressed,
        required=_interacts,
    ),
    "shear": Check("Shear, eqs 13.2-16 and -17", shear_usage, shear_ratio, sheared),
    "torsion": Check("Torsion, eqs 13.2-18 and -19", torsion_usage, torsion_ratio, twisted),
}
