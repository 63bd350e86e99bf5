"""No design loses a way to fail, whatever its neighbours are.

Each mode is a lognormal strength against a lognormal load of its own, so its index has a closed
form, and the modes are independent.
"""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from scipy.special import ndtr, ndtri

import reliab
from tests.helpers import job, solved, standard

MARGINS = {
    "difference": ("{r} - {s}", "min({})"),
    "ratio": ("{r} / {s}", "min({}) - 1"),
    "logarithm": ("log({r} / {s})", "min({})"),
    "utilisation": ("{s} / ({r})", "1 - max({})"),
    "negated": ("{s} - {r}", "-max({})"),
    "power norm": ("({s} / ({r}))**200", "1 - ({})**0.005"),
}
SCALES = [1.0, 300.0, 0.01]


def modes_job(margin, covs, indices, method):
    """`indices` is shaped (mode, design). The designs are swept by number."""
    term, whole = MARGINS[margin]
    variables, terms, parameters = {}, [], {}
    for k, (strength, load) in enumerate(covs):
        for name, cov in ((f"r{k}", strength), (f"s{k}", load)):
            mean = SCALES[k] * np.sqrt(1 + cov**2)  # So that the medians are equal.
            variables[name] = {"distribution": "lognormal", "mean": mean, "cov": cov}
        spread = np.sqrt(np.log1p(strength**2) + np.log1p(load**2))
        parameters[f"a{k}"] = f"exp({spread} * ({indices[k]}))"
        terms.append(term.format(r=f"a{k} * r{k}", s=f"s{k}"))
    expression = whole.format((" + " if "norm" in margin else ", ").join(terms))
    return job(expression, variables, method, parameters=parameters)


COVS = st.tuples(st.floats(0.03, 0.25), st.floats(0.05, 0.45))


@pytest.mark.parametrize("method", ["form", "sorm", "line_sampling", "auto"])
@pytest.mark.parametrize("margin", MARGINS)
@settings(max_examples=3, deadline=None, derandomize=True, phases=[Phase.generate])
@given(
    covs=st.lists(COVS, min_size=2, max_size=3),
    size=st.sampled_from([33, 150, 2500]),
    band=st.floats(0, 1),
    depth=st.floats(1.5, 3.5),
    shuffled=st.booleans(),
)
def test_random_sweeps_of_independent_modes(method, margin, covs, size, band, depth, shuffled):
    numbers = np.arange(size)
    narrow = round(band * (size - 1))
    indices = [
        f"3.8 + 2 * n / {size}",
        f"where(n == {narrow}, {depth}, 12)",  # It governs in one design alone.
        f"7 - 3 * n / {size}",
    ]
    numbers = np.random.default_rng(0).permutation(numbers) if shuffled else numbers
    exact = np.array(
        [3.8 + 2 * numbers / size, np.where(numbers == narrow, depth, 12), 7 - 3 * numbers / size]
    )[: len(covs)]
    result = reliab.run(
        modes_job(margin, covs, indices, method) | {"sweep": {"n": numbers.tolist()}}
    )

    sound, true = result.status.values == 0, -ndtri(ndtr(-exact).sum(axis=0))
    least, rival = np.sort(exact, axis=0)[:2]
    assert sound[rival - least > 1].all()  # Only a close rival is a reason for a flag.
    if method in ("form", "sorm"):
        # The power norm is a smooth stand-in for the greatest, and differs from it a little.
        assert abs(result.beta.values - exact.min(axis=0))[sound].max() < 0.02
        # A rival may add a quarter to pf before it is flagged, which is under 0.1 in β.
        assert abs(result.beta.values - true)[sound].max() < 0.1
        assert sound.mean() > 0.7
    else:
        assert sound.all()
        assert abs(result.beta.values - true).max() < 0.05  # Three standard errors.


@pytest.mark.parametrize("count", [32, 33, 5000])
def test_least_of_two_safety_factors(count):
    variables = {
        name: {"distribution": "lognormal", "mean": mean, "cov": cov}
        for name, mean, cov in [
            ("r1", 355, 0.07),
            ("s1", 200, 0.08),
            ("r2", 500, 0.2),
            ("s2", 150, 0.3),
        ]
    }
    sweep = {"a": {"start": 0.75, "stop": 1.1, "count": count}}
    result = solved("min(a * r1 / s1, 0.8 * r2 / s2) - 1", variables, sweep=sweep).isel(a=-1)
    assert result.status == 0
    assert result.beta.item() == pytest.approx(2.8361, abs=1e-3)  # The closed form of the second.


def least_of_two(x1, x2, x3, n):
    return np.minimum(0.01 * (5 - x1), np.where(n == 1234, 2.5, 9) - (x2 + x3) / np.sqrt(2))


@pytest.mark.parametrize(
    "limit_state",
    [
        {"expression": "0.01 * (5 - x1) * (reach - (x2 + x3) / sqrt(2))"},
        {"expression": "where((x2 + x3) / sqrt(2) > reach, -1, 5 - x1)"},
        {"expression": "min(0.01 * (5 - x1), reach - abs(x2 + x3) / sqrt(2) + max(-x2 - x3, 0))"},
        {"python": least_of_two},
    ],
    ids=["product", "where", "nested", "python"],
)
@pytest.mark.parametrize("method", ["form", "auto"])
@pytest.mark.slow
def test_mode_that_governs_one_design_in_thousands(limit_state, method):
    tables = {"sweep": {"n": {"start": 0, "stop": 2999, "step": 1}}, "limit_state": limit_state}
    if "expression" in limit_state:
        tables["parameters"] = {"reach": "where(n == 1234, 2.5, 9)"}
    result = reliab.run(job("", standard(3), method) | tables)
    assert (result.status == 0).all()
    assert abs(result.beta - np.where(result.n == 1234, 2.5, 5)).max() < 0.05
