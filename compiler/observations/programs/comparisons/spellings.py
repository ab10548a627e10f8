"""Which values a conversion could have printed at a position of the expected output.

This runs `printf` backwards, so that a formula compares a value with constants and never formats it.
"""

import math
import re
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from cfc.ir.formats import WHITE_SPACE, Conversion
from cfc.ir.types import Type

from .literal import ExpectedOutput

_INTEGER = re.compile(rb"\s*\+?(-?)((?:0[xX])?[0-9a-fA-F]*)")
_REAL = re.compile(rb"(?i)\s*\+?(-?)(inf|nan|[0-9]*\.?[0-9]*(?:e[-+][0-9]+)?)")


class Spelling(NamedTuple):
    """Any value from `lowest` to `highest` (bit patterns, for floats) takes the output to `end`."""

    lowest: int
    highest: int
    end: int


def spellings(expected: ExpectedOutput, position: int, conversion: Conversion, type: Type) -> list[Spelling]:
    found = []
    for lowest, highest in sorted(_candidates(expected, max(position, 0), conversion, type)):
        end = expected.walk(position, conversion.render(type.from_bits(lowest)))
        if end is not None:
            found.append(Spelling(lowest, highest, end))
    return found


def _candidates(expected: ExpectedOutput, position: int, conversion: Conversion, type: Type) -> set[tuple[int, int]]:
    if conversion.letter == "c":
        nearby = expected.text[position : position + max(1, conversion.width)]
        return {(byte, byte) for byte in nearby + WHITE_SPACE * (expected.mode != "exact")}
    match = (_REAL if type.is_float else _INTEGER).match(expected.text, position)
    assert match
    sign, digits = match.groups()
    longest = 400 if type.is_float else 24 + max(conversion.width, conversion.precision or 0)
    # With a precision of zero, zero prints as nothing.
    ranges = {(0, 0)} if conversion.precision == 0 and type.is_integer else set()
    for length in range(1, min(len(digits), longest) + 1):
        try:
            value = (float if type.is_float else lambda text: int(text, conversion.base))(sign + digits[:length])
        except ValueError:
            continue
        if isinstance(value, int):
            ranges.update([(value, value)] if type.lowest <= value <= type.highest else ())
        elif expected.walk(position, conversion.render(value)) is not None:
            ranges.update(_rounding_to(conversion, type, abs(value), bool(sign)))
    return ranges


@lru_cache(maxsize=4096)
def _rounding_to(conversion: Conversion, type: Type, magnitude: float, negative: bool) -> list[tuple[int, int]]:
    """Floats of one sign are ordered as their bit patterns are, so those that print alike are a range."""
    sign, infinity = negative << type.bits - 1, type.to_bits(math.inf)
    if math.isnan(magnitude):
        return [(sign + infinity + 1, sign + (type.highest >> 1))]

    def printed(bits: int) -> float:
        return float(conversion.render(type.from_bits(bits)))

    patterns = range(infinity + 1)
    first = bisect_left(patterns, True, key=lambda bits: printed(bits) >= magnitude)
    beyond = bisect_left(patterns, True, first, key=lambda bits: printed(bits) > magnitude)
    return [(sign + first, sign + beyond - 1)] if first < beyond else []
