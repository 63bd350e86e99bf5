"""A frame together with the random variables behind its strengths and loads."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from reliab.arrays import Array, batches, dot
from reliab.frames.stiffness import State
from reliab.frames.structure import Frame
from reliab.methods.first_order.design_point import search
from reliab.methods.graph import Graph, Step
from reliab.methods.problem import MARGIN, Problem
from reliab.tiles.traced import stacked

_ITERATIONS = 40


@dataclass(frozen=True)
class Model:
    """`problem` is one design, whose graph gives the frame's quantities under these `names`."""

    frame: Frame
    elastic: State
    problem: Problem
    names: tuple[str, ...]

    @classmethod
    def of(cls, frame: Frame, problem: Problem, names: tuple[str, ...]) -> Self:
        return cls(frame, State.elastic(frame), replace(problem, compiled=True), names)

    @property
    def dimension(self) -> int:
        return self.problem.dimension

    @np.errstate(all="ignore")
    def quantities(self, u: Array) -> Array:
        """The strengths and loads at these points, shaped (quantity, point)."""
        return self.problem.run(self._quantities, u)[0]

    @cached_property
    def _quantities(self) -> Callable[[Problem, Array], tuple[Array]]:
        return partial(_named_values, self.names)

    @cached_property
    def is_strength(self) -> Array:
        return np.isin(np.arange(len(self.names)), self.elastic.facets.strength)

    @cached_property
    def medians(self) -> Array:
        return self.quantities(np.zeros((self.dimension, 1)))[:, 0]

    @cached_property
    def slopes(self) -> Array:
        """The change in each quantity for a unit of each variable, shaped (quantity, variable)."""
        unit = np.eye(self.dimension)
        return self.quantities(unit / 2) - self.quantities(-unit / 2)

    @cached_property
    def is_linear(self) -> bool:
        """Whether every margin is exactly a plane in standard normal space."""
        u = 3 * np.random.default_rng(0).standard_normal((self.dimension, 32))
        error = self.quantities(u) - self.medians[:, None] - self.slopes @ u
        scale = np.abs(self.medians) + np.abs(self.slopes).sum(axis=1)
        return bool((np.abs(error) <= 1e-10 * scale[:, None]).all())

    @cached_property
    def _weighted_sum(self) -> Graph:
        """Added in pairs, so that a change of one variable redoes few of the additions."""
        steps = [
            Step(f"<term {k}>", np.multiply, (f"<weight {k}>", n)) for k, n in enumerate(self.names)
        ]
        names = [step.name for step in steps]
        while len(names) > 1:
            steps.append(Step(f"<sum {len(steps)}>", np.add, (names.pop(0), names.pop(0))))
            names.append(steps[-1].name)
        total = Step(MARGIN, np.positive, (names[0],))
        return Graph((*self.problem.limit_state.steps, *steps, total))

    @np.errstate(all="ignore")
    def first_order(self, margins: Array) -> tuple[Array, Array]:
        """β and α (variable, margin) of margins (margin, quantity), linearised at the origin.

        One with no scatter has ±inf.
        """
        gradient = self.slopes.T @ margins.T
        length = np.sqrt(dot(gradient, gradient))
        beta, alpha = margins @ self.medians / length, np.nan_to_num(-gradient / length)
        return np.where(np.isnan(beta), np.inf, beta), alpha

    @np.errstate(all="ignore")
    def planes(self, margins: Array) -> tuple[Array, Array]:
        """The same by FORM, for each margin that has a design point."""
        beta, alpha = self.first_order(margins)
        wanted = np.flatnonzero(np.isfinite(beta) & (not self.is_linear))
        for part in batches(len(wanted), 100_000 // self.dimension):
            index = wanted[part]
            weights = {f"<weight {k}>": row for k, row in enumerate(margins[index].T.copy())}
            parameters = {**self.problem.parameters, **weights}
            problem = replace(
                self.problem,
                limit_state=self._weighted_sum,
                parameters=parameters,
                size=len(index),
                compiled=False,
            )
            found = search(problem, np.clip(beta[index], -3, 3) * alpha[:, index], _ITERATIONS)
            solved = np.isfinite(found.beta)
            beta[index[solved]], alpha[:, index[solved]] = (
                found.beta[solved],
                found.alpha[:, solved],
            )
        return beta, alpha


def _named_values(names: tuple[str, ...], problem: Problem, u: Array) -> tuple[Array]:
    values = problem.evaluate(problem.physical(u))
    return (stacked([values[name] for name in names]),)
