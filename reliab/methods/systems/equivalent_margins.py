"""Linear margins, and the one margin that is equivalent to several in parallel or in series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, ndtri, ndtri_exp

from reliab.arrays import Array, batches, dot
from reliab.methods.multinormal import tail_mean, union, union_slopes
from reliab.methods.systems.intersection import intersection

_MOST_VALUES = 500_000  # In the largest array of one integration.
_NEARLY_CERTAIN = 0.99  # Above this, the opposite event is integrated instead.
_REMOTE = 30.0


def parts_of(size: int, values_each: int) -> Iterator[slice]:
    """Batches of designs that keep an integration's arrays small."""
    return batches(size, _MOST_VALUES // values_each)


@dataclass(frozen=True)
class Margins:
    """Linear margins β − α·u. `beta` is shaped (margin, design), `alpha` (variable, ...)."""

    beta: Array
    alpha: Array

    @cached_property
    def rho(self) -> Array:
        rho = np.clip(np.einsum("nid,njd->ijd", self.alpha, self.alpha), -1, 1)
        rho[range(len(rho)), range(len(rho))] = 1
        return rho

    def direction(self, slopes: Array) -> Array:
        """The α of a margin whose index has these sensitivities to the indices of all these."""
        alpha = np.einsum("id,nid->nd", slopes, self.alpha)
        length = np.sqrt(dot(alpha, alpha))
        # The directions of opposed margins can cancel, and then the weightiest stands for them.
        weightiest = self.alpha[:, slopes.argmax(axis=0), np.arange(slopes.shape[1])]
        return np.where(length < 1e-9 * slopes.max(axis=0), weightiest, alpha / length)

    def in_parallel(self) -> tuple[Array, Array]:
        """The β and α of their failing together."""
        beta, slopes, _ = parallel_index(self.beta, self.rho)
        return beta, self.direction(slopes)

    def in_series(self) -> Array:
        """The index of any failing, and Ditlevsen's two bounds on its probability, as rows."""
        found = np.empty((3, self.beta.shape[1]))
        for part, some in self._parts():
            found[:, part] = series_index(some.beta, some.rho)
        return found

    def series_direction(self) -> Array:
        """The α of any of them failing."""
        slopes = np.empty(self.beta.shape)
        for part, some in self._parts():
            slopes[:, part] = union_slopes(some.beta, some.rho)
        return self.direction(slopes)

    def _parts(self) -> Iterator[tuple[slice, "Margins"]]:
        count, size = self.beta.shape
        for part in parts_of(size, count**3):
            yield part, Margins(self.beta[:, part], self.alpha[..., part])

    def of_cut_sets(self, cut_sets: Sequence[Sequence[int]]) -> tuple["Margins", Array]:
        """Each cut set's equivalent margin, and a rough error of its index."""
        variables, _, size = self.alpha.shape
        beta, doubt = np.empty((2, len(cut_sets), size))
        alpha = np.empty((variables, *beta.shape))
        for count in {len(cut) for cut in cut_sets}:
            # Cut sets of one length are integrated together, as if they were further designs.
            rows = [row for row, cut in enumerate(cut_sets) if len(cut) == count]
            members = np.array([cut_sets[row] for row in rows]).T
            for part in parts_of(size, len(rows) * count * max(variables, 8 * count)):
                own = self.beta[members, part].reshape(count, -1)
                rho = self.rho[members[:, None], members, part].reshape(count, count, -1)
                index, slopes, error = parallel_index(own, rho)
                cuts = Margins(own, self.alpha[:, members, part].reshape(variables, count, -1))
                beta[rows, part], doubt[rows, part] = np.reshape([index, error], (2, len(rows), -1))
                alpha[:, rows, part] = cuts.direction(slopes).reshape(variables, len(rows), -1)
        return Margins(beta, alpha), doubt


@np.errstate(all="ignore")
def parallel_index(beta: Array, rho: Array) -> tuple[Array, Array, Array]:
    """The index of all failing, its relative sensitivity to each β, and its rough error."""
    if len(beta) == 1:
        return beta[0], np.ones(beta.shape), np.zeros(beta.shape[1])
    found = intersection(beta, rho)
    index = -ndtri_exp(found.log_p)
    doubt = found.doubt / tail_mean(index)
    likely = np.flatnonzero(found.log_p > np.log(_NEARLY_CERTAIN))
    for part in parts_of(len(likely), len(beta) ** 3):
        some = likely[part]
        index[some], doubt[some] = ndtri(union(-beta[:, some], rho[..., some])[0]), 0
    return index, found.slopes, doubt


@np.errstate(all="ignore")
def series_index(beta: Array, rho: Array) -> tuple[Array, Array, Array]:
    """The index of any failing, and Ditlevsen's lower and upper bounds on its probability."""
    pf, lower, upper = union(beta, rho)
    remote = -ndtri_exp(np.logaddexp.reduce(log_ndtr(-beta), axis=0))
    index = np.where(beta.min(axis=0) > _REMOTE, remote, -ndtri(pf))
    if (likely := pf > _NEARLY_CERTAIN).any():
        index[likely] = -parallel_index(-beta[:, likely], rho[..., likely])[0]
    return index, lower, upper
