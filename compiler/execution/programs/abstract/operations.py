"""The operations of the IR on sets of values. A result holds all that the operands can give, and perhaps more."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import product
from math import gcd
from typing import cast

from cfc import tuning
from cfc.execution.programs.dead_ends import Unknowable
from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, OFFSET_LIMIT, RING, DivisionError, compute_bits
from cfc.ir.types import I64, PTR, Type

from .values import (
    EITHER,
    UNDEFINED,
    Numbers,
    Pointers,
    Values,
    among,
    anything,
    between,
    common,
    extent,
    limits,
    members,
    within,
    without,
)


def apply(node: ir.Apply, operands: Sequence[Values]) -> Values:
    if UNDEFINED in operands:
        return UNDEFINED
    if isinstance(operands[0], Pointers):
        return _on_pointers(node, operands[0], operands[1:])
    return _on_numbers(node, *cast("Sequence[Numbers]", operands))


@lru_cache(maxsize=1 << 14)
def _on_numbers(node: ir.Apply, *numbers: Numbers) -> Values:
    if node.type is PTR:
        return as_pointers(numbers[0])
    if node.type.is_integer and node.operands[0].type.is_integer:
        if node.operation in COMPARISONS:
            return _compared(node.operation, *numbers)
        if node.operation == "convert":
            return wrapped(numbers[0], node.type)
        if node.operation in RING:
            return wrapped(arithmetic(node.operation, *numbers), node.type)
        return _one_by_one(node, numbers) if _are_few(numbers) else _estimated(node, numbers[0], numbers[-1])
    return _one_by_one(node, numbers) if _are_few(numbers) else anything(node.type)


def as_pointers(numbers: Numbers) -> Pointers:
    if max(map(abs, limits(numbers))) > OFFSET_LIMIT:
        raise Unknowable
    return Pointers({0: numbers})


def wrapped(numbers: Numbers, type: Type) -> Numbers:
    lowest, highest = limits(numbers)
    if type.lowest <= lowest and highest <= type.highest:
        return numbers
    return anything(type) if isinstance(numbers, range) else among(map(type.wrap, members(numbers)))


@lru_cache(maxsize=4096)
def arithmetic(operation: str, a: Numbers, b: Numbers) -> Numbers:
    """A sum, difference or product, which does not wrap."""
    combine = RING[operation]
    if isinstance(a, int) and isinstance(b, int):
        return int(combine(a, b))
    if _are_few((a, b)):
        return among([combine(x, y) for x in members(a) for y in members(b)])
    (low_a, high_a, step_a), (low_b, high_b, step_b) = extent(a), extent(b)
    corners = [combine(x, y) for x in (low_a, high_a) for y in (low_b, high_b)]
    step = gcd(step_a * step_b, step_a * low_b, step_b * low_a) if operation == "mul" else gcd(step_a, step_b)
    return between(min(corners), max(corners), step)


def satisfying(operation: str, a: Numbers, b: Numbers) -> tuple[Numbers, Numbers]:
    """The members of each for which a comparison of integers can hold."""
    if operation == "eq":
        return common(a, b), common(b, a)
    if operation == "ne":
        return without(a, b) if isinstance(b, int) else a, without(b, a) if isinstance(a, int) else b
    lowest, highest, gap = limits(a)[0], limits(b)[1], operation == "lt"
    return within(a, lowest, highest - gap), within(b, lowest + gap, highest)


def _are_few(numbers: Sequence[Numbers]) -> bool:
    combinations = 1
    for each in numbers:
        if isinstance(each, range):
            return False
        combinations *= len(members(each))
    return combinations <= 4 * tuning.MOST_LISTED_VALUES


def _one_by_one(node: ir.Apply, numbers: Sequence[Numbers]) -> Numbers:
    results = []
    for picked in product(*map(members, numbers)):
        with suppress(DivisionError):
            results.append(compute_bits(node, picked))
    return among(results)


def _estimated(node: ir.Apply, a: Numbers, b: Numbers) -> Numbers:
    (low_a, high_a), (low_b, high_b) = limits(a), limits(b)
    if node.operation == "rem":
        largest = max(-low_b, high_b, 1) - 1
        return between(max(min(low_a, 0), -largest), min(max(high_a, 0), largest))
    if node.operation == "div" and low_b > 0:
        return between(-(-min(low_a, 0) // low_b), max(high_a, 0) // low_b)
    if node.operation == "and" and low_b >= 0:
        return between(0, high_b)
    return anything(node.type)


def _compared(operation: str, a: Numbers, b: Numbers) -> Numbers:
    if isinstance(a, int) and isinstance(b, int):
        return int(COMPARISONS[operation](a, b))
    if operation in ("eq", "ne"):
        return int(operation == "ne") if common(a, b) == UNDEFINED else EITHER
    (low_a, high_a), (low_b, high_b), holds = limits(a), limits(b), COMPARISONS[operation]
    return 1 if holds(high_a, low_b) else EITHER if holds(low_a, high_b) else 0


def _on_pointers(node: ir.Apply, pointers: Pointers, rest: Sequence[Values]) -> Values:
    operation = node.operation
    if operation == "convert":
        return pointers if node.type is PTR else _as_numbers(pointers, node.type)
    if operation == "offset":
        distances = arithmetic("mul", *cast("Sequence[Numbers]", rest))
        return Pointers({at: _clamped(arithmetic("add", offsets, distances)) for at, offsets in pointers.items()})
    others = cast("Pointers", rest[0])
    target = next(iter(pointers))
    # An object with a negative number stands for many.
    if target >= 0 and pointers.keys() == others.keys() == {target}:
        if operation == "distance":
            return wrapped(arithmetic("sub", pointers[target], others[target]), I64)
        return _compared(operation, pointers[target], others[target])
    if operation in ("eq", "ne") and pointers.keys().isdisjoint(others):
        return int(operation == "ne")
    return anything(node.type)


def _as_numbers(pointers: Pointers, type: Type) -> Numbers:
    return wrapped(pointers[0], type) if pointers.keys() == {0} and type.is_integer else anything(type)


def _clamped(offsets: Numbers) -> Numbers:
    lowest, highest = limits(offsets)
    if lowest >= -OFFSET_LIMIT and highest <= OFFSET_LIMIT:
        return offsets
    return between(-OFFSET_LIMIT, OFFSET_LIMIT, gcd(lowest, extent(offsets)[2], OFFSET_LIMIT))
