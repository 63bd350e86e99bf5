import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from reliab.methods.first_order.form import form
from reliab.methods.mean_value import mean_value
from reliab.methods.problem import Problem
from reliab.methods.result import Status
from reliab.probability.marginals import Gumbel, Lognormal, Normal, Weibull

STANDARD = {"x": Normal(0, 1), "y": Normal(0, 1)}


@pytest.mark.parametrize("method", [form, mean_value])
@given(
    st.lists(st.floats(-30, 30), min_size=1, max_size=5),
    st.floats(0, 2 * np.pi),
    st.sampled_from([1e-12, 1, 1e12]),
)
def test_plane_gives_its_signed_distance_at_any_scale(method, distances, angle, scale):
    direction = np.cos(angle), np.sin(angle)
    result = method(
        Problem.of(
            lambda x, y, d: scale * (d - direction[0] * x - direction[1] * y),
            STANDARD,
            d=np.array(distances),
        )
    )
    assert not result.status.any()
    assert result.beta == pytest.approx(distances, abs=1e-6)
    assert result.alpha[:, 0] == pytest.approx(direction, abs=1e-6)


@given(st.floats(0.2, 50), st.floats(0.02, 1), st.floats(0.02, 1))
def test_lognormal_margin_matches_its_closed_form(ratio, first, second):
    variables = {"r": Lognormal(np.log(ratio), first), "s": Lognormal(0, second)}
    result = form(Problem.of(lambda r, s: r - s, variables))
    assert result.beta[0] == pytest.approx(np.log(ratio) / np.hypot(first, second), abs=1e-5)


@pytest.mark.parametrize(
    ("margin", "variables"),
    [
        (lambda x, y: 3 - y + 0.8 * (x - 1) ** 2, STANDARD),
        (lambda x, y: x**3 + y**3 - 18, {"x": Normal(10, 5), "y": Normal(9.9, 5)}),
        (lambda x, y: x**2 - y, {"x": Weibull(8, 10), "y": Gumbel(20, 4)}),
    ],
    ids=["convex", "cubic", "tails"],
)
def test_strongly_curved_surface_matches_slsqp(margin, variables):
    problem = Problem.of(margin, variables)
    on_surface = {"type": "eq", "fun": lambda u: margin(*problem.physical(u[:, None]))}
    peer = minimize(lambda u: u @ u, [-1, 0.5], constraints=on_surface, tol=1e-12)
    assert form(problem).beta[0] == pytest.approx(np.sqrt(peer.fun), abs=1e-5)


def test_margin_that_cannot_fail_is_flagged():
    result = form(Problem.of(lambda x, y: 1 + np.exp(x) + y**2, STANDARD))
    assert result.status[0] == Status.NOT_CONVERGED
    assert np.isnan(result.beta[0])


def test_mean_value_uses_the_moments_alone():
    variables = {"r": Lognormal.from_moments(300, 45), "s": Gumbel.from_moments(120, 30)}
    result = mean_value(Problem.of(lambda r, s: r - s, variables))
    assert result.beta[0] == pytest.approx(180 / np.hypot(45, 30))
