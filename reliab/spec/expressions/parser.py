"""From an expression's text to steps of arithmetic. The text is parsed, and never run."""

import ast
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cache, partial, reduce
from itertools import pairwise
from typing import NoReturn

import numpy as np

from reliab.arrays import Values
from reliab.errors import InputError, suggest
from reliab.methods.graph import Step
from reliab.spec.expressions.branches import arms_of
from reliab.spec.expressions.functions import CONSTANTS, FUNCTIONS, OPERATORS
from reliab.spec.expressions.texts import PRESETS, TEXT_FUNCTIONS, ByText, TextFunction

MAX_LENGTH = 20_000
MAX_NESTING = 100

OfText = Callable[[str, str, TextFunction], Step]
"""From the names of the step and of the text, and the function."""


def identity(value: Values) -> Values:
    return value


def constant(name: str, value: float | str) -> Step:
    return Step(name, partial(identity, value if isinstance(value, str) else np.float64(value)))


def compile_expression(
    name: str,
    source: float | str,
    place: str,
    numbers: Collection[str],
    texts: Mapping[str, Collection[str]],
    of_text: OfText,
) -> list[Step]:
    """Steps whose last is called `name`.

    `numbers` are the names that hold numbers, and `texts` gives the values of those that hold text.
    `of_text` gives the step that applies a function to one of those.
    """
    if not isinstance(source, str):
        return [constant(name, source)]
    compiler = _Compiler(name, place, numbers, texts, of_text)
    result = compiler.visit(compiler.parse(source), 0)
    if compiler.steps:
        last = compiler.steps.pop()
        return [*compiler.steps, Step(name, last.function, last.inputs, last.arms)]
    return [Step(name, identity, (result,))]


