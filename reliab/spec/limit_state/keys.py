"""The keys of `[limit_state]`, and of each component of a system."""

from typing import Annotated, Any

from pydantic import AfterValidator

from reliab.spec.schema import (
    Number,
    OpenTable,
    fraction,
    positive,
)


class LimitStateTable(OpenTable):
    model: str | None = None
    expression: str | None = None
    python: Any = None
    command: Any = None
    system: Any = None

    components: dict[str, Any] | None = None
    files: list[str] | None = None
    templates: dict[str, str] | None = None
    timeout: Annotated[Number, AfterValidator(positive)] | None = None
    difference_step: Annotated[Number, AfterValidator(fraction)] | None = None
