"""What tests to collapse say of one formulation of any model: each specimen's Xm."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from reliab.arrays import Array
from reliab.methods.graph import Graph
from reliab.strength.model import UNCERTAINTY, Model

TEST_STRENGTH = "test_strength"
_MARGIN, _PREDICTION = "g", "g.prediction"
_FARTHEST = 1e30


@dataclass(frozen=True)
class Observation:
    """`ratio` is NaN where it is undefined. `outside` marks who breaks each limit of the range."""

    prediction: Array
    ratio: Array
    outside: Mapping[str, Array]
    parameters: Mapping[str, Array]

    @property
    def in_range(self) -> Array:
        return ~np.any([np.zeros(len(self.ratio), bool), *self.outside.values()], axis=0)


def _graph(model: Model, formulation: str) -> Graph:
    names = {name: name for name in [*model.inputs, UNCERTAINTY]}
    return Graph(tuple(model.steps(formulation, names, _MARGIN)))


def loads(model: Model, formulation: str) -> list[str]:
    """The inputs that the strength is set against. A utilisation has none: it takes them in."""
    graph = _graph(model, formulation)
    others = graph.upstream([_MARGIN]).inputs - graph.upstream([_PREDICTION]).inputs
    direct = next(step.inputs for step in graph.steps if step.name == _MARGIN)
    return [name for name in model.inputs if name in others and name in direct]


def strength_units(model: Model, formulation: str) -> str:
    """Those of the load, unless the margin scales the formula, which is then a stress."""
    direct = next(s.inputs for s in _graph(model, formulation).steps if s.name == _MARGIN)
    return model.inputs[loads(model, formulation)[0]].units if len(direct) == 3 else "MPa"


def observe(model: Model, formulation: str, values: Mapping[str, Array]) -> Observation:
    """`values` has the inputs, and either the loads at collapse or `test_strength`."""
    graph, count = _graph(model, formulation), len(next(iter(values.values())))

    def compute(name: str, graph: Graph = graph) -> Array:
        needed = graph.upstream([name])
        if not needed.inputs <= {*values, UNCERTAINTY}:
            return np.full(count, np.nan)
        with np.errstate(all="ignore"):
            return needed.evaluate({**values, UNCERTAINTY: 1.0})[name] + np.zeros(count)

    prediction = compute(_PREDICTION)
    with np.errstate(all="ignore"):
        if TEST_STRENGTH in values:
            ratio = values[TEST_STRENGTH] / prediction
        else:
            ratio = _root(graph.upstream([_MARGIN]), values, count)
    inputs = [name for name in model.inputs if name in graph.upstream([_PREDICTION]).inputs]
    given = np.all([~np.isnan(values[name]) for name in inputs], axis=0)
    ratio[~(given & (prediction > 0) & (ratio > 1 / _FARTHEST) & (ratio < _FARTHEST))] = np.nan

    outside, parameters = {}, {}
    for number, limit in enumerate(model.formulations[formulation].limits):
        parameters[limit.symbol] = quantity = compute(f"{_MARGIN}.limit {number}")
        outside[str(limit)] = ~limit.holds(quantity) & ~np.isnan(quantity + ratio)
    # A ratio that bounds several of the other formulations may show a trend in this one too.
    uses = Counter(limit.symbol for each in model.formulations.values() for limit in each.limits)
    for name, other in model.formulations.items():
        for number, limit in enumerate(other.limits):
            if limit.symbol not in parameters and uses[limit.symbol] > 1:
                theirs = _graph(model, name).upstream([step := f"{_MARGIN}.limit {number}"])
                if all(each.name != _PREDICTION for each in theirs.steps):
                    parameters[limit.symbol] = compute(step, graph=theirs)
    tested = loads(model, formulation)
    parameters |= {name: values[name] for name in model.inputs if name in values}
    parameters = {name: x for name, x in parameters.items() if name not in tested}
    return Observation(prediction, ratio, outside, parameters)


def _root(graph: Graph, values: Mapping[str, Array], count: int) -> Array:
    """The Xm at which the margin turns positive, by bisection, since it may have a kink."""
    fixed, varied = graph.split([UNCERTAINTY])
    known = fixed.evaluate(values)

    def safe(xm: Array) -> Array:
        return varied.evaluate({**known, UNCERTAINTY: xm})[_MARGIN] > 0

    low, high = np.full(count, 1 / _FARTHEST), np.full(count, _FARTHEST)
    crosses = safe(high) & ~safe(low)
    for _ in range(64):
        above = safe(middle := np.sqrt(low * high))
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return np.where(crosses, low, np.nan)
