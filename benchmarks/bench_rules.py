"""The CPU time of one cylinder's checks by DNV-RP-C202, against ANYstructure's, on one core.

The peer is ANYbuckling, the engine of ANYstructure, which `pip install anybuckling` adds. Without
it the peer is reliab's own formulas, run as plain Python.
"""

from common import best_of_three, one_core  # isort: skip

from collections.abc import Callable
from importlib.util import find_spec
from math import pi
from time import process_time
from typing import Any
from unittest.mock import patch

import numpy as np

from reliab.arrays import Array
from reliab.methods.graph import Graph
from reliab.strength.dnv.cylinders.buckling import MODEL
from reliab.strength.dnv.cylinders.geometry import Cylinder, Loads
from reliab.strength.formula import Formula

DESIGNS, PEER_DESIGNS = 200_000, 200
RULE = MODEL.formulations["dnv_c202"]
COLUMN = {
    **{"yield_stress": 355, "youngs_modulus": 210e3, "radius": 6250, "length": 2750},
    **{"total_length": 22_000, "effective_length_factor": 1},
    **{"web_depth": 300, "web_thickness": 15, "flange_width": 189, "flange_thickness": 19},
    **{"ring_web_depth": 800, "ring_web_thickness": 27},
    **{"ring_flange_width": 300, "ring_flange_thickness": 30},
    **{"bending_moment": 0, "shear_force": 2e6, "torque": 1e10, "pressure": 0.1},
}


def designs(count: int) -> dict[str, Array]:
    """Columns with stringers and rings, in no order. A longer list starts with a shorter one."""
    low, high = (20, 48, 1.5e8), (40, 84, 2.5e8)
    thickness, stringers, force = np.random.default_rng(0).uniform(low, high, (count, 3)).T.copy()
    varied = {"thickness": thickness, "n_stringers": stringers.round(), "axial_force": force}
    return {name: np.full(count, float(value)) for name, value in COLUMN.items()} | varied


def each_design(work: Callable[[], Any], count: int) -> tuple[Any, float]:
    started = process_time()
    return work(), (process_time() - started) / count


def compiled(outputs: list[str]) -> Callable[[], tuple[Any, float]]:
    values = designs(DESIGNS)
    graph = Graph(tuple(MODEL.steps("dnv_c202", {name: name for name in values}, "g")))
    needed = graph.upstream(outputs)
    return lambda: each_design(lambda: needed.evaluate(values), DESIGNS)


def anybuckling(design: dict[str, float]) -> Callable[[], tuple[float, float]]:
    """Only the checks are timed, and not the building of the cylinder."""
    from anybuckling import CylStru

    t, length = design["thickness"], design["length"]
    r = design["radius"] + t / 2
    spacing = 2 * pi * r / design["n_stringers"]
    stringer, ring = ([design[name] for name in Cylinder._fields[at : at + 4]] for at in (8, 12))
    area = 2 * pi * r * (t + (stringer[0] * stringer[1] + stringer[2] * stringer[3]) / spacing)
    peer = CylStru("Orthogonally Stiffened shell")
    peer.set_material(design["yield_stress"], design["youngs_modulus"])
    peer.set_imperfection()
    peer.set_fabrication_method()
    peer.set_uls_or_als()
    peer.set_shell_geometry(r, t, length, design["total_length"])
    peer.set_shell_buckling_parmeters(design["effective_length_factor"])
    peer.set_panel_spacing(spacing)
    peer.set_length_between_girder(length)
    peer.set_longitudinal_stiffener(*stringer, "T", spacing)
    peer.set_ring_girder(*ring, "T", length)
    peer.set_exclude_ring_stiffener()
    peer.set_exclude_ring_frame(False)
    peer.set_stresses(
        sasd=-design["axial_force"] / area,
        tTsd=design["torque"] / (2 * pi * r * r * t),
        tQsd=design["shear_force"] / (pi * r * t),
        psd=-design["pressure"],
    )

    def check() -> tuple[float, float]:
        found = peer.get_buckling_results()
        return found["Unstiffened shell"], found["Longitudinal stiffened shell"]

    return check


def plain_python(design: dict[str, float]) -> Callable[[], tuple[float, float]]:
    members = [kind(*(design[name] for name in kind._fields)) for kind in (Cylinder, Loads)]

    def check() -> tuple[float, float]:
        usages = {}
        for name, each in RULE.checks.items():
            usages[name] = each.usage(*members[: each.usage.scalar.__code__.co_argcount])
        return usages["shell"], usages["panel_stiffener"]

    return check


def main() -> None:
    name, peer = (
        ("ANYbuckling", anybuckling) if find_spec("anybuckling") else ("Plain Python", plain_python)
    )
    few = designs(PEER_DESIGNS)
    checks = [peer({key: float(x[at]) for key, x in few.items()}) for at in range(PEER_DESIGNS)]

    def theirs() -> tuple[Any, float]:
        with patch.object(Formula, "__call__", lambda self, *values: self.scalar(*values)):
            return each_design(lambda: [check() for check in checks], PEER_DESIGNS)

    (found, usages), (_, modes), (expected, slow) = best_of_three(
        compiled([f"g.usage {check}" for check in RULE.checks]), compiled(["g.prediction"]), theirs
    )
    ours = np.array([found[f"g.usage {c}"][:PEER_DESIGNS] for c in ("shell", "panel_stiffener")])
    shell, stiffener = abs(ours / np.transpose(expected) - 1).max(axis=1)
    print(f"{name}, every check: {slow * 1e6:.0f} µs a cylinder")
    print(f"reliab, every check: {usages * 1e6:.2f} µs, which is {slow / usages:.0f} times less")
    print(f"reliab, U of every mode: {modes * 1e6:.2f} µs")
    print(
        f"The usages differ by up to {shell:.2%} for the shell, {stiffener:.2%} for the stringers"
    )
    # ANYbuckling puts a material factor into the shell's restraint of the stringers, which can
    # make their usage up to 18% lower.
    assert shell < 0.005
    assert stiffener < 0.18


if __name__ == "__main__":
    with one_core():
        main()
