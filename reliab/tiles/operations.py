"""The interpreter's instructions, and the size of the tiles that they work on."""

from enum import IntEnum

WIDTH = 256
"""Elements of each quantity that are worked on together, few enough to stay in the cache."""

STRIDE = WIDTH + 8
"""From one quantity's elements to the next one's. The gap spreads them over the cache's sets."""


class Op(IntEnum):
    """A truth value is 0 or 1. Each arithmetic instruction rounds as NumPy does."""

    CONSTANT = 0
    LOAD = 1
    STORE = 2
    COPY = 3
    CALL = 4
    ADD = 5
    SUBTRACT = 6
    MULTIPLY = 7
    DIVIDE = 8
    PRODUCT_PLUS = 9  # a·b + c
    PRODUCT_MINUS = 10  # a·b − c
    MINUS_PRODUCT = 11  # c − a·b
    WHERE = 12
    LESS = 13
    AT_MOST = 14
    EQUAL = 15
    MINIMUM = 16
    MAXIMUM = 17
    ABS = 18
    SQRT = 19
    FLOOR = 20
    EXP = 21
    LOG_HAZARD = 22
    LOG = 23
    LOG1P = 24
    EXPM1 = 25
    POWER = 26
    SIN = 27
    COS = 28
    ARCTAN2 = 29
    ERF = 30
    GAMMA = 31


IN_PLACE = frozenset(op for op in Op if Op.ADD <= op <= Op.FLOOR)
"""The instructions whose result may take the place of an operand."""
