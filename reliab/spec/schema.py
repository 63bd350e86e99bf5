"""The tables and keys of a job."""

from numbers import Real
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
)

from reliab.reading.keys import Table, Whole, number
from reliab.reading.keys import show as show
from reliab.reading.keys import validate as validate


def quantity(value: Any) -> float | str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError("it must be a number, or an expression in quotes")
    return number(value)


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError("it must be positive")
    return value


def _fraction(value: float) -> float:
    if not 1e-9 <= value < 1:
        raise ValueError("it must be a fraction between 0 and 1, such as 0.05 for 5%")
    return value


def _quantities(value: Any) -> Any:
    return [number(each) for each in value] if isinstance(value, list) else quantity(value)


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


class Range(Table):
    start: Number
    stop: Number
    step: Number | None = None
    count: Annotated[Whole, Field(ge=1)] | None = None


class VariableTable(OpenTable):
    distribution: str | None = None
    preset: str | None = None
    bias: Quantity | None = None
    nominal: Quantity | None = None


class LimitStateTable(OpenTable):
    model: str | None = None
    expression: str | None = None
    python: Any = None
    command: Any = None
    system: Any = None

    components: dict[str, Any] | None = None
    files: list[str] | None = None
    templates: dict[str, str] | None = None
    timeout: Annotated[Number, AfterValidator(_positive)] | None = None
    difference_step: Annotated[Number, AfterValidator(_fraction)] | None = None


class Correlation(Table):
    between: Annotated[list[str], Field(min_length=2, max_length=2)]
    rho: Quantity


class Analysis(Table):
    method: str = "auto"
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    audit: bool | None = None

    max_iterations: Annotated[Whole, Field(ge=1, le=10_000)] | None = None
    multistart: bool | None = None
    fitting: Literal["curvature", "point"] | None = None
    formula: Literal["breitung", "hohenbichler", "tvedt"] | None = None
    samples: Annotated[Whole, Field(ge=1, le=10**12)] | None = None
    target_cov: Annotated[Number, AfterValidator(_fraction)] | None = None
    sequence: Literal["random", "sobol"] | None = None
    search: Literal["dives", "windows"] | None = None
    windows: (
        Annotated[
            list[Annotated[Number, AfterValidator(_positive)]],
            BeforeValidator(listed),
            Field(min_length=1, max_length=100),
        ]
        | None
    ) = None
    search_budget: Annotated[Whole, Field(ge=1, le=10**7)] | None = None

    @property
    def options(self) -> dict[str, Any]:
        """What the job sets that only some methods take."""
        return self.model_dump(exclude={"method", "seed", "audit"}, exclude_none=True)


class IsoSafety(Table):
    solve_for: str
    target_beta: Annotated[
        list[Number], BeforeValidator(listed), Field(min_length=1, max_length=100)
    ]
    minimise: str | None = None


class OptimiseTable(Table):
    minimise: str
    bounds: Annotated[
        dict[str, Annotated[list[Quantity], Field(min_length=2, max_length=2)]],
        Field(min_length=1, max_length=100),
    ]
    target_beta: Annotated[Any, AfterValidator(_quantities)] = None
    component_beta: Quantity | None = None
    integers: Annotated[list[str], BeforeValidator(listed)] = Field(default_factory=list)
    constraints: Annotated[list[str], BeforeValidator(listed), Field(max_length=1000)] = Field(
        default_factory=list
    )
    starts: Annotated[Whole, Field(ge=1, le=1000)] | None = None
    in_range: bool = True


class Calibration(Table):
    strength: str
    factors: dict[str, Annotated[Number, AfterValidator(_positive)]] = Field(default_factory=dict)
    fit: Annotated[list[str], BeforeValidator(listed), Field(max_length=20)] = Field(
        default_factory=list
    )
    weight: Quantity = 1


class Output(Table):
    keep: list[Literal["alpha", "design_point", "partial_factor"]] | None = None
    modes: Annotated[Whole, Field(ge=1, le=1000)] | None = None


class JobFile(Table):
    title: str = ""
    sweep: dict[str, Any] = Field(default_factory=dict)
    parameters: dict[str, Quantity] = Field(default_factory=dict)
    responses: dict[str, Any] = Field(default_factory=dict)
    histograms: dict[str, Any] = Field(default_factory=dict)
    variables: dict[str, VariableTable] = Field(default_factory=dict)
    correlation: Annotated[list[Correlation], BeforeValidator(listed)] = Field(default_factory=list)
    limit_state: LimitStateTable | None = None
    frame: dict[str, Any] | None = None
    analysis: Analysis = Field(default_factory=lambda: Analysis())
    iso_safety: IsoSafety | None = None
    calibration: Calibration | None = None
    optimise: OptimiseTable | None = None
    output: Output = Field(default_factory=lambda: Output())
