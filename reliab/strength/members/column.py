"""Collapse stress (MPa) of a tubular column. Local buckling lowers the yield stress it uses."""

from math import nan, sqrt

import numpy as np

from reliab.arrays import Values
from reliab.strength.formula import formula
from reliab.strength.members.tube import (
    API_WALL,
    INPUTS,
    REPORT,
    STOCKY_WALL,
    Tube,
    area,
    euler_stress,
    local_stress,
)
from reliab.strength.model import Evidence, Formulation, Model, Uncertainty
from reliab.strength.plates.buckling import johnson
from reliab.strength.plates.plate import at_least


@formula
def api(tube: Tube) -> float:
    """σ/σ0 = 1 − λ²/4 up to λ = √2, then 1/λ², with λ² = σ0/σE. API RP 2A-LRFD, D.2.2."""
    squash = local_stress(tube)
    return squash * johnson(euler_stress(tube) / squash)


@formula
def eccentricity(tube: Tube, imperfection_factor: float) -> float:
    """e* = α(λ − 0.2), the bending stress of the fictitious bow over the axial stress."""
    excess = at_least(sqrt(local_stress(tube) / euler_stress(tube)) - 0.2, 0.0)
    return imperfection_factor * excess if imperfection_factor >= 0 else nan


@formula
def amplified(direct: float, bending: float, euler: float) -> float:
    """The U above `euler` that solves direct/U + bending/(U − euler) = 1, for terms ≥ 0."""
    spread = (direct - euler) ** 2 + bending * (bending + 2 * (direct + euler))
    return 0.5 * (direct + bending + euler + sqrt(spread))


@formula
def eccs(tube: Tube, imperfection_factor: float) -> float:
    """The root of Perry's σ + e*·σ/(1 − σ/σE) = σ0, ISSC (1994), section 4.2.4."""
    squash = local_stress(tube)
    bow = eccentricity(tube, imperfection_factor)
    return squash / amplified(1.0, bow, squash / euler_stress(tube))


def _margin(
    prediction: Values,
    area: Values,
    yield_stress: Values,
    model_uncertainty: Values,
    axial_force: Values,
) -> Values:
    scale = model_uncertainty * area
    return np.minimum(scale * prediction - axial_force, scale * yield_stress + axial_force)


MODEL = Model(
    name="tubular.column",
    summary="Collapse of a circular tube under axial force",
    equation="g = min(Xm·σu·A − axial_force, Xm·σy·A + axial_force)",
    inputs=INPUTS,
    derived={"area": area},
    margin=_margin,
    unchecked=(
        "bending",
        "hydrostatic pressure",
        "shear and torsion",
        "dents and corrosion",
        "the joints",
        "fatigue",
    ),
    formulations={
        "api": Formulation(
            api,
            f"API RP 2A-LRFD, D.2.2; {REPORT}, section 4.2.2",
            Uncertainty(1.02, 0.08, f"{REPORT}, Table 4"),
            (API_WALL,),
            evidence=Evidence.HAND,
            remark="The coefficients are confirmed by implementations of the code, not its text.",
        ),
        "eccs": Formulation(
            eccs,
            f"{REPORT}, sections 4.2.2 and 4.2.4; EN 1993-1-1, eq. 6.49",
            None,
            (STOCKY_WALL,),
            evidence=Evidence.HAND,
            remark="The published bias, 1 + 0.1λ, and its COV of 5 to 16% vary with slenderness.",
        ),
    },
)
