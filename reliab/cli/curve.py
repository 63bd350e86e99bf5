"""`reliab curve`."""

from pathlib import Path
from typing import Annotated

import typer

from reliab.cli.arguments import JobPath
from reliab.cli.console import say, warn

_MOST_PLOTTED = 8
_MOST_EXPORTED = 1000


def curve(
    job: JobPath,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE.png", help="Or .svg or .csv. [default: JOB.png]"
        ),
    ] = None,
) -> None:
    """Plot or export the load-shortening curves of a plate or panel job.

    They are taken at the mean values. A plot has up to 8 designs and a table up to 1,000, spread
    evenly over the sweep.
    """
    from reliab.report.exports.shortening import unbuilt, write_plot, write_table
    from reliab.report.files import replacing
    from reliab.spec.load import about, load_job
    from reliab.studies.shortening import curves

    output = output or Path(f"{job.stem}.png")
    table = output.suffix.lower() == ".csv"
    loaded = load_job(job)
    with about(job):
        found = curves(loaded, _MOST_EXPORTED if table else _MOST_PLOTTED)
    with replacing(output, ".png", ".svg", ".csv") as scratch:
        (write_table if table else write_plot)(found, scratch)
    if missing := unbuilt(found):
        warn(f"Warning: {len(missing):,} impossible designs have no curve, first {missing[0]}.")
    say(f"The curves of {len(found.designs):,} of {found.total:,} designs are in {output}")
