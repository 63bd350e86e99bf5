"""Users' own code as a step of a limit state, with a record of the calls that failed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from reliab.arrays import Array, Values, is_swept
from reliab.methods.graph import Step
from reliab.runtime.clusters.call_sharing import share_calls
from reliab.runtime.clusters.cancellation import stop_if_cancelled
from reliab.spec.limit_state.parts import Part
from reliab.spec.limit_state.user_code.base import Workers

DESIGN = "<design>"
"""A value that numbers the designs of a batch, so that a failed call can be traced to one."""

_WORKERS = Workers(share_calls, stop_if_cancelled)


@dataclass
class Calls:
    """`keep_log` is given the log of each design's first failed call."""

    keep_log: Callable[[str], None]
    failed: set[int] = field(default_factory=set)

    def step(self, part: Part) -> Step:
        return Step(part.margin, partial(self._call, part), (DESIGN, *part.names.values()))

    def _call(self, part: Part, design: Values, *values: Values) -> Array:
        assert part.code is not None
        if texts := [k for k, v in enumerate(values) if is_swept(v) and v.dtype == object]:
            return self._call_for_each_text(part, texts[0], design, *values)
        shape = np.broadcast_shapes(np.shape(design), *map(np.shape, values))
        owners = np.broadcast_to(design, shape).ravel()
        # A design is flagged already, so its solver is not left to time out over and over.
        wanted = np.flatnonzero(~np.isin(owners, list(self.failed)))
        inputs = {
            name: value if isinstance(value, str) else np.broadcast_to(value, shape).ravel()[wanted]
            for name, value in zip(part.names, values, strict=True)
        }
        margin = np.full(len(owners), np.nan)
        margin[wanted], logs = part.code(inputs, len(wanted), _WORKERS)
        for index, log in logs.items():
            if (owner := int(owners[wanted[index]])) not in self.failed:
                self.failed.add(owner)
                self.keep_log(log)
        return margin.reshape(shape)

    def _call_for_each_text(self, part: Part, position: int, *given: Values) -> Array:
        """Rows may differ in a text, but a call is given one text for all its points."""
        shape = np.broadcast_shapes(*map(np.shape, given))
        texts, margin = given[1 + position], np.empty(shape)
        for text in dict.fromkeys(texts.ravel().tolist()):
            own = np.broadcast_to(texts == text, shape)
            some = [v if isinstance(v, str) else np.broadcast_to(v, shape)[own] for v in given]
            some[1 + position] = text
            margin[own] = self._call(part, *some)
        return margin
