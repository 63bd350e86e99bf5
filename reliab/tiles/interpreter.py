"""The one compiled loop that runs every program, an instruction at a time over a tile."""

import math
from typing import Any

import numpy as np

from reliab.arrays import Array
from reliab.compiling import jit, jit_exact
from reliab.tiles import vectors
from reliab.tiles.operations import WIDTH, Op
from reliab.tiles.quintics import PIECES, REACH, polynomial
from reliab.tiles.vectors import VECTOR, call_at, floats_at

_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
_STRAGGLERS = 3  # A tile is left when only one element in this many still needs a round.


@jit
def _exp(values: Any, out: Any, count: int) -> None:
    """Within two units in the last place, and several times as quick as the C library."""
    outside = 0
    for i in range(count):
        x = values[i]
        outside += abs(x) > 700
        # Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.
        shifted = np.float64(x * 1.4426950408889634 + 6755399441055744.0)
        twos = shifted - 6755399441055744.0
        r = x - twos * 0.6931471803691238 - twos * 1.9082149292705877e-10
        r2 = r * r
        r4 = r2 * r2
        low = (1 / 2 + r * (1 / 6)) + r2 * (1 / 24 + r * (1 / 120))
        middle = (1 / 720 + r * (1 / 5040)) + r2 * (1 / 40320 + r * (1 / 362880))
        high = (1 / 3628800 + r * (1 / 39916800)) + r2 * (1 / 479001600 + r * (1 / 6227020800))
        series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
        out[i] = series * np.int64((shifted.view(np.int64) + 1023) << 52).view(np.float64)
    for i in range(count if outside else 0):
        if abs(values[i]) > 700:
            out[i] = math.exp(values[i])


@jit
def _log_hazard(table: Any, values: Any, out: Any, count: int) -> None:
    """log(−log Φ(−u)), from its table, and beyond that from the series for Mills' ratio."""
    for i in range(count):
        u = values[i]
        if abs(u) < REACH - 1:
            position = (u + REACH) * PIECES
            out[i] = polynomial(table, int(position), position - int(position))
        else:
            s = 1 / (u * u)
            ratio = 1 - s * (1 - s * (3 - s * (15 - s * 105)))
            tail = 0.5 * u * u + _LOG_ROOT_2PI + math.log(abs(u) / ratio)
            out[i] = math.log(tail) if u > 0 else -tail


@jit_exact
def _library(op: int, out: Any, a: Any, b: Any, count: int) -> None:
    """The functions that the C library gives, one element at a time."""
    for i in range(count):
        if op == Op.LOG:
            out[i] = np.log(a[i])
        elif op == Op.POWER:
            out[i] = math.pow(a[i], b[i])
        elif op == Op.LOG1P:
            out[i] = np.log1p(a[i])
        elif op == Op.EXPM1:
            out[i] = np.expm1(a[i])
        elif op == Op.SIN:
            out[i] = np.sin(a[i])
        elif op == Op.COS:
            out[i] = np.cos(a[i])
        elif op == Op.ARCTAN2:
            out[i] = math.atan2(a[i], b[i])
        elif op == Op.ERF:
            out[i] = math.erf(a[i])
        else:
            out[i] = math.gamma(a[i])


@jit_exact
def run(
    code: Array,
    bounds: Array,
    going: int,
    memory: Array,
    inputs: Array,
    results: Array,
    hazards: Array,
) -> None:
    """`inputs` gives each one's address, then its steps in bytes between rounds and elements.

    `results` is shaped (output, round, element).
    """
    _, rounds, elements = results.shape
    base = (np.int64(memory.ctypes.data) + 63) // 64 * 64
    stored, table = np.int64(results.ctypes.data), floats_at(np.int64(hazards.ctypes.data))
    for start in range(0, elements, WIDTH):
        count = min(WIDTH, elements - start)
        n = (count + VECTOR - 1) // VECTOR * VECTOR
        line, end, turn = bounds[1] if start else 0, bounds[3], 0
        while True:
            if line == end:
                if end > bounds[3]:
                    break
                if going < 0:
                    turn += 1
                    if turn == rounds:
                        break
                    line = bounds[2]
                else:
                    wanted, flags = 0, floats_at(base + 8 * going)
                    for i in range(count):
                        wanted += flags[i] != 0
                    line, end = (
                        (bounds[2], end) if _STRAGGLERS * wanted > count else (end, bounds[4])
                    )
            op, first = code[line, 0], code[line, 2]
            out, a = floats_at(base + 8 * code[line, 1]), floats_at(base + 8 * first)
            b, c = floats_at(base + 8 * code[line, 3]), floats_at(base + 8 * code[line, 4])
            if op == Op.PRODUCT_PLUS:
                vectors.product_plus(out, a, b, c, n)
            elif op == Op.MULTIPLY:
                vectors.multiply(out, a, b, c, n)
            elif op == Op.ADD:
                vectors.add(out, a, b, c, n)
            elif op == Op.SUBTRACT:
                vectors.subtract(out, a, b, c, n)
            elif op == Op.COPY:
                vectors.copy(out, a, b, c, n)
            elif op == Op.DIVIDE:
                vectors.divide(out, a, b, c, n)
            elif op == Op.PRODUCT_MINUS:
                vectors.product_minus(out, a, b, c, n)
            elif op == Op.MINUS_PRODUCT:
                vectors.minus_product(out, a, b, c, n)
            elif op == Op.WHERE:
                vectors.where(out, a, b, c, n)
            elif op == Op.LESS:
                vectors.less(out, a, b, c, n)
            elif op == Op.AT_MOST:
                vectors.at_most(out, a, b, c, n)
            elif op == Op.EQUAL:
                vectors.equal(out, a, b, c, n)
            elif op == Op.MINIMUM:
                vectors.minimum(out, a, b, c, n)
            elif op == Op.MAXIMUM:
                vectors.maximum(out, a, b, c, n)
            elif op == Op.ABS:
                vectors.absolute(out, a, b, c, n)
            elif op == Op.SQRT:
                vectors.sqrt(out, a, b, c, n)
            elif op == Op.FLOOR:
                vectors.floor(out, a, b, c, n)
            elif op == Op.EXP:
                _exp(a, out, n)
            elif op == Op.LOG_HAZARD:
                _log_hazard(table, a, out, n)
            elif op == Op.CALL:
                call_at(first, base + 8 * code[line, 3], base + 8 * code[line, 1], n)
            elif op == Op.CONSTANT:
                for i in range(WIDTH):
                    out[i] = np.int64(first).view(np.float64)
            elif op == Op.LOAD:
                step = inputs[first, 2]
                source = floats_at(inputs[first, 0] + turn * inputs[first, 1] + start * step)
                for i in range(count if step else 0):
                    out[i] = source[i]
                last = source[count - 1 if step else 0]
                for i in range(count if step else 0, n):
                    out[i] = last
            elif op == Op.STORE:
                target = floats_at(stored + 8 * ((first * rounds + turn) * elements + start))
                for i in range(count):
                    target[i] = out[i]
            else:
                _library(op, out, a, b, n)
            line += 1
    memory[0] = 0.0  # A last use, or Numba could free it while only its address is held.
