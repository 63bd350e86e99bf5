"""Discrete variables. Given their values the margins are normal, so pf is a sum."""

import numpy as np
import pytest
from scipy import stats

import reliab
from reliab.methods.sampling.rare_events import Sampler
from reliab.spec.load import load_job
from tests.helpers import job, normal, solved

pytestmark = pytest.mark.filterwarnings("error::reliab.JobWarning")

TOLERANCE = 0.06  # Over three standard errors at the default precision.


def listed(values, probabilities):
    return {"distribution": "discrete", "values": values, "probabilities": probabilities}


def index(probabilities, indices):
    return -stats.norm.ppf(stats.norm.cdf(-np.asarray(indices)) @ probabilities)


def damaged(loss, method="auto", **tables):
    variables = {"R": normal("r", 0.8), "S": normal(0, 0.6), "loss": loss}
    return job("R - S - loss", variables, method, **tables)


@pytest.mark.parametrize("method", ["auto", "importance_sampling"])
@pytest.mark.parametrize(("chance", "loss"), [(0.3, 1), (1e-2, 4), (1e-4, 4), (1e-6, 9), (1e-7, 7)])
def test_rare_value_that_governs_is_found(method, chance, loss):
    source = damaged(listed([loss, 0], [chance, 1 - chance]), method, parameters={"r": 6})
    result = reliab.run(source)
    assert result.status == 0
    assert result.beta == pytest.approx(index([chance, 1 - chance], [6 - loss, 6]), abs=TOLERANCE)
    assert not {"alpha", "design_point", "beta_form"} & set(result)


@pytest.mark.parametrize("method", ["monte_carlo", "subset", "directional"])
def test_other_samplers_with_a_swept_family(method):
    loss = {"distribution": "scipy.poisson", "mu": "mu"}
    result = reliab.run(damaged(loss, method, parameters={"r": 5}, sweep={"mu": [0.8, 2]}))
    counts = np.arange(40)
    expected = [index(stats.poisson.pmf(counts, mu), 5 - counts) for mu in (0.8, 2)]
    assert result.beta.values == pytest.approx(expected, abs=TOLERANCE)


@pytest.mark.parametrize("count", [40, 2500])
def test_auto_in_a_sweep(count):
    r = np.linspace(3, 7, count)
    result = reliab.run(damaged(listed([0, 4], [0.999, 0.001]), sweep={"r": r}))
    assert (result.status == 0).all()
    expected = index([0.999, 0.001], np.stack([r, r - 4], axis=1))
    assert result.beta.values == pytest.approx(expected, abs=TOLERANCE)


def test_sweep_with_two_counts_of_which_one_is_swept_and_one_truncated():
    rates = np.linspace(0.1, 2, 60)
    variables = {
        "x": normal(0, 1),
        "a": {"distribution": "poisson", "mu": "mu", "loc": -1},
        "b": {"distribution": "binom", "n": 6, "p": 0.1, "at_least": 1},
    }
    result = solved("6 - x - a / 2 - b", variables, "auto", sweep={"mu": rates})
    a, b = (each.ravel() for each in np.meshgrid(np.arange(30), np.arange(1, 7)))
    chances = [stats.poisson.pmf(a, mu) * stats.binom.pmf(b, 6, 0.1) / (1 - 0.9**6) for mu in rates]
    assert (result.method_used == Sampler.LINE_SAMPLING).all()
    expected = [index(each, 6 - (a - 1) / 2 - b) for each in chances]
    assert result.beta.values == pytest.approx(expected, abs=0.002)  # Lines are exact on a plane.


def test_sweep_with_a_value_that_always_fails():
    r = np.linspace(-1, 5, 33)
    variables = {"x": normal(0, 1), "lost": listed([0, 1], [0.9999, 0.0001])}
    result = solved("where(lost == 1, -1, r - x)", variables, "auto", sweep={"r": r})
    assert (result.status == 0).all()
    expected = stats.norm.isf(0.9999 * stats.norm.sf(r) + 0.0001)
    assert result.beta.values == pytest.approx(expected, abs=TOLERANCE)


