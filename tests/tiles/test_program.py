"""The interpreter against NumPy, which runs the very same code."""

import ast

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from reliab.spec.expressions.functions import FUNCTIONS, OPERATORS
from reliab.strength.plates.buckling import bryan
from reliab.tiles.program import Program
from reliab.tiles.tape import Untraceable
from reliab.tiles.traced import log_hazard

EDGES = [0.0, 1.0, -1.0, 0.5, np.nan, np.inf, -np.inf, 720.0, -720.0]
RANDOM = np.random.default_rng(0)
COLUMNS = [RANDOM.permutation([*EDGES * 30, *RANDOM.normal(0, 3, 431)]) for _ in range(6)]
LEFT_TO_NUMPY = (ast.FloorDiv, ast.Mod)
UNARY = (ast.USub, ast.UAdd, ast.Not)
CALLS = {name: (function, count or 3) for name, (function, count) in FUNCTIONS.items()} | {
    kind.__name__: (function, 1 if kind in UNARY else 2)
    for kind, function in OPERATORS.items()
    if kind not in LEFT_TO_NUMPY
}


def over_tiles(function, arrays, **options):
    return Program.record(function, arrays, **options)(arrays)


@pytest.mark.parametrize("name", CALLS)
@np.errstate(all="ignore")
def test_every_function_of_an_expression_agrees_with_numpy(name):
    function, count = CALLS[name]
    arrays = COLUMNS[:count]
    (found,) = over_tiles(lambda *values: [function(*values)], arrays)
    np.testing.assert_allclose(found, function(*arrays), rtol=1e-12, atol=1e-300)


@pytest.mark.parametrize("function", [log_hazard, special.log_ndtr, special.ndtr])
def test_normal_tails_agree_with_scipy_within_and_beyond_the_table(function):
    u = np.linspace(-60, 60, 20_001)
    (found,) = over_tiles(lambda u: [function(u)], [u])
    np.testing.assert_allclose(found, function(u), rtol=1e-11, atol=1e-13)


STEPS = [
    np.add,
    np.subtract,
    np.multiply,
    np.minimum,
    lambda a, b: a * b - 2.0,
    lambda a, b: 1.5 - a * a * b,
    lambda a, b: np.where(a < b, a, 3.0),
    lambda a, b: a / (1.0 + abs(b)),
    lambda a, b: bryan(1.0 + abs(a), 4.0) + b,
    lambda a, b: bryan(1.0 + abs(a), 1.0 + abs(b)),
]
PICKS = st.integers(0, 1000)
PLANS = st.lists(st.tuples(st.sampled_from(STEPS), PICKS, PICKS), min_size=1, max_size=40)


def calculation(plan, *values):
    values = list(values)
    for step, a, b in plan:
        values.append(step(values[a % len(values)], values[b % len(values)]))
    return values


@settings(max_examples=60, deadline=None, derandomize=True)
@given(PLANS, st.lists(PICKS, min_size=1, max_size=5), st.sampled_from([1, 17, 256, 600]))
@np.errstate(all="ignore")
def test_any_calculation_on_rows_and_columns_gives_the_same_bits(plan, wanted, width):
    def function(*inputs):
        values = calculation(plan, *inputs)
        return [values[-1 - k % len(values)] for k in wanted]

    random = np.random.default_rng(width)
    arrays = [random.normal(size=shape) for shape in [(3, 1), (1, width), (3, width), (1, 1)]]
    for found, expected in zip(
        over_tiles(function, arrays, axes=2), function(*arrays), strict=True
    ):
        np.testing.assert_array_equal(found, np.broadcast_to(expected, (3, width)))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(PLANS, PICKS, PICKS)
@np.errstate(all="ignore")
def test_values_fed_back_give_what_a_loop_gives(plan, first, second):
    def function(a, b, left, shared):
        values = calculation(plan, a, b, shared)
        return values[first % len(values)], values[-1 - second % len(values)], left - 1, left > 1

    a, b, shared = np.random.default_rng(1).normal(size=(3, 300))
    found = over_tiles(function, [a, b, left := np.full(300, 4.0), shared], fed_back=3)
    for _ in range(4):
        a, b, left, _ = function(a, b, left, shared)
    np.testing.assert_array_equal(found[:3], [a, b, left])


@pytest.mark.parametrize(
    "function", [lambda x: x if x > 0 else -x, float, np.asarray, np.sort, lambda x: x % 2]
)
def test_code_that_needs_the_values_is_refused(function):
    with pytest.raises(Untraceable):
        Program.record(lambda x: [function(x)], [np.ones(3)])
