"""Tables of optima and of partial factors."""

import numpy as np

from reliab.report.table import Table, cell
from reliab.report.view import View
from reliab.studies.solving.fields import FACTOR, OPTIMISED, TARGET, VARIABLE

_MOST_ROWS = 30
_MOST_COLUMNS = 12


def optimised(view: View) -> list[str]:
    return view.coord(OPTIMISED).tolist() if "objective" in view.store else []


def optimum_columns(view: View) -> list[str]:
    """What stands before β in a table of designs."""
    names, target = optimised(view), ["required_beta"] * ("target_beta" not in view.dims)
    return [*(f"best_{name}" for name in names), "objective", *target] if names else []


def factor_tables(view: View) -> list[Table]:
    fitted = "calibrated_beta" in view.store
    asked = fitted or "partial_factor" in view.store
    found = [_at_roots(view)] if asked and "iso_partial_factor" in view.store else []
    return found + ([_fitted(view)] if fitted else [])


def _at_roots(view: View) -> Table:
    dims, variables = view.store.dims("iso_status"), view.coord(VARIABLE)[:_MOST_COLUMNS].tolist()
    own = [name for name in ["iso_strength_factor"] if name in view.store]
    rows = [
        [cell(view.coord(dim)[index]) for dim, index in at.items()]
        + [cell(v, "partial_factor") for v in view.read("iso_partial_factor", at)[:_MOST_COLUMNS]]
        + [cell(view.read(name, at)[()], "partial_factor") for name in own]
        for at in view.positions(dims, _MOST_ROWS)
    ]
    note = "Each is the design point over the nominal value."
    note += " strength_factor goes with the other factors of the fitted set." * bool(own)
    note += f" The first {len(rows)} of {view.count(dims):,}." * (len(rows) < view.count(dims))
    header = [*dims, *variables, *["strength_factor"] * len(own)]
    return Table("Partial factors at each target", header, rows, note)


def _fitted(view: View) -> Table:
    weights, rows = view.store.read("situation_weight").ravel(), []
    for level, target in enumerate(view.coord(TARGET)):
        at = {TARGET: level}
        beta = view.read("calibrated_beta", at).ravel()[weights > 0]
        spread = [np.nan] * 3
        if len(beta):
            spread = [beta.min(), np.average(beta, weights=weights[weights > 0]), beta.max()]
        status = view.words("calibration_status", view.read("calibration_status", at))[()]
        numbers = (cell(value, "beta") for value in (*view.read("calibrated_factor", at), *spread))
        rows.append([cell(target), *numbers, cell(status, "status")])
    header = [TARGET, *view.coord(FACTOR).tolist(), "least β", "mean β", "greatest β", "status"]
    note = "The fit centres β on the target, so some situations fall below it."
    return Table("One set of factors for all situations", header, rows, note)
