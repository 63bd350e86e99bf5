import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.tiles.program import Program
from reliab.tiles.splines import Spline

X = np.linspace(-3, 3, 200)
SINH, EXP = (Spline.through(X, function(X), 150) for function in (np.sinh, np.exp))


def test_values_and_slopes_are_those_of_the_function():
    x = np.linspace(-3, 3, 1001)
    assert SINH(x) == pytest.approx(np.sinh(x), abs=1e-6)
    assert SINH.derivative()(x) == pytest.approx(np.cosh(x), rel=1e-4)


def test_a_recorded_program_gives_what_numpy_does_for_two_tables_at_once():
    def both(x):
        return [SINH(x), EXP(x) - SINH(2 * x)]

    x = np.r_[np.linspace(-4, 4, 700), np.nan, np.inf, -np.inf]
    for compiled, plain in zip(Program.record(both, [x])([x]), both(x), strict=True):
        assert compiled == pytest.approx(plain, abs=1e-13, nan_ok=True)
    assert SINH(x[-3:]) == pytest.approx([np.nan, np.sinh(3), -np.sinh(3)], nan_ok=True)


@given(st.lists(st.tuples(st.floats(1e-3, 10), st.floats(1e-6, 1e3)), min_size=4, max_size=30))
def test_it_never_falls(steps):
    x, y = np.cumsum(steps, axis=0).T
    assert np.diff(Spline.through(x, y, 50)(np.linspace(x[0], x[-1], 999))).min() > -1e-9
