"""What a result comes to, as small tables."""

import numpy as np

from reliab.design.iso import IsoStatus
from reliab.errors import InputError
from reliab.report.design_tables import factor_tables, optimum_columns
from reliab.report.frame_tables import frame_tables
from reliab.report.responses import response_tables
from reliab.report.table import Table, cell
from reliab.report.view import View
from reliab.studies.iso_safety.answers import (
    MOST_ROWS,
    Position,
    group_dims,
    lightest,
    listed_positions,
)
from reliab.studies.solving.fields import COMPONENTS, VARIABLE

_MOST_VARIABLES = 20


def tables(view: View) -> list[Table]:
    found = _answer(view) + factor_tables(view) + system_tables(view) + frame_tables(view)
    return found + response_tables(view)


def _answer(view: View) -> list[Table]:
    if view.minimise:
        return [lightest_table(view)]
    if view.solve_for:
        return [iso_table(view, MOST_ROWS)]
    found = [_listing(view, "Designs", "status", design_columns(view), MOST_ROWS)]
    if view.count(view.dims) == 1:
        names = [n for n in ("alpha", "design_point", "partial_factor") if n in view.store]
        columns = [view.store.read(name).ravel() for name in names]
        variables = view.coord(VARIABLE)
        weight = np.abs(columns[0]) if "alpha" in names else np.zeros(len(variables))
        rows = [
            [variables[row], *(cell(c[row], name) for name, c in zip(names, columns, strict=True))]
            for row in np.sort(np.argsort(-weight, kind="stable")[:_MOST_VARIABLES])
        ]
        note = f"The leading {len(rows)} of {len(variables)}." * (len(rows) < len(variables))
        found += [Table("Variables", [VARIABLE, *names], rows, note)] if names else []
    return found


