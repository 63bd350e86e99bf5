"""A table of test specimens, read as the inputs of a model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from inspect import signature
from pathlib import Path

import numpy as np

from reliab.arrays import Array
from reliab.design.specimen_ratios import TEST_STRENGTH, loads, strength_units
from reliab.errors import InputError, suggest
from reliab.reading.tables.columns import Column
from reliab.reading.tables.labels import AnyOf, Names
from reliab.reading.tables.redundancy import Version, agreed
from reliab.reading.tables.spreadsheet import Sheet, listing, read_sheet
from reliab.reading.units import convert, implausible
from reliab.strength.catalogue import MODELS
from reliab.strength.cylinders.bay import steel_area
from reliab.strength.model import Input, Model

_LABELS = ("id", "specimen", "name", "label", "specimen_id", "specimen_no", "test_id", "test_no")
_REMARKS = ("programme", "note", "notes", "remarks", "comment", "comments")
_OTHER_NAMES = {
    "thickness": "t wall_thickness plate_thickness shell_thickness",
    "yield_stress": "yield yield_strength fy f_y σy σ_y sigma_y",
    "youngs_modulus": "young_modulus elastic_modulus modulus_of_elasticity e_modulus",
    "breadth": "plate_breadth plate_width",
    "diameter": "outer_diameter outside_diameter od",
    "web_depth": "web_height",
    "flange_width": "flange_breadth",
    "n_stringers": "number_of_stringers no_of_stringers stringers",
    "axial_force": "axial_load",
}
# These can mean other things, so one is read only for want of a name, and with a note.
_SYMBOLS = {
    "youngs_modulus": "e modulus",
    "radius": "r",
    "length": "l",
    "breadth": "b width",
    "diameter": "d",
    "web_depth": "hw h_w dw d_w",
    "web_thickness": "tw t_w",
    "flange_width": "bf b_f",
    "flange_thickness": "tf t_f",
}
_LOAD, _RELIEVED, _AXIAL_STRESS = "load", "stress_relieved", "axial_stress"
_SECTION = tuple(signature(steel_area).parameters)
_RELIEF = {"weld_block": 0.0, "proportional_limit": 0.75}
_YES, _NO = ("true", "yes", "y", "1"), ("false", "no", "n", "0")


@dataclass(frozen=True)
class Specimens:
    """`values` are in the model's units. `formulations` are those that have their columns.

    `loads` has each one's kind of load, if the table says it.
    """

    labels: Sequence[str]
    rows: Sequence[int]
    values: Mapping[str, Array]
    formulations: Sequence[str]
    notes: Sequence[str]
    loads: Sequence[str] = ()

    def name(self, marked: Array) -> str:
        pairs = (
            (self.labels[at], f"row {self.rows[at]}") for at in np.flatnonzero(marked).tolist()
        )
        return listing([f"{label} ({row})" if label else row for label, row in pairs])


def read_specimens(source: Path | bytes, model: Model, formulations: Sequence[str]) -> Specimens:
    tabled = [name for name in formulations if model.needs_tables([name])]
    skipped = f"a row cannot hold the table that is needed by {', '.join(tabled)}."
    if not (formulations := [name for name in formulations if name not in tabled]):
        raise InputError(skipped)
    wanted = dict(model.inputs)
    if strengths := [name for name in formulations if loads(model, name)]:
        wanted[TEST_STRENGTH] = Input("Test strength", strength_units(model, strengths[0]))
    if cylinder := {*_SECTION, "axial_force"} <= set(wanted):
        wanted[_AXIAL_STRESS] = Input("Axial stress", "MPa", "any")
    spellings = {
        name: Names(
            f"{name} {_OTHER_NAMES.get(name, '')}", f"test measured {_SYMBOLS.get(name, '')}"
        )
        for name in wanted
    }
    symbols = {name: _SYMBOLS.get(name, "").split() for name in wanted}
    sheet = read_sheet(source, AnyOf(*spellings.values(), *symbols.values()))
    sheet.notes.extend([f"skipped, as {skipped}"] if tabled else [])
    label = next((name for name in _LABELS if name in sheet), "")
    sheet = _of_this_load(sheet, model)
    columns = {
        name: found
        for name in wanted
        if (found := sheet.find(spellings[name]) or _by_symbol(sheet, name, symbols[name]))
    }
    for name in strengths[:1]:
        results = [*loads(model, name)[:1], _AXIAL_STRESS, TEST_STRENGTH]
        if len(found := [columns[result][0] for result in results if result in columns]) > 1:
            raise InputError(
                f"{sheet.heading} has {' and '.join(column.name for column in found)}, which give "
                "the same thing. Keep one."
            )
    if "axial_force" in columns:
        columns.pop(_AXIAL_STRESS, None)

    for name in formulations:
        if model.lacking and (lacks := model.lacking(name, columns)):
            raise InputError(f"{sheet.heading} has no column {lacks[0]}: {lacks[1]}.")

    defaults = {name: each.default for name, each in wanted.items() if each.default is not None}
    given = {*columns, *defaults, *(["axial_force"] if _AXIAL_STRESS in columns else [])}
    needs = {
        name: model.needs([name]) - set(loads(model, name) if TEST_STRENGTH in given else ())
        for name in formulations
    }
    used = {label, _LOAD, *(column.name for found in columns.values() for column in found)}
    used |= {column.name for column in sheet.find(_REMARKS) if not column.is_numeric}
    if relief := _RELIEVED in sheet and set(_RELIEF) <= set(defaults):
        used.add(_RELIEVED)
    spare = {column.name: column.header for column in sheet.columns if column.name not in used}
    lacking = {name: [n for n in wanted if n in need - given] for name, need in needs.items()}
    if all(lacking.values()):
        name = min(lacking, key=lambda name: len(lacking[name]))
        raise InputError(_missing(sheet, lacking[name], loads(model, name), spare))
    usable = [name for name in formulations if not lacking[name]]
    sheet.notes.extend(
        f"{name} is skipped: there is no column {', '.join(names)}."
        for name, names in lacking.items()
        if names
    )

    essential = set.intersection(*(needs[name] for name in usable)) - set(defaults)
    essential |= {TEST_STRENGTH, _AXIAL_STRESS}
    values = {
        name: _checked(sheet, found, name, wanted[name], name in essential)
        for name, found in columns.items()
    }
    relieved = _relieved(sheet) if relief else None
    optional = model.needs(usable) - ({"axial_force"} if _AXIAL_STRESS in values else set())
    for name in (name for name in defaults if name in optional):
        column = values.setdefault(name, np.full(len(sheet.rows), np.nan))
        empty, default = np.isnan(column), defaults[name]
        if relieved is not None and name in _RELIEF:
            column[empty] = np.where(relieved[empty], _RELIEF[name], default)
        elif empty.any():
            column[empty] = values[default][empty] if isinstance(default, str) else default
            where = "every row" if empty.all() else f"rows {_rows(sheet, empty)}"
            sheet.notes.append(f"{name} takes its default of {default} in {where}.")
    if cylinder and _AXIAL_STRESS in values:
        area = steel_area(*(values[name] for name in _SECTION))
        values["axial_force"] = values.pop(_AXIAL_STRESS) * area
    if spare:
        sheet.notes.append(
            f"columns that are not used: {listing(list(spare.values()), len(spare))}."
        )
    labels = sheet.text(label) if label else [""] * len(sheet.rows)
    kinds = [cell.lower() for cell in sheet.text(_LOAD)] if _has_kinds(sheet, model) else []
    return Specimens(labels, sheet.rows, values, usable, sheet.notes, kinds)


def _by_symbol(sheet: Sheet, name: str, symbols: list[str]) -> list[Column]:
    found = sheet.find(symbols)
    sheet.notes.extend(f"column {column.header} was read as {name}." for column in found)
    return found


def _rows(sheet: Sheet, marked: Array) -> str:
    return listing(np.array(sheet.rows)[marked].tolist())


def _has_kinds(sheet: Sheet, model: Model) -> bool:
    return _LOAD in sheet and _LOAD not in model.inputs


def _of_this_load(sheet: Sheet, model: Model) -> Sheet:
    """A `load` column lets one file serve a family of models: "axial" is for cylinder.axial."""
    if not _has_kinds(sheet, model) or model.takes_every_load:
        return sheet
    family, _, own = model.name.partition(".")
    kinds = [name.partition(".")[2] for name in MODELS if name.startswith(f"{family}.")]
    cells = [cell.lower() for cell in sheet.text(_LOAD)]
    for at, cell in enumerate(cells):
        if cell not in kinds:
            raise InputError(
                f"{sheet.place(_LOAD, at)}, but it must name a {family} model. "
                f"{suggest(cell, kinds)} Rename the column if it means something else."
            )
    if (others := np.array(cells) != own).all():
        raise InputError(f'has no row whose load is "{own}".')
    if others.any():
        sheet.notes.append(f"rows of another load are left out: {_rows(sheet, others)}.")
    return sheet.take(np.flatnonzero(~others).tolist())


def _missing(sheet: Sheet, names: list[str], tested: list[str], spare: Mapping[str, str]) -> str:
    listed = ", ".join(f"{n} (or {TEST_STRENGTH})" if n in tested else n for n in names)
    near = ((name, get_close_matches(name, spare, n=1)) for name in names)
    hints = "".join(f' Is "{spare[found[0]]}" meant as {name}?' for name, found in near if found)
    return (
        f"{sheet.heading} has no column {listed}.{hints} "
        "The option --template writes a file with the right columns."
    )


def _checked(
    sheet: Sheet, columns: list[Column], name: str, wanted: Input, essential: bool
) -> Array:
    versions = []
    for column in columns:
        given = sheet.values(column, blank=np.nan)
        try:
            size = convert(1.0, column.unit, wanted.units) if column.unit else 1.0
        except InputError as error:
            place = f"{sheet.line} {sheet.header_row}, column {column.header}"
            raise InputError(f"{place}: {error}") from None
        versions.append(Version.of(column, given, float(size)))
    empty = np.isnan(values := agreed(versions))
    dashes = empty & [cell != "" for cell in columns[0].cells]
    if essential and dashes.any() and wanted.allows(np.zeros(1)).all():
        values[dashes], empty = 0.0, empty & ~dashes
        sheet.notes.append(f"a dash was read as a {name} of 0 in rows {_rows(sheet, dashes)}.")
    for at in np.flatnonzero(np.where(empty, essential, ~wanted.allows(values))).tolist():
        cause = "a number" if empty[at] else wanted.sign
        raise InputError(f"{columns[0].place(at)}, but it must be {cause}.")
    doubts = [implausible(name, wanted.units, value) for value in values]
    if any(doubts):
        rows = _rows(sheet, np.array([bool(doubt) for doubt in doubts]))
        sheet.notes.append(f"rows {rows}: {next(filter(None, doubts))}")
    return values


def _relieved(sheet: Sheet) -> Array:
    cells = [cell.lower() for cell in sheet.text(_RELIEVED)]
    for at, cell in enumerate(cells):
        if cell not in _YES + _NO:
            raise InputError(f"{sheet.place(_RELIEVED, at)}, but it must be true or false.")
    return np.isin(cells, _YES)
