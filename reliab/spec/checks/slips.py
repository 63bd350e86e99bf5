"""Arithmetic that is allowed, but is seldom what was meant once some values have units."""

import ast
from dataclasses import dataclass, field
from math import isclose, pi

import numpy as np

from reliab.methods.graph import Step
from reliab.reading.units import Dimension
from reliab.spec.checks.units import POWERS, like_terms
from reliab.spec.expressions.functions import OPERATORS, TESTS, UNITS
from reliab.spec.expressions.texts import ByText
from reliab.spec.job import Job
from reliab.spec.scope import Scope
from reliab.spec.variables.variable import parents_first

_NONE = Dimension()
_TO_RADIANS = pi / 180
_CONVERSIONS = {np.radians: _TO_RADIANS, np.degrees: 1 / _TO_RADIANS}


@np.errstate(all="ignore")
def note_slips(job: Job, scope: Scope, notes: list[str]) -> None:
    if not scope.dimensions:
        return
    angles = {name for name, each in scope.dimensions.items() if each == _NONE} - scope.shares
    likely = {n: None if n in scope.unconverted else each for n, each in scope.dimensions.items()}
    walk = _Walk(scope, notes, likely, dict.fromkeys(angles, 1.0))
    fixed, random = job.graph.split(job.variables)
    for step in fixed.steps:
        walk.take(step)
    for name, variable in parents_first(job.variables):
        for step in variable.random_steps:
            walk.take(step)
        if variable.response:  # The responses have a warning of their own.
            walk.likely[name] = None
        else:
            walk.inherit(name, variable.sizes)
    for step in random.steps:
        walk.take(step)


@dataclass
class _Walk:
    """`likely` has every value that rests on a unit, with its dimension if plain factors have none.

    That is None where it cannot be told. `angles` are so many times an angle in radians.
    """

    scope: Scope
    notes: list[str]
    likely: dict[str, Dimension | None]
    angles: dict[str, float]
    constants: dict[str, float] = field(default_factory=dict)

    def take(self, step: Step) -> None:
        if step.name in self.likely:
            return
        if isinstance(step.function, ByText) or getattr(step.function, "codes", None) is not None:
            self.likely[step.name] = None  # What a name gives is in N and mm, beside any units.
        elif step.function in UNITS:
            self.likely[step.name] = None
        elif all(name in self.constants for name in step.inputs):
            if isinstance(value := step.function(*map(self.constants.get, step.inputs)), float):
                self.constants[step.name] = value
        elif terms := like_terms(step):
            self._note_plain_term(step.name, terms)
            if step.function not in TESTS:
                self.inherit(step.name, terms)
        elif any(name in self.likely for name in step.inputs):
            self.likely[step.name] = self._product(step)
            self._follow_angle(step)

    def inherit(self, name: str, terms: list[str]) -> None:
        if measured := [self.likely[term] for term in terms if term in self.likely]:
            self.likely[name] = next(filter(None, measured), None)
        for term in (term for term in terms if term in self.angles):
            self.angles[name] = self.angles[term]

    def _place(self, name: str) -> str:
        name = name.partition("#")[0]
        return self.scope.places.get(name, name)

    def _note_plain_term(self, name: str, terms: list[str]) -> None:
        dimension = next((d for t in terms if (d := self.likely.get(t)) and d != _NONE), None)
        for term in terms if dimension else ():
            if term not in self.likely and abs(self.constants.get(term, 1)) not in (0, np.inf):
                what = f'"{term}", which has no unit,' if term in self.scope else self._words(term)
                self.notes.append(
                    f"{self._place(name)} puts {what} beside a quantity in {dimension}, so it is "
                    f"read in {dimension} too. Give it a unit."
                )

    def _words(self, term: str) -> str:
        """A part of an expression, by the job's names in it."""
        graph = self.scope.graph()
        used = [name for step in graph.upstream([term]).steps for name in step.inputs]
        names = [f'"{name}"' for name in dict.fromkeys(used) if name in self.scope]
        return f"a term in {', '.join(names[:5])}, with no unit," if names else "a plain number"

    def _product(self, step: Step) -> Dimension | None:
        inputs, powers = step.inputs, POWERS.get(step.function)
        if step.function is OPERATORS[ast.Pow] and inputs[1] in self.constants:
            inputs, powers = inputs[:1], (self.constants[inputs[1]],)
        if powers is None:
            return None
        dimension = _NONE
        for name, power in zip(inputs, powers, strict=True):
            if (own := self.likely.get(name, _NONE)) is None:
                return None
            dimension = dimension.times(own, power)
        return dimension

    def _follow_angle(self, step: Step) -> None:
        turned = [name for name in step.inputs if name in self.angles]
        if len(turned) != 1:
            return
        other = next((self.constants.get(n, 1.0) for n in step.inputs if n not in turned), 1.0)
        if step.function in _CONVERSIONS:
            factor = _CONVERSIONS[step.function]
        elif step.function is np.multiply:
            factor = other
        elif step.function is np.divide and step.inputs[0] in turned:
            factor = np.divide(1, other)
        else:
            return
        before = self.angles[turned[0]]
        self.angles[step.name] = after = before * factor
        again = step.function is np.radians and abs(before) < 10
        if again or (factor != 1 and isclose(abs(after), _TO_RADIANS, rel_tol=0.005)):
            how = "applies radians() to" if step.function is np.radians else "takes pi/180 of"
            self.notes.append(
                f"{self._place(step.name)} {how} an angle that has a unit, and so is in radians "
                "already. Leave the conversion out."
            )
