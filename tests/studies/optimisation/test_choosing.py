"""Choosing among rows. The margin is normal, with β = (area − load)/500."""

import numpy as np
import pytest

import reliab
from reliab.errors import InputError
from tests.helpers import job, meaning, normal

BARS = ["FB 300x20", "FB 200x16", "FB 250x20", "FB 200x20", "FB 150x12"]  # 6000 … 1800 mm².


def bars(options, method="form", **optimise):
    variables = {"R": normal("area", 400), "S": normal("load", 300)}
    tables = {
        "sweep": {"bar": options, "load": [1000, 2400, 9000]},
        "parameters": {"area": "profile_area(bar)"},
        "optimise": {"minimise": "area", "choose": "bar", "target_beta": 3} | optimise,
    }
    return job("R - S", variables, method, **tables)


@pytest.mark.parametrize("method", ["form", "line_sampling"])
@pytest.mark.parametrize("options", [BARS, [{"name": name} for name in BARS]], ids=["text", "rows"])
def test_lightest_safe_option_for_each_load(options, method, cli, tmp_path):
    result = reliab.run(bars(options, method), tmp_path / "out.zarr")
    assert result.chosen_bar.values.tolist() == ["FB 200x16", "FB 200x20", ""]
    assert result.chosen_beta.values[:2] == pytest.approx([4.4, 3.2], abs=1e-3)
    assert result.chosen_audit_beta.values[:2] == pytest.approx([4.4, 3.2], abs=0.04)
    assert [meaning(each) for each in result.chosen_status] == ["ok", "ok", "target_unreachable"]
    assert "Lightest safe choice" in cli("show", "out.zarr")[1]


def test_constraints_rule_options_out():
    result = reliab.run(bars(BARS, constraints="profile_web_depth(bar) >= 250"))
    assert result.chosen_bar.values.tolist() == ["FB 250x20", "FB 250x20", ""]


def test_each_option_is_optimised_before_the_choice():
    source = bars([{"name": "FB 200x16", "fee": 900}, {"name": "FB 150x12", "fee": 0}])
    source["sweep"]["load"] = [4000]
    source["parameters"]["area"] = "profile_area(bar) + 100 * t"
    source["optimise"] |= {"minimise": "50 * t + fee", "bounds": {"t": [1, 60]}, "starts": 1}
    result = reliab.run(source).squeeze()
    # Both need an area of 5500: t = 23 costs 2050, and t = 37 costs 1850.
    assert result.chosen_bar.item() == "FB 150x12"
    assert np.array([result.chosen_t, result.chosen_objective]) == pytest.approx(
        [37, 1850], rel=1e-3
    )


def test_choice_needs_a_dimension():
    with pytest.raises(InputError, match=r'optimise.choose "bars" is not a dimension.*"bar"'):
        reliab.run(bars(BARS, choose="bars"))
