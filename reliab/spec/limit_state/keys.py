"""The keys of `[limit_state]`, and of each component of a system."""

from math import inf
from typing import Annotated, Any

from pydantic import AfterValidator, model_validator

from reliab.spec.schema import (
    Number,
    OpenTable,
    fraction,
    positive,
)

_MAY_BE_INFINITE = "sn_second_slope"  # An endurance limit.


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

    @model_validator(mode="before")
    @classmethod
    def _endless_slope(cls, data: Any) -> Any:
        """No other number may be infinite. An expression may, so it becomes one."""
        endless = isinstance(data, dict) and data.get(_MAY_BE_INFINITE) == inf
        return data | {_MAY_BE_INFINITE: "inf"} if endless else data