def system_tables(view: View) -> list[Table]:
    """Each component's index and the bounds, and for one design the components' correlation."""
    if "component_beta" not in view.store:
        return []
    components = view.coord(COMPONENTS[0]).tolist()
    bounds = [f"pf_{kind}_{end}" for kind in ("simple", "ditlevsen") for end in ("lower", "upper")]
    rows = [
        [cell(view.coord(dim)[index]) for dim, index in at.items()]
        + [cell(beta, "beta") for beta in view.read("component_beta", at)]
        + [cell(view.read(name, at)[()], name) for name in bounds]
        for at in view.positions(view.dims, MOST_ROWS // 4)
    ]
    note = f"The first {len(rows)} designs." if len(rows) < view.count(view.dims) else ""
    title = "Components' β, and bounds from their linear margins"
    found = [Table(title, [*view.dims, *components, *bounds], rows, note)]
    if view.count(view.dims) == 1:
        matrix = view.store.read("component_correlation").reshape(len(components), -1)
        rows = [
            [n, *(cell(r, "alpha") for r in row)] for n, row in zip(components, matrix, strict=True)
        ]
        found.append(Table("Correlation of the components", ["", *components], rows))
    return found


def design_columns(view: View) -> list[str]:
    sampled = ["pf_cov", "pf_lower", "pf_upper", "samples", "method_used"]
    compared = ["beta_form", "audit_beta", "beta_first_hinge", "pf_missed", "n_modes"]
    names = [*optimum_columns(view), "beta", "pf", *sampled, *compared, "in_range", "status"]
    return [name for name in names if name in view.store]


def iso_columns(view: View) -> list[str]:
    if not view.solve_for:
        raise InputError(
            f"{view.store.location} has no iso-safety lines: its job has no [iso_safety]."
        )
    names = [view.solve_for, view.minimise, "beta", "pf_cov", "audit_beta", "in_range", "status"]
    return [f"iso_{name}" for name in dict.fromkeys(names) if f"iso_{name}" in view.store]


def iso_table(view: View, limit: int) -> Table:
    return _listing(view, "Iso-safety points", "iso_status", iso_columns(view), limit)


def _listing(view: View, title: str, status: str, names: list[str], limit: int) -> Table:
    """The first `limit` entries of arrays that share the dimensions of `status`."""
    dims = view.store.dims(status)
    total = view.count(dims)
    positions = listed_positions(view.sizes(dims), limit)
    corner = {dim: slice(max(at[dim] for at in positions) + 1) for dim in dims}
    arrays = {name: view.words(name, view.read(name, corner)) for name in names}
    arrays = {n: a for n, a in arrays.items() if not (n.endswith("in_range") and a.all())}
    rows = []
    for at in positions:
        values = {name: array[tuple(at.values())] for name, array in arrays.items()}
        labels = [cell(view.coord(dim)[index]) for dim, index in at.items()]
        rows.append(labels + [cell(value, name) for name, value in values.items()])
    header = [*dims, *(name.removeprefix("iso_") for name in arrays)]
    note = f"The first {len(rows)} of {total:,}. `reliab export` writes them all."
    return Table(title, header, rows, note if total > limit else "")


def lightest_table(view: View) -> Table:
    dims = view.store.dims("iso_status")
    groups = group_dims(view.store)
    free = [dim for dim in dims if dim not in groups]
    names = list(dict.fromkeys([view.solve_for or "", view.minimise or "", "beta"]))
    audited = ["audit_beta"] * any(
        f"{kind}_audit_beta" in view.store for kind in ("lightest", "iso")
    )
    rows, marks = [], set()
    for group in view.positions(groups, MOST_ROWS):
        row = [cell(view.coord(dim)[index]) for dim, index in group.items()]
        if (at := lightest(view.store, group)) is None:
            rows.append([*row, *["-"] * len(free + names + audited), _why_none(view, group)])
        else:
            row += [cell(view.coord(dim)[at[dim]]) for dim in free]
            row += [cell(view.read(f"lightest_{name}", at)[()], name) for name in names]
            row += [cell(_audited_beta(view, at), name) for name in audited]
            rows.append([*row, _marks(view, at, free)])
        marks.update(rows[-1][-1].split())
    note = " ".join(f"({mark}) {_MARKS[mark]}" for mark in sorted(marks))
    if (total := view.count(groups)) > len(rows):
        note += f" The first {len(rows)} of {total:,} rows."
    title = "Lightest safe designs within the range of validity"
    return Table(title, [*groups, *free, *names, *audited, "note"], rows, note.strip())


_MARKS = {
    "a": "No design is both safe and in range.",
    "b": "At an edge of the sweep, so a lighter design may lie beyond it.",
    "c": "A grid design that is safer than the target, since no valid root is lighter.",
    "d": "β jumps past the target here.",
    "e": "The line has several roots.",
    "f": "The audit CONTRADICTS the method on this line, so do not rely on its β.",
    "g": "No design is left once those with a flagged or contradicted β are set aside.",
    "h": "The run has not finished with these lines.",
}


def _why_none(view: View, group: Position) -> str:
    status = view.read("iso_status", group)
    if (status == IsoStatus.PENDING).any():
        return "h"
    doubted = np.isin(status, [IsoStatus.UNRELIABLE_BETA, IsoStatus.AUDIT_FAILED])
    return "g" if doubted.any() else "a"


def _audited_beta(view: View, at: Position) -> float:
    """An older store has an audit only of the roots."""
    if "lightest_audit_beta" in view.store:
        return float(view.read("lightest_audit_beta", at))
    at_root = view.read(f"lightest_{view.solve_for}", at) == view.read(f"iso_{view.solve_for}", at)
    return float(view.read("iso_audit_beta", at)) if at_root else np.nan


def _marks(view: View, at: Position, free: list[str]) -> str:
    solved, status = view.solve_for or "", view.read("iso_status", at)
    x = view.read(f"lightest_{solved}", at)
    values = {dim: view.coord(dim)[at[dim]] for dim in free} | {solved: x}
    edge = any(
        value in (view.coord(dim).min(), view.coord(dim).max())
        for dim, value in values.items()
        if dim in view.numeric_dims
    )
    at_root = x == view.read(f"iso_{solved}", at)
    applies = {
        "b": edge,
        "c": not at_root,
        "d": at_root and status == IsoStatus.TARGET_IN_JUMP,
        "e": status == IsoStatus.SEVERAL_ROOTS,
        "f": status == IsoStatus.AUDIT_FAILED,
        "h": status == IsoStatus.PENDING,
    }
    return " ".join(mark for mark, holds in applies.items() if holds)
