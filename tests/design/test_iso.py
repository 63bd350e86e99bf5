import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab.design.iso import IsoStatus, bracket, refine, widen


@given(st.lists(st.sampled_from([-1.0, 1.0, np.nan]), min_size=2, max_size=9), st.booleans())
def test_every_known_design_beyond_the_chosen_root_is_safe(values, heavy_last):
    beta, known = np.array(values), [v for v in values if not np.isnan(v)]
    found = bracket(beta[None], [0.0], np.array([heavy_last]))
    safe, unsafe = found.safe.item(), found.unsafe.item()
    roots = np.count_nonzero(np.diff(known))
    assert (safe >= 0) == (roots > 0)
    assert (found.status.item() == IsoStatus.SEVERAL_ROOTS) == (roots > 1)
    if roots:
        assert beta[safe] > 0 > beta[unsafe]
        if max(known[0], known[-1]) > 0:
            assert not np.any((beta[safe:] if safe > unsafe else beta[:safe]) < 0)


def refined_from_a_biased_surface(bias, excess):
    """The root of `excess`, near 0, and its count of solves, from a surface with error 0.015."""
    ends, calls = np.array([[0.03], [-0.03]]) - bias, []
    at, values = widen(ends, ends + bias, np.array([0.045]), np.array([-1.0, 1.0]))

    def excess_at(x, _):
        calls.append(x)
        return excess(x)

    return refine(excess_at, *at, *values, np.array([0.004]), rough_ends=True).item(), len(calls)


@pytest.mark.parametrize("bias", [-0.06, -0.01, 0.02, 0.06])
def test_root_outside_a_noisy_bracket_is_found_in_two_solves(bias):
    assert refined_from_a_biased_surface(bias, lambda x: x) == (pytest.approx(0, abs=1e-12), 2)


def test_step_the_size_of_the_noise_is_not_chased():
    root, solves = refined_from_a_biased_surface(0.02, lambda x: x + np.where(x < 0, -0.003, 0.003))
    assert abs(root) < 0.004
    assert solves <= 4
