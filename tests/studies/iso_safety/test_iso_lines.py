import numpy as np
import pytest

import reliab
from tests.helpers import job, meaning, normal, tie


def shaped(curve, values, target=3.0, **iso):
    """A job whose β is exactly `curve`, an expression of x."""
    tables = {
        "sweep": {"x": values},
        "iso_safety": {"solve_for": "x", "target_beta": target, **iso},
    }
    return reliab.run(job(f"({curve}) - u", {"u": normal(0, 1)}, **tables))


@pytest.mark.parametrize("values", [[1, 2, 5], [5, 2, 1], [2, 5, 1]])
def test_root_is_refined_by_the_limit_state_in_any_grid_order(values):
    result = shaped("x**3 / 9", values)
    assert result.iso_x.item() == pytest.approx(3, abs=1e-4)
    assert meaning(result.iso_status) == "ok"


@pytest.mark.parametrize(
    ("curve", "status", "root"),
    [
        ("x + 5", "no_root_all_safe", np.nan),
        ("x / 10", "no_root_none_safe", np.nan),
        ("3 + (x - 1.5) * (x - 4.5) * (x - 7.5) / 20", "several_roots", 7.5),
        ("3 - (x - 1.5) * (x - 4.5) * (x - 7.5) / 20", "several_roots", 1.5),
        ("where(x < 4.3, 2.9, 3.1)", "target_in_jump", 4.3),
        ("x", "ok", 3),
        ("3 + sqrt(x - 2.5) - sqrt(2)", "ok", 4.5),
        ("sqrt(x - 20)", "unreliable_beta", np.nan),
    ],
)
def test_awkward_lines_are_flagged(curve, status, root):
    result = shaped(curve, list(range(10)))
    assert meaning(result.iso_status) == status
    assert result.iso_x.item() == pytest.approx(root, abs=1e-3, nan_ok=True)
    assert not result.iso_beta.item() < 3 - 1e-3


def test_line_safe_at_both_ends_is_searched_from_its_heavy_end():
    result = shaped("3 + (x - 6.5) * (x - 8.5) / 10", list(range(10)), minimise="x")
    assert result.iso_x.item() == pytest.approx(8.5, abs=1e-3)
    assert result.lightest_x.item() == pytest.approx(8.5, abs=1e-3)


def test_lightest_design_of_a_line_with_no_root_is_on_the_grid():
    result = shaped("x + 5", [1, 2, 3], minimise="x")
    assert (result.lightest_x.item(), result.lightest_beta.item()) == pytest.approx((1, 6))


def test_partial_factors_at_the_target_match_the_closed_form():
    tied = tie(iso_safety={"solve_for": "strength", "target_beta": [2, 3.5]})
    tied["variables"]["S"]["nominal"] = 125
    result = reliab.run(tied).sel(target_beta=3.5)
    assert result.iso_strength.item() == pytest.approx(187.5)
    at_failure = 100 + 0.6 * 3.5 * 15
    assert result.iso_partial_factor.values == pytest.approx([at_failure / 187.5, at_failure / 125])
