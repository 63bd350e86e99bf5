"""Loops over whole vectors of a tile, and access to memory by address, for compiled code.

They are spelled out for LLVM because Numba's own loops first test whether their arrays overlap,
and are slow if the result takes the place of an operand.
"""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

VECTOR = 16
"""Elements that a loop takes at once. A tile is padded to a multiple."""

_FLOATS = ir.VectorType(ir.DoubleType(), VECTOR)
_ZERO, _ONE = (ir.Constant(_FLOATS, [value] * VECTOR) for value in (0.0, 1.0))


@intrinsic
def floats_at(context: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, words: Any) -> Any:
        return builder.inttoptr(words[0], ir.DoubleType().as_pointer())

    return numba.types.CPointer(numba.float64)(numba.int64), generate


@intrinsic
def call_at(context: Any, address: Any, tile: Any, out: Any, count: Any) -> Any:
    """Call a formula's loop over a tile. All four arguments are machine words."""

    def generate(context: Any, builder: Any, signature: Any, words: Any) -> None:
        word, pointer = words[0].type, ir.DoubleType().as_pointer()
        kind = ir.FunctionType(ir.VoidType(), [pointer, pointer, word])
        arrays = [builder.inttoptr(value, pointer) for value in words[1:3]]
        builder.call(builder.inttoptr(words[0], kind.as_pointer()), [*arrays, words[3]])

    return numba.void(*[numba.intp] * 4), generate


def _loop(rule: Callable[..., Any]) -> Any:
    """`loop(out, a, b, c, count)`. The rule takes a builder and the operands that it needs."""
    operands = rule.__code__.co_argcount - 1

    @intrinsic
    def loop(context: Any, out: Any, a: Any, b: Any, c: Any, count: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
            rows = [builder.bitcast(row, _FLOATS.as_pointer()) for row in values[: 1 + operands]]
            vectors = builder.udiv(values[4], values[4].type(VECTOR))
            with cgutils.for_range(builder, vectors) as each:
                target, *sources = (builder.gep(row, [each.index]) for row in rows)
                given = [builder.load(source, align=8) for source in sources]
                builder.store(rule(builder, *given), target, align=8)

        return numba.void(out, a, b, c, numba.intp), generate

    return loop


def _truth(builder: Any, relation: str, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(relation, a, b), _ONE, _ZERO)


def _extreme(builder: Any, relation: str, a: Any, b: Any) -> Any:
    """NaN if either is."""
    chosen = builder.select(builder.fcmp_ordered(relation, a, b), a, b)
    return builder.select(builder.fcmp_unordered("uno", a, a), a, chosen)


def _builtin(builder: Any, name: str, a: Any) -> Any:
    kind = ir.FunctionType(_FLOATS, [_FLOATS])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{VECTOR}f64")
    return builder.call(function, [a])


copy = _loop(lambda _, a: a)
add = _loop(lambda on, a, b: on.fadd(a, b))
subtract = _loop(lambda on, a, b: on.fsub(a, b))
multiply = _loop(lambda on, a, b: on.fmul(a, b))
divide = _loop(lambda on, a, b: on.fdiv(a, b))
product_plus = _loop(lambda on, a, b, c: on.fadd(on.fmul(a, b), c))
product_minus = _loop(lambda on, a, b, c: on.fsub(on.fmul(a, b), c))
minus_product = _loop(lambda on, a, b, c: on.fsub(c, on.fmul(a, b)))
where = _loop(lambda on, a, b, c: on.select(on.fcmp_unordered("!=", a, _ZERO), b, c))
less = _loop(lambda on, a, b: _truth(on, "<", a, b))
at_most = _loop(lambda on, a, b: _truth(on, "<=", a, b))
equal = _loop(lambda on, a, b: _truth(on, "==", a, b))
minimum = _loop(lambda on, a, b: _extreme(on, "<", a, b))
maximum = _loop(lambda on, a, b: _extreme(on, ">", a, b))
absolute = _loop(lambda on, a: _builtin(on, "fabs", a))
sqrt = _loop(lambda on, a: _builtin(on, "sqrt", a))
floor = _loop(lambda on, a: _builtin(on, "floor", a))
