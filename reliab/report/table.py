"""A small table of text, for the terminal and the report alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab.report.view import View
from reliab.studies.iso_safety.answers import listed_positions


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    ends_in_prose: bool = False  # The last column is then aligned to the left.


def cell(value: Any, name: str = "") -> str:
    """One value as it is shown to people. `name` is that of its array."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "NO"
    if isinstance(value, str) and name.endswith(("status", "method_used")):
        return value.replace("_", " ")
    if isinstance(value, str | int | np.integer):
        return str(value) or "-"
    if np.isnan(value):
        return "-"
    if name.endswith(
        ("beta", "beta_form", "alpha", "partial_factor", "pf_cov", "hinge", "share", "usage")
    ):
        return f"{value:.3f}"
    return f"{value:.3e}" if name.startswith(("pf", "annual_pf")) else f"{value:.5g}"


def listing(view: View, title: str, status: str, names: list[str], limit: int) -> Table:
    """The first `limit` entries of arrays that share the dimensions of `status`."""
    dims = view.store.dims(status)
    total = view.count(dims)
    positions = listed_positions(view.sizes(dims), limit)
    corner = {dim: slice(max(at[dim] for at in positions) + 1) for dim in dims}
    arrays = {name: view.words(name, view.read(name, corner)) for name in names}
    arrays = {n: a for n, a in arrays.items() if not (n.endswith("in_range") and a.all())}
    rows = []
    for at in positions:
        values = {name: array[tuple(at.values())] for name, array in arrays.items()}
        labels = [cell(view.coord(dim)[index]) for dim, index in at.items()]
        rows.append(labels + [cell(value, name) for name, value in values.items()])
    header = [*dims, *(re.sub("^(iso|chosen|limit)_", "", name) for name in arrays)]
    note = f"The first {len(rows)} of {total:,}. `reliab export` writes them all."
    return Table(title, header, rows, note if total > limit else "")
