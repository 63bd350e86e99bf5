"""The model of a stiffened panel in longitudinal compression with lateral pressure."""

import numpy as np

from reliab.arrays import Values
from reliab.strength.model import Evidence, Formulation, Input, Model
from reliab.strength.panels import first_yield
from reliab.strength.panels.axial import COLUMN_RANGE, PU
from reliab.strength.panels.section import INPUTS


def margin(
    model_uncertainty: Values, prediction: Values, longitudinal_stress: Values, reserve: Values
) -> Values:
    """The strength jumps to 0 where pressure alone causes yield. `reserve` gives that a slope."""
    axial = model_uncertainty * prediction - longitudinal_stress
    return np.where(prediction == 0, reserve, np.minimum(axial, reserve))


MODEL = Model(
    name="panel.lateral",
    summary="First yield of a stiffened panel in longitudinal compression with lateral pressure",
    equation="g = min(Xm·σu − longitudinal_stress, yield stress − bending stress of the pressure)",
    inputs=INPUTS | {"pressure": Input("Pressure, positive on the plate's side", "MPa", "any")},
    margin=margin,
    derived={"reserve": first_yield.bending_reserve},
    unchecked=(
        "stiffener tripping",
        "local buckling of the stiffener's web and flange",
        "the frames and the whole grillage",
        "transverse stress and shear",
        "bending of the plate between stiffeners",
        "fatigue",
    ),
    formulations={
        "perry": Formulation(
            first_yield.perry_with_pressure,
            f"ISSC (1994), Committee V.1, eqs 10 and 11c; {PU}, eq. 4.57",
            None,
            COLUMN_RANGE,
            evidence=Evidence.HAND,
            remark="The span is simply supported. Pressure does not narrow the effective width.",
        )
    },
)
