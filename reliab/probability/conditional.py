"""Variables whose distribution depends on the values of others: Rosenblatt's transformation."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import NoReturn

import numpy as np

from reliab.arrays import Array, Values, is_swept
from reliab.probability.distribution import Distribution
from reliab.tiles.traced import is_traced

_STEP = 1e-6  # In standard deviations.


@dataclass(frozen=True)
class Conditional(Distribution):
    """`law` gives the distribution from the values of the `parents`, followed by those `fixed`.

    It has no map of its own from standard normal space, so use the functions of this module.
    """

    law: Callable[..., Distribution]
    parents: tuple[str, ...]
    fixed: tuple[Values, ...]
    is_discrete: bool = False

    @property
    def discrete(self) -> bool:
        return self.is_discrete

    def from_normal(self, u: Array) -> NoReturn:
        raise TypeError(f"This variable needs the values of {', '.join(self.parents)}.")

    def given(self, known: Mapping[str, Values]) -> Distribution:
        return self.law(*(known[name] for name in self.parents), *self.fixed)

    def at(self, u: Array, known: Mapping[str, Values]) -> Array:
        """The value at u. The parents' values may have any shape that broadcasts with it."""
        inputs = [*(known[name] for name in self.parents), *self.fixed]
        if is_traced(u, *inputs):
            return self.law(*inputs).from_normal(u)
        # A distribution is built from arrays of one axis.
        shape = np.broadcast_shapes(*map(np.shape, (u, *inputs)))
        inputs = [np.broadcast_to(v, shape).ravel() if is_swept(v) else v for v in inputs]
        return self.law(*inputs).from_normal(np.broadcast_to(u, shape).ravel()).reshape(shape)


def parents_first(variables: Mapping[str, Distribution]) -> list[tuple[str, Conditional]]:
    """The conditional variables, each after those that it depends on."""
    found = {name: each for name, each in variables.items() if isinstance(each, Conditional)}
    if not found:
        return []
    order = TopologicalSorter({name: each.parents for name, each in found.items()}).static_order()
    return [(name, found[name]) for name in order if name in found]


def _plain(variables: Mapping[str, Distribution]) -> dict[str, Distribution]:
    return {name: each for name, each in variables.items() if not isinstance(each, Conditional)}


def values_at(variables: Mapping[str, Distribution], z: Mapping[str, Array]) -> dict[str, Array]:
    """The variables' values, from the standard normal value of each."""
    x = {name: each.from_normal(z[name]) for name, each in _plain(variables).items()}
    for name, each in parents_first(variables):
        x[name] = each.at(z[name], x)
    return x


def medians(variables: Mapping[str, Distribution]) -> dict[str, Array]:
    """That of a conditional variable is given its parents' medians."""
    return values_at(variables, dict.fromkeys(variables, np.zeros(1)))


def means(variables: Mapping[str, Distribution]) -> dict[str, Values]:
    """That of a conditional variable is given its parents' means."""
    found = {name: each.moments()[0] for name, each in _plain(variables).items()}
    for name, each in parents_first(variables):
        found[name] = each.given(found).moments()[0]
    return found


@dataclass(frozen=True)
class Slopes:
    """The derivatives of the map from z to x.

    `own` has dx/dz of each variable with its parents held. `links` has each child, parent and
    ∂child/∂parent, with parents first. `scales` say how far each variable moves for a unit of z.
    """

    own: dict[str, Values]
    links: list[tuple[str, str, Values]]
    scales: dict[str, Values]

    @classmethod
    def of(
        cls,
        variables: Mapping[str, Distribution],
        discrete: Container[str],
        z: Mapping[str, Array],
        x: Mapping[str, Array],
    ) -> "Slopes":
        """The `discrete` variables have no slope."""
        own: dict[str, Values] = dict.fromkeys(variables, 0.0)
        plain = _plain(variables)
        own |= {n: each.slope(z[n], x[n]) for n, each in plain.items() if n not in discrete}
        links, scales = [], dict(own)
        for name, each in parents_first(variables):
            if name in discrete:
                continue
            # Central, since the second-order methods take differences of the gradient.
            above, below = (each.at(z[name] + step, x) for step in (1e-4, -1e-4))
            own[name] = scales[name] = (above - below) / 2e-4
            for parent in (p for p in each.parents if p not in discrete):
                step = np.maximum(_STEP * scales[parent], 1e-10 * np.abs(x[parent]) + 1e-300)
                link = (each.at(z[name], {**x, parent: x[parent] + step}) - x[name]) / step
                links.append((name, parent, link))
                scales[name] = scales[name] + np.abs(link) * scales[parent]
        return cls(own, links, scales)

    def pull_back(self, scaled: Mapping[str, Values]) -> dict[str, Values]:
        """A function's derivatives by z, from those by x times the `scales`."""
        by_x = {n: scaled[n] / np.where(s > 0, s, np.inf) for n, s in self.scales.items()}
        for child, parent, link in reversed(self.links):
            by_x[parent] = by_x[parent] + link * by_x[child]
        return {name: by_x[name] * own for name, own in self.own.items()}
