"""Probability plots of the fitted families, and the page that holds them."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from reliab.probability.fitting.comparison import SIDES
from reliab.report.figures import COLOURS, legend, panels
from reliab.report.fit.findings import Findings
from reliab.report.page import fill, styled
from reliab.version import __version__

_MOST_POINTS = 400
_OVERLAP = 0.6  # How far a panel runs past the median, in standard normal values.
_ROOM = 1.6  # How far it follows a wild family, in multiples of the typical family's reach.


@styled()
def write(findings: Findings, path: Path) -> None:
    """An image, or with the ending .html a page with the table as well."""
    figure = draw(findings)
    if path.suffix.lower() == ".html":
        title = f"{findings.data.name} in {Path(findings.file).name}"
        page = fill("fit", title=title, found=findings, figure=figure, version=__version__)
        path.write_text(page, encoding="utf-8", errors="replace")
    else:
        figure.savefig(path, dpi=130)


def draw(findings: Findings) -> Figure:
    figure, axes = panels(len(findings.sides), height=4.4)
    for ax, side in zip(axes, findings.sides, strict=True):
        _draw_tail(ax, findings, side)
    legend(figure, *axes[0].get_legend_handles_labels())
    return figure


def _draw_tail(ax: Any, findings: Findings, side: str) -> None:
    """On normal probability paper, with the rarer values lower down."""
    found, sign = findings.comparison, SIDES[side]
    values = sign * np.sort(sign * found.values)[::-1]
    # The k-th most extreme of n is passed by the next with a probability of k/(n + 1).
    ranks = np.unique(np.geomspace(1, len(values), _MOST_POINTS).round().astype(int))
    scores = ndtri(ranks / (len(values) + 1))
    wanted, shown = ndtri(found.probability), scores < _OVERLAP
    u = np.linspace(min(wanted, scores[0]) - 0.3, _OVERLAP, 200)
    for number, each in enumerate(found.fits):
        allowed = each in found.allowed
        ax.plot(
            each.distribution.from_normal(-sign * u),
            u,
            "-" if allowed else ":",
            color=COLOURS[number % len(COLOURS)],
            linewidth=1.5 if allowed else 1,
            label=each.name + " (ruled out)" * (not allowed),
        )
    ax.plot(values[ranks - 1][shown], scores[shown], "ko", markersize=4, label="measured")
    ax.axhline(wanted, color="#888888", linewidth=0.8, linestyle="--")

    inner = values[ranks - 1][shown][-1]
    reaches = [sign * (found.fractile(each, side) - inner) for each in found.allowed]
    reach = max(min(max(reaches), _ROOM * np.median(reaches)), sign * (values[0] - inner))
    ax.set_xlim(sorted([inner - 0.06 * sign * reach, inner + 1.1 * sign * reach]))
    ticks = [p for p in (0.5, 0.2, *0.1 ** np.arange(1, 14)) if ndtri(p) > u[0]]
    ax.set_yticks(ndtri(ticks), [f"{p:.3g}" for p in ticks])
    ax.grid(visible=True, color="#E8E8E8")
    beyond = "below" if sign < 0 else "above"
    ax.set(ylim=(u[0], u[-1]), title=f"{side.capitalize()} tail", xlabel=findings.label)
    ax.set_ylabel(f"probability that the next measurement is {beyond}")
