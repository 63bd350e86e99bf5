import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

import reliab
from tests.helpers import ROOT, column_at, meaning, standard

A, B, C = ndtr(-2.0), ndtr(-2.5), ndtr(-3.5)
INDEPENDENT = {"a": "2 - x1", "b": "1e6 * (2.5 - x2)", "c": {"expression": "3.5 - x3"}}


def system(kind, method="form", components=INDEPENDENT, **tables):
    limit_state = {"system": kind, "components": components}
    analysis = {"method": method}
    return {"variables": standard(3), "limit_state": limit_state, "analysis": analysis, **tables}


@pytest.mark.parametrize(("method", "tolerance"), [("form", 1e-4), ("sorm", 1e-4), ("auto", 0.2)])
@pytest.mark.parametrize(
    ("kind", "pf"),
    [
        ("series", 1 - (1 - A) * (1 - B) * (1 - C)),
        ("parallel", A * B * C),
        ([["a", "b"], ["c"], ["c", "a"]], 1 - (1 - A * B) * (1 - C)),
        ({"failed": 1}, 1 - (1 - A) * (1 - B) * (1 - C)),
        ({"failed": 2}, A * B + A * C + B * C - 2 * A * B * C),
        ({"failed": 3}, A * B * C),
    ],
)
def test_independent_components(kind, pf, method, tolerance):
    result = reliab.run(system(kind, method))
    assert result.status == 0
    assert result.pf.item() == pytest.approx(pf, rel=tolerance)
    assert result.component_beta.values == pytest.approx([2, 2.5, 3.5])
    assert result.pf_simple_lower <= pf <= result.pf_simple_upper
    assert result.pf_ditlevsen_lower * 0.9999 <= pf <= result.pf_ditlevsen_upper * 1.0001


def test_correlation_and_equivalent_margin_over_a_sweep():
    components = {"a": "k - 0.6 * x1 - 0.8 * x3", "b": "k - 0.6 * x2 - 0.8 * x3"}
    iso = {"solve_for": "k", "target_beta": 3}
    result = reliab.run(
        system("parallel", components=components, sweep={"k": [0, 4]}, iso_safety=iso)
    )
    assert result.component_correlation.sel(
        component="a", other_component="b"
    ).values == pytest.approx(0.64)
    assert result.pf[0].item() == pytest.approx(0.25 + np.arcsin(0.64) / (2 * np.pi))
    assert result.alpha[1].values == pytest.approx(np.array([0.6, 0.6, 1.6]) / np.sqrt(3.28))
    assert result.iso_audit_beta.item() == pytest.approx(3, abs=0.04)


def test_models_as_components_each_bring_their_own_uncertainty():
    column = column_at(nominal_thickness=[30], n_stringers=[35])
    one = column["limit_state"]
    components = {"bay": one | {"formulation": "rcc_new"}, "code": one | {"formulation": "dnv"}}
    result = reliab.run(column | {"limit_state": {"system": "series", "components": components}})
    assert list(result["variable"].values[-2:]) == [
        "bay_model_uncertainty",
        "code_model_uncertainty",
    ]
    assert result.component_beta.sel(component="bay").item() == pytest.approx(3.660491, abs=1e-5)
    assert result.beta < result.component_beta.min()


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        ("serial", 'must be "series", "parallel"'),
        ([["a", "b"], ["cc"]], 'Did you mean "c"'),
        ([["a", "b"]], "components.c is in no cut set"),
        *[({"failed": k}, "whole number from 1 to 3") for k in (0, 4, -1, 1.5, True, "2", [2])],
        ({"fail": 2}, 'unknown key "fail". Its one key is "failed"'),
        ({"failed": 2, "of": 3}, 'unknown key "of"'),
        ({}, 'needs "failed"'),
        (2, "a count such as { failed = 2 }"),
    ],
)
def test_bad_system_is_refused(kind, message):
    with pytest.raises(reliab.InputError, match=message):
        reliab.run(system(kind))


@pytest.mark.parametrize(("name", "tolerance"), [("k_of_n", 0.01), ("k_of_n_short", 0.05)])
def test_three_of_six_under_one_load(name, tolerance):
    # The number that fail is binomial given the load, and quadrature over the load gives 2.9673.
    result = reliab.run(ROOT / f"tests/studies/data/{name}.toml")
    assert result.status == 0
    assert result.beta.item() == pytest.approx(2.9673, abs=tolerance)


def five_of_twenty(method, loads):
    components = {f"c{i}": f"2.5 - 0.6 * x{i + 1} - 0.8 * x{21 + i % loads}" for i in range(20)}
    return system({"failed": 5}, method, components) | {"variables": standard(20 + loads)}


def number_failed(count):
    """The distribution of how many of these components fail, if they share one load."""
    v, weights = np.polynomial.hermite_e.hermegauss(150)
    given = stats.binom.pmf(np.arange(count + 1)[:, None], count, ndtr((0.8 * v - 2.5) / 0.6))
    return given @ weights / weights.sum()


def test_too_many_cut_sets_to_list():
    truth = -ndtri(number_failed(20)[5:].sum())
    with pytest.warns(reliab.JobWarning, match='needs the method "auto"'):
        first = reliab.run(five_of_twenty("form", 1))
    sampled = reliab.run(five_of_twenty("auto", 1))
    assert first.status == sampled.status == 0
    assert first.beta.item() == pytest.approx(truth, abs=1e-4)
    assert sampled.beta.item() == pytest.approx(truth, abs=0.05)


def test_two_common_causes_are_left_to_sampling():
    with pytest.warns(reliab.JobWarning):
        assert meaning(reliab.run(five_of_twenty("form", 2)).status) == "check_failed"
    sampled = reliab.run(five_of_twenty("auto", 2))
    truth = -ndtri(np.convolve(number_failed(10), number_failed(10))[5:].sum())
    assert sampled.status == 0
    assert sampled.beta.item() == pytest.approx(truth, abs=0.05)
