"""The S-N curves of DNV-RP-C203, editions of 2016 and 2019.

They are from programs that implement it, since its text was not consulted.
The edition of 2024 changes some curves.
"""

from typing import NamedTuple

from reliab.strength.lookup import Lookup, Name, Scatter


class _Curve(NamedTuple):
    """The intercepts are log10 K of the design curves. `lower` is that below the knee."""

    slope: float
    air: float
    protected: float
    lower: float
    corroding: float
    thickness_exponent: float


_CURVES = {
    "B1": _Curve(4, 15.117, 14.917, 17.146, 12.436, 0.0),
    "B2": _Curve(4, 14.885, 14.685, 16.856, 12.262, 0.0),
    "C": _Curve(3, 12.592, 12.192, 16.320, 12.115, 0.05),
    "C1": _Curve(3, 12.449, 12.049, 16.081, 11.972, 0.10),
    "C2": _Curve(3, 12.301, 11.901, 15.835, 11.824, 0.15),
    "D": _Curve(3, 12.164, 11.764, 15.606, 11.687, 0.20),
    "E": _Curve(3, 12.010, 11.610, 15.350, 11.533, 0.20),
    "F": _Curve(3, 11.855, 11.455, 15.091, 11.378, 0.25),
    "F1": _Curve(3, 11.699, 11.299, 14.832, 11.222, 0.25),
    "F3": _Curve(3, 11.546, 11.146, 14.576, 11.068, 0.25),
    "G": _Curve(3, 11.398, 10.998, 14.330, 10.921, 0.25),
    "W1": _Curve(3, 11.261, 10.861, 14.101, 10.784, 0.25),
    "W2": _Curve(3, 11.107, 10.707, 13.845, 10.630, 0.25),
    "W3": _Curve(3, 10.970, 10.570, 13.617, 10.493, 0.25),
    "T": _Curve(3, 12.48, 12.18, 16.13, 12.03, 0.25),
}
_LOWER_SLOPE = 5.0


def design_curve(curve: str, environment: str) -> dict[str, float]:
    """The knee is where the two lines meet. In free corrosion they are one line of slope 3."""
    row = _CURVES[curve]
    intercept = row.air if environment == "air" else row.protected
    inputs = {
        "sn_log_intercept": intercept,
        "sn_slope": row.slope,
        "sn_second_slope": _LOWER_SLOPE,
        "sn_knee_stress": 10 ** ((row.lower - intercept) / (_LOWER_SLOPE - row.slope)),
        "reference_thickness": 16.0 if curve == "T" else 25.0,
        "thickness_exponent": row.thickness_exponent,
    }
    if environment == "free_corrosion":
        inputs |= {"sn_log_intercept": row.corroding, "sn_slope": 3.0, "sn_second_slope": 3.0}
        inputs |= {"thickness_exponent": 0.15} if curve in ("C", "C1") else {}
    return inputs


C203 = Lookup(
    names={
        "curve": Name("a curve of DNV-RP-C203", tuple(_CURVES)),
        "environment": Name("an environment", ("air", "cathodic_protection", "free_corrosion")),
    },
    entry=design_curve,
    scatter=Scatter(
        "sn_log_offset", "sn_log_intercept", 0.4, 0.2, "Height above the design curve in log10 N"
    ),
    formulations={name: f"{name}_two_slope" for name in ("weibull", "histogram", "spectral")},
    remark="The curves are those of 2016 and 2019, taken from programs and not from the rule's "
    "text. The standard deviation, and the T curve and the thickness exponents of C and C1 in free "
    "corrosion, were seen in one source only.",
)
