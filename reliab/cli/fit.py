"""`reliab fit`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from reliab.cli.console import print_table, say, warn
from reliab.errors import InputError, suggest

_SUFFIXES = ".png", ".svg", ".html"


class Tail(StrEnum):
    LOWER = "lower"
    UPPER = "upper"
    BOTH = "both"


def _in_a_tail(value: float) -> float:
    if not 1e-9 <= value <= 0.05:
        raise BadParameter("it must be between 1e-9 and 0.05.")
    return value


def fit(
    file: Annotated[Path, Argument(metavar="DATA.csv", help="CSV or xlsx, with a header.")],
    column: Annotated[
        str | None, Option(metavar="NAME", help="[default: the only column of numbers]")
    ] = None,
    tail: Annotated[Tail, Option(help="Lower for a strength, upper for a load.")] = Tail.BOTH,
    probability: Annotated[
        float, Option(metavar="P", callback=_in_a_tail, help="Where the tails are compared.")
    ] = 1e-4,
    family: Annotated[
        list[str] | None, Option(metavar="NAME", help="May be repeated. [default: the usual seven]")
    ] = None,
    output: Annotated[
        Path | None,
        Option(
            "--output", "-o", metavar="FILE.png", help="Or .svg, .html. [default: DATA_fit.png]"
        ),
    ] = None,
) -> None:
    """Compare the distributions that could suit some measurements."""
    from reliab.probability.families import FAMILIES, find_family
    from reliab.probability.fitting.comparison import SIDES, USUAL, Comparison
    from reliab.probability.fitting.sample import FitError
    from reliab.reading.tables.measurements import read_measurements
    from reliab.reading.tables.spreadsheet import MAX_BYTES
    from reliab.reading.text import read_bytes
    from reliab.report.files import check_suffix, replacing
    from reliab.report.fit.findings import Findings

    names = [name.strip().lower() for each in family or USUAL for name in each.split(",")]
    for name in (name for name in names if find_family(name) is None):
        raise InputError(f'The family "{name}" is unknown. {suggest(name, FAMILIES)}')
    check_suffix(output := output or Path(f"{file.stem}_fit.png"), *_SUFFIXES)
    if output.resolve() == file.resolve():
        raise InputError(f"{output} holds the measurements. Give the output another name.")
    notes: list[str] = []
    try:
        data = read_measurements(read_bytes(file, MAX_BYTES), column, notes)
        comparison = Comparison.of(data.values, dict.fromkeys(names), probability)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None
    except FitError as error:
        raise InputError(f"{file}: {error.about(f'column {data.name}', data.place)}") from None

    sides = [side for side in SIDES if tail in (side, Tail.BOTH)]
    findings = Findings(file.as_posix(), data, comparison, sides)
    say(findings.summary)
    print_table(findings.table)
    for sentence in findings.warnings:
        say(f"\n{sentence}")
    say("\n".join(["\nFor a job's [variables], if the job is in this folder", *findings.job_lines]))
    for note in [*notes, *findings.omissions]:
        warn(f"Note: {note}")

    from reliab.report.fit import plots  # Matplotlib is slow to import.

    with replacing(output, *_SUFFIXES) as scratch:
        plots.write(findings, scratch)
    say(f"\nThe probability plots are in {output}")
