"""Inputs that a job gives by name, such as those of an S-N curve."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from reliab.arrays import Array, Values
from reliab.errors import InputError, suggest
from reliab.methods.graph import Step
from reliab.spec.expressions.texts import TextFunction
from reliab.spec.scope import Scope
from reliab.spec.variables.variable import Variable
from reliab.strength.lookup import Lookup


def looks_up(lookup: Lookup, bound: Collection[str], defined: Collection[str]) -> bool:
    """A job that gives the numbers itself may use the table's names for other things."""
    if any(key in bound for key in lookup.names):
        return True
    own = lookup.scatter.of
    return any(key in defined for key in lookup.names) and own not in bound and own not in defined


@dataclass(frozen=True, eq=False)
class _Entry:
    table: Array

    def __call__(self, *positions: Values) -> Values:
        return self.table[tuple(np.asarray(each).astype(int) for each in positions)]


@dataclass(frozen=True, eq=False)
class _Replaced:
    texts: Mapping[str, str]

    def __call__(self, text: Values) -> Values | str:
        if isinstance(text, str):
            return self.texts[text]
        return np.array([self.texts[each] for each in text], object)


def full_formulation(lookup: Lookup, chooser: str, scope: Scope) -> str:
    """The name of a value that follows `chooser`, with formulations that use a whole entry."""
    texts = {name: lookup.formulations.get(name, name) for name in scope.texts[chooser]}
    scope.texts[name := f"<{chooser} in full>"] = list(dict.fromkeys(texts.values()))
    return scope.add(Step(name, _Replaced(texts), (chooser,)))


def look_up(
    lookup: Lookup,
    bound: dict[str, float | str],
    place: str,
    prefix: str,
    scope: Scope,
    variables: dict[str, Variable],
) -> dict[str, str]:
    """The graph's name for each input that the table gives. Takes its own keys out of `bound`.

    Unless the job gives the scatter, that joins the `variables`, with `prefix` before its name.
    """
    positions = []
    for key, (noun, options) in lookup.names.items():
        if key not in bound and key not in scope:
            raise InputError(f"{place}.{key} is missing. {suggest('', options)}")
        source = scope.choice(f"{place}.{key}", str(bound.pop(key, key)), options, noun)
        step = scope.of_text(f"{place}.{key}.position", source, TextFunction(options.index))
        positions.append(scope.add(step))
    axes, first = [name.options for name in lookup.names.values()], next(iter(lookup.names))
    entries, names = [lookup.entry(*texts) for texts in product(*axes)], {}
    for key in lookup.gives:
        if key in bound or key in scope:
            where = place if key in bound else scope.tables[key]
            raise InputError(f"{place}.{first} gives {key}, and so does [{where}]. Keep one.")
        table = np.array([entry[key] for entry in entries], float).reshape(list(map(len, axes)))
        names[key] = scope.add(Step(f"{place}.{first}.{key}", _Entry(table), tuple(positions)))

    scatter = lookup.scatter
    if scatter.name in bound or scatter.name in scope:
        added = scope.define(f"{place}.{scatter.name}", bound.pop(scatter.name, scatter.name))
    elif (added := prefix + scatter.name) not in scope:
        moments = {"mean": scatter.mean, "std": scatter.std}
        arguments = {k: scope.define(f"variables.{added}.{k}", v) for k, v in moments.items()}
        variables[added] = Variable("normal", arguments, published=True)
    total = Step(f"{place}.{scatter.of}", np.add, (names[scatter.of], added))
    return names | {scatter.of: scope.add(total)}
