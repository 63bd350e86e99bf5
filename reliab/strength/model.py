"""What the catalogue records about a limit state and its published formulations."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from inspect import signature
from math import inf
from typing import Literal

from reliab.arrays import Values
from reliab.methods.graph import Step

UNCERTAINTY = "model_uncertainty"


@dataclass(frozen=True)
class Input:
    meaning: str
    units: str = "1"
    sign: Literal["positive", "non-negative", "any"] = "positive"
    default: float | str | None = None  # A number, or the name of a required input.
    random: bool | None = None  # Whether it should be random, or cannot be. None allows either.
    of_profile: bool = False  # Whether it is a stiffener's size, which a named profile can give.

    def allows(self, value: Values) -> Values:
        return {"positive": value > 0, "non-negative": value >= 0, "any": value > -inf}[self.sign]


@dataclass(frozen=True)
class TableInput:
    """An input that is no number. The job binds it to the name of an entry of its `table`."""

    meaning: str
    table: Literal["histograms", "responses"]


@dataclass(frozen=True)
class Limit:
    """One bound of a validity range. `quantity` is a function of the model's inputs."""

    symbol: str
    quantity: Callable[..., Values]
    lower: float = -inf
    upper: float = inf

    def __str__(self) -> str:
        lower = f"{self.lower:g} ≤ " if self.lower > -inf else ""
        upper = f" ≤ {self.upper:g}" if self.upper < inf else ""
        return f"{lower}{self.symbol}{upper}"

    def holds(self, value: Values) -> Values:
        return (self.lower <= value) & (value <= self.upper)


@dataclass(frozen=True)
class Uncertainty:
    """Xm, test strength over predicted strength, as a lognormal variable."""

    mean: float
    cov: float
    source: str


class Evidence(StrEnum):
    """How far a formulation is verified."""

    TABLE = "reproduces a published table"
    HAND = "checked by hand calculation only"
    GUESS = "rests on a guessed reading"


@dataclass(frozen=True)
class Formulation:
    """`caution` is shown as a warning to a job that relies on this `uncertainty`.

    `remark` says what a user should know of its `evidence`, such as which reading is guessed.
    """

    formula: Callable[..., Values]
    source: str
    uncertainty: Uncertainty | None
    limits: tuple[Limit, ...] = ()
    caution: str = ""
    evidence: Evidence = field(kw_only=True)
    remark: str = field(default="", kw_only=True)
    seconds: float = field(default=0.0, kw_only=True)  # For one value, if it is a slow formula.


@dataclass(frozen=True)
class Model:
    """A limit state with several formulations of its strength.

    Every function here names what it needs by its arguments: an input, `model_uncertainty`, a key
    of `derived` or `tables`, or `prediction`, which is the value of the formulation's formula.
    """

    name: str
    summary: str
    equation: str
    inputs: Mapping[str, Input]
    margin: Callable[..., Values]
    formulations: Mapping[str, Formulation]
    derived: Mapping[str, Callable[..., Values]] = field(default_factory=dict)
    tables: Mapping[str, TableInput] = field(default_factory=dict)

    @property
    def stiffened(self) -> bool:
        return any(each.of_profile for each in self.inputs.values())

    def needs(self, formulations: Iterable[str]) -> set[str]:
        """The inputs that any of these formulations uses."""
        functions = [self.margin]
        for each in map(self.formulations.__getitem__, formulations):
            functions += [each.formula, *(limit.quantity for limit in each.limits)]
        return self._reached(functions) & set(self.inputs)

    def needs_tables(self, formulations: Iterable[str]) -> set[str]:
        formulas = (self.formulations[name].formula for name in formulations)
        return self._reached(formulas) & set(self.tables)

    def _reached(self, functions: Iterable[Callable[..., Values]]) -> set[str]:
        keys = {key for function in functions for key in signature(function).parameters}
        return keys.union(*(self._reached([self.derived[k]]) for k in keys if k in self.derived))

    def steps(self, formulation: str, names: Mapping[str, str], margin: str) -> list[Step]:
        """Steps that give g the name `margin`, and the quantities that `limits` names.

        `names` says what each input is called.
        """

        def step(name: str, function: Callable[..., Values]) -> Step:
            inputs = (names.get(key, f"{margin}.{key}") for key in signature(function).parameters)
            return Step(f"{margin}.{name}" if name else margin, function, tuple(inputs))

        chosen = self.formulations[formulation]
        used = self._reached([self.margin, chosen.formula, *(b.quantity for b in chosen.limits)])
        steps = [step(name, function) for name, function in self.derived.items() if name in used]
        steps += [step("prediction", chosen.formula), step("", self.margin)]
        return steps + [step(f"limit {k}", limit.quantity) for k, limit in enumerate(chosen.limits)]

    def limits(self, formulation: str, margin: str) -> dict[str, Limit]:
        """The range of validity, by the names of the steps that it bounds."""
        limits = self.formulations[formulation].limits
        return {f"{margin}.limit {number}": limit for number, limit in enumerate(limits)}
