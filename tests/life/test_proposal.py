import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import multivariate_normal

from reliab.life.proposal import Proposal


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(1, 6), st.floats(0.01, 3), st.integers(0, 3))
def test_weights_are_the_ratio_of_the_two_densities(dimension, spread, landmarks):
    """SciPy gives the densities."""
    random = np.random.default_rng(0)
    points = 2 + spread * random.standard_normal((dimension, 400))
    proposal = Proposal.fitted(points, random.random(400))
    proposal = proposal.including(random.standard_normal((landmarks, dimension)))
    u, logs = proposal.draw(random.standard_normal((dimension, 50)), np.sort(random.random(50)))
    density = sum(
        share * multivariate_normal(mean, (axes * each**2) @ axes.T).pdf(u.T)
        for mean, axes, spreads, shares in zip(*vars(proposal).values(), strict=True)
        for each, share in zip(spreads, shares, strict=True)
    )
    expected = multivariate_normal(np.zeros(dimension)).logpdf(u.T) - np.log(density)
    np.testing.assert_allclose(proposal.shares.sum(), 1)
    np.testing.assert_allclose(logs, expected, atol=1e-6)
