"""Utilisation of a simply supported plate in compression both ways.

The utilisation U is the number by which both stresses are divided to land on the interaction curve.
Rx and Ry are the stresses over the strengths in each direction alone. Tension is out of range: it
does not relieve buckling, and von Mises yield is then checked too.
"""

from collections.abc import Callable
from math import sqrt

from reliab.arrays import Values
from reliab.strength.formula import formula
from reliab.strength.model import Evidence, Formulation, Limit, Model, Uncertainty
from reliab.strength.plates import transverse
from reliab.strength.plates.buckling import LONG_PLATE, bryan, johnson
from reliab.strength.plates.curves import faulkner_unwelded
from reliab.strength.plates.plate import (
    INPUTS,
    LONGITUDINAL_STRESS,
    PUSHED_ACROSS,
    PUSHED_ALONG,
    SILVA,
    TRANSVERSE_STRESS,
    Plate,
    at_least,
    slenderness,
)
from reliab.strength.plates.transverse import ABS_RANGE, FAULKNER_RANGE, VALSGARD_RANGE


@formula
def _ratio(stress: float, strength: float) -> float:
    return at_least(stress, 0.0) / strength


@formula
def _or_yield(utilisation: float, x: float, y: float, plate: Plate) -> float:
    von_mises = sqrt(x**2 - x * y + y**2) / plate.yield_stress
    return at_least(utilisation, von_mises) if (x < 0) | (y < 0) else utilisation


@formula
def _parabola(rx: float, ry: float, coupling: float) -> float:
    """U on Rx − ζ·Rx·Ry + Ry² = 1."""
    return 0.5 * (rx + sqrt(rx**2 + 4 * ry * (ry - coupling * rx)))


@formula
def faulkner(
    longitudinal_stress: float, transverse_stress: float, plate: Plate, length: float
) -> float:
    """Rx + Ry² = 1 with Faulkner's unwelded strengths, eq. 2.22."""
    rx = _ratio(longitudinal_stress, faulkner_unwelded(plate))
    ry = _ratio(transverse_stress, transverse.faulkner(plate, length))
    return _or_yield(_parabola(rx, ry, 0.0), longitudinal_stress, transverse_stress, plate)


@formula
def abs_rules(
    longitudinal_stress: float, transverse_stress: float, plate: Plate, length: float
) -> float:
    """Rx² + Ry² = 1 with the buckling stresses of Bryan and Johnson, eq. 2.23."""
    along = plate.yield_stress * johnson(bryan(slenderness(plate), LONG_PLATE))
    rx = _ratio(longitudinal_stress, along)
    ry = _ratio(transverse_stress, transverse.abs_rules(plate, length))
    return _or_yield(sqrt(rx**2 + ry**2), longitudinal_stress, transverse_stress, plate)


@formula
def valsgard(
    longitudinal_stress: float, transverse_stress: float, plate: Plate, length: float
) -> float:
    """Rx − 0.25·Rx·Ry + Ry² = 1 with Valsgård's transverse strength, eq. 2.24."""
    rx = _ratio(longitudinal_stress, faulkner_unwelded(plate))
    ry = _ratio(transverse_stress, transverse.valsgard(plate, length))
    return _or_yield(_parabola(rx, ry, 0.25), longitudinal_stress, transverse_stress, plate)


@formula
def dier_dowling(
    longitudinal_stress: float, transverse_stress: float, plate: Plate, length: float
) -> float:
    """Rx² + 0.45·Rx·Ry + Ry² = 1 with Faulkner's unwelded strengths, eq. 2.25."""
    rx = _ratio(longitudinal_stress, faulkner_unwelded(plate))
    ry = _ratio(transverse_stress, transverse.faulkner(plate, length))
    utilisation = sqrt(rx**2 + 0.45 * rx * ry + ry**2)
    return _or_yield(utilisation, longitudinal_stress, transverse_stress, plate)


@formula
def stonor(
    longitudinal_stress: float, transverse_stress: float, plate: Plate, length: float
) -> float:
    """The lower bound Rx^1.5 + Ry^1.5 = 1 with Faulkner's unwelded strengths, eq. 2.26."""
    rx = _ratio(longitudinal_stress, faulkner_unwelded(plate))
    ry = _ratio(transverse_stress, transverse.faulkner(plate, length))
    utilisation = (rx * sqrt(rx) + ry * sqrt(ry)) ** (2 / 3)
    return _or_yield(utilisation, longitudinal_stress, transverse_stress, plate)


def _margin(prediction: Values, model_uncertainty: Values) -> Values:
    return model_uncertainty - prediction


_TABLE = f"{SILVA}, Table 2.1"
_CAUTION = (
    "the source does not say how its model uncertainty was measured, so it is taken to scale both "
    "stresses"
)


def _entry(
    utilisation: Callable[..., Values],
    equation: str,
    limits: tuple[Limit, ...],
    xm: Uncertainty | None = None,
    remark: str = "",
) -> Formulation:
    return Formulation(
        utilisation,
        f"{SILVA}, eq. {equation}",
        xm,
        (*limits, PUSHED_ALONG, PUSHED_ACROSS),
        _CAUTION if xm else "",
        evidence=Evidence.HAND,
        remark=remark,
    )


_UNMATCHED = "The designs of Table 2.7 do not reproduce."

MODEL = Model(
    name="plate.biaxial",
    summary="Collapse of an unstiffened plate in compression along and across it",
    equation="g = Xm − U(longitudinal_stress, transverse_stress)",
    inputs=INPUTS | LONGITUDINAL_STRESS | TRANSVERSE_STRESS,
    margin=_margin,
    unchecked=("the stiffeners and frames", "lateral pressure", "shear", "fatigue"),
    formulations={
        "faulkner": _entry(
            faulkner, "2.22", FAULKNER_RANGE, Uncertainty(0.94, 0.24, _TABLE), _UNMATCHED
        ),
        "abs": _entry(abs_rules, "2.23", ABS_RANGE, Uncertainty(1.21, 0.31, _TABLE), _UNMATCHED),
        "valsgard": _entry(valsgard, "2.24", VALSGARD_RANGE, remark="It was fitted at a/b = 3."),
        "dier_dowling": _entry(dier_dowling, "2.25", FAULKNER_RANGE),
        "stonor": _entry(stonor, "2.26", FAULKNER_RANGE),
    },
)
