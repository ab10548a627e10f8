"""Which values a conversion could have printed, given the text.

This runs `printf` backwards, so that a formula compares a value with constants and never formats it.
"""

import math
import re
from collections.abc import Callable
from functools import lru_cache

from cfc.ir.formats import WHITE_SPACE, Conversion, parse_real
from cfc.ir.types import F80, Type

_INTEGER = re.compile(rb"\s*\+?(-?)((?:0[xX])?[0-9a-fA-F]*)")
_REAL = re.compile(rb"(?i)\s*\+?(-?)(inf|nan|[0-9]*\.?[0-9]*(?:e[-+][0-9]+)?)")


def values_spelling(text: bytes, conversion: Conversion, type: Type, ignores_blanks: bool) -> set[tuple[int, int]]:
    """Ranges of values, each of which prints as one text, among them all that print as a start of `text`."""
    if conversion.letter == "c":
        return {(byte, byte) for byte in text[: max(1, conversion.width)] + WHITE_SPACE * ignores_blanks}
    match = (_REAL if type.is_float else _INTEGER).match(text)
    assert match
    sign, digits = match.groups()
    longest = 400 if type.is_float else 24 + max(conversion.width, conversion.precision or 0)
    # With a precision of zero, zero prints as nothing.
    ranges = {(0, 0)} if conversion.precision == 0 and type.is_integer else set()
    for length in range(1, min(len(digits), longest) + 1):
        number = sign + digits[:length]
        try:
            value = _real(number, type) if type.is_float else int(number, conversion.base)
        except ValueError:
            continue
        if isinstance(value, int):
            ranges.update([(value, value)] if type.lowest <= value <= type.highest else ())
        elif text.lstrip().startswith(conversion.render(value).strip()):
            ranges.update(rounding_to(conversion, type, abs(value), bool(sign)))
    return ranges


@lru_cache(maxsize=4096)
def rounding_to(
    conversion: Conversion, type: Type, magnitude: float, negative: bool, largest: float = 0
) -> list[tuple[int, int]]:
    """Floats of one sign are ordered as their bit patterns are, so those that print as `magnitude`, or as
    anything from there up to `largest`, are a range."""
    sign, infinity = negative << type.bits - 1, type.to_bits(math.inf)
    if math.isnan(magnitude):
        return [(sign + infinity + 1, sign + (type.highest >> 1))]

    def printed(bits: int) -> float:
        return _real(conversion.render(type.from_bits(bits)), type)

    first = _first(0, infinity + 1, lambda bits: printed(bits) >= magnitude)
    beyond = _first(first, infinity + 1, lambda bits: printed(bits) > max(magnitude, largest))
    return [(sign + first, sign + beyond - 1)] if first < beyond else []


def _real(text: bytes, type: Type) -> float:
    """At least as exact as `type`."""
    double = float(text)
    return parse_real(text.decode().strip(), type) if type is F80 else double


def _first(low: int, high: int, holds: Callable[[int], bool]) -> int:
    """`bisect` cannot count as far as the patterns of a long double go."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle + 1, high)
    return low