@dataclass
class _Compiler:
    name: str
    place: str
    numbers: Collection[str]
    texts: Mapping[str, Collection[str]]
    of_text: OfText
    steps: list[Step] = field(default_factory=list)

    def fail(self, cause: str) -> NoReturn:
        raise InputError(f"{self.place} {cause}")

    def parse(self, source: str) -> ast.expr:
        if len(source) > MAX_LENGTH:
            self.fail(f"is longer than the limit of {MAX_LENGTH:,} characters.")
        self.text = " ".join(line.partition("#")[0] for line in source.splitlines())
        self.text = " ".join(self.text.replace("−", "-").split())
        if not self.text:
            self.fail("is empty.")
        try:
            with warnings.catch_warnings(action="ignore"):
                return ast.parse(self.text, mode="eval").body
        except (SyntaxError, ValueError) as error:
            if "too many nested" not in str(error):
                at = max((getattr(error, "offset", 0) or len(self.text)) - 1, 0)
                near = self.text[max(at - 20, 0) : at + 20]
                self.fail(f'is not a valid expression, near "{near}": {error.args[0]}.')
        except (RecursionError, MemoryError):
            pass
        self.fail("is nested too deeply. Split it into parameters.")

    def emit(self, function: Callable[..., Values], *inputs: str) -> str:
        arms = arms_of(function, len(inputs))
        self.steps.append(Step(f"{self.name}#{len(self.steps)}", function, inputs, arms))
        return self.steps[-1].name

    def visit(self, node: ast.expr, depth: int) -> str:
        if depth > MAX_NESTING:
            self.fail(f"is nested more than {MAX_NESTING} deep. Split it into parameters.")
        inner = partial(self.visit, depth=depth + 1)
        match node:
            case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
                if abs(value) > 1e308:
                    self.fail("holds a number that is too large.")
                return self.emit(partial(identity, np.float64(value)))
            case ast.Name(id=name):
                return self.lookup(name)
            case ast.UnaryOp(op=op, operand=operand) if type(op) in OPERATORS:
                return self.emit(OPERATORS[type(op)], inner(operand))
            case ast.BinOp():
                return self.chain(node, inner)
            case ast.BoolOp(op=op, values=values):
                return reduce(partial(self.emit, OPERATORS[type(op)]), [inner(v) for v in values])
            case ast.Compare(left=left, ops=ops, comparators=others) if all(
                type(op) in OPERATORS for op in ops
            ):
                inner = cache(inner)  # type: ignore[assignment]  # a < b < c computes b once.
                pairs = zip(ops, pairwise([left, *others]), strict=True)
                tests = [self.compare(op, a, b, inner) for op, (a, b) in pairs]
                return reduce(partial(self.emit, OPERATORS[ast.And]), tests)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in TEXT_FUNCTIONS:
                return self.text_call(name, args, TEXT_FUNCTIONS[name])
            case ast.Call(func=ast.Name(id=name), args=[first, last], keywords=[]) if (
                name in PRESETS and self.holds_text(last)
            ):
                numbers = [self.text_call(name, [last], each) for each in PRESETS[name]]
                return self.emit(FUNCTIONS[name][0], inner(first), *numbers)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]):
                return self.emit(self.function(name, len(args)), *[inner(arg) for arg in args])
            case ast.Tuple():
                self.fail("has a comma outside a function. Write decimals with a point.")
            case ast.IfExp():
                self.fail("uses if and else. Write where(condition, a, b).")
        piece = (ast.get_source_segment(self.text, node) or "")[:60]
        self.fail(f'holds "{piece}", but an expression can hold only arithmetic.')

    def chain(self, node: ast.expr, inner: Callable[[ast.expr], str]) -> str:
        """A run such as a + b − c, which is long rather than deep."""
        rest = []
        while isinstance(node, ast.BinOp):
            if type(node.op) not in OPERATORS:
                power = isinstance(node.op, ast.BitXor)
                self.fail("uses ^. Write ** for a power." if power else "uses a bitwise operator.")
            rest.append((OPERATORS[type(node.op)], node.right))
            node = node.left
        result = inner(node)
        for operator, right in reversed(rest):
            result = self.emit(operator, result, inner(right))
        return result

    def from_text(self, name: str, function: TextFunction) -> str:
        self.steps.append(self.of_text(f"{self.name}#{len(self.steps)}", name, function))
        return self.steps[-1].name

    def holds_text(self, node: ast.expr) -> bool:
        if isinstance(node, ast.Name):
            return node.id in self.texts
        return isinstance(node, ast.Constant) and isinstance(node.value, str)

    def text_call(self, name: str, args: list[ast.expr], function: TextFunction) -> str:
        match args:
            case [ast.Name(id=text)] if text in self.texts:
                return self.from_text(text, function)
            case [ast.Constant(value=str() as text)]:
                try:
                    value = function.value(text)
                except InputError as error:
                    self.fail(f'gives "{text[:60]}" to {name}(), but {error}')
                return self.emit(ByText({text: value}), self.emit(partial(identity, text)))
            case [ast.Name(id=text)] if text not in self.numbers:
                self.lookup(text)
        self.fail(f"must give {name}() one name that holds text, or a text in quotes.")

    def lookup(self, name: str) -> str:
        if name in self.numbers:
            return name
        if name in self.texts:
            self.fail(f'calculates with "{name}", which holds text.')
        if name in CONSTANTS:
            return self.emit(partial(identity, np.float64(CONSTANTS[name])))
        hint = suggest(name, [*self.numbers, *self.texts])
        self.fail(f'uses "{name}", which the job does not define. {hint}'.strip())

    def function(self, name: str, count: int) -> Callable[..., Values]:
        if name not in FUNCTIONS:
            hint = suggest(name, [*FUNCTIONS, *TEXT_FUNCTIONS])
            self.fail(f'calls "{name}", which is not a known function. {hint}')
        function, wanted = FUNCTIONS[name]
        if count < 2 if wanted is None else count != wanted:
            self.fail(f"gives {name}() {count} arguments, but it takes {wanted or 'two or more'}.")
        return function

    def compare(
        self, op: ast.cmpop, a: ast.expr, b: ast.expr, inner: Callable[[ast.expr], str]
    ) -> str:
        for pair in ((a, b), (b, a)):
            match op, pair:
                case ast.Eq() | ast.NotEq(), (ast.Name(id=name), ast.Constant(value=str() as text)):
                    if name not in self.texts:
                        break
                    if len(self.texts[name]) > 1 and text not in self.texts[name]:
                        hint = suggest(text, self.texts[name])
                        self.fail(f'compares {name} with "{text}", which it never holds. {hint}')
                    test = text.__eq__ if isinstance(op, ast.Eq) else text.__ne__
                    return self.from_text(name, TextFunction(test))
        return self.emit(OPERATORS[type(op)], inner(a), inner(b))
