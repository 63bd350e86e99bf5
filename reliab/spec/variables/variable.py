"""A job's random variable, before its numbers are known."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliab.arrays import Values
from reliab.probability.distribution import Distribution
from reliab.probability.families import Family, find_family
from reliab.probability.fitting.fit import Fit
from reliab.spec.responses.response import WaveResponse


@dataclass(frozen=True)
class Variable:
    """`arguments` and `nominal` hold names of values in the job's graph.

    A `published` variable comes from the catalogue rather than from the job. `units` are those
    that its preset assumes. One with a `response` is the largest amplitude of that.
    """

    distribution: str
    arguments: Mapping[str, str]
    nominal: str | None = None
    published: bool = False
    units: str = ""
    response: WaveResponse | None = None
    fit: Fit | None = None

    @property
    def family(self) -> Family:
        if self.fit:
            return self.fit.family
        family = self.response.family if self.response else find_family(self.distribution)
        assert family is not None
        return family

    @property
    def needs(self) -> list[str]:
        return [*self.arguments.values(), *([self.nominal] if self.nominal else [])]

    def build(self, values: Mapping[str, Values]) -> Distribution:
        return self.family.build({key: values[name] for key, name in self.arguments.items()})
