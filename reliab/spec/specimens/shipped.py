"""The specimens that come with reliab, and the file from which a user starts a table."""

import csv
from importlib.resources import files

from reliab.strength.model import Model

_STEEL = 150_000  # MPa. Any lower modulus is that of aluminium.


def shipped_specimens(model: Model) -> str | None:
    """This model's rows of its family's file as CSV, without the published ratios."""
    family, _, load = model.name.partition(".")
    if not (path := files("reliab") / "data" / f"{family}_specimens.csv").is_file():
        return None
    lines = path.read_text(encoding="utf-8").splitlines()
    credit = [line for line in lines if line.startswith("#")]
    rows = list(csv.DictReader(lines[len(credit) :]))
    if model.takes_every_load:
        credit.append(
            "# Those of aluminium are left out. Each is taken as one bay with pinned ends."
        )
        rows = [_as_whole_cylinder(row) for row in rows if float(row["youngs_modulus"]) > _STEEL]
    elif not (rows := [row for row in rows if row["load"] == load]):
        return None
    names = [n for n in rows[0] if not n.startswith("xm_") and any(row[n] for row in rows)]
    table = [names, *([row[name] for name in names] for row in rows)]
    return "\n".join([*credit, *map(",".join, table), ""])


def _as_whole_cylinder(row: dict[str, str]) -> dict[str, str]:
    """The source gives no rings or total lengths, and a design rule has no input for welding."""
    whole = {"total_length": row["length"], "effective_length_factor": "1", "stress_relieved": ""}
    return row | whole | {name: row[name] or "0" for name in ("test_axial_stress", "test_pressure")}


def template(model: Model) -> str:
    """The shipped specimens, or else a header with no rows."""
    names = [n if each.units == "1" else f"{n} ({each.units})" for n, each in model.inputs.items()]
    return shipped_specimens(model) or (
        f"# One row for each specimen, with its loads at collapse. See: reliab models {model.name}"
        f"\nid,{','.join(names)}\n"
    )
