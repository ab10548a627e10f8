"""Sets of values: one number, a few, or an evenly spaced range. Floats are their bit patterns.

A run that relies on an undefined value fails, and only passing runs are of interest. So a set holds only the defined
values, and what is always undefined is the empty set.
"""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from math import gcd
from typing import cast

from cfc import tuning
from cfc.ir.operations import OFFSET_LIMIT
from cfc.ir.types import Type

Numbers = int | frozenset[int] | range


class Pointers(dict[int, Numbers]):
    """The offsets into each object. Null, streams and functions lie in object 0."""

    __slots__ = ()


Values = Numbers | Pointers
UNDEFINED: frozenset[int] = frozenset()
EITHER = frozenset((0, 1))


def among(numbers: Iterable[int]) -> Numbers:
    found = frozenset(numbers)
    if len(found) > tuning.MOST_LISTED_VALUES:
        return between(*extent(found))
    return next(iter(found)) if len(found) == 1 else found


def between(lowest: int, highest: int, step: int = 1) -> Numbers:
    numbers = range(lowest, highest + 1, step or 1)
    return numbers if highest - lowest >= numbers.step * tuning.MOST_LISTED_VALUES else among(numbers)


def anything(type: Type) -> Numbers:
    return between(type.lowest, type.highest)


def members(numbers: Numbers) -> Collection[int]:
    return (numbers,) if isinstance(numbers, int) else numbers


def limits(numbers: Numbers) -> tuple[int, int]:
    if isinstance(numbers, int):
        return numbers, numbers
    return (numbers.start, numbers[-1]) if isinstance(numbers, range) else (min(numbers), max(numbers))


@lru_cache(maxsize=4096)
def extent(numbers: Numbers) -> tuple[int, int, int]:
    """The limits and the spacing, which is 0 for one number."""
    lowest, highest = limits(numbers)
    step = numbers.step if isinstance(numbers, range) else gcd(*[number - lowest for number in members(numbers)])
    return lowest, highest, step


@lru_cache(maxsize=4096)
def within(numbers: Numbers, lowest: int, highest: int) -> Numbers:
    if isinstance(numbers, int):
        return numbers if lowest <= numbers <= highest else UNDEFINED
    if isinstance(numbers, frozenset):
        return among([number for number in numbers if lowest <= number <= highest])
    first = max(numbers.start, lowest + (numbers.start - lowest) % numbers.step)
    return between(first, min(numbers[-1], highest), numbers.step)


def common(a: Numbers, b: Numbers) -> Numbers:
    """Of two ranges, it may keep too much."""
    if isinstance(a, range) and isinstance(b, range):
        return within(a, *limits(b))
    few, others = (members(b), a) if isinstance(a, range) else (members(a), members(b))
    return among([number for number in few if number in others])


def without(numbers: Numbers, number: int) -> Numbers:
    """A range can lose only an end."""
    if not isinstance(numbers, range):
        return among([other for other in members(numbers) if other != number])
    lowest, highest = limits(numbers)
    return within(numbers, lowest + (number == lowest), highest - (number == highest))


@lru_cache(maxsize=4096)
def join_numbers(a: Numbers, b: Numbers) -> Numbers:
    if b in (a, UNDEFINED) or (isinstance(b, int) and b in members(a)):
        return a
    if a == UNDEFINED:
        return b
    if not isinstance(a, range) and not isinstance(b, range):
        return among((*members(a), *members(b)))
    (low_a, high_a, step_a), (low_b, high_b, step_b) = extent(a), extent(b)
    return between(min(low_a, low_b), max(high_a, high_b), gcd(step_a, step_b, low_a - low_b))


def join(a: Values, b: Values) -> Values:
    if a == b:
        return a
    if isinstance(a, Pointers) and isinstance(b, Pointers):
        return Pointers(a | {target: join_numbers(a.get(target, UNDEFINED), offsets) for target, offsets in b.items()})
    if isinstance(a, Pointers) or isinstance(b, Pointers):
        return a if isinstance(a, Pointers) else b
    return join_numbers(a, b)


def join_all(values: Sequence[Values]) -> Values:
    if len(values) == 1:
        return values[0]
    listed: set[int] = set()
    others: list[Values] = []
    for value in values:
        if isinstance(value, int | frozenset):
            listed.update(members(value))
        elif value not in others[-1:]:
            others.append(value)
    joined: Values = among(listed)
    for value in others:
        joined = join(joined, value)
    return joined


def steady_ends(changes: Iterable[tuple[Values, Values]]) -> set[int]:
    """Of pairs of an old and a new value."""
    numbers = (pair for pair in changes if UNDEFINED not in pair and not isinstance(pair[1], Pointers))
    ends = (zip(*map(limits, cast("tuple[Numbers, ...]", pair)), strict=True) for pair in numbers)
    return {new for each in ends for old, new in each if old == new}


def widened(old: Values, new: Values, type: Type, landmarks: Collection[int] = ()) -> Values:
    """`new`, which includes `old`, with each end that has moved taken all the way.

    It stops one past the next landmark, though, and the lower one at zero.
    """
    if isinstance(new, Pointers):
        earlier = old if isinstance(old, Pointers) else {}
        ends = -OFFSET_LIMIT, OFFSET_LIMIT
        return Pointers({at: _widened(earlier.get(at, UNDEFINED), offsets, *ends) for at, offsets in new.items()})
    assert not isinstance(old, Pointers)
    floor, ceiling = type.lowest, type.highest
    if type.is_integer and new != UNDEFINED:
        lowest, highest = limits(new)
        floor = max([floor if lowest < 0 else 0, *(each - 1 for each in landmarks if each <= lowest)])
        ceiling = min([ceiling, *(each + 1 for each in landmarks if each >= highest)])
    return _widened(old, new, floor, ceiling)


def _widened(old: Numbers, new: Numbers, floor: int, ceiling: int) -> Numbers:
    if old in (new, UNDEFINED):
        return new
    (old_lowest, old_highest), (lowest, highest, step) = limits(old), extent(new)
    first = floor + (lowest - floor) % step if lowest < old_lowest else lowest
    return between(first, ceiling if highest > old_highest else highest, step)
