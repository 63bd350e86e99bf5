"""The kinds of value that a job's keys take."""

from numbers import Real
from typing import Annotated, Any

from pydantic import (
    ConfigDict,
    PlainValidator,
)

from reliab.reading.keys import Table, number
from reliab.reading.keys import show as show
from reliab.reading.keys import validate as validate


def quantity(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("it must be a number, or an expression in quotes")
    return number(value)


def positive(value: float) -> float:
    if value <= 0:
        raise ValueError("it must be positive")
    return value


def fraction(value: float) -> float:
    if not 1e-9 <= value < 1:
        raise ValueError("it must be a fraction between 0 and 1, such as 0.05 for 5%")
    return value


def listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


Number = Annotated[float, PlainValidator(number)]
Quantity = Annotated[float | str, PlainValidator(quantity)]
"""A number or an expression."""


class OpenTable(Table):
    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Quantity]

    @property
    def others(self) -> dict[str, float | str]:
        return self.__pydantic_extra__
