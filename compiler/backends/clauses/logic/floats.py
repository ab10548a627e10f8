"""IEEE 754 arithmetic as circuits, rounding to nearest even.

Each operation takes its operands apart, computes a significand with enough bits to round correctly, and
hands it to `_pack`. A NaN result keeps the sign of a NaN operand, and is otherwise negative as on x86.
"""

from typing import NamedTuple

from cfc.ir.types import F32, F64, F80, Type

from . import bits as integers
from .bits import Bits, constant, resize
from .formula import FALSE, TRUE, Formula

_FRACTION_BITS = {F32: 23, F64: 52, F80: 63}


class _Parts(NamedTuple):
    """A finite value is `significand`, read with the point after its top bit, times two to `exponent`."""

    sign: int
    exponent: Bits
    significand: Bits
    is_infinite: int = FALSE
    is_nan: int = FALSE


def _bias(type: Type) -> int:
    return (1 << type.bits - _FRACTION_BITS[type] - 2) - 1


def _exponent_width(*types: Type) -> int:
    """Exponents are signed, unbiased, and wide enough for a product of subnormals."""
    return 17 if F80 in types else 13


def _plus(formula: Formula, exponent: Bits, amount: int) -> Bits:
    return integers.add(formula, exponent, constant(amount, len(exponent)))


def _is_zero(formula: Formula, parts: _Parts) -> int:
    return -formula.any(parts.significand)


def _unpack(formula: Formula, bits: Bits, type: Type, *others: Type) -> _Parts:
    fraction, field = bits[: _FRACTION_BITS[type]], bits[_FRACTION_BITS[type] : -1]
    is_normal, is_special, has_fraction = formula.any(field), formula.all(field), formula.any(fraction)
    exponent = resize([formula.either(field[0], -is_normal), *field[1:]], _exponent_width(type, *others))
    return _Parts(
        bits[-1],
        _plus(formula, exponent, -_bias(type)),
        [*fraction, is_normal],
        formula.both(is_special, -has_fraction),
        formula.both(is_special, has_fraction),
    )


def _normalise(formula: Formula, parts: _Parts) -> _Parts:
    significand, shifts = parts.significand, []
    for stage in reversed(range((len(significand) - 1).bit_length())):
        distance = 1 << stage
        shifts.append(-formula.any(significand[-distance:]))
        significand = integers.select(formula, shifts[-1], [FALSE] * distance + significand[:-distance], significand)
    exponent = integers.subtract(formula, parts.exponent, resize(shifts[::-1], len(parts.exponent)))
    return parts._replace(exponent=exponent, significand=significand)


def _pack(formula: Formula, parts: _Parts, type: Type, inexact: int = FALSE) -> Bits:
    """Round. `inexact` says that the true significand goes on below its lowest bit."""
    precision, field_width = _FRACTION_BITS[type] + 1, type.bits - _FRACTION_BITS[type] - 1
    parts = _normalise(formula, parts)
    significand = [FALSE] * (precision + 1 - len(parts.significand)) + parts.significand
    is_nonzero = significand[-1]
    sticky = formula.any([inexact, *significand[: -precision - 1]])
    # One less than the biased exponent: the hidden bit adds the one back, unless the result is subnormal.
    field = _plus(formula, parts.exponent, _bias(type) - 1)
    is_tiny = field[-1]
    distance = [formula.both(bit, is_tiny) for bit in integers.negate_if(formula, TRUE, field)]
    (guard, *kept), lost = integers.shift_right(formula, significand[-precision - 1 :], distance, sticky=True)
    rounds_up = formula.both(guard, formula.any([sticky, lost, kept[0]]))
    field = [formula.all([bit, -is_tiny, is_nonzero]) for bit in field]
    total = integers.add(
        formula, [FALSE] * (precision - 1) + field, resize(kept, precision - 1 + len(field)), rounds_up
    )
    fraction, field = total[: precision - 1], total[precision - 1 :]
    overflows = formula.any([formula.all(field[:field_width]), *field[field_width:]])
    is_special = formula.any([overflows, parts.is_infinite, parts.is_nan])
    fraction = [formula.both(bit, -is_special) for bit in fraction]
    fraction[-1] = formula.either(fraction[-1], parts.is_nan)
    return [*fraction, *(formula.either(bit, is_special) for bit in field[:field_width]), parts.sign]


def _with_nan(formula: Formula, result: _Parts, is_invalid: int, *operands: _Parts) -> _Parts:
    sign = formula.either(result.sign, is_invalid)
    for operand in reversed(operands):
        sign = formula.select(operand.is_nan, operand.sign, sign)
    return result._replace(sign=sign, is_nan=formula.any([is_invalid, *(operand.is_nan for operand in operands)]))


def add(formula: Formula, a: Bits, b: Bits, type: Type, *, subtracting: bool = False) -> Bits:
    operands = _unpack(formula, a, type), _unpack(formula, b, type)
    b = [*b[:-1], -b[-1]] if subtracting else b
    swapped = integers.less(formula, a[:-1], b[:-1])
    large = _unpack(formula, integers.select(formula, swapped, b, a), type)
    small = _unpack(formula, integers.select(formula, swapped, a, b), type)
    gap = integers.subtract(formula, large.exponent, small.exponent)
    aligned, lost = integers.shift_right(formula, [FALSE, FALSE, *small.significand], gap, sticky=True)
    opposed = formula.xor(large.sign, small.sign)
    addend = [formula.xor(bit, opposed) for bit in (lost, *aligned, FALSE)]
    total = integers.add(formula, [FALSE, FALSE, FALSE, *large.significand, FALSE], addend, opposed)
    sign = formula.select(formula.any(total), large.sign, formula.both(large.sign, small.sign))
    result = _Parts(sign, _plus(formula, large.exponent, 1), total, large.is_infinite)
    is_invalid = formula.all([large.is_infinite, small.is_infinite, opposed])
    return _pack(formula, _with_nan(formula, result, is_invalid, *operands), type)


