"""The next size that can be ordered, on the safe side of a root, analysed as such."""

import numpy as np

from reliab.arrays import Array
from reliab.design.sizes import next_size
from reliab.methods.result import Status
from reliab.spec.design.iso_safety import IsoSafety
from reliab.studies.solving.designs import Designs
from reliab.studies.solving.usage import passes

_TRIES = 4  # A size that its own analysis finds short of the target gives way to the next.
_SAME_BETA = 1e-6  # Where a size lies exactly on the root, this much is the solver's rounding.


def buildable(iso: IsoSafety, lines: Designs, x: Array, side: Array) -> dict[str, Array]:
    """The size, the minimised parameter, `beta` and `in_range`, shaped (line, target) as x is.

    `side` is 1 where larger values are safer. All are NaN, or false, where no size is safe.
    """
    assert iso.round_to is not None
    own = iso.own_names
    found = {name: np.full(x.shape, np.nan) for name in (*own, "beta")}
    found["in_range"] = np.zeros(x.shape, bool)
    for further in range(_TRIES):
        sizes = next_size(x, side, iso.round_to, further)
        line, level = np.nonzero(np.isfinite(sizes) & np.isnan(found["beta"]))
        if not len(line):
            break
        designs = lines.take(line, **{iso.solve_for: sizes[line, level]})
        result = designs.solve(precise=True)
        target = np.array(iso.target_beta)[level]
        safe = (result.status == Status.OK) & (result.beta >= target - _SAME_BETA) & passes(designs)
        values = {name: designs.value(name) for name in own}
        for name, each in (values | {"beta": result.beta, "in_range": designs.in_range()}).items():
            found[name][line[safe], level[safe]] = each[safe]
    return found
