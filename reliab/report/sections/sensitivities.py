"""Which variables matter."""

import numpy as np

from reliab.report.figures import COLOURS, Plot, drawn, legend, panels
from reliab.report.section import Section
from reliab.report.view import Position, View
from reliab.studies.iso_safety.answers import lightest
from reliab.studies.solving.fields import VARIABLE

_MOST_VARIABLES = 20


class SensitivitiesSection(Section):
    def plots(self, view: View) -> list[Plot]:
        return drawn(_direction_cosines(view))


def _direction_cosines(view: View) -> Plot | None:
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
