"""The rows of a table, worst first, each in the case that governs it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from reliab.arrays import Array
from reliab.design.iso import IsoStatus
from reliab.methods.result import Status
from reliab.report.figures import COLOURS, Plot, blank_figure
from reliab.report.section import Section
from reliab.report.table import Table, cell
from reliab.report.view import Position, View
from reliab.report.wording import counted
from reliab.studies.solving.fields import OPTIMISED, TARGET

_MOST_LISTED = 30
_MOST_TARGETS = 3
_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Ranking:
    """Each row's least β, which is −inf if any of its cases has none, and where that is.

    `cases` holds positions along the other dimensions. `flagged` rows have a flag in some case.
    """

    dim: str
    beta: Array
    cases: dict[str, Array]
    flagged: Array

    def worst(self) -> list[Position]:
        rows = np.argsort(self.beta, kind="stable")[:_MOST_LISTED].tolist()
        return [{self.dim: r, **{d: int(at[r]) for d, at in self.cases.items()}} for r in rows]


@lru_cache(maxsize=1)
def _rankings(view: View) -> list[Ranking]:
    """None after an optimisation, whose every β is its target, or for rows that are options."""
    options = [*view.attrs.get("minimised_over", "").split(), *view.attrs.get("choose", "").split()]
    members = [dim for dim in view.rows if dim not in options]
    return [] if OPTIMISED in view.store else [_rank(view, dim) for dim in members]


def _ranked(view: View) -> str:
    """The β that the job's targets are for."""
    return "annual_beta" if view.attrs.get("life_aim") == "annual" else "beta"


def _rank(view: View, dim: str) -> Ranking:
    count, axis = len(view.coord(dim)), view.dims.index(dim)
    least, flagged = np.full(count, np.inf), np.zeros(count, bool)
    names = _ranked(view), "status"
    cases = {other: np.zeros(count, int) for other in view.dims if other != dim}
    for region in view.store.tiling("status"):
        rows = region[dim]
        beta, status = (np.moveaxis(view.read(n, region), axis, 0) for n in names)
        flat = np.where(np.isnan(beta), -np.inf, beta).reshape(len(beta), -1)
        lower = flat.min(axis=1) < least[rows]
        least[rows] = np.minimum(least[rows], flat.min(axis=1))
        flagged[rows] |= (status != Status.OK).reshape(flat.shape).any(axis=1)
        places = np.unravel_index(flat.argmin(axis=1), beta.shape[1:]) if cases else ()
        for (other, at), place in zip(cases.items(), places, strict=True):
            at[rows] = np.where(lower, region[other].start + place, at[rows])
    return Ranking(dim, least, cases, flagged)


def _targets(view: View) -> list[float]:
    if (given := view.attrs.get("target_beta_of_rows")) is not None:
        return [given]
    if view.solve_for:
        return view.coord(TARGET)[:_MOST_TARGETS].tolist()
    return [view.attrs["life_target_beta"]] if "life_target_beta" in view.attrs else []


class RowsSection(Section):
    def sentences(self, view: View) -> list[str]:
        lines = []
        for ranking in _rankings(view):
            known, count = ranking.beta > -np.inf, counted(len(ranking.beta), "row")
            for target in _targets(view):
                below = int(np.sum(known & (ranking.beta < target)))
                lines.append(
                    f"Of the {count} of {ranking.dim}, {below:,} {'is' if below == 1 else 'are'} "
                    f"below the target of {target:g}."
                )
            if doubted := int(ranking.flagged.sum()):
                lines.append(
                    f"For {counted(doubted, 'row')} of {ranking.dim}, β is flagged or missing."
                )
        return lines

    def tables(self, view: View) -> list[Table]:
        return [_table(view, ranking) for ranking in _rankings(view)]

    def plots(self, view: View) -> list[Plot]:
        return [_plot(view, ranking) for ranking in _rankings(view)]


