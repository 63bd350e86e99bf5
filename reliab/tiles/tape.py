"""A record of element-by-element arithmetic, in which nothing is written down twice."""

from typing import Any

from reliab.tiles.operations import Op

Node = tuple[Op, tuple[int, ...], Any]
"""An instruction, the numbers of the nodes that it takes, and a constant, input or address."""

MOST_NODES = 60_000
"""A longer calculation would not fit the cache, and is left to NumPy."""


class Untraceable(TypeError, AttributeError):
    """The code did something that has no instruction, such as branching on a value."""


class Tape:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self._numbers: dict[Node, int] = {}
        self.zero, self.one = self.constant(0.0), self.constant(1.0)

    def add(self, op: Op, *operands: int, detail: Any = None) -> int:
        node = (op, operands, detail)
        number = self._numbers.setdefault(node, len(self.nodes))
        if number == len(self.nodes):
            if number > MOST_NODES:
                raise Untraceable("The calculation is too long.")
            self.nodes.append(node)
        return number

    def constant(self, value: float) -> int:
        return self.add(Op.CONSTANT, detail=float(value).hex())  # As text, NaN equals itself.

    def apply(self, op: Op, *operands: int) -> int:
        """The same as `add`, but sparing a sum with zero or a product with one."""
        if op is Op.ADD or op is Op.MULTIPLY:
            low, high = sorted(operands)
            neutral = self.zero if op is Op.ADD else self.one
            return high if low == neutral else self.add(op, low, high)
        return self.add(op, *operands)
