"""The specimens that come with reliab, and the file from which a user starts a table."""

import csv
from importlib.resources import files

from reliab.strength.model import Model


def shipped_specimens(model: Model) -> str | None:
    """This model's rows of its family's file as CSV, without the published ratios."""
    family, _, load = model.name.partition(".")
    if not (path := files("reliab") / "data" / f"{family}_specimens.csv").is_file():
        return None
    lines = path.read_text(encoding="utf-8").splitlines()
    credit = [line for line in lines if line.startswith("#")]
    rows = [row for row in csv.DictReader(lines[len(credit) :]) if row["load"] == load]
    if not rows:
        return None
    names = [n for n in rows[0] if not n.startswith("xm_") and any(row[n] for row in rows)]
    table = [names, *([row[name] for name in names] for row in rows)]
    return "\n".join([*credit, *map(",".join, table), ""])


def template(model: Model) -> str:
    """The shipped specimens, or else a header with no rows."""
    names = [n if each.units == "1" else f"{n} ({each.units})" for n, each in model.inputs.items()]
    return shipped_specimens(model) or (
        f"# One row for each specimen, with its loads at collapse. See: reliab models {model.name}"
        f"\nid,{','.join(names)}\n"
    )
