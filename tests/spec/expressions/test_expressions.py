import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reliab import InputError
from reliab.methods.graph import Graph
from reliab.spec.expressions.parser import compile_expression


def value(text, **numbers):
    steps = compile_expression("out", text, "here", numbers, {}, None)
    with np.errstate(all="ignore"):
        return Graph(tuple(steps)).evaluate({k: np.float64(v) for k, v in numbers.items()})["out"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x**2 + 2**-1", -8.5),
        ("2**x**2", 512),
        ("x - 1 - 1 / 2 / 2", 1.75),
        ("max(1, x, 2) + min(x, 1)", 4),
        ("where(1 < x <= 3 and not x == 2, 7, 8)", 7),
        ("(x > 1) + (x > 2) - (x > 4)", 2),
        ("sin(pi / 6) + log(e) + abs(-x)", 4.5),
        ("x +  # the rest follows\n 1", 4),
        ("9**9**9**9", math.inf),
        (" + ".join(["x"] * 500), 1500),
    ],
    ids=lambda case: str(case)[:30],
)
def test_arithmetic(text, expected):
    assert value(text, x=3) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["max(x, 1)", "min(1, x)", "where(x > 0, 1, 2)", "0 * (x != 1)"])
def test_nan_is_never_hidden(text):
    assert np.isnan(value(text, x=np.nan))


def test_job_name_hides_a_constant():
    assert value("e * pi", e=2, pi=3) == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os')", "not a known function"),
        ("x.real", "only arithmetic"),
        ("(lambda: 1)()", "only arithmetic"),
        ("[x for x in (1, 2)]", "only arithmetic"),
        ("sqrt(x=1)", "only arithmetic"),
        ("'a' * 9", "only arithmetic"),
        ("x^2", r"Write \*\*"),
        ("1,5 * x", "decimals with a point"),
        ("sqr(x)", 'Did you mean "sqrt"'),
        ("sqrt(x, x)", "takes 1"),
        ("2 x", "not a valid expression"),
        ("(" * 500 + "x" + ")" * 500, "nested"),
        ("-" * 5000 + "x", "nested"),
        ("x+" * 20_000, "limit of 20,000"),
        ("9" * 400, "too large"),
    ],
    ids=lambda case: case[:20],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=f"^here .*{cause}"):
        value(text, x=1)


@settings(max_examples=500)
@given(st.lists(st.sampled_from([*"x12.e+-*/%<=(),'[]:\\\0 ", "max", " if ", " not ", "**"])))
def test_any_text_is_a_number_or_an_input_error(pieces):
    with contextlib.suppress(InputError):
        assert np.asarray(value("".join(pieces), x=2)).dtype == float


TREES = st.recursive(
    st.sampled_from(["x", "y", "1.5", "2.0"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*"), inner)
        | st.builds("{} {} -{}".format, inner, st.sampled_from("+-*"), inner)
    ),
)


@given(TREES)
def test_arithmetic_agrees_with_python(text):
    assert value(text, x=0.3, y=-7) == eval(text, {"x": 0.3, "y": -7.0})
