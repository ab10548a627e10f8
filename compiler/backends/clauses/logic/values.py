"""Symbolic values, from cheapest to dearest: a constant, a few guarded constants, and bits.

Floats are their bit patterns. Nothing is turned into clauses until a branch, an address or output needs it,
which slices away the computations that cannot matter.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from .bits import Bits
from .formula import FALSE, TRUE


class Cases(dict[int, int]):
    """One of some constants: each maps to the literal that holds exactly when it is the value."""

    __slots__ = ()


class Word:
    """An integer from `lowest` to `highest`, whose bits `build` makes from its operands' when needed.

    It is exactly `scale * base + shift` if `base` is set, which lets comparisons skip the arithmetic.
    """

    __slots__ = (
        "base",
        "bits",
        "build",
        "confined",
        "highest",
        "lowest",
        "memo",
        "narrow",
        "operands",
        "scale",
        "shift",
    )

    def __init__(self, lowest: int, highest: int, operands: Sequence["Number"], build: Callable[[int], Bits]) -> None:
        self.lowest = lowest
        self.highest = highest
        self.operands = operands
        self.build = build
        self.bits: Bits | None = None
        self.base: Word | None = None
        self.scale, self.shift = 1, 0
        # The float that this double was widened from.
        self.narrow: Word | None = None
        self.confined: dict[tuple[int, int], Word] | None = None
        self.memo: dict[tuple[object, ...], int] = {}


Number = int | Cases | Word


class Pointer(NamedTuple):
    target: int | Cases
    offset: Number


Defined = Number | Pointer


class Tainted(NamedTuple):
    """`value`, except that it is undefined when the literal `undefined` holds."""

    value: Defined | None
    undefined: int


UNDEFINED = Tainted(None, TRUE)
Value = Defined | Tainted


class Joined:
    """The value that a variable has where paths meet, worked out only if it is read."""

    __slots__ = ("selectors", "value", "values", "was_merged")

    def __init__(self, selectors: Sequence[int], values: Sequence["Value | Joined"]) -> None:
        self.selectors = selectors
        self.values = values
        self.value: Value | None = None
        self.was_merged = False


def boolean(literal: int) -> int | Cases:
    if literal in (TRUE, FALSE):
        return int(literal == TRUE)
    return Cases({1: literal, 0: -literal})


def limits(value: Number) -> tuple[int, int]:
    if isinstance(value, int):
        return value, value
    return (value.lowest, value.highest) if isinstance(value, Word) else (min(value), max(value))


def count_of(value: Cases | Word) -> int:
    """How many values it may have."""
    return len(value) if isinstance(value, Cases) else value.highest - value.lowest + 1


def width_of(lowest: int, highest: int) -> int:
    """Bits that hold a range: in two's complement if it has negative numbers."""
    if lowest >= 0:
        return max(1, highest.bit_length())
    return max((~lowest).bit_length(), max(highest, 0).bit_length()) + 1


def cases_of(value: int | Cases) -> dict[int, int]:
    return {value: TRUE} if isinstance(value, int) else value


def form_of(value: Number) -> Hashable:
    """Numbers of the same form are equal."""
    if isinstance(value, Word):
        return value.base or value, value.scale, value.shift
    return value if isinstance(value, int) else frozenset(value.items())