def test_two_rare_values_that_matter_only_together():
    rare = {"distribution": "scipy.bernoulli", "p": 0.003}
    result = solved("5.5 - x - 6 * a * b", {"x": normal(0, 1), "a": rare, "b": rare}, "auto")
    assert result.status == 0
    assert result.beta == pytest.approx(index([9e-6, 1 - 9e-6], [-0.5, 5.5]), abs=TOLERANCE)


def test_count_alone():
    result = solved("9.5 - n", {"n": {"distribution": "scipy.poisson", "mu": 1.5}}, "auto")
    assert result.beta == pytest.approx(stats.norm.isf(stats.poisson.sf(9, 1.5)), abs=TOLERANCE)


def test_as_parent_and_as_child():
    mixture = {"kind": listed([0, 1], [0.99, 0.01]), "S": normal("2 * kind", "1 + kind")}
    result = solved("5 - S", mixture, "auto")
    assert result.beta == pytest.approx(index([0.99, 0.01], [5, 1.5]), abs=TOLERANCE)
    rate = {"distribution": "gamma", "shape": 3, "scale": 1}
    result = solved("10.5 - n", {"m": rate, "n": {"distribution": "poisson", "mu": "m"}}, "auto")
    assert result.pf == pytest.approx(stats.nbinom.sf(10, 3, 0.5), rel=0.15)


def test_system_and_iso_safety():
    source = damaged(listed([0, 2], [0.9, 0.1]), sweep={"r": [3, 4, 5, 6]})
    source["limit_state"] = {"system": "series", "components": {"a": "R - S - loss", "b": "9 - S"}}
    result = reliab.run(source | {"iso_safety": {"solve_for": "r", "target_beta": 3}})
    root = result.iso_r.item()
    assert result.iso_status == 0
    assert index([0.9, 0.1], [root, root - 2]) == pytest.approx(3, abs=TOLERANCE)


def test_users_code_sees_only_the_listed_values():
    def margin(x, grade):
        return {1.0: 2.0, 2.0: 3.0}[float(grade)] - x

    variables = {"x": normal(0, 1), "grade": listed([1, 2], [0.5, 0.5])}
    result = reliab.run({"variables": variables, "limit_state": {"python": margin}})
    assert result.beta == pytest.approx(index([0.5, 0.5], [2, 3]), abs=TOLERANCE)


@pytest.mark.parametrize("method", ["mean_value", "form", "sorm", "line_sampling"])
def test_methods_that_follow_gradients_say_so(method):
    with pytest.raises(reliab.InputError, match=f'"{method}" cannot solve variables.loss.*"auto"'):
        load_job(damaged(listed([0, 1], [0.5, 0.5]), method, parameters={"r": 5}))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"output": {"keep": ["design_point"]}}, "variables.loss is discrete"),
        ({"correlation": {"between": ["R", "loss"], "spearman": 0.3}}, "which is discrete"),
    ],
)
def test_what_needs_a_continuous_variable_is_refused(tables, message):
    with pytest.raises(reliab.InputError, match=message):
        load_job(damaged(listed([0, 1], [0.5, 0.5]), parameters={"r": 5}, **tables))


def test_optimising_is_refused():
    optimise = {"bounds": {"r": [3, 9]}, "minimise": "r", "target_beta": 3}
    with pytest.raises(reliab.InputError, match=r"loss is discrete, but optimise\.bounds"):
        load_job(damaged(listed([0, 1], [0.5, 0.5]), optimise=optimise))


def test_choosing_among_sizes_works():
    optimise = {"choose": "r", "minimise": "r", "target_beta": 3}
    source = damaged(listed([0, 2], [0.9, 0.1]), sweep={"r": [3, 4, 5, 6]}, optimise=optimise)
    assert index([0.9, 0.1], [4, 2]) < 3 < index([0.9, 0.1], [5, 3])
    assert reliab.run(source).chosen_r == 5
