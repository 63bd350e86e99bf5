"""The components of a system."""

from reliab.report.section import Section
from reliab.report.table import Table, cell
from reliab.report.view import View
from reliab.studies.iso_safety.answers import MOST_ROWS
from reliab.studies.solving.fields import COMPONENTS


class SystemsSection(Section):
    def sentences(self, view: View) -> list[str]:
        name = "iso_governing_mode" if view.solve_for in view.dims else "governing_mode"
        if name not in view.store:
            return []
        counts = view.tally(name)
        modes = view.meanings(name)
        shares = ", ".join(f"{modes[code]} in {n:,}" for code, n in counts.most_common() if code)
        where = "iso-safety points" if name.startswith("iso_") else "designs"
        return [f"Of the {where}, the mode with the least β is {shares}."] if shares else []

    def tables(self, view: View) -> list[Table]:
        """Each component's index and the bounds, and for one design their correlation."""
        if "component_beta" not in view.store:
            return []
        if "governing_mode" in view.store and view.solve_for in view.dims:
            return []  # The first few designs of the sweep would say little of the answer.
        components = view.coord(COMPONENTS[0]).tolist()
        bounds = [
            f"pf_{kind}_{end}" for kind in ("simple", "ditlevsen") for end in ("lower", "upper")
        ]
        rows = [
            [cell(view.coord(dim)[index]) for dim, index in at.items()]
            + [cell(beta, "beta") for beta in view.read("component_beta", at)]
            + [cell(view.read(name, at)[()], name) for name in bounds]
            for at in view.positions(view.dims, MOST_ROWS // 4)
        ]
        note = f"The first {len(rows)} designs." if len(rows) < view.count(view.dims) else ""
        title = "Components' β, and bounds from their linear margins"
        found = [Table(title, [*view.dims, *components, *bounds], rows, note)]
        if view.count(view.dims) == 1:
            matrix = view.store.read("component_correlation").reshape(len(components), -1)
            rows = [
                [n, *(cell(r, "alpha") for r in row)]
                for n, row in zip(components, matrix, strict=True)
            ]
            found.append(Table("Correlation of the components", ["", *components], rows))
        return found
