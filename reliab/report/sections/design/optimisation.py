"""Optima over the sweep, and the search that found one."""

import numpy as np

from reliab.methods.result import Status
from reliab.report.figures import COLOURS, Cut, Plot, draw_curve, drawn, legend, panels
from reliab.report.section import Section
from reliab.report.sections.frames import search_remark
from reliab.report.view import View
from reliab.studies.solving.fields import OPTIMISED

_MOST_NAMES = 5
_NO_OPTIMUM = {
    Status.TARGET_UNREACHABLE: "with NO optimum: the design shown has the best β found within the "
    "bounds, and misses a target.",
    Status.CONSTRAINTS_UNMET: "with NO optimum: no design found meets the constraints and the "
    "formulation's range of validity.",
}


class OptimisationSection(Section):
    def sentences(self, view: View) -> list[str]:
        codes = view.census.codes
        return [f"{codes[code]:,} {words}" for code, words in _NO_OPTIMUM.items() if codes[code]]

    def plots(self, view: View) -> list[Plot]:
        return drawn(_curve(view), _history(view))


def optimised(view: View) -> list[str]:
    return view.coord(OPTIMISED).tolist() if "objective" in view.store else []


def optimum_columns(view: View) -> list[str]:
    """What stands before β in a table of designs."""
    names, target = optimised(view), ["required_beta"] * ("target_beta" not in view.dims)
    return [*(f"best_{name}" for name in names), "objective", *target] if names else []


def _curve(view: View) -> Plot | None:
    if not (optimised(view) and view.numeric_dims):
        return None
    along = max(view.numeric_dims, key=lambda d: (d == "target_beta", len(view.coord(d))))
    cut = Cut.of(view, view.dims, [along], len(COLOURS))
    names = ["objective", *optimised(view)[:_MOST_NAMES]]
    figure, axes = panels(len(names), sharex=True)
    for name, ax in zip(names, axes, strict=True):
        array, handles = name if name == "objective" else f"optimum_{name}", []
        for colour, at in zip(COLOURS, cut.series, strict=False):
            y, inside, status = (cut.read(each, at) for each in (array, "in_range", "status"))
            handles.append(draw_curve(ax, cut.axis(along), y, inside, status, colour))
        ax.set(xlabel=view.axis_label(along), ylabel=view.axis_label(name, array))
        ax.tick_params(labelbottom=True)
    legend(figure, handles, [view.describe(at) for at in cut.series])
    caption = "× is flagged, and a gap is a point without an optimum."
    return Plot("Optimum over the sweep", figure, caption + cut.note)


def _history(view: View) -> Plot | None:
    if not optimised(view):
        return None
    at = {dim: len(view.coord(dim)) // 2 for dim in view.dims}
    figure, axes = panels(2)
    kinds = (("objective", "objective", "objective"), ("beta", "required_beta", "least β by FORM"))
    for ax, (name, final, label) in zip(axes, kinds, strict=True):
        for row in view.read(f"history_{name}", at):
            ax.plot(1 + np.arange(len(row)), row, marker=".", markersize=3, linewidth=0.8)
        ax.axhline(view.read(final, at), color="black", linewidth=0.8, linestyle="--")
        ax.set(xlabel="designs tried", ylabel=label)
    caption = "One line for each start. Dashes mark the optimum and the target."
    caption += search_remark(view)
    return Plot("Search", figure, caption + f" Shown at {view.describe(at)}." * bool(at))
