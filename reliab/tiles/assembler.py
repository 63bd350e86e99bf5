"""From a tape to the interpreter's instructions, with each value given a register.

A register is a row of one tile. The instructions fall into four parts, so that nothing is worked
out more often than it changes: once for all, before each tile, in each round, and after each tile.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliab.arrays import Array
from reliab.tiles.operations import IN_PLACE, STRIDE, Op
from reliab.tiles.tape import Node, Tape

ONCE, BEFORE, ROUND, AFTER = range(4)

_FUSED = {
    (Op.ADD, 0): Op.PRODUCT_PLUS,
    (Op.ADD, 1): Op.PRODUCT_PLUS,
    (Op.SUBTRACT, 0): Op.PRODUCT_MINUS,
    (Op.SUBTRACT, 1): Op.MINUS_PRODUCT,
}


@dataclass(frozen=True)
class Code:
    """Each row of `instructions` is an operation, its result's place and three operands.

    `bounds` are where the four parts begin and end. `going` is the place of the truth value that
    asks for another round, or −1 if the number of rounds is given.
    """

    instructions: Array
    bounds: Array
    memory: int
    going: int


def assemble(
    tape: Tape, outputs: Sequence[int], parts: Sequence[int], fed: Mapping[int, int]
) -> Code:
    """`parts` says in which part each input changes.

    `fed` maps an input's node to the node that replaces it for the next round. If there are any,
    the last output says which elements need that round.
    """
    # A copy keeps an old value safe while the new ones are written.
    kept = {node: tape.add(Op.COPY, node) for node in fed}
    outputs = [kept.get(node, node) for node in outputs]
    fed = {old: kept.get(new, new) for old, new in fed.items()}
    nodes, part = _needed(tape, [*outputs, *fed.values()], parts)
    for node in fed:
        nodes.setdefault(node, tape.nodes[node])
        part[node] = ROUND
    return _Assembler(nodes, part, outputs, fed).code()


def _needed(
    tape: Tape, results: Sequence[int], parts: Sequence[int]
) -> tuple[dict[int, Node], dict[int, int]]:
    """The nodes that the results rest on, with lone products joined to their sums."""
    uses = Counter(results)
    for number in range(len(tape.nodes) - 1, -1, -1):
        if number in uses:
            for operand in tape.nodes[number][1]:
                uses[operand] += 1
    nodes: dict[int, Node] = {}
    part: dict[int, int] = {}
    for number in sorted(uses):
        op, operands, detail = nodes[number] = tape.nodes[number]
        part[number] = parts[detail] if op is Op.LOAD else max(map(part.get, operands), default=0)  # type: ignore[type-var,assignment]
        if op is Op.ADD or op is Op.SUBTRACT:
            for side, term in enumerate(operands):
                if nodes[term][0] is Op.MULTIPLY and uses[term] == 1 and part[term] == part[number]:
                    factors = nodes.pop(term)[1]
                    nodes[number] = _FUSED[op, side], (*factors, operands[1 - side]), None
                    break
    return nodes, part


class _Assembler:
    def __init__(
        self,
        nodes: Mapping[int, Node],
        part: Mapping[int, int],
        outputs: Sequence[int],
        fed: Mapping[int, int],
    ) -> None:
        self.nodes, self.part, self.outputs, self.fed = nodes, part, outputs, fed
        self.lines: list[list[tuple[int, ...]]] = [[], [], [], []]
        self.place: dict[int, int] = {}
        self.free: list[int] = []
        self.memory = 0
        self.stores: dict[int, list[int]] = defaultdict(list)
        for row, node in enumerate(outputs):
            self.stores[node].append(row)
        self.replaces = {new: old for old, new in fed.items()}
        self.last_use: dict[int, int] = {}
        self.pinned = {*fed, *fed.values(), *(outputs if fed else ())}
        self.arguments: dict[tuple[int, int], set[int]] = defaultdict(set)
        for number, (op, operands, address) in nodes.items():
            for position, operand in enumerate(operands):
                self.last_use[operand] = number
                if part[operand] < part[number]:
                    self.pinned.add(operand)
                if op is Op.CALL:
                    self.arguments[address, position].add(operand)
        self.pinned.update(node for node in outputs if part[node] < ROUND)
        self.stages: dict[int, int] = {}
        self.staged: dict[int, tuple[int, int]] = {}

    def code(self) -> Code:
        for node in self.fed:
            self.place[node] = self._fresh()
            self._emit(BEFORE, Op.LOAD, self.place[node], self.nodes[node][2])
        for part in (ONCE, BEFORE, ROUND):
            for number, (op, _, _) in self.nodes.items():
                if self.part[number] == part and (op is not Op.LOAD or number in self.stores):
                    self._define(number)
        for node in self.pinned & self.stores.keys():
            for row in self.stores[node]:
                self._emit(AFTER if self.fed else ROUND, Op.STORE, self.place[node], row)
        for old, new in self.fed.items():
            if self._define(new) != self.place[old]:
                self._emit(ROUND, Op.COPY, self.place[old], self.place[new])
        lines = [line for part in self.lines for line in part]
        return Code(
            np.array(lines, np.int64),
            np.cumsum([0, *map(len, self.lines)], dtype=np.int64),
            self.memory,
            self.place[self.outputs[-1]] if self.fed else -1,
        )

    def _emit(self, part: int, op: Op, place: int, a: int = 0, b: int = 0, c: int = 0) -> None:
        self.lines[part].append((op, place, a, b, c))

    def _fresh(self, count: int = 1) -> int:
        self.memory += count * STRIDE
        return self.memory - count * STRIDE

    def _define(self, number: int) -> int:
        """The place of a node. An input is loaded only when it is first needed."""
        if number in self.place:
            return self.place[number]
        (op, operands, detail), part = self.nodes[number], self.part[number]
        places = [self._define(operand) for operand in operands]
        spent = [
            self.place[operand]
            for operand in dict.fromkeys(operands)
            if self.last_use[operand] == number and operand not in self.pinned
        ]
        self.free += spent if op in IN_PLACE else ()
        place = self.place[number] = self._place_for(number, op)
        self.free += () if op in IN_PLACE else spent
        if op is Op.CONSTANT:
            places = [int(np.float64(float.fromhex(detail)).view(np.int64))]
        elif op is Op.LOAD:
            places = [detail]
        elif op is Op.CALL:
            places = [detail, self._stage(detail, operands, part)]
        self._emit(part, op, place, *places)
        if number not in self.pinned:
            for row in self.stores.get(number, ()):
                self._emit(part, Op.STORE, place, row)
            if number not in self.last_use:
                self.free.append(place)
        return place

    def _place_for(self, number: int, op: Op) -> int:
        """A value that is fed back goes straight to its old place, if that is no longer read."""
        if number in self.replaces and self.part[number] == ROUND and op in IN_PLACE:
            old = self.replaces[number]
            if self.last_use.get(old, 0) <= number:
                return self.place[old]
        return self.free.pop() if self.free and number not in self.pinned else self._fresh()

    def _stage(self, address: int, operands: Sequence[int], part: int) -> int:
        """Lay a formula's arguments side by side, copying only those that are not there yet."""
        if address not in self.stages:
            self.stages[address] = self._fresh(len(operands))
        for position, operand in enumerate(operands):
            row = self.stages[address] + position * STRIDE
            when = self.part[operand] if len(self.arguments[address, position]) == 1 else part
            if self.staged.get(row) != (operand, when):
                self.staged[row] = operand, when
                self._emit(when, Op.COPY, row, self.place[operand])
        return self.stages[address]
