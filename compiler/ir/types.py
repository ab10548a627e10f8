"""The scalar types of the IR, and how their values are held in Python.

An integer is its mathematical value, a float is a Python float (see `extended.py`), and a pointer is
`object << OFFSET_BITS` plus a signed byte offset. Object 0 holds nothing: null is 0.
"""

import math
import struct

from . import extended

Number = int | float
OFFSET_BITS = 40

_SINGLE, _DOUBLE = struct.Struct("<f"), struct.Struct("<d")


class Type:
    """Compared by identity; the instances below are the only ones."""

    __slots__ = ("bits", "highest", "is_float", "is_integer", "is_signed", "lowest", "name", "size")

    def __init__(self, name: str, bits: int) -> None:
        self.name = name
        self.bits = bits
        self.size = (bits + 7) // 8
        self.is_float = name[0] == "f"
        self.is_signed = name[0] == "i"
        self.is_integer = name[0] in "iu"
        # For floats and pointers this is the range of their bit patterns.
        self.lowest = -(1 << bits - 1) if self.is_signed else 0
        self.highest = self.lowest + (1 << bits) - 1

    def __repr__(self) -> str:
        return self.name

    def wrap(self, value: int) -> int:
        return (value - self.lowest & (1 << self.bits) - 1) + self.lowest

    def to_bits(self, value: Number) -> int:
        """A float's IEEE 754 pattern; any other value is itself."""
        if self.is_float:
            return int.from_bytes((_SINGLE if self.bits == 32 else _DOUBLE).pack(value), "little")
        return int(value)

    def from_bits(self, bits: int) -> Number:
        if self.is_float:
            value: float = (_SINGLE if self.bits == 32 else _DOUBLE).unpack(bits.to_bytes(self.size, "little"))[0]
            return value
        return self.wrap(bits)


class _ExtendedType(Type):
    """Its pattern leaves out the leading bit, as the others' do. It is never loaded or stored whole."""

    def to_bits(self, value: Number) -> int:
        significand, top = extended.to_fields(value)
        return top << 63 | significand & (1 << 63) - 1

    def from_bits(self, bits: int) -> Number:
        return extended.from_fields(bits, bits >> 63)


U1 = Type("u1", 1)
I8, U8 = Type("i8", 8), Type("u8", 8)
I16, U16 = Type("i16", 16), Type("u16", 16)
I32, U32 = Type("i32", 32), Type("u32", 32)
I64, U64 = Type("i64", 64), Type("u64", 64)
F32, F64 = Type("f32", 32), Type("f64", 64)
F80 = _ExtendedType("f80", 79)
PTR = Type("ptr", 64)
TYPES = (U1, I8, U8, I16, U16, I32, U32, I64, U64, F32, F64, F80, PTR)


def split_pointer(pointer: int) -> tuple[int, int]:
    """The object and the signed offset."""
    target = pointer + (1 << OFFSET_BITS - 1) >> OFFSET_BITS
    return target, pointer - (target << OFFSET_BITS)


def to_single(value: float) -> float:
    try:
        rounded: float = _SINGLE.unpack(_SINGLE.pack(value))[0]
    except OverflowError:
        return math.copysign(math.inf, value)
    return rounded


def round_ratio(numerator: int, denominator: int, type: Type) -> float:
    """The float of `type` nearest to an exact ratio, rounded only once."""
    if type is F80:
        return extended.nearest(numerator, denominator)
    try:
        nearest = numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf
    if type is F64:
        return nearest
    top, bottom = nearest.as_integer_ratio()
    excess = numerator * bottom - top * denominator
    if excess and not F64.to_bits(nearest) & 1:
        # Rounding to odd first keeps an inexact double from posing as a tie.
        nearest = math.nextafter(nearest, math.inf if excess > 0 else -math.inf)
    return to_single(nearest)