def _table(view: View, ranking: Ranking) -> Table:
    dim, solved = ranking.dim, view.solve_for
    shown = [name for name in view.rows[dim] if name == solved]
    members = max(view.rows, key=lambda each: (solved in view.rows[each], view.count([each])))
    sized = dim == members and "solved_between" in view.attrs
    levels = view.coord(TARGET)[:_MOST_TARGETS].tolist() if sized else []
    rows = []
    for at in ranking.worst():
        row = [cell(view.coord(dim)[at[dim]]), *(cell(view.read(n, at)[()]) for n in shown)]
        row += [cell(view.read(_ranked(view), at)[()], "beta")]
        row += [cell(view.coord(other)[at[other]]) for other in ranking.cases]
        row += [_needed(view, {dim: at[dim], TARGET: level}) for level in range(len(levels))]
        rows.append([*row, _remark(view, {dim: at[dim]})])
    header = [dim, *shown, _ranked(view), *(f"governing {other}" for other in ranking.cases)]
    header += [f"{solved} for β = {level:g}" for level in levels]
    notes = []
    if sized:
        kind = "the next buildable size" if f"buildable_{solved}" in view.store else "the root"
        notes.append(f"The {solved} that a row needs is {kind}, in its most demanding case.")
    if len(rows) < len(ranking.beta):
        notes.append(
            f"The worst {len(rows)} of {len(ranking.beta):,}. `reliab export` writes them all."
        )
    return Table(f"Rows of {dim}, worst first", [*header, "note"], rows, " ".join(notes))


def _needed(view: View, at: Position) -> str:
    """The size that meets the target in every case."""
    status, side = view.read("iso_status", at), view.read("iso_safe_side", at)
    prefix = "buildable_" if f"buildable_{view.solve_for}" in view.store else "iso_"
    sizes = view.read(f"{prefix}{view.solve_for}", at)
    matters = ~np.isnan(sizes) | (status != IsoStatus.NO_ROOT_ALL_SAFE)
    if (status == IsoStatus.NO_ROOT_NONE_SAFE).any():
        return "none in the range"
    if not matters.any():
        return "any in the range"
    doubted = np.isin(status, [IsoStatus.UNRELIABLE_BETA, IsoStatus.AUDIT_FAILED])
    if np.isnan(sizes[matters]).any() or doubted.any() or len(set(side[matters].tolist())) > 1:
        return "not known"
    size = np.max((sizes * side)[matters]) * side[matters][0]
    inside = view.read(f"{prefix}in_range", at)[matters & (sizes == size)].all()
    return cell(size) + ("" if inside else ", out of range")


def _remark(view: View, at: Position) -> str:
    """Any flag among a row's cases."""
    meanings = view.meanings("status")
    codes = np.unique(status := view.read("status", at)).tolist()
    words = [meanings[code].replace("_", " ") for code in codes if code]
    outside = ~view.read("in_range", at) & ~np.isin(status, [Status.PENDING, Status.INVALID_INPUT])
    return ", ".join([*words, *["out of range"] * bool(outside.any())])


def _plot(view: View, ranking: Ranking) -> Plot:
    rows = [at[ranking.dim] for at in ranking.worst()]
    beta, flagged, place = ranking.beta[rows], ranking.flagged[rows], np.arange(len(rows))
    figure = blank_figure(7.5, 1.2 + 0.2 * len(rows))
    ax = figure.subplots()
    ax.plot(beta[~flagged], place[~flagged], "o", color=COLOURS[0])
    ax.plot(beta[flagged], place[flagged], "x", color="black")
    for target in _targets(view):
        ax.axvline(target, color=COLOURS[1], linewidth=1)
    ax.set_yticks(place, [label[:_LONGEST_LABEL] for label in view.coord(ranking.dim)[rows]])
    ax.set(xlabel="β", ylim=(len(rows) - 0.5, -0.5))
    ax.grid(visible=True, color="#E8E8E8")
    caption = ["Each row's least β, worst first."]
    caption += ["A vertical line is a target."] * bool(_targets(view))
    caption += ["× is flagged, and a row with no mark has no β."] * bool(flagged.any())
    return Plot(f"Rows of {ranking.dim}", figure, " ".join(caption))
