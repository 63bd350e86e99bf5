"""The names that a job defines, and the one graph that its expressions make."""

import keyword
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from reliab.arrays import Array
from reliab.errors import InputError, suggest
from reliab.methods.graph import Graph, Step
from reliab.reading.quantities import read_quantity
from reliab.reading.units import Dimension
from reliab.spec.expressions.functions import TESTS
from reliab.spec.expressions.parser import compile_expression, constant, identity
from reliab.spec.schema import show
from reliab.spec.sweep import is_text


class Scope:
    """Collects definitions in any order. `tables` says where each of the user's names is from."""

    def __init__(self) -> None:
        self.tables: dict[str, str] = {}
        self.texts: dict[str, Sequence[str]] = {}
        self.numbers: dict[str, None] = {}  # An ordered set, so that hints never vary.
        self.dimensions: dict[str, Dimension] = {}  # Of the values that were given with a unit.
        self.shares: set[str] = set()  # Those of them that were given in per cent.
        self.places: dict[str, str] = {}
        self._steps: dict[str, Step] = {}

    def __contains__(self, name: object) -> bool:
        return name in self.tables

    def declare(self, table: str, name: str, texts: Sequence[str] | None = None) -> None:
        """Introduce a name that holds numbers, or else one of `texts`."""
        if name in self.tables:
            raise InputError(f"{table}.{name} is also defined in [{self.tables[name]}].")
        if keyword.iskeyword(name):
            raise InputError(f'{table}.{name} is a reserved word. Call it "{name}_".')
        if not name.isidentifier() or name.startswith("__") or len(name) > 100:
            raise InputError(
                f"{table}.{show(name)} cannot be a name. Use up to 100 letters, digits and "
                "underscores, starting with a letter."
            )
        if (plain := unicodedata.normalize("NFKC", name)) != name:
            raise InputError(f'{table}.{name} holds a look-alike character. Spell it "{plain}".')
        self.tables[name] = table
        if texts is None:
            self.numbers[name] = None
        else:
            self.texts[name] = texts

    def declare_sweep(self, sweep: Mapping[str, Array]) -> None:
        for name, values in sweep.items():
            self.declare("sweep", name, list(values) if is_text(values) else None)

    def add(self, *steps: Step) -> str:
        self._steps.update((step.name, step) for step in steps)
        return steps[-1].name

    def define(self, place: str, source: float | str, name: str = "") -> str:
        """Add the expression found at `place`. Returns the name of its value in the graph."""
        name = name or place
        self.places[name] = place
        if quantity := read_quantity(place, source, self):
            if re.search("%|percent|permille|ppm", str(source)):
                self.shares.add(name)
            source, self.dimensions[name] = quantity
        return self.add(*compile_expression(name, source, place, self.numbers, self.texts))

    def define_margin(self, place: str, source: str, name: str) -> str:
        """Add a limit state's expression, which a test such as "R > S" cannot be."""
        self.places[name] = place
        steps = compile_expression(name, source, place, self.numbers, self.texts)
        if steps[-1].function in TESTS:
            raise InputError(
                f"{place} is a comparison. Write the margin itself, such as "
                '"strength - load": failure is where it is zero or less.'
            )
        return self.add(*steps)

    def define_text(self, name: str, text: str) -> str:
        """Add a name that holds this text, or follows the dimension of text that it names."""
        if self.tables.get(text) == "sweep" and text in self.texts:
            self.texts[name] = self.texts[text]
            return self.add(Step(name, identity, (text,)))
        self.texts[name] = [text]
        return self.add(constant(name, text))

    def choice(self, place: str, given: str, options: Collection[str], kind: str) -> str:
        """The name of a value that holds one of `options`. `given` is one, or a name of the job."""
        name = given
        if given in self.texts:
            place = f"{self.tables[given]}.{given}"
        elif given in self and given not in options:
            raise InputError(f"{place} must be text. {suggest('', options)}")
        else:
            name = self.define_text(place, given)
        for text in (text for text in self.texts[name] if text not in options):
            raise InputError(f"{place} {show(text)} is not {kind}. {suggest(text, options)}")
        return name

    def graph(self) -> Graph:
        needs = {name: step.inputs for name, step in self._steps.items()}
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            names = [name for name in reversed(error.args[1][1:]) if name in self.tables]
            circle = " -> ".join([*names, names[0]])
            raise InputError(f"parameters.{names[0]} is circular: {circle}.") from None
        return Graph(tuple(self._steps[name] for name in order if name in self._steps))
