"""Jobs that run, but may say something else than was meant."""

import pytest
from scipy import integrate, stats

import reliab
from reliab.spec.load import load_job
from tests.helpers import job, lognormal

VARIABLES = {
    "fy": lognormal("50 ksi", 0.08),
    "force": lognormal("50 kip", 0.2),
    "load": lognormal(50, 0.2),
    "xm": lognormal(1, "10 %"),
    "tilt": {"distribution": "normal", "mean": "30 deg", "std": "2 deg"},
}
PARAMETERS = {"area": "2 in^2", "angle": "60 deg", "plain_angle": 60, "share": "50 %", "k": 1.2}


def notes_on(expression):
    source = job(expression, VARIABLES, parameters=PARAMETERS, sweep={"turn": ["0°", "45°"]})
    return " ".join(note for note in load_job(source).notes if "is not used" not in note)


@pytest.mark.parametrize(
    ("angle", "words"),
    [
        ("radians(angle)", "radians()"),
        ("radians(tilt)", "radians()"),
        ("radians(turn)", "radians()"),
        ("radians(k * angle / 2 + tilt)", "radians()"),
        ("angle * pi / 180", "pi/180"),
        ("pi / 180 * tilt", "pi/180"),
        ("angle / 57.3", "pi/180"),
    ],
)
def test_angle_that_is_converted_twice(angle, words):
    assert words in notes_on(f"fy * area * cos({angle}) - force")


@pytest.mark.parametrize(
    ("expression", "words"),
    [
        ("fy * area - load", '"load", which has no unit, beside a quantity in N'),
        ("xm * k * fy * area - load", '"load"'),
        ("fy * area - 1.1 * k * load", 'a term in "k", "load"'),
        ("fy * area - force - 20", "a plain number beside a quantity in N"),
        ("min(fy, 36) * area - force", "a plain number beside a quantity in MPa"),
        ("where(area > 1.5, fy, fy / 2) * area - force", "a quantity in mm^2"),
    ],
)
def test_plain_number_beside_one_with_units(expression, words):
    assert words in notes_on(expression)


@pytest.mark.parametrize(
    "expression",
    [
        "xm * k * fy * area / force - 1",
        "max(fy * area - force, 0) - force",
        "fy * area * cos(angle) * sin(radians(plain_angle * share)) - force",
        "fy * area * cos(radians(degrees(angle) + 5)) - force",
        "log(fy * area / force) - 0.1",
        "(1 - share) * fy * area - k * force",
    ],
)
def test_sound_arithmetic_passes_in_silence(expression):
    assert notes_on(expression) == ""


@pytest.mark.parametrize(("cov", "warned"), [(8, 1), ("c", 1), (0.8, 0), ("8 %", 0), ("150 %", 0)])
def test_cov_typed_in_per_cent(cov, warned):
    notes = load_job(job("R - c", {"R": lognormal(50, cov)}, sweep={"c": [0.1, 8]})).notes
    assert sum("variables.R.cov is 8, which means 800%" in note for note in notes) == warned
    assert len(notes) == warned


@pytest.mark.parametrize(
    ("x", "y", "warned"), [(4, 0, 1), (2.667, 0.001, 1), (8, 0, 1), (4, -1, 0)]
)
def test_node_that_lies_on_a_member_without_joining_it(x, y, warned):
    frame = {
        "nodes": {"A": [0, 0], "B": [8, 0], "M": [x, y], "P": [4, -3]},
        "supports": {"A": "pinned", "B": ["uy"], "P": "fixed"},
        "members": [{"nodes": list(ends), "section": "s"} for ends in ("AB", "PM")],
        "loads": [{"member": 1, "wy": -36}],
        "sections": {"s": {"area": 1, "inertia": 1, "youngs_modulus": 1, "plastic_moment": "Mp"}},
    }
    notes = " ".join(load_job({"variables": {"Mp": lognormal(100, 0.08)}, "frame": frame}).notes)
    assert notes.count('frame.nodes.M lies on members[1], from "A" to "B"') == warned


@pytest.mark.parametrize("bound", [{"at_least": 0.8}, {"at_most": 1.1}])
@pytest.mark.parametrize(
    ("given", "law"),
    [
        ({"distribution": "gamma", "mean": 1, "cov": 0.1}, stats.gamma(100, scale=0.01)),
        ({"distribution": "t", "df": 9, "loc": 1, "scale": 0.1}, stats.t(9, 1, 0.1)),
        ({"distribution": "chi", "df": 50, "scale": 0.14}, stats.chi(50, scale=0.14)),
        ({"distribution": "frechet", "shape": 9, "scale": 1}, stats.invweibull(9)),
    ],
)
def test_variable_with_one_bound(given, law, bound):
    low, high = bound.get("at_least", -9), bound.get("at_most", 99)
    exact = integrate.quad(law.pdf, low, 0.85)[0] / (law.cdf(high) - law.cdf(low))
    result = reliab.run(job("r - 0.85", {"r": given | bound}))
    assert result.pf.item() == pytest.approx(exact, rel=1e-4)
