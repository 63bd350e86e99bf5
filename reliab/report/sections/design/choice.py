"""The lightest of the options that an optimisation chose among."""

from reliab.report.section import Section
from reliab.report.sections.design.optimisation import optimised
from reliab.report.table import Table, listing
from reliab.report.view import View
from reliab.studies.iso_safety.answers import MOST_ROWS


class ChoiceSection(Section):
    def tables(self, view: View) -> list[Table]:
        if not (dims := view.attrs.get("choose", "").split()):
            return []
        kept = [*dims, *optimised(view), "objective", "beta", "audit_beta", "status"]
        names = [f"chosen_{name}" for name in kept if f"chosen_{name}" in view.store]
        return [listing(view, "Lightest safe choice", "chosen_status", names, MOST_ROWS)]
