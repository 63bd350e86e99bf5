"""In words, what the formulas need of their inputs beyond a sign. Otherwise they give NaN."""

from collections.abc import Mapping
from inspect import signature, unwrap
from math import pi

import numpy as np

from reliab.arrays import Values
from reliab.probability.families import Rule
from reliab.strength.cylinders.bay import Bay
from reliab.strength.cylinders.ring import Shell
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
    Panel: (
        _THIN_PLATE,
        Rule(
            lambda breadth, web_thickness, flange_width: (
                breadth > np.maximum(web_thickness, flange_width)
            ),
            "it must be over web_thickness and flange_width, or the stiffeners overlap",
        ),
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
)


def geometry_rules(formulation: Formulation) -> list[Rule]:
    arguments = signature(unwrap(formulation.formula)).parameters.values()
    rules = [rule for each in arguments for rule in BY_MEMBER.get(each.annotation, ())]
    inputs = set(signature(formulation.formula).parameters)
    return rules + [rule for rule in _BY_INPUT if inputs.issuperset(rule.keys)]
