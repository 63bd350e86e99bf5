"""A calculation as a list of steps, so that a change of one input redoes only what it touches."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from typing import Self

from reliab.arrays import Values


@dataclass(frozen=True)
class Step:
    """`name = function(*inputs)`, element by element. One that branches lists its `arms`."""

    name: str
    function: Callable[..., Values]
    inputs: tuple[str, ...] = ()
    arms: tuple["Arm", ...] = ()

    @classmethod
    def of(cls, name: str, function: Callable[..., Values]) -> Self:
        """A step whose inputs are named by the function's own arguments."""
        return cls(name, function, tuple(signature(function).parameters))


@dataclass(frozen=True)
class Arm:
    """What a branching step is, where it takes one of its branches.

    It takes it where `condition`, if there is one, is negative. Both have the step's own inputs.
    `follows` are the positions of those that `function` uses.
    """

    function: Callable[..., Values]
    follows: tuple[int, ...]
    condition: Callable[..., Values] | None = None


@dataclass(frozen=True)
class Graph:
    """Steps in an order in which each one's inputs are known before it."""

    steps: tuple[Step, ...]

    def __hash__(self) -> int:
        return hash((len(self.steps), self.steps[-1:]))  # Quick, since graphs are looked up often.

    @cached_property
    def inputs(self) -> frozenset[str]:
        """The names that the steps use and do not compute."""
        used = {name for step in self.steps for name in step.inputs}
        return frozenset(used - {step.name for step in self.steps})

    def evaluate(self, values: Mapping[str, Values]) -> dict[str, Values]:
        """`values`, together with the result of every step."""
        known = dict(values)
        for step in self.steps:
            known[step.name] = step.function(*[known[name] for name in step.inputs])
        return known

    def kept(self, values: Mapping[str, Values], names: frozenset[str]) -> dict[str, Values]:
        """The same, but forgetting each step that is not in `names` once it is no longer needed.

        Its memory is then used again while it is still in the processor's cache.
        """
        known = dict(values)
        for step, spent in zip(self.steps, self._spent, strict=True):
            known[step.name] = step.function(*[known[name] for name in step.inputs])
            for name in spent:
                if name not in names:
                    del known[name]
        return known

    @cached_property
    def _spent(self) -> list[list[str]]:
        """For each step, the earlier ones that it is the last to use."""
        last = {name: k for k, step in enumerate(self.steps) for name in step.inputs}
        spent: list[list[str]] = [[] for _ in self.steps]
        for name in last.keys() - self.inputs:
            spent[last[name]].append(name)
        return spent

    @cached_property
    def reused(self) -> frozenset[str]:
        """The values that redoing any of `downstream` takes from the first time."""
        return frozenset().union(*(graph.inputs for graph in self.downstream.values()))

    def upstream(self, outputs: Iterable[str]) -> "Graph":
        """The steps that `outputs` need."""
        needed, kept = set(outputs), []
        for step in reversed(self.steps):
            if step.name in needed:
                needed.update(step.inputs)
                kept.append(step)
        return Graph(tuple(reversed(kept)))

    def without(self, given: Collection[str]) -> "Graph":
        """The steps, less those whose values are given instead."""
        return Graph(tuple(step for step in self.steps if step.name not in given))

    def split(self, changed: Collection[str]) -> tuple["Graph", "Graph"]:
        """The steps that the `changed` names leave alone, and those that they reach."""
        reached = set(changed)
        for step in self.steps:
            if not reached.isdisjoint(step.inputs):
                reached.add(step.name)
        return (
            Graph(tuple(step for step in self.steps if step.name not in reached)),
            Graph(tuple(step for step in self.steps if step.name in reached)),
        )

    @cached_property
    def downstream(self) -> Mapping[str, "Graph"]:
        """For each input, the steps to redo when it changes."""
        return {name: self.split([name])[1] for name in self.inputs}
