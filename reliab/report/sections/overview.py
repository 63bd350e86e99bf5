"""How many designs there are, and how many of them need a second look."""

from reliab.methods.result import Status
from reliab.report.section import Section
from reliab.report.view import View
from reliab.report.wording import counted, flagged


class OverviewSection(Section):
    def sentences(self, view: View) -> list[str]:
        census, codes = view.census, view.census.codes
        span = f" β runs from {census.lowest:.3f} to {census.highest:.3f}." * (codes[Status.OK] > 1)
        years = f" over {counted(n, 'year')}" if (n := view.attrs.get("life_years")) else ""
        designs = counted(view.count(view.design_dims), "design")
        flags = flagged(codes, view.meanings("status"))
        return [
            f"{designs}{years} by {view.attrs['method']}.{span}",
            f"Flagged: {flags}. Out of range: {census.outside:,}.",
        ]