def subtract(formula: Formula, a: Bits, b: Bits, type: Type) -> Bits:
    return add(formula, a, b, type, subtracting=True)


def multiply(formula: Formula, a: Bits, b: Bits, type: Type) -> Bits:
    x, y = _unpack(formula, a, type), _unpack(formula, b, type)
    width = 2 * len(x.significand)
    product = integers.multiply(formula, resize(x.significand, width), resize(y.significand, width))
    exponent = integers.add(formula, x.exponent, y.exponent, TRUE)
    is_infinite = formula.either(x.is_infinite, y.is_infinite)
    is_invalid = formula.both(is_infinite, formula.either(_is_zero(formula, x), _is_zero(formula, y)))
    result = _Parts(formula.xor(x.sign, y.sign), exponent, product, is_infinite)
    return _pack(formula, _with_nan(formula, result, is_invalid, x, y), type)


def divide(formula: Formula, a: Bits, b: Bits, type: Type) -> Bits:
    x, y = (_normalise(formula, _unpack(formula, bits, type)) for bits in (a, b))
    x_is_zero, y_is_zero = -x.significand[-1], -y.significand[-1]
    digits = [FALSE] * (len(x.significand) + 1) + x.significand[:1]
    quotient, remainder = integers.divide(formula, digits, [*y.significand[:-1], TRUE], x.significand[1:])
    result = _Parts(
        formula.xor(x.sign, y.sign),
        integers.subtract(formula, x.exponent, y.exponent),
        [formula.both(bit, -y.is_infinite) for bit in quotient],
        formula.either(x.is_infinite, y_is_zero),
    )
    is_invalid = formula.either(formula.both(x_is_zero, y_is_zero), formula.both(x.is_infinite, y.is_infinite))
    return _pack(formula, _with_nan(formula, result, is_invalid, x, y), type, formula.any(remainder))


def square_root(formula: Formula, a: Bits, type: Type) -> Bits:
    x = _normalise(formula, _unpack(formula, a, type))
    digits = len(x.significand) + 1
    radicand = integers.select(formula, x.exponent[0], [FALSE, *x.significand], [*x.significand, FALSE])
    radicand = [FALSE] * (2 * digits - len(radicand)) + radicand
    root: Bits = []
    remainder: Bits = []
    for pair in reversed(range(digits)):
        width = len(root) + 4
        remainder = resize(radicand[2 * pair : 2 * pair + 2] + remainder, width)
        difference = integers.subtract(formula, remainder, resize([TRUE, FALSE, *root], width))
        root = [-difference[-1], *root]
        remainder = integers.select(formula, root[0], difference, remainder)[:-2]
    result = _Parts(x.sign, [*x.exponent[1:], x.exponent[-1]], root, x.is_infinite)
    is_invalid = formula.both(x.sign, x.significand[-1])
    return _pack(formula, _with_nan(formula, result, is_invalid, x), type, formula.any(remainder))


def convert(formula: Formula, bits: Bits, source: Type, target: Type) -> Bits:
    if not source.is_float:
        sign = bits[-1] if source.is_signed else FALSE
        exponent = constant(len(bits) - 1, _exponent_width(target))
        magnitude = integers.negate_if(formula, sign, bits)
        return _pack(formula, _Parts(sign, exponent, magnitude), target)
    parts = _unpack(formula, bits, source, target)
    if target.is_float:
        return _pack(formula, parts, target)
    width = max(target.bits, len(parts.significand))
    distance = integers.subtract(formula, constant(width - 1, len(parts.exponent)), parts.exponent)
    magnitude, _ = integers.shift_right(
        formula, [FALSE] * (width - len(parts.significand)) + parts.significand, distance
    )
    fits = integers.less(formula, parts.exponent, constant(target.bits - 1, len(parts.exponent)), signed=True)
    value = integers.negate_if(formula, parts.sign, magnitude[: target.bits])
    return integers.select(formula, fits, value, constant(target.lowest, target.bits))


def compare(formula: Formula, operation: str, a: Bits, b: Bits, type: Type) -> int:
    """`operation` is eq, lt or le."""
    fraction = _FRACTION_BITS[type]
    is_ordered = formula.all(-formula.both(formula.all(x[fraction:-1]), formula.any(x[:fraction])) for x in (a, b))
    both_zero = -formula.any(a[:-1] + b[:-1])
    if operation == "eq":
        return formula.both(is_ordered, formula.either(both_zero, integers.equal(formula, a, b)))
    # Flipping the magnitude of a negative number makes the patterns order as signed integers do.
    a, b = ([*(formula.xor(bit, x[-1]) for bit in x[:-1]), x[-1]] for x in ((a, b) if operation == "lt" else (b, a)))
    is_less = formula.both(integers.less(formula, a, b, signed=True), -both_zero)
    return formula.both(is_ordered, is_less if operation == "lt" else -is_less)
