"""The closed set of operations, and the one definition of what each computes."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any

from . import extended
from .formats import Conversion, parse_real
from .nodes import Apply, Const
from .types import F32, F80, OFFSET_BITS, PTR, Number, Type, round_ratio, split_pointer, to_single

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "eq": operator.eq,
    "ne": operator.ne,
    "lt": operator.lt,
    "le": operator.le,
}
# These take two or more operands, as gates do.
BITWISE: dict[str, Callable[[Any, Any], Any]] = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
RING: dict[str, Callable[[Any, Any], Any]] = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
# Functions of the C library on doubles or long doubles, with the number of their operands.
MATH = dict.fromkeys(("sqrt", "cbrt", "exp", "exp2", "expm1", "log", "log2", "log10", "log1p", "erf"), 1)
MATH |= dict.fromkeys(("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"), 1)
MATH |= dict.fromkeys(("pow", "atan2", "fmod", "hypot"), 2)
# Exact on constants. In clauses their result is unconstrained.
APPROXIMATED = (MATH.keys() - {"sqrt"}) | {"spell", "decimal"}
# Among the names of approximated operations: all those on long doubles, where doubles stand in for them.
LONG_DOUBLE = "long double"
ARITY = dict.fromkeys((*COMPARISONS, *BITWISE, *RING, "div", "rem", "shl", "shr", "distance"), 2)
ARITY |= {"neg": 1, "not": 1, "convert": 1, "offset": 3, "decimal": 3, "spell": 4, **MATH}
# A long double to and from the two fields that it has in memory.
ARITY |= {"significand": 1, "exponent": 1, "extended": 2}

# What x86 makes of an invalid operation; it prints as "-nan".
INVALID = -math.nan
# An offset that leaves this range stays at its edge, far outside any object.
OFFSET_LIMIT = 1 << OFFSET_BITS - 2


class DivisionError(ArithmeticError):
    """An integer division by zero, or one whose quotient does not fit."""


def compute(operation: str, result: Type, operand: Type, values: Sequence[Any]) -> Number:
    """The value of `operation`, whose first operand has type `operand`. Integers wrap."""
    if operation in COMPARISONS:
        return int(COMPARISONS[operation](*values))
    if operation == "convert":
        return convert(values[0], operand, result)
    if operation == "offset":
        target, offset = split_pointer(values[0])
        return int((target << OFFSET_BITS) + max(-OFFSET_LIMIT, min(offset + values[1] * values[2], OFFSET_LIMIT)))
    if operation == "spell":
        value, letter, precision, index = values
        return _spelling(value, letter, precision)[index:].ljust(1, b"\0")[0]
    if operation == "decimal":
        return parse_real(f"{values[0] * 10**19 + values[1]}e{values[2]}", result)
    if operation in ("significand", "exponent"):
        return extended.to_fields(values[0])[operation == "exponent"]
    if result is F80:
        return extended.from_fields(*values) if operation == "extended" else _extended(operation, values)
    if result.is_float:
        value = _real(operation, values)
        return to_single(value) if result is F32 else value
    return result.wrap(_integer(operation, result, values))


def compute_bits(node: Apply, operands: Sequence[int]) -> int:
    """`compute`, where floats are held as their bit patterns."""
    source = node.operands[0].type
    values: Sequence[Number] = operands
    if source.is_float:
        values = [operand.type.from_bits(bits) for operand, bits in zip(node.operands, operands, strict=True)]
    return node.type.to_bits(compute(node.operation, node.type, source, values))


def may_leap(offset: Apply) -> bool:
    """Whether an offset could carry into the bits of a pointer that name its object."""
    _, index, scale = offset.operands
    assert isinstance(scale, Const)
    return (abs(index.value) if isinstance(index, Const) else index.type.highest) * scale.value >= 1 << 37


def _integer(operation: str, type: Type, values: Sequence[int]) -> int:
    if operation in RING:
        return int(RING[operation](*values))
    if operation in BITWISE:
        return reduce(BITWISE[operation], values)
    if operation in ("neg", "not"):
        return -values[0] if operation == "neg" else ~values[0]
    left, right = values
    if operation == "distance":
        return left - right
    if operation in ("shl", "shr"):
        count = right & type.bits - 1
        return left << count if operation == "shl" else left >> count
    if right == 0:
        raise DivisionError("division by zero")
    if right == -1 and left == type.lowest:
        raise DivisionError(f"the quotient of {left} by -1 does not fit")
    quotient = left // right if (left < 0) == (right < 0) else -(-left // right)
    return quotient if operation == "div" else left - quotient * right


def _extended(operation: str, values: Sequence[float]) -> float:
    if (exact := extended.exact_result(operation, *values)) is not None:
        return exact
    if operation == "fmod" and math.isinf(extended.stand_in(values[1])) and extended.is_finite(values[0]):
        return values[0]
    is_arithmetic = operation not in MATH or operation == "fmod"
    return _real(operation, list(map(extended.stand_in if is_arithmetic else float, values)))


def _real(operation: str, values: Sequence[float]) -> float:
    first = values[0]
    if operation in RING:
        return float(RING[operation](*values))
    if operation == "neg":
        return -first
    if operation == "div":
        return first / values[1] if values[1] else first * math.copysign(math.inf, values[1])
    try:
        return float(getattr(math, operation)(*values))
    except (OverflowError, ValueError) as error:
        odd = operation == "sinh" or (operation == "pow" and values[1] % 2 == 1)
        if isinstance(error, OverflowError) or (operation == "pow" and first == 0):
            return math.copysign(math.inf, first if odd else 1)
        if operation.startswith("log") and first == (-1 if operation == "log1p" else 0):
            return -math.inf
        return math.nan if operation in ("asin", "acos", "log10") else INVALID


def convert(value: Any, source: Type, target: Type) -> Number:
    """As x86-64 converts: a float that its integer type cannot hold becomes that type's lowest value."""
    if target.is_float:
        if not source.is_float or isinstance(value, extended.Extended):
            numerator, denominator = value.as_integer_ratio()
            return round_ratio(numerator, denominator, target)
        return to_single(value) if target is F32 else float(value)
    if source.is_float:
        fits = math.isfinite(value) and target.lowest <= int(value) <= target.highest
        return int(value) if fits else target.lowest
    return int(value) if target is PTR else target.wrap(int(value))


def _spelling(value: float, letter: int, precision: int) -> bytes:
    """`letter` is that of a conversion, plus 256 for the `#` flag."""
    name = chr(letter & 0xFF)
    if name not in "fFeEgG" or not 0 <= precision < 1 << 16:
        return b""
    return Conversion(name, "#" * (letter > 0xFF), 0, precision).render(value)
