"""`reliab models`."""

from typing import Annotated

import typer

from reliab.cli.console import print_table, say
from reliab.errors import InputError, suggest


def models(name: Annotated[str | None, typer.Argument(help="A model to describe.")] = None) -> None:
    """List the built-in models and presets, or describe one model."""
    from reliab.report import model_docs as tables
    from reliab.strength.catalogue import MODELS

    if name is None:
        print_table(tables.overview(), prose=True)
        print_table(tables.presets(), prose=True)
        return
    if name not in MODELS:
        raise InputError(f'The model "{name}" is unknown. {suggest(name, MODELS)}')
    model = MODELS[name]
    say(f"{name}: {model.summary}\n{model.equation}")
    print_table(tables.inputs(model), prose=True)
    print_table(tables.formulations(model), prose=True)
    if (checks := tables.checks(model)).rows:
        print_table(checks, prose=True)
    say(f"\n{tables.unchecked(model)}")
