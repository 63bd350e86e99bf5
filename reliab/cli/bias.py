"""`reliab bias`."""

from __future__ import annotations

from math import isnan
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option

from reliab.cli.console import print_table, say, warn
from reliab.errors import InputError, suggest

if TYPE_CHECKING:
    from reliab.strength.model import Model
    from reliab.studies.bias import Assessment

_SUFFIXES = ".html", ".csv", ".xlsx"
_MOST_ROWS = 100


def _not_nan(value: float) -> float:
    if isnan(value):
        raise BadParameter("it must be a number.")
    return value


def bias(
    model: Annotated[str, Option(metavar="NAME", help="One of reliab models.")],
    tests: Annotated[
        Path | None,
        Argument(metavar="TESTS.csv", help="CSV or xlsx. [default: the shipped specimens]"),
    ] = None,
    formulation: Annotated[
        list[str] | None, Option(metavar="NAME", help="May be repeated. [default: all]")
    ] = None,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE.html|.csv|.xlsx", help="A report, or tables."),
    ] = None,
    template: Annotated[
        Path | None,
        Option(metavar="NEW.csv", help="Only save the shipped specimens, or an empty table."),
    ] = None,
    target_beta: Annotated[
        float, Option(min=0, max=10, callback=_not_nan, metavar="B", help="Of the design value.")
    ] = 3.09,
    alpha: Annotated[
        float, Option(min=0, max=1, callback=_not_nan, metavar="A", help="Resistance's share of B.")
    ] = 0.8,
    k: Annotated[
        float,
        Option("--k", min=0, max=5, callback=_not_nan, metavar="K", help="Characteristic's depth."),
    ] = 1.5,
    other_cov: Annotated[
        float, Option(min=0, max=1, callback=_not_nan, metavar="V", help="Of material and sizes.")
    ] = 0.0,
    predictive: Annotated[
        bool, Option("--predictive", help="Allow for the size of the sample.")
    ] = False,
) -> None:
    """Judge a model's formulations against test results."""
    from reliab.design.uncertainty import Safety
    from reliab.report.bias import tables as bias_tables
    from reliab.report.files import check_suffix
    from reliab.spec.specimens.shipped import shipped_specimens
    from reliab.strength.catalogue import MODELS
    from reliab.studies.bias import assess

    if (chosen := MODELS.get(model)) is None:
        raise InputError(f'The model "{model}" is unknown. {suggest(model, MODELS)}')
    if template:
        if tests or output:
            raise InputError("--template only writes a new file. Give no TESTS.csv or --output.")
        return _save_template(chosen, template)
    names = [
        name.strip() for each in formulation or chosen.formulations for name in each.split(",")
    ]
    for name in (name for name in names if name not in chosen.formulations):
        raise InputError(
            f'{model} has no formulation "{name}". {suggest(name, chosen.formulations)}'
        )
    if output:
        check_suffix(output, *_SUFFIXES)
        if tests and _same_file(tests, output):
            raise InputError(f"{output} holds the specimens. Give the output another name.")
    if not (source := tests or (shipped_specimens(chosen) or "").encode()):
        raise InputError(
            f"No specimens are shipped for {model}. Give a file, or start one with --template."
        )
    origin = str(tests or "the shipped specimens")
    try:
        safety = Safety(target_beta, alpha, k, other_cov, predictive)
        study = assess(source, chosen, list(dict.fromkeys(names)), safety)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None

    say(title := f"{model} against {tests.name if tests else origin}")
    for table in [bias_tables.specimen_table(study, _MOST_ROWS), *bias_tables.tables(study)]:
        print_table(table)
    if lines := bias_tables.job_lines(study):
        say("\n".join(["\nFor a job's [variables]", *lines]))
    for note in study.notes:
        warn(f"Note: {note}")
    if output:
        _save(study, title, output)


def _same_file(tests: Path, output: Path) -> bool:
    try:
        return tests.samefile(output.resolve())
    except (OSError, RuntimeError):
        return False


def _save_template(model: Model, path: Path) -> None:
    from reliab.report.exports.sheets import CSV_ENCODING
    from reliab.report.files import check_suffix
    from reliab.spec.specimens.shipped import template

    check_suffix(path, ".csv")
    try:
        with path.open("x", encoding=CSV_ENCODING) as file:
            file.write(template(model))
    except OSError as error:
        raise InputError(f"{path} was not written: {error.strerror}.") from None
    say(f"The template is in {path}")


def _save(study: Assessment, title: str, path: Path) -> None:
    from reliab.report.bias import tables as bias_tables
    from reliab.report.exports import sheets
    from reliab.report.files import replacing

    with replacing(path, *_SUFFIXES) as scratch:
        if path.suffix.lower() == ".csv":
            sheets.write_csv(scratch, bias_tables.specimen_rows(study))
        elif path.suffix.lower() == ".xlsx":
            sheets.write_xlsx(scratch, bias_tables.workbook(study))
        else:
            from reliab.report.bias.page import render

            scratch.write_text(render(study, title), encoding="utf-8", errors="replace")
    say(f"The results are in {path}")
