"""SciPy's frozen distributions in a job from Python."""

import tomllib

import numpy as np
import pytest
from scipy import stats

import reliab
from reliab.spec.load import load_job
from tests.helpers import job, solved


@pytest.mark.parametrize(
    "frozen",
    [
        stats.norm(1, 2),
        stats.gamma(2, scale=0.7),
        stats.lognorm(s=0.5, loc=1),
        stats.truncnorm(0, np.inf, scale=2),
        stats.genextreme(np.float64(-0.1)),
    ],
)
def test_tail_is_scipys_own(frozen):
    assert solved("5 - S", {"S": frozen}).pf == pytest.approx(frozen.sf(5), rel=1e-4)


@pytest.mark.parametrize(
    "frozen", [stats.binom(9, 0.3, loc=1), stats.rv_discrete(values=([1, 6], [0.9, 0.1]))]
)
def test_discrete_ones(frozen):
    assert solved("5.5 - S", {"S": frozen}, "auto").pf == pytest.approx(frozen.sf(5.5), rel=0.15)


def test_text_and_fingerprint_describe_it():
    def loaded(frozen):
        return load_job(job("5 - S", {"S": {"distribution": frozen, "largest_of": 3}}))

    first = loaded(stats.gamma(2, scale=0.7))
    written = tomllib.loads(first.text)
    keys = {"distribution": "scipy.gamma", "a": 2, "scale": 0.7, "largest_of": 3}
    assert written["variables"]["S"] == keys
    assert load_job(written).fingerprint == first.fingerprint
    assert loaded(stats.gamma(2, scale=0.8)).fingerprint != first.fingerprint


class Own(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-x)


@pytest.mark.parametrize(
    ("variable", "message"),
    [
        (stats.norm, "is not a frozen distribution"),
        (Own(a=0, name="norm")(), "is not a frozen distribution"),
        (stats.multivariate_normal([0, 0]), "is not a frozen distribution"),
        (stats.Normal(mu=1, sigma=2), "is not a frozen distribution"),
        (stats.norm([1, 2]), "has an array for loc"),
        (stats.norm(0, -1), "scale must be positive"),
        ({"distribution": stats.norm(), "scale": 2}, "beside a frozen distribution"),
    ],
)
def test_bad_input(variable, message):
    with pytest.raises(reliab.InputError, match=rf"variables\.S.*{message}"):
        load_job(job("5 - S", {"S": variable}))
