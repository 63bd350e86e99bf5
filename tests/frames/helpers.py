"""Small frames, and a limit analysis that shares no code with the product."""

import numpy as np
from scipy.optimize import linprog

from reliab.frames.model import Model
from reliab.spec.load import load_job
from reliab.studies.solving.designs import Designs
from tests.helpers import normal

STEEL = {"area": 4e-3, "inertia": 4e-5, "plastic_modulus": 3e-4, "youngs_modulus": 2e8}


def frame_job(variables, nodes, supports, members, loads, interaction="bending", **tables):
    frame = {"nodes": nodes, "supports": supports, "loads": loads, "interaction": interaction}
    members = [{"section": "steel", **member} for member in members]
    frame |= {"members": members, "sections": {"steel": STEEL}, "buckling_stress_ratio": 0.7}
    return {"variables": variables, "frame": frame, **tables}


def beam(left, right, moments="R", length=6, **tables):
    """One member under a spread load."""
    return frame_job(
        {"R": normal(100, 8), "w": normal(tables.pop("load", 15), 4)},
        {"A": [0, 0], "B": [length, 0]},
        {"A": left, "B": right} if right else {"A": left},
        [{"nodes": ["A", "B"], "plastic_moment": moments}],
        [{"member": ["A", "B"], "wy": "-w"}],
        **tables,
    )


def bundle(count, brittle, load, **tables):
    """Daniels' system: equal bars side by side."""
    return frame_job(
        {f"R{k}": normal(100, 15) for k in range(count)} | {"P": load},
        {"top": [0, 1], "hook": [0, 0]},
        {"top": "pinned", "hook": "ux"},
        [
            {"nodes": ["top", "hook"], "axial_strength": f"R{k}", "brittle": brittle}
            for k in range(count)
        ],
        [{"node": "hook", "fy": "-P"}],
        **tables,
    )


def model_of(source, **point):
    job = load_job(source)
    designs, plan = Designs(job, point, 1, print), job.limit_state.plan
    return Model.of(
        plan.build(job.graph.upstream(plan.fixed).evaluate(point)), designs.problem, plan.quantities
    )


def collapse_factor(job, values):
    """The greatest factor on the nodal loads of a rigid-jointed frame, by the static theorem.

    Each member has the three forces at its start, in its own axes, as unknowns.
    """
    frame = job["frame"]
    names, members = list(frame["nodes"]), frame["members"]
    balance = np.zeros((len(names), 3, 3 * len(members) + 1))
    rows, limits = [], []
    arm = STEEL["plastic_modulus"] / STEEL["area"] * (frame["interaction"] != "bending")
    buckling = 0.7 if frame["interaction"].endswith("buckling") else 1
    for k, member in enumerate(members):
        i, j = map(names.index, member["nodes"])
        dx, dy = np.subtract(*(frame["nodes"][n] for n in member["nodes"][::-1]))
        length = np.hypot(dx, dy)
        turn = np.array([[dx, -dy, 0], [dy, dx, 0], [0, 0, length]]) / length
        far = np.array([[-1, 0, 0], [0, -1, 0], [0, length, -1]])
        balance[i, :, 3 * k : 3 * k + 3] += turn
        balance[j, :, 3 * k : 3 * k + 3] += turn @ far
        for moment, strength in zip((np.eye(3)[2], far[2]), member["plastic_moment"], strict=True):
            for sign, axial in ((s, a) for s in (1, -1) for a in (-arm, arm / buckling)):
                rows.append(np.zeros(balance.shape[2]))
                rows[-1][3 * k : 3 * k + 3] = sign * moment + [axial, 0, 0]
                limits.append(values[strength])
    for load in frame["loads"]:
        for axis, key in enumerate(("fx", "fy", "mz")):
            balance[names.index(load["node"]), axis, -1] -= values.get(load.get(key), 0)
    held = {"fixed": 3, "pinned": 2}
    free = [
        r
        for n, node in zip(names, balance, strict=True)
        for r in node[held.get(frame["supports"].get(n), 0) :]
    ]
    cost = -np.eye(balance.shape[2])[-1]
    found = linprog(cost, rows, limits, free, np.zeros(len(free)), (None, None))
    return -found.fun if found.status == 0 else np.inf
