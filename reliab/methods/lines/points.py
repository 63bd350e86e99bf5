"""The points that the lines pass through. All the designs of a job share them."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from reliab.arrays import Array, dot

FEWEST_PAIRS = 32
MOST_PAIRS = 2048
WIDE_SHARE = 4
"""One pair in this many is spread more widely, to see a kink or a bend that lies far out."""


class Pairs(NamedTuple):
    """`z` is shaped (variable, line), and its second half mirrors its first.

    Each pair has a weight. The first pairs are the wide ones.
    """

    z: Array
    weights: Array


def first_count(dimension: int) -> int:
    """Enough pairs to whiten, unless there are very many variables."""
    return int(np.clip(2 ** np.ceil(np.log2(3 * dimension)), FEWEST_PAIRS, 256))


@lru_cache(maxsize=32)
def pairs(dimension: int, count: int, seed: int, number: int) -> Pairs:
    """A Latin hypercube, mirrored and whitened so that its first two moments are exact."""
    random = np.random.default_rng([seed, number, 1])
    wide, spread = count // WIDE_SHARE, 1 + min(0.7, 1.6 / np.sqrt(dimension))

    def hypercube(size: int) -> Array:
        strata = random.permuted(np.tile(np.arange(size), (dimension, 1)), axis=1)
        # Mirroring supplies the signs, so it is the distances that are spread evenly.
        distances = ndtri((strata + random.uniform(1e-9, 1, strata.shape)) / (2 * size))
        return distances * random.choice([-1.0, 1.0], strata.shape)

    z = np.hstack([spread * hypercube(wide), hypercube(count - wide)])
    ratio = np.exp(dot(z, z) * (1 - spread**-2) / 2 - dimension * np.log(spread))
    weights = 1 / (WIDE_SHARE - 1 + ratio)
    weights /= weights.mean()
    moments = np.einsum("ik,jk,k->ij", z, z, weights) / count
    if count >= 3 * dimension:
        values, vectors = np.linalg.eigh(moments)
        z = np.einsum("ij,jk->ik", np.einsum("ik,jk->ij", vectors / np.sqrt(values), vectors), z)
    else:
        z /= np.sqrt(np.diag(moments))[:, None]
    return Pairs(np.hstack([z, -z]), weights)
