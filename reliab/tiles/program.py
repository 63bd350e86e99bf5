"""A function of arrays, recorded once and then run by the interpreter on any values."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any, Self

import numpy as np

from reliab.arrays import Array
from reliab.tiles.assembler import BEFORE, ROUND, Code, assemble
from reliab.tiles.operations import Op
from reliab.tiles.tape import Tape
from reliab.tiles.traced import Traced, nodes_of


@dataclass(frozen=True)
class Program:
    """The arrays end in `axes` axes that broadcast together, and any axes before those are fixed.

    With two, what depends only on the last axis is worked out once for all of the other.
    `layouts` has each result's fixed axes, and whether it is Boolean.
    """

    code: Code
    axes: int
    layouts: tuple[tuple[tuple[int, ...], bool], ...]

    @classmethod
    def record(
        cls,
        function: Callable[..., Sequence[Any]],
        arrays: Sequence[Array],
        axes: int = 1,
        fed_back: int = 0,
    ) -> Self:
        """Raises `Untraceable` if the function does what the interpreter cannot.

        With `fed_back`, that many first results replace the first arguments, round after round,
        until the last result is false for most elements. Those must be left as they are by any
        further round.
        """
        tape, parts, arguments = Tape(), list[int](), []
        for number, array in enumerate(arrays):
            fixed = array.shape[: array.ndim - axes]
            shared = number >= fed_back if fed_back else axes == 2 and array.shape[-2] == 1
            rows = range(len(parts), len(parts) + prod(fixed))
            parts += [BEFORE if shared else ROUND] * len(rows)
            loads = [tape.add(Op.LOAD, detail=row) for row in rows]
            nodes = np.reshape(loads, fixed) if fixed else loads[0]
            arguments.append(Traced(tape, nodes, array.dtype == bool))
        results = function(*arguments)
        made = [np.asarray(nodes_of(tape, result)) for result in results]
        fed: dict[int, int] = {}
        for old, new in zip(arguments[:fed_back], made, strict=False):
            fed |= zip(np.ravel(old.nodes).tolist(), new.ravel().tolist(), strict=True)
        outputs = [node for nodes in made for node in nodes.ravel().tolist()]
        truths = [isinstance(result, Traced) and result.truth for result in results]
        layouts = tuple(zip((nodes.shape for nodes in made), truths, strict=True))
        return cls(assemble(tape, outputs, parts, fed), axes, layouts)

    def __call__(self, arrays: Sequence[Array]) -> list[Array]:
        from reliab.tiles import interpreter, quintics  # Numba is slow to load.

        held = [_as_floats(array) for array in arrays]
        shape = np.broadcast_shapes(*{array.shape[-self.axes :] for array in held})
        inputs = np.array([word for array in held for word in self._rows(array)]).reshape(-1, 3)
        counts = [prod(fixed) for fixed, _ in self.layouts]
        results = np.empty((sum(counts), *(1, *shape)[-2:]))
        if results.size:
            code, memory = self.code, np.empty(self.code.memory + 8)
            table = quintics.hazard_table()
            interpreter.run(
                code.instructions, code.bounds, code.going, memory, inputs, results, table
            )
        found, row = [], 0
        for count, (fixed, truth) in zip(counts, self.layouts, strict=True):
            values = results[row : row + count].reshape(fixed + shape)
            found.append(values != 0 if truth else values)
            row += count
        return found

    def _rows(self, array: Array) -> list[int]:
        """The address of each row, and its steps between rounds and between elements."""
        shape, strides, addresses = array.shape, array.strides, [array.ctypes.data]
        for count, step in zip(shape[: -self.axes], strides, strict=False):
            addresses = [address + k * step for address in addresses for k in range(count)]
        between = strides[-2] if self.axes == 2 and shape[-2] > 1 else 0
        along = strides[-1] if shape[-1] > 1 else 0
        return [word for address in addresses for word in (address, between, along)]


def _as_floats(array: Array) -> Array:
    """The interpreter reads elements that lie side by side, or else one that they all share."""
    usable = array.dtype == np.float64 and (array.shape[-1] == 1 or array.strides[-1] in (0, 8))
    return array if usable else np.ascontiguousarray(array, np.float64)
