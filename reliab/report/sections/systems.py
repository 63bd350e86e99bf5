"""The components of a system."""

from reliab.report.section import Section
from reliab.report.table import Table, cell
from reliab.report.view import View
from reliab.studies.iso_safety.answers import MOST_ROWS
from reliab.studies.solving.fields import COMPONENTS


class SystemsSection(Section):
    def tables(self, view: View) -> list[Table]:
        """Each component's index and the bounds, and for one design their correlation."""
        if "component_beta" not in view.store:
            return []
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
