"""A batch of reliability problems that share one limit state."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from reliab.arrays import Array, Values, batches, take
from reliab.methods.graph import Graph, Step
from reliab.methods.system_logic import System
from reliab.probability.correlation import Copula
from reliab.probability.distribution import Distribution

MARGIN = "<margin>"
"""The name of g in a limit state's graph. Failure is g ≤ 0."""

BATCH = 4096
"""Designs that advance together, few enough to stay in the processor's cache."""

_SMALLEST_RELATIVE_STEP = 1e-10  # Keeps a difference clear of rounding where the scatter is tiny.
_ONLY_MARGIN = frozenset([MARGIN])
_MOST_VALUES = 400_000  # Variables times points in one call.


@dataclass(frozen=True)
class Problem:
    """`size` designs. Any parameter, of the limit state or a variable, may differ between them.

    Points u of standard normal space are arrays shaped (variable, design). A problem of one design
    takes any number of points. `difference_step` is in standard deviations. A `costly` limit state
    is given few points, many at a time. `compiled` chooses the variables' compiled maps.
    """

    variables: Mapping[str, Distribution]
    limit_state: Graph
    parameters: Mapping[str, Values] = field(default_factory=dict)
    size: int = 1
    copula: Copula | None = None
    system: System | None = None
    difference_step: float = 1e-6
    costly: bool = False
    compiled: bool = False

    @classmethod
    def of(
        cls,
        limit_state: Callable[..., Values],
        variables: Mapping[str, Distribution],
        **parameters: Values,
    ) -> Self:
        """A problem from a function of arrays whose arguments name variables and parameters."""
        numbers = [*parameters.values(), *(v.from_normal(np.zeros(1)) for v in variables.values())]
        (size,) = np.broadcast_shapes(*map(np.shape, numbers))
        return cls(variables, Graph((Step.of(MARGIN, limit_state),)), parameters, size)

    @property
    def dimension(self) -> int:
        return len(self.variables)

    def take(self, index: Any) -> Self:
        """Some of the designs, by any NumPy index. Positions may repeat."""
        return replace(
            self,
            variables={name: variable.take(index) for name, variable in self.variables.items()},
            parameters={name: take(value, index) for name, value in self.parameters.items()},
            size=np.empty(self.size, bool)[index].size,
            copula=self.copula and self.copula.take(index),
        )

    def component(self, margin: str) -> Self:
        """The problem whose g is this quantity of the graph."""
        steps = self.limit_state.upstream([margin]).steps
        graph = Graph((*steps, Step(MARGIN, np.asarray, (margin,))))
        return replace(self, limit_state=graph, system=None)

    def correlated(self, u: Array) -> Sequence[Array]:
        """Each variable's own standard normal value."""
        return self.copula.correlate(u) if self.copula else list(u)

    def value_of(self, variable: Distribution, z: Array) -> Array:
        return variable.from_normal_compiled(z) if self.compiled else variable.from_normal(z)

    def physical(self, u: Array) -> list[Array]:
        """The variables' values at u."""
        return list(map(self.value_of, self.variables.values(), self.correlated(u)))

    def evaluate(self, x: Sequence[Values]) -> dict[str, Values]:
        """Every quantity of the limit state, at the variables' values x."""
        return self.limit_state.evaluate(
            {**self.parameters, **dict(zip(self.variables, x, strict=True))}
        )

    def margin_at(
        self, x: Sequence[Values], keep: frozenset[str] = frozenset()
    ) -> dict[str, Values]:
        """g at x, and the quantities in `keep`."""
        given = {**self.parameters, **dict(zip(self.variables, x, strict=True))}
        return self.limit_state.kept(given, keep | _ONLY_MARGIN)

    def margin(self, u: Array) -> Array:
        """g at u."""
        margin = np.empty(u.shape[1])
        for part in batches(len(margin), min(2 * BATCH, _MOST_VALUES // self.dimension)):
            some = self.take(part) if self.size > 1 else self
            margin[part] = some.margin_at(some.physical(u[:, part]))[MARGIN]
        return margin

    def centre(self) -> Array:
        """g at the variables' medians. A design at which it is NaN is invalid."""
        centre = np.empty(self.size)
        for part in batches(self.size, 4 * BATCH):
            some = self.take(part)
            centre[part] = some.margin_at(some.physical(np.zeros((self.dimension, 1))))[MARGIN]
        return centre

    def differences(self, x: Sequence[Values], scales: Sequence[Values]) -> tuple[Array, Array]:
        """g at x, and its derivative by each variable times that variable's scale.

        The steps are taken in physical space, which spares a transform for each of them.
        """
        count = self.dimension
        # For few points, one call on them all beats redoing only what each variable changes.
        if self.costly or (count + 1) * self.size <= BATCH:
            at, scale = np.empty((2, count, self.size))
            for row in range(count):
                at[row], scale[row] = x[row], scales[row]
            stack, step = np.repeat(at[:, None], count + 1, axis=1), self._step(at, scale)
            stack[range(count), range(count)] += step
            margins = np.broadcast_to(self.margin_at(list(stack))[MARGIN], stack.shape[1:])
            return margins[count], (margins[:count] - margins[count]) * (scale / step)
        known, gradient = self.margin_at(x, self.limit_state.reused), np.empty((count, self.size))
        margin = np.broadcast_to(known[MARGIN], self.size)
        for name, slope, value, scale in zip(self.variables, gradient, x, scales, strict=True):
            step, redo = self._step(value, scale), self.limit_state.downstream.get(name)
            moved = (
                redo.kept({**known, name: value + step}, _ONLY_MARGIN)[MARGIN] if redo else margin
            )
            np.subtract(moved, margin, out=slope)
            slope *= scale / step
        return margin, gradient

    def _step(self, x: Values, scale: Values) -> Values:
        step = np.maximum(self.difference_step * scale, _SMALLEST_RELATIVE_STEP * np.abs(x))
        step += 1e-300
        return step

    def linearise(self, u: Array) -> tuple[Array, Array]:
        """g and its gradient in standard normal space."""
        z = self.correlated(u)
        x = list(map(self.value_of, self.variables.values(), z))
        rows = zip(self.variables.values(), z, x, strict=True)
        margin, gradient = self.differences(x, [each.slope(*at) for each, *at in rows])
        return margin, self.copula.pull_back(gradient) if self.copula else gradient

    def located(self, beta: Array, alpha: Array) -> tuple[Array, Array]:
        """Each variable's own direction cosine, and its value, at the points β·α."""
        own = self.copula.per_variable(alpha) if self.copula else alpha
        return own, np.array(self.physical(beta * alpha))
