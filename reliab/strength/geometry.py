"""In words, what the formulas need of their inputs beyond a sign. Otherwise they give NaN."""

from collections.abc import Mapping
from inspect import signature, unwrap
from math import pi

import numpy as np

from reliab.arrays import Values
from reliab.probability.families import Rule
from reliab.strength.cylinders.bay import Bay
from reliab.strength.cylinders.ring import Shell
from reliab.strength.dnv.cylinders.geometry import Cylinder
from reliab.strength.dnv.plating.inputs import Plating
from reliab.strength.members.chord import Joint
from reliab.strength.members.girder import Girder
from reliab.strength.members.tube import Tube
from reliab.strength.model import Formulation
from reliab.strength.panels.section import Panel
from reliab.strength.plates.plate import Plate


def _spacing(n_stringers: Values, radius: Values, thickness: Values) -> Values:
    return 2 * pi * (radius + thickness / 2) / n_stringers


_THIN_SHELL = Rule(lambda thickness, radius: thickness < radius, "it must be less than radius")
_THIN_PLATE = Rule(lambda thickness, breadth: thickness < breadth, "it must be less than breadth")
_STIFFENERS_APART = Rule(
    lambda breadth, web_thickness, flange_width: breadth > np.maximum(web_thickness, flange_width),
    "it must be over web_thickness and flange_width, or the stiffeners overlap",
)

BY_MEMBER: Mapping[type, tuple[Rule, ...]] = {
    Shell: (_THIN_SHELL,),
    Plate: (_THIN_PLATE,),
    Bay: (
        _THIN_SHELL,
        Rule(lambda n_stringers: n_stringers >= 1, "there must be at least one"),
        Rule(lambda proportional_limit: proportional_limit <= 1, "it cannot be above 1"),
        Rule(
            lambda n_stringers, radius, thickness, web_thickness, flange_width: (
                _spacing(n_stringers, radius, thickness) > np.maximum(web_thickness, flange_width)
            ),
            "so many stringers overlap",
        ),
        Rule(
            lambda n_stringers, radius, thickness, weld_block: (
                _spacing(n_stringers, radius, thickness) > 2 * weld_block * thickness
            ),
            "their spacing must be over 2·weld_block·thickness",
        ),
    ),
    Cylinder: (
        _THIN_SHELL,
        Rule(
            lambda n_stringers: (n_stringers == 0) | (n_stringers >= 1),
            "it must be 0, or 1 or more",
        ),
        Rule(
            lambda n_stringers, web_thickness, radius: (
                n_stringers * web_thickness < 2 * pi * radius
            ),
            "so many stringers overlap",
        ),
        Rule(
            lambda web_depth, flange_thickness, radius, n_stringers: (
                (n_stringers == 0) | (web_depth + flange_thickness < radius)
            ),
            "with the flange it must be less than radius",
        ),
        Rule(
            lambda ring_web_thickness, length, ring_web_depth: (
                (ring_web_depth == 0) | (ring_web_thickness < length)
            ),
            "it must be less than length",
        ),
        Rule(
            lambda ring_web_depth, ring_flange_thickness, radius: (
                (ring_web_depth == 0) | (ring_web_depth + ring_flange_thickness < radius)
            ),
            "with the flange it must be less than radius",
        ),
    ),
    Panel: (_THIN_PLATE, _STIFFENERS_APART),
    Plating: (
        _THIN_PLATE,
        Rule(lambda thickness, length: thickness < length, "it must be less than length"),
    ),
    Tube: (
        Rule(
            lambda thickness, diameter: 2 * thickness <= diameter,
            "it cannot be over half of diameter",
        ),
    ),
    Joint: (
        Rule(
            lambda chord_thickness, chord_diameter: 2 * chord_thickness < chord_diameter,
            "it must be under half of chord_diameter",
        ),
        Rule(
            lambda brace_diameter, chord_diameter: brace_diameter <= chord_diameter,
            "it cannot be over chord_diameter",
        ),
    ),
    Girder: (
        Rule(
            lambda web_thickness, web_depth: web_thickness < web_depth,
            "it must be less than web_depth",
        ),
        Rule(
            lambda flange_width, web_thickness: flange_width >= web_thickness,
            "it cannot be less than web_thickness",
        ),
    ),
}
"""Each says what its class's `possible` tests."""

_BY_INPUT = (
    Rule(lambda brace_angle: brace_angle < pi, "it must be under π, in radians"),
    Rule(
        lambda opening_diameter, web_depth, length: (
            opening_diameter <= np.minimum(web_depth, length)
        ),
        "it cannot be over web_depth or length",
    ),
    Rule(
        lambda weld_block, breadth, thickness: 2 * weld_block < breadth / thickness,
        "it must be under half of breadth/thickness",
    ),
    Rule(
        lambda slow_exponent, paris_exponent: slow_exponent > paris_exponent,
        "it must be over paris_exponent",
    ),
    _STIFFENERS_APART,
    Rule(lambda girder_length, breadth: girder_length > breadth, "it must be over breadth"),
    Rule(
        lambda length, girder_web_thickness, girder_flange_width: (
            length > np.maximum(girder_web_thickness, girder_flange_width)
        ),
        "it must be over girder_web_thickness and girder_flange_width, or the girders overlap",
    ),
)


def geometry_rules(formulation: Formulation) -> list[Rule]:
    formulas = [formulation.formula, *(check.usage for check in formulation.checks.values())]
    members = (
        each.annotation for f in formulas for each in signature(unwrap(f)).parameters.values()
    )
    rules = [rule for member in dict.fromkeys(members) for rule in BY_MEMBER.get(member, ())]
    inputs = {key for each in formulas for key in signature(each).parameters}
    rules += formulation.requires
    return list(dict.fromkeys(rules + [r for r in _BY_INPUT if inputs.issuperset(r.keys)]))
