"""A stand-in for an array, which writes on a tape whatever NumPy is asked to do with it.

It stands for an array whose last axes run over designs or points. Only the axes before those,
such as the one over variables, are spelled out, and only they can be indexed or summed.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from math import inf, log, pi
from typing import Any, NoReturn

import numpy as np
from scipy import special

from reliab.tiles.operations import Op
from reliab.tiles.tape import Tape, Untraceable


class Traced:
    """`nodes` is one node's number, or an array of them. `truth` marks a Boolean array."""

    __slots__ = ("nodes", "tape", "truth")

    def __init__(self, tape: Tape, nodes: Any, truth: bool = False) -> None:
        self.tape, self.nodes, self.truth = tape, nodes, truth

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> "Traced":
        if method != "__call__" or options or ufunc not in _UFUNCS:
            raise Untraceable(ufunc.__name__)
        return _UFUNCS[ufunc](*inputs)

    def __array_function__(self, function: Any, _: Any, inputs: Any, options: Any) -> "Traced":
        if function not in _FUNCTIONS or options:
            raise Untraceable(function.__name__)
        return _FUNCTIONS[function](*inputs)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise Untraceable("The values are not known yet.")

    __array__ = __bool__ = __float__ = __index__ = __getattr__ = __setitem__ = _refuse

    def __len__(self) -> int:
        return len(self.nodes) if np.ndim(self.nodes) else self._refuse()

    def __getitem__(self, index: Any) -> "Traced":
        nodes = self.nodes[index] if np.ndim(self.nodes) else self._refuse()
        return Traced(self.tape, nodes if nodes.ndim else int(nodes), self.truth)

    def __iter__(self) -> Iterator["Traced"]:
        return map(self.__getitem__, range(len(self)))

    def astype(self, kind: type) -> "Traced":
        return Traced(self.tape, self.nodes) if kind is float else self._refuse()


def is_traced(*values: Any) -> bool:
    return any(type(value) is Traced for value in values)


def nodes_of(tape: Tape, value: Any) -> Any:
    """The node of a traced value, or of a number that all the elements share."""
    if type(value) is Traced:
        return value.nodes
    if isinstance(value, np.ndarray):
        value = value.item() if value.size == 1 else None
    if not isinstance(value, float | int | np.number | np.bool_):
        raise Untraceable("Only a number can join a traced calculation.")
    return tape.constant(float(value))


def _tape_of(values: Sequence[Any]) -> Tape:
    return next(value.tape for value in values if type(value) is Traced)


def record(op: Op, *inputs: Any, truth: bool = False, detail: Any = None) -> Traced:
    """Apply an instruction to values that broadcast, of which at least one is traced."""
    tape = _tape_of(inputs)
    nodes = [nodes_of(tape, value) for value in inputs]
    add: Any = tape.apply if detail is None else partial(tape.add, detail=detail)
    if all(type(node) is int for node in nodes):
        return Traced(tape, add(op, *nodes), truth)
    each = np.broadcast(*nodes)
    made = [add(op, *map(int, operands if len(nodes) > 1 else operands[:1])) for operands in each]
    return Traced(tape, np.reshape(made, each.shape), truth)


def stacked(rows: Sequence[Any]) -> Any:
    """Values that broadcast together, traced or not, as the rows of one array."""
    if not is_traced(*rows):
        return np.array(np.broadcast_arrays(*rows))
    tape = _tape_of(rows)
    nodes = np.array(np.broadcast_arrays(*(nodes_of(tape, row) for row in rows)))
    return Traced(tape, nodes, all(getattr(row, "truth", False) for row in rows))


def _truth(value: Any) -> Any:
    return value if getattr(value, "truth", False) else value != 0


def _power(base: Any, exponent: Any) -> Traced:
    if isinstance(exponent, float | int) and exponent in (2, 0.5):
        return base * base if exponent == 2 else np.sqrt(base)
    return record(Op.POWER, base, exponent)


def _where(condition: Any, a: Any, b: Any) -> Any:
    if not is_traced(condition):
        return a if condition else b
    return record(Op.WHERE, condition, a, b)


def _einsum(subscripts: str, a: Any, b: Any) -> Any:
    """Scalar products, and products of a matrix or its transpose with a vector."""
    if subscripts == "i...,i...->...":
        shared = (int, float, np.number)
        terms = [x * y for x, y in zip(a, b, strict=True) if not (isinstance(x, shared) and x == 0)]
        return reduce(lambda total, term: total + term, terms, 0.0)
    if subscripts == "ij...,j...->i...":
        return stacked([_einsum("i...,i...->...", row, b) for row in a])
    if subscripts == "ij...,i...->j...":
        return stacked([_einsum("i...,i...->...", a[:, j], b) for j in range(len(a))])
    raise Untraceable(subscripts)


