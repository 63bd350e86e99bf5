"""A frame's leading modes and the levels of its tree, as tables."""

import numpy as np

from reliab.report.table import Table, cell
from reliab.report.view import Position, View

_ROWS = 5
_LONGEST = 10


def cases(view: View) -> list[Position]:
    """The middle design of a sweep, for up to three values of its text, if they have modes."""
    if "frame" not in view.attrs:
        return []
    middle = {dim: len(view.coord(dim)) // 2 for dim in view.dims}
    texts = [dim for dim in view.dims if dim not in view.numeric_dims]
    found = [{**middle, **at} for at in view.positions(texts, 3)]
    return [at for at in found if np.isfinite(view.read("mode_beta", at)).any()]


def leading(view: View, at: Position, count: int) -> list[Position]:
    """The modes with the largest shares, leaving out the remote."""
    beta, share = view.read("mode_beta", at), view.read("mode_share", at)
    known = np.flatnonzero((beta < beta[0] + 1.5) | (share > 1e-3))
    order = np.argsort(-share[known].round(3), kind="stable")
    return [{**at, "mode": int(mode)} for mode in known[order][:count]]


def hinges(view: View, at: Position, longest: int = _LONGEST) -> tuple[str, ...]:
    words = str(view.read("mode_hinges", at)).split()
    if len(words) > longest:
        words[longest - 1 :] = [f"+{len(words) - longest + 1} more"]
    return tuple(words)


def frame_tables(view: View) -> list[Table]:
    modes, levels = [], []
    for case in cases(view):
        labels = [cell(view.coord(dim)[index]) for dim, index in case.items()]
        for at in leading(view, case, _ROWS):
            numbers = [cell(view.read(name, at)[()], name) for name in ("mode_beta", "mode_share")]
            modes.append([*labels, str(at["mode"] + 1), *numbers, " ".join(hinges(view, at))])
        if "level_beta" in view.store:
            indices = view.read("level_beta", case)
            levels.append(
                [*labels, " ".join(f"{beta:.2f}" for beta in indices[~np.isnan(indices)])]
            )
    tables = [
        Table("Leading modes", [*view.dims, "mode", "beta", "share", "hinges"], modes),
        Table("β at each level of the failure tree", [*view.dims, "from level 1"], levels),
    ]
    return [table for table in tables if table.rows]
