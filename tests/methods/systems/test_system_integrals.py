from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats
from scipy.special import ndtr, ndtri

from reliab.methods.graph import Graph
from reliab.methods.problem import Problem
from reliab.methods.result import Status
from reliab.methods.system_logic import System, decision_diagram, kth_smallest
from reliab.methods.systems.equivalent_margins import Margins
from reliab.methods.systems.linear_margins import system_of_components
from reliab.probability.marginals import Normal

SEEDS = st.integers(0, 10**6)


def names(count):
    return tuple(f"c{i}" for i in range(count))


def solve(system, beta, alpha):
    """`beta` is (component, design) and `alpha` (variable, component, design), or one design's."""
    beta, alpha = np.reshape(beta, (len(beta), -1)), np.atleast_3d(alpha)
    variables = {name: Normal(0.0, 1.0) for name in names(len(alpha))}
    problem = Problem(variables, Graph(()), size=beta.shape[1], system=system)
    components = Margins(beta.astype(float), alpha / np.linalg.norm(alpha, axis=0))
    return system_of_components(problem, components, np.zeros(beta.shape, np.int8))[0]


def under_one_load(loading):
    return np.vstack([loading, np.diag(np.sqrt(1 - loading**2))])


def random_system(random, count):
    if random.random() < 0.3:
        return System.k_of_n(names(count), int(random.integers(2, count)))
    every = [*combinations(range(count), 2), *combinations(range(count), 3)]
    return System(names(count), tuple(every[k] for k in random.choice(len(every), 4, False)))


@given(SEEDS, st.integers(1, 12))
def test_kth_smallest_is_that_of_sorting_and_passes_nan_on(seed, count):
    values = np.random.default_rng(seed).integers(0, 9, (count, 20 + count)).astype(float)
    values[range(count), range(count)] = np.nan
    for k in range(1, count + 1):
        found = kth_smallest(k, *values)
        assert np.isnan(found[:count]).all()
        assert (found[count:] == np.sort(values, axis=0)[k - 1, count:]).all()


@pytest.mark.parametrize(("k", "count"), [(3, 6), (5, 20), (17, 20), (2, 100), (50, 100)])
@pytest.mark.parametrize(("beta", "loading"), [(2, 0), (3, 0.7), (8, 0.9), (3, 0.9999), (-4, 0.8)])
def test_k_of_n_is_binomial_given_the_load(k, count, beta, loading):
    v = np.linspace(-15, 15, 60_001)
    each = ndtr(np.sign(beta) * (loading * v - beta) / np.sqrt(1 - loading**2))
    rare = stats.binom.sf(k - 1 if beta > 0 else count - k, count, each)
    truth = -np.sign(beta) * ndtri(integrate.trapezoid(stats.norm.pdf(v) * rare, v))
    system = System.k_of_n(names(count), k)
    result = solve(system, np.full(count, beta), under_one_load(np.full(count, loading)))
    assert result.status == Status.OK
    assert result.beta == pytest.approx(truth, abs=1e-5)


@given(SEEDS, st.integers(4, 6))
def test_any_system_under_one_load_is_the_sum_over_its_states(seed, count):
    random = np.random.default_rng(seed)
    system, beta = random_system(random, count), random.uniform(-1, 3, count)
    loading = random.uniform(-0.5, 0.9, count)
    states = np.array(list(product([False, True], repeat=count)))
    failed = states[np.any([states[:, cut].all(axis=1) for cut in system.cut_sets], axis=0)]
    v, weights = np.polynomial.hermite_e.hermegauss(100)

    def exact(beta):
        each = ndtr((loading * v[:, None, None] - beta) / np.sqrt(1 - loading**2))
        return weights @ np.where(failed, each, 1 - each).prod(axis=2).sum(axis=1) / weights.sum()

    result = solve(system, beta, alpha := under_one_load(loading))
    assert result.pf == pytest.approx(exact(beta), rel=1e-5, abs=0)
    assert result.details["pf_simple_lower"] <= exact(beta) * (1 + 1e-9)
    assert result.details["pf_simple_upper"] >= exact(beta) * (1 - 1e-9)
    slope = alpha @ [exact(beta - step) - exact(beta + step) for step in 1e-4 * np.eye(count)]
    assert result.alpha[:, 0] == pytest.approx(slope / np.linalg.norm(slope), abs=1e-4)


@given(SEEDS, st.integers(4, 10))
def test_a_design_has_the_answer_that_it_has_alone(seed, count):
    random = np.random.default_rng(seed)
    system, beta = random_system(random, count), random.uniform(-1, 4, (count, 4))
    alpha = under_one_load(np.full(count, 0.8))[..., None]
    alpha = alpha + random.standard_normal((count + 1, count, 4)) * [0, 0.01, 0.5, 0.5]
    beta[system.cut_sets[0][0] if system.cut_sets else 0, 3] = np.nan
    together = solve(system, beta, alpha)
    assert together.status[3] == Status.NOT_CONVERGED
    for design in range(3):
        alone = solve(system, beta[:, design], alpha[..., design])
        assert alone.status == together.status[design]
        assert alone.beta == pytest.approx(together.beta[design], abs=1e-9)
        assert alone.alpha[:, 0] == pytest.approx(together.alpha[:, design], abs=1e-9)


def test_index_has_no_step_where_a_second_cause_sets_in():
    alpha = np.repeat(under_one_load(np.full(6, 0.8))[..., None], 400, axis=2)
    second = np.outer([1, 1, 1, -1, -1, -1], np.linspace(0, 0.5, 400))
    result = solve(System.k_of_n(names(6), 3), np.full((6, 400), 3), np.vstack([alpha, [second]]))
    assert np.abs(np.diff(result.beta)).max() < 0.01


@pytest.mark.parametrize("cut", [(0, 1), (0, 1, 2)])
def test_cut_set_that_cannot_fail_adds_nothing(cut):
    alpha = np.array([[1.0, -1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    result = solve(System(names(4), (cut, (3,))), [1, 1, 1, 4], alpha)
    assert result.status == Status.OK
    assert result.beta == pytest.approx(4)
    assert result.alpha[:, 0] == pytest.approx([0, 0, 1])


def test_many_nearly_identical_margins_in_parallel_are_flagged():
    result = solve(System.k_of_n(names(20), 20), np.zeros(20), under_one_load(np.full(20, 0.995)))
    assert result.status == Status.CHECK_FAILED


def test_tangled_cut_sets_are_left_to_equivalent_margins():
    system = System(names(16), tuple((i, i + 8) for i in range(8)))
    assert decision_diagram(system) is None
    assert solve(system, np.ones(16), np.eye(16)).pf == pytest.approx(1 - (1 - ndtr(-1) ** 2) ** 8)


@pytest.mark.parametrize(
    ("k", "status"), [(1, Status.OK), (3, Status.CHECK_FAILED), (6, Status.OK)]
)
def test_k_of_n_under_two_loads_is_flagged_unless_in_series_or_parallel(k, status):
    alpha = np.vstack([np.repeat(np.eye(2), 3, axis=1), 0.5 * np.eye(6)])
    assert solve(System.k_of_n(names(6), k), np.full(6, 2), alpha).status == status
