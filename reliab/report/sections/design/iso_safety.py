"""Iso-safety points and lines, and the lightest safe designs."""

from collections import Counter

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import IsoStatus
from reliab.errors import InputError
from reliab.report.figures import COLOURS, CURVE_KEY, Cut, Plot, draw_curve, drawn, legend, panels
from reliab.report.section import Section
from reliab.report.table import Table, cell, listing
from reliab.report.view import Position, View, tally
from reliab.report.wording import counted, flagged
from reliab.studies.iso_safety.answers import MOST_ROWS, group_dims, lightest
from reliab.studies.solving.fields import TARGET

_MOST_TARGETS = 6
_MARKS = {
    "a": "No design is safe, in range and, where there is a rule, passed by it.",
    "b": "At an edge of the sweep, so a lighter design may lie beyond it.",
    "c": "A grid design that is safer than the target, since no valid root is lighter.",
    "d": "β jumps past the target here.",
    "e": "The line has several roots.",
    "f": "The audit CONTRADICTS the method on this line, so do not rely on its β.",
    "g": "No design is left once those with a flagged or contradicted β are set aside.",
    "h": "The run has not finished with these lines.",
    "i": "The rule asks for more here than the target does.",
}


class IsoSafetySection(Section):
    def sentences(self, view: View) -> list[str]:
        if not view.solve_for:
            return []
        codes, outside = Counter[int](), 0
        for region in view.store.tiling("iso_status"):
            codes += tally(view.read("iso_status", region))
            rooted = ~np.isnan(view.read(f"iso_{view.solve_for}", region))
            outside += int(np.sum(rooted & ~view.read("iso_in_range", region)))
        flags = flagged(codes, view.meanings("iso_status"))
        total = counted(codes.total(), "iso-safety point")
        return [f"{total}. Flagged: {flags}. Out of range: {outside:,}."]

    def tables(self, view: View) -> list[Table]:
        if not view.solve_for:
            return []
        if view.minimise:
            return [lightest_table(view)]
        # The ranking of rows gives the size that each needs.
        return [] if view.rows and "solved_between" in view.attrs else [iso_table(view, MOST_ROWS)]

    def plots(self, view: View) -> list[Plot]:
        return drawn(_lines(view))


def iso_columns(view: View) -> list[str]:
    if not view.solve_for:
        raise InputError(
            f"{view.store.location} has no iso-safety lines: its job has no [iso_safety]."
        )
    names = [view.solve_for, view.minimise, "beta", "pf_cov", "audit_beta", "in_range", "status"]
    found = [f"iso_{name}" for name in (*names[:-2], "governing_mode", *names[-2:])]
    found += [f"buildable_{name}" for name in (*names[:3], "in_range")]
    return [name for name in dict.fromkeys(found) if name in view.store]


def iso_table(view: View, limit: int) -> Table:
    return listing(view, "Iso-safety points", "iso_status", iso_columns(view), limit)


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
    title += " that pass the rule" * ("limit_status" in view.store)
    return Table(title, [*groups, *free, *names, *audited, "note"], rows, note.strip())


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


def _set_by_rule(view: View, at: Position, x: Array) -> bool:
    """Whether the rule's limit lies between the target's root and x, or else x is at that limit."""
    limit, root = (view.read(f"{kind}_{view.solve_for}", at) for kind in ("limit", "iso"))
    return bool(x == limit or min(root, x) < limit < max(root, x))


def _marks(view: View, at: Position, free: list[str]) -> str:
    solved, status = view.solve_for or "", view.read("iso_status", at)
    x = view.read(f"lightest_{solved}", at)
    values = {dim: view.coord(dim)[at[dim]] for dim in free} | {solved: x}
    edge = any(
        value in (view.coord(dim).min(), view.coord(dim).max())
        for dim, value in values.items()
        if dim in view.numeric_dims
    )
    low, high = view.attrs.get("solved_between", (-np.inf, np.inf))
    rounded = f"buildable_{solved}" in view.store
    at_root = x == view.read(f"{'buildable' if rounded else 'iso'}_{solved}", at)
    ruled = "limit_status" in view.store and _set_by_rule(view, at, x)
    applies = {
        "b": edge or not low < x < high or (rounded and status == IsoStatus.NO_ROOT_ALL_SAFE),
        "c": not (at_root or ruled),
        "d": at_root and status == IsoStatus.TARGET_IN_JUMP,
        "e": status == IsoStatus.SEVERAL_ROOTS,
        "f": status == IsoStatus.AUDIT_FAILED,
        "h": status == IsoStatus.PENDING,
        "i": ruled,
    }
    return " ".join(mark for mark, holds in applies.items() if holds)


def _lines(view: View) -> Plot | None:
    """The minimised parameter, or else the solved dimension, at each target."""
    dims = [dim for dim in view.design_dims if dim != view.solve_for]
    numeric = [dim for dim in dims if dim in view.numeric_dims]
    if not view.solve_for or not numeric:
        return None
    weighty = view.attrs.get("minimised_over", "").split()
    along = max(numeric, key=lambda dim: (dim in weighty, len(view.coord(dim))))
    cut, name = Cut.of(view, dims, [along], len(COLOURS)), view.minimise or view.solve_for
    x, targets = cut.axis(along), view.coord(TARGET)[:_MOST_TARGETS]
    ruled = "limit_status" in view.store
    figure, axes = panels(len(targets), height=3.8, sharey=True)
    for level, ax in enumerate(axes):
        handles = []
        for colour, series in zip(COLOURS, cut.series, strict=False):
            at = {**series, TARGET: level}
            y, inside, status = (cut.read(f"iso_{n}", at) for n in (name, "in_range", "status"))
            handles.append(draw_curve(ax, x, y, inside, status, colour))
            if ruled:
                ax.plot(x, cut.read(f"limit_{name}", series), "--", color=colour, linewidth=1)
            if along in weighty and (best := lightest(view.store, {**cut.fixed, **at})):
                point = view.coord(along)[best[along]], view.read(f"lightest_{name}", best)
                ax.plot(*point, "*", color=colour, markersize=11)
        ax.set(title=f"β = {targets[level]:g}", xlabel=view.axis_label(along))
    axes[0].set_ylabel(view.axis_label(name, f"iso_{name}"))
    legend(figure, handles, [view.describe(series) for series in cut.series])
    star = " A star is the lightest safe design in range." if along in weighty else ""
    star += " Dashed lines are the rule's usage of 1." * ruled
    return Plot("Iso-safety lines", figure, CURVE_KEY + star + cut.note)
