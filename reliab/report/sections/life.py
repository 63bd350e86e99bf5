"""β through the years of a life, what evidence changed, and the inspection plan."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from reliab.report.figures import COLOURS, Cut, Plot, legend, panels
from reliab.report.section import Section
from reliab.report.table import Table, cell, listing
from reliab.report.view import Position, View
from reliab.spec.life.limit_state import YEAR
from reliab.studies.iso_safety.answers import MOST_ROWS
from reliab.studies.life.years import TARGET_LOST
from reliab.studies.solving.fields import TARGET, VARIABLE

_AIMS = {"annual": "the annual β of the worst year", "lifetime": "the β of the whole life"}
_HIGHEST = 7.0  # The plots stop here, since an early year can be all but certain to be safe.
_GREY = "#888888"


class LifeSection(Section):
    def sentences(self, view: View) -> list[str]:
        lines, attrs = [], view.attrs
        if "life_years" in attrs and YEAR in view.dims:
            lines.append(
                "beta and pf are of failure by the end of a year. annual_beta and annual_pf are of "
                "failure within it, given survival until then."
            )
        if aim := attrs.get("life_aim"):
            lines.append(f"Targets are for {_AIMS[aim]}.")
        if years := attrs.get("evidence_years"):
            lines.append(
                f"Evidence at the end of year {', '.join(map(str, years))} counts from the next "
                "year on. The structure still stood then, so pf starts again from 0."
            )
        if "evidence_unusable" in view.store and any(
            view.read("evidence_unusable", region).any()
            for region in view.store.tiling("evidence_unusable")
        ):
            lines.append(
                "Some results are invalid because of the evidence: nothing could produce all of "
                "it and still stand, or a likelihood is negative or not a number."
            )
        return lines

    def tables(self, view: View) -> list[Table]:
        found = []
        if "life_aim" in view.attrs and "life_beta" in view.store and not view.solve_for:
            names = ["life_beta", TARGET_LOST, "life_in_range", "life_status"]
            names = [name for name in names if name in view.store]
            found.append(listing(view, "Lives", "life_status", names, MOST_ROWS))
        if "evidence_unusable" in view.store and view.count(view.design_dims) == 1:
            found.append(_updated(view))
        return [*found, _plans(view)] if "plan_status" in view.store else found

    def plots(self, view: View) -> list[Plot]:
        return [_years(view)] if "life_years" in view.attrs else []


def _updated(view: View) -> Table:
    at = {dim: len(view.coord(dim)) - 1 for dim in view.dims}
    columns = (view.read(f"updated_{name}", at) for name in ("mean", "std"))
    rows = [list(map(cell, row)) for row in zip(view.coord(VARIABLE), *columns, strict=True)]
    return Table("Variables, given all the evidence", [VARIABLE, "mean", "std"], rows[:MOST_ROWS])


def _plans(view: View) -> Table:
    dims, rows = view.design_dims, []
    for at in view.positions(dims, MOST_ROWS):
        years = ", ".join(map(str, view.coord(YEAR)[view.read("inspect", at)])) or "none"
        worst = np.fmax.reduce(view.read("planned_annual_pf", at))
        status = view.meanings("plan_status")[int(view.read("plan_status", at))]
        labels = [cell(view.coord(dim)[index]) for dim, index in at.items()]
        years = "-" if np.isnan(worst) else years
        rows.append([*labels, cell(worst, "pf"), cell(status, "status"), years])
    note = "Inspect at the end of these years. The plan holds while nothing is found."
    if len(rows) < view.count(dims):
        note += f" The first {len(rows)} of {view.count(dims):,}."
    header = [*dims, "greatest annual pf", "status", "years"]
    return Table("Inspection plan", header, rows, note, ends_in_prose=True)


def _years(view: View) -> Plot:
    cut = Cut.of(view, [*view.design_dims, YEAR], [YEAR], len(COLOURS))
    kinds = {"annual": "annual_beta"} | ({"lifetime": "beta"} if YEAR in view.dims else {})
    figure, axes = panels(len(kinds), height=4, sharey=True)
    x, handles = cut.axis(YEAR), []
    for ax, (aim, name) in zip(axes, kinds.items(), strict=True):
        handles = [_draw(ax, cut, at, name, c) for c, at in zip(COLOURS, cut.series, strict=False)]
        for target in _targets(view) if view.attrs.get("life_aim") == aim else ():
            ax.axhline(target, color=_GREY, linewidth=0.8)
        for year in view.attrs.get("evidence_years", ()):
            ax.axvline(year, color=_GREY, linewidth=0.8, linestyle=":")
        title = "Within the year" if aim == "annual" else "By the end of the year"
        ax.set(title=title, xlabel=YEAR, xlim=(0, x[-1] + 1))
        ax.grid(visible=True, color="#E8E8E8")
    axes[0].set_ylabel("β")
    legend(figure, handles, [view.describe(at) for at in cut.series])
    caption = f"A level line is a target, and × is flagged. β above {_HIGHEST:g} is left out."
    if "prior_beta" in view.store:
        caption += " Dashed curves leave out the evidence, whose years are dotted."
    if "plan_status" in view.store:
        caption += " Thin curves follow the plan, and ▼ is an inspection."
    return Plot("Service life", figure, caption + cut.note)


def _targets(view: View) -> list[float]:
    given = [view.attrs["life_target_beta"]] if "life_target_beta" in view.attrs else []
    if "required_beta" in view.store:
        given += np.unique(view.read("required_beta", {}))[: len(COLOURS)].tolist()
    return given + (view.coord(TARGET).tolist() if view.solve_for else [])


def _draw(ax: Any, cut: Cut, at: Position, name: str, colour: str) -> Any:
    view, x, design = cut.view, cut.axis(YEAR), {**cut.fixed, **at}

    def read(array: str) -> Any:
        beta = view.read(array, design)
        return np.where(np.abs(beta) <= _HIGHEST, beta, np.nan)

    beta, flagged = read(name), np.broadcast_to(view.read("status", design) != 0, x.shape)
    ax.plot(x[flagged], beta[flagged], "x", color=colour, markersize=8)
    if f"prior_{name}" in view.store:
        ax.plot(x, read(f"prior_{name}"), "--", color=colour, linewidth=1)
    if f"planned_{name}" in view.store:
        planned, inspect = read(f"planned_{name}"), view.read("inspect", design)
        ax.plot(x, planned, color=colour, linewidth=0.7)
        ax.plot(x[inspect], planned[inspect], "v", color=colour)
        ax.axhline(-ndtri(view.read("plan_target_pf", design)), color=_GREY, linewidth=0.8)
    return ax.plot(x, beta, color=colour, linewidth=2)[0]