def log_hazard(u: Any) -> Any:
    """log(−log Φ(−u)), the logarithm of a unit exponential variable. It has an instruction."""
    if is_traced(u):
        return record(Op.LOG_HAZARD, u)
    with np.errstate(divide="ignore"):
        result = np.log(-special.log_ndtr(-u))
    far = u < -30  # −log Φ(−u) is about to underflow, and equals Φ(u) to the last bit.
    return np.where(far, special.log_ndtr(u), result) if np.any(far) else result


def _log_ndtr(u: Any) -> Any:
    return -np.exp(log_hazard(-u))


def _tanh(x: Any) -> Any:
    grown = np.expm1(2 * np.clip(x, -20, 20))
    return grown / (grown + 2)


_compare = partial(record, truth=True)

_UFUNCS: dict[Any, Callable[..., Any]] = {
    **{
        getattr(np, op.name.lower()): partial(record, op)
        for op in Op
        if isinstance(getattr(np, op.name.lower(), None), np.ufunc)
    },
    special.erf: partial(record, Op.ERF),
    special.gamma: partial(record, Op.GAMMA),
    special.log_ndtr: _log_ndtr,
    special.ndtr: lambda u: np.exp(_log_ndtr(u)),
    np.power: _power,
    np.square: lambda x: x * x,
    np.positive: lambda x: x,
    np.negative: lambda x: x * -1.0,
    np.less: partial(_compare, Op.LESS),
    np.less_equal: partial(_compare, Op.AT_MOST),
    np.greater: lambda a, b: _compare(Op.LESS, b, a),
    np.greater_equal: lambda a, b: _compare(Op.AT_MOST, b, a),
    np.equal: partial(_compare, Op.EQUAL),
    np.not_equal: lambda a, b: np.invert(_compare(Op.EQUAL, a, b)),
    np.logical_and: lambda a, b: _truth(a) & _truth(b),
    np.logical_or: lambda a, b: _truth(a) | _truth(b),
    np.bitwise_and: partial(_compare, Op.MULTIPLY),
    np.bitwise_or: partial(_compare, Op.MAXIMUM),
    np.invert: lambda x: _compare(Op.SUBTRACT, 1.0, x),
    np.isnan: lambda x: x != x,
    np.isfinite: lambda x: np.abs(x) < inf,
    np.fmin: lambda a, b: np.where((b < a) | np.isnan(a), b, a),
    np.fmax: lambda a, b: np.where((b > a) | np.isnan(a), b, a),
    np.sign: lambda x: np.where(x > 0, 1.0, np.where(x < 0, -1.0, x)),
    np.ceil: lambda x: -np.floor(-x),
    np.cbrt: lambda x: np.sign(x) * np.abs(x) ** (1 / 3),
    np.hypot: lambda a, b: np.where(np.fmax(abs(a), abs(b)) == inf, inf, np.sqrt(a * a + b * b)),
    np.log2: lambda x: np.log(x) / log(2),
    np.log10: lambda x: np.log(x) / log(10),
    np.radians: lambda x: x * (pi / 180),
    np.degrees: lambda x: x * (180 / pi),
    np.tan: lambda x: np.sin(x) / np.cos(x),
    np.arctan: lambda x: np.arctan2(x, 1.0),
    np.arcsin: lambda x: np.arctan2(x, np.sqrt((1 - x) * (1 + x))),
    np.arccos: lambda x: np.arctan2(np.sqrt((1 - x) * (1 + x)), x),
    np.sinh: lambda x: (np.expm1(x) - np.expm1(-x)) / 2,
    np.cosh: lambda x: (np.exp(x) + np.exp(-x)) / 2,
    np.tanh: _tanh,
}

_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.einsum: _einsum,
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
}


def _give_operators() -> None:
    def method(ufunc: Any, reflected: bool) -> Callable[..., Any]:
        rule = _UFUNCS.get(ufunc, Traced._refuse)
        return (lambda a, b: rule(b, a)) if reflected else lambda *values: rule(*values)

    arithmetic: dict[str, Any]
    others: dict[str, Any]
    arithmetic = {"add": np.add, "sub": np.subtract, "mul": np.multiply, "truediv": np.divide}
    arithmetic |= {"pow": np.power, "mod": np.mod, "floordiv": np.floor_divide}
    arithmetic |= {"and": np.bitwise_and, "or": np.bitwise_or}
    others = {"lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal}
    others |= {"eq": np.equal, "ne": np.not_equal, "neg": np.negative, "pos": np.positive}
    others |= {"abs": np.abs, "invert": np.invert}
    for name, ufunc in (arithmetic | others).items():
        setattr(Traced, f"__{name}__", method(ufunc, reflected=False))
    for name, ufunc in arithmetic.items():
        setattr(Traced, f"__r{name}__", method(ufunc, reflected=True))


_give_operators()
