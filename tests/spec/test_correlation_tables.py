"""Spearman's coefficient, and whole matrices."""

import numpy as np
import pytest

import reliab
from reliab.spec.load import load_job
from tests.helpers import job, lognormal, meaning, normal, solved, standard

MATRIX = [[1, 0.3, -0.2], [0.3, 1, 0], [-0.2, 0, 1]]


def test_spearman_between_lognormals_matches_the_closed_form():
    ranks = np.array([-0.6, 0, 0.9])
    variables = {"R": lognormal(1200, 0.3), "S": lognormal(100, 0.8)}
    correlation = {"between": ["R", "S"], "spearman": "r"}
    result = solved("R - S", variables, sweep={"r": [*ranks, 5.5]}, correlation=correlation)
    a, b = np.log1p([0.09, 0.64])
    variance = a + b - 4 * np.sin(np.pi * ranks / 6) * np.sqrt(a * b)
    expected = (np.log(12) - a / 2 + b / 2) / np.sqrt(variance)
    assert result.beta[:3].values == pytest.approx(expected, abs=1e-5)
    assert meaning(result.status[3]) == "invalid_input"


def test_mean_value_gets_pearsons_coefficient_from_spearmans():
    """For uniform variables the two are equal."""
    variables = {name: {"distribution": "uniform", "mean": 0, "std": 1} for name in "ab"}
    correlation = {"between": ["a", "b"], "spearman": 0.5}
    result = solved("2 - a - b", variables, "mean_value", correlation=correlation)
    assert result.beta == pytest.approx(2 / np.sqrt(3), abs=1e-6)


@pytest.mark.parametrize("kind", ["rho", "spearman"])
def test_matrix_follows_the_order_of_between(kind):
    correlation = {"between": ["x3", "x1", "x2"], kind: np.array(MATRIX)}
    result = solved("9 - x1 - 2 * x2 - 3 * x3", standard(3), correlation=correlation)
    matrix = np.array(MATRIX) if kind == "rho" else 2 * np.sin(np.pi / 6 * np.array(MATRIX))
    weights = np.array([3, 1, 2])
    assert result.beta == pytest.approx(9 / np.sqrt(weights @ matrix @ weights), abs=1e-5)


def test_one_coefficient_serves_every_pair():
    variables = standard(40)
    tables = {"correlation": {"between": list(variables), "rho": "r"}, "sweep": {"r": [0.1, 0.5]}}
    result = solved(f"60 - {' - '.join(variables)}", variables, "form", {"audit": False}, **tables)
    expected = 60 / np.sqrt(40 + 40 * 39 * np.array([0.1, 0.5]))
    assert result.beta.values == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "rho is missing"),
        ({"rho": 0.1, "spearman": 0.1}, "both rho and spearman"),
        ({"spearman": 1.2}, "spearman is 1.2, but it must be between"),
        ({"spearman": "x1"}, "cannot be random"),
        ({"rho": -0.6}, "not positive definite"),
        ({"rho": MATRIX[:2]}, "3 rows of 3"),
        ({"rho": [0.1, 0.2, 0.3]}, r"rho\[1\] is 0.1, but it must be a list"),
        ({"rho": 4 * np.array(MATRIX)}, "not covariances"),
        ({"rho": np.triu(MATRIX)}, r"rho\[2\]\[1\] is 0.0 and \[1\]\[2\] is 0.3, but .* symmetric"),
        ({"between": ["x1", "x2", "x1"], "rho": 0.1}, "twice"),
        ({"between": ["x1", "wild"], "rho": 0.1}, "variance is infinite. Use spearman"),
    ],
)
def test_bad_input(keys, message):
    variables = standard(3) | {"wild": {"distribution": "frechet", "shape": 1.5, "scale": 1}}
    correlation = {"between": ["x1", "x2", "x3"]} | keys
    with pytest.raises(reliab.InputError, match=message):
        load_job(job("9 - x1 - x2 - x3 - wild", variables, correlation=correlation))


def test_pair_in_a_matrix_cannot_be_given_again():
    tables = [{"between": ["a", "b", "c"], "rho": MATRIX}, {"between": ["c", "b"], "rho": 0.2}]
    with pytest.raises(reliab.InputError, match=r"repeats the pair of correlation\[1\]"):
        load_job(job("9 - a - b - c", dict.fromkeys("abc", normal(0, 1)), correlation=tables))
