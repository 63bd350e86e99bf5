"""The report of a result."""

from reliab.report import catalogue
from reliab.report.page import fill, styled
from reliab.report.view import View


@styled()
def render(view: View) -> str:
    return fill(
        "report",
        title=view.title,
        sentences=catalogue.sentences(view),
        tables=catalogue.tables(view),
        plots=catalogue.plots(view),
        attrs=view.attrs,
    )
