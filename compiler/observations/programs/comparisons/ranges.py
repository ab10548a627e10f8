"""Which values a conversion can print from a state of an automaton, and where they lead.

Numbers of one length form a tree of digits. Where all the numbers below a node lead to a state, they are one range.
The tree is split only so far, so some values may be left out; none is ever let in wrongly.
"""

import math
import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cfc import tuning
from cfc.ir.formats import Conversion
from cfc.ir.types import Type

from .expectation import Spelling
from .spellings import rounding_to, values_spelling

States = frozenset[int]
_DIGITS = b"0123456789"


class _Shape(NamedTuple):
    """The numbers that print as `template`, with any digit for each `#`. `digits` are those chosen so far."""

    is_negative: bool
    digits: bytes
    template: bytes
    states: States


class RangeFinder:
    def __init__(self, step: Callable[[States, int], States]) -> None:
        self.step = step
        self.ends: dict[tuple[States, bytes], tuple[States, States]] = {}

    def after(self, states: States, data: bytes) -> States:
        for byte in data:
            states = self.step(states, byte)
        return states

    def _ends(self, states: States, template: bytes) -> tuple[States, States]:
        """The states that every text of this template leads to, and those that some text does."""
        if b"#" not in template or not states:
            return (self.after(states, template),) * 2
        if (states, template) not in self.ends:
            head, _, tail = template.partition(b"#")
            before = self.after(states, head)
            below = [self._ends(each, tail) for each in {self.step(before, digit) for digit in _DIGITS}]
            self.ends[states, template] = (
                frozenset.intersection(*(a for a, _ in below)),
                frozenset().union(*(b for _, b in below)),
            )
        return self.ends[states, template]

    def spellings(self, state: int, conversion: Conversion, type: Type, text: bytes) -> tuple[list[Spelling], bool]:
        """Also whether they are all. The numbers in `text`, which the test spells out, are always tried."""
        start = frozenset([state])
        if conversion.letter == "c":
            found = [Spelling(n, n, end) for n in range(256) for end in self.after(start, conversion.render(n))]
            return _merged(found), True
        numbers = (text[match.start() :] for match in re.finditer(rb"-?[0-9]+\.?[0-9]*", text))
        found = [
            Spelling(lowest, highest, end)
            for number in numbers
            for lowest, highest in values_spelling(number, conversion, type, True)
            for end in self.after(start, conversion.render(type.from_bits(lowest)))
        ]
        is_whole = conversion.letter in "diufF"
        pending = deque(
            (shape, frozenset[int]()) for shape in (self._shapes(start, conversion, type) if is_whole else ())
        )
        for _ in range(tuning.MOST_RANGES + len(pending)):
            if not pending:
                break
            shape, covered = pending.popleft()
            always, sometimes = self._ends(shape.states, shape.template)
            if always - covered and (values := _values(shape, conversion, type)):
                found += (Spelling(*values, end) for end in always - covered)
            if sometimes != always:
                head, _, tail = shape.template.partition(b"#")
                before = self.after(shape.states, head)
                children = (
                    _Shape(shape.is_negative, shape.digits + bytes([d]), tail, self.step(before, d)) for d in _DIGITS
                )
                pending += ((child, always) for child in children if self._ends(child.states, tail)[1] - always)
        return _merged(found), is_whole and not pending

    def _shapes(self, start: States, conversion: Conversion, type: Type) -> Iterator[_Shape]:
        """For each sign, length and first digit, shortest first."""
        decimals = (6 if conversion.precision is None else conversion.precision) if type.is_float else 0
        for length in range(1, tuning.MOST_WHOLE_DIGITS + 1 if type.is_float else len(str(type.highest)) + 1):
            for is_negative in (False, True) if type.is_signed or type.is_float else (False,):
                magnitude = 10 ** (length - 1)
                sample = conversion.render((-magnitude if is_negative else magnitude) * (1.0 if type.is_float else 1))
                head, _, tail = sample.partition(b"1")
                tail = tail.replace(b"0", b"#", length - 1 + decimals)
                for digit in _DIGITS[length > 1 or (is_negative and not type.is_float) :]:
                    states = self.after(start, head + bytes([digit]))
                    if states and self._ends(states, tail)[1]:
                        yield _Shape(is_negative, bytes([digit]), tail, states)


def _values(shape: _Shape, conversion: Conversion, type: Type) -> tuple[int, int] | None:
    low, high = (int(shape.digits + digit * shape.template.count(b"#")) for digit in (b"0", b"9"))
    if not type.is_float:
        low, high = (-high, -low) if shape.is_negative else (low, high)
        low, high = max(low, type.lowest), min(high, type.highest)
        return (low, high) if low <= high else None
    scale = 10 ** (6 if conversion.precision is None else conversion.precision)
    found = (
        rounding_to(conversion, type, low / scale, shape.is_negative, high / scale)
        if math.isfinite(high / scale)
        else []
    )
    return found[0] if found else None


def _merged(found: list[Spelling]) -> list[Spelling]:
    merged: list[Spelling] = []
    for each in sorted(found, key=lambda each: (each.end, each.lowest)):
        if merged and each.end == merged[-1].end and each.lowest <= merged[-1].highest + 1:
            merged[-1] = merged[-1]._replace(highest=max(each.highest, merged[-1].highest))
        else:
            merged.append(each)
    return merged
