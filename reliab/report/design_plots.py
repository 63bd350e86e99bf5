"""Iso-safety lines, the safety that fitted factors give along them, and which variables matter."""

import numpy as np

from reliab.report.figures import COLOURS, Cut, Plot, legend, panels
from reliab.report.surface_plots import CURVE_KEY, draw_curve
from reliab.report.view import Position, View
from reliab.studies.iso_safety.answers import lightest
from reliab.studies.solving.fields import TARGET, VARIABLE

_MOST_TARGETS = 6
_MOST_VARIABLES = 20


def iso_lines(view: View) -> Plot | None:
    """The minimised parameter, or else the solved dimension, at each target."""
    dims = [dim for dim in view.dims if dim != view.solve_for]
    numeric = [dim for dim in dims if dim in view.numeric_dims]
    if not view.solve_for or not numeric:
        return None
    weighty = view.attrs.get("minimised_over", "").split()
    along = max(numeric, key=lambda dim: (dim in weighty, len(view.coord(dim))))
    cut, name = Cut.of(view, dims, [along], len(COLOURS)), view.minimise or view.solve_for
    x, targets = cut.axis(along), view.coord(TARGET)[:_MOST_TARGETS]
    figure, axes = panels(len(targets), height=3.8, sharey=True)
    for level, ax in enumerate(axes):
        handles = []
        for colour, series in zip(COLOURS, cut.series, strict=False):
            at = {**series, TARGET: level}
            y, inside, status = (cut.read(f"iso_{n}", at) for n in (name, "in_range", "status"))
            handles.append(draw_curve(ax, x, y, inside, status, colour))
            if along in weighty and (best := lightest(view.store, {**cut.fixed, **at})):
                point = view.coord(along)[best[along]], view.read(f"lightest_{name}", best)
                ax.plot(*point, "*", color=colour, markersize=11)
        ax.set(title=f"β = {targets[level]:g}", xlabel=view.axis_label(along))
    axes[0].set_ylabel(view.axis_label(name, f"iso_{name}"))
    legend(figure, handles, [view.describe(series) for series in cut.series])
    star = " A star is the lightest safe design in range." if along in weighty else ""
    return Plot("Iso-safety lines", figure, CURVE_KEY + star + cut.note)


def sensitivities(view: View) -> Plot | None:
    """Direction cosines for each formulation, at one representative design."""
    name = "iso_alpha" if view.solve_for else "alpha"
    if name not in view.store:
        return None
    dims = view.store.dims(name)[:-1]
    cases = [dim for dim in dims if dim in view.dims and dim not in view.numeric_dims]
    rows, labels = [], []
    for case in view.positions(cases, len(COLOURS)):
        at = _representative(view, name, case)
        if np.isfinite(alpha := view.read(name, at)).all():
            rows.append(alpha)
            labels.append(view.describe({dim: at[dim] for dim in dims}))
    if not rows:
        return None
    order = np.argsort(np.abs(rows).max(axis=0))[-_MOST_VARIABLES:]
    figure, (ax,) = panels(1, height=1 + len(order) * (0.2 + 0.06 * len(rows)))
    width, place = 0.8 / len(rows), np.arange(len(order))
    bars = [ax.barh(place + 0.4 - (k + 0.5) * width, a[order], width) for k, a in enumerate(rows)]
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(place, view.coord(VARIABLE)[order].tolist())
    ax.set(xlim=(-1, 1), xlabel="direction cosine α")
    legend(figure, bars, labels)
    caption = (
        "A strength is negative and a load positive. α² is the variable's share of the scatter."
    )
    return Plot("Sensitivities", figure, caption)


def _representative(view: View, name: str, case: Position) -> Position:
    """The lightest design at the middle target, or else the middle of the sweep."""
    middle = {dim: len(view.coord(dim)) // 2 for dim in view.store.dims(name)[:-1]} | dict(case)
    if not view.minimise:
        return middle
    free = set(view.attrs["minimised_over"].split()) - set(case)
    return (
        lightest(view.store, {dim: at for dim, at in middle.items() if dim not in free}) or middle
    )


def achieved(view: View) -> Plot | None:
    dims = [dim for dim in view.dims if dim != view.solve_for]
    if "calibrated_beta" not in view.store or not dims:
        return None
    along = max(dims, key=lambda dim: (dim in view.numeric_dims, len(view.coord(dim))))
    cut, targets = Cut.of(view, dims, [along], len(COLOURS)), view.coord(TARGET)[:_MOST_TARGETS]
    figure, axes = panels(len(targets), height=3.6, sharey=True)
    x = cut.axis(along)
    for level, ax in enumerate(axes):
        handles = []
        for colour, series in zip(COLOURS, cut.series, strict=False):
            at = {**series, TARGET: level}
            beta, status = (cut.read(f"calibrated_{name}", at) for name in ("beta", "status"))
            handles.append(draw_curve(ax, x, beta, np.ones(len(x), bool), status, colour))
        ax.axhline(targets[level], color="black", linewidth=0.8, linestyle="--")
        ax.set(title=f"target {targets[level]:g}", xlabel=view.axis_label(along))
    axes[0].set_ylabel("β achieved")
    legend(figure, handles, [view.describe(series) for series in cut.series])
    caption = "Each design just meets the rule with the fitted factors. × is flagged."
    return Plot("Safety under the fitted factors", figure, caption + cut.note)
