"""Bit-fields. They are read and written byte by byte, so that a neighbour which is unset stays so."""

from cfc.frontends.c import types as c
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.types import I64, U8, U64

from .context import Context, Memory, Value


def _shifted(operation: str, value: ir.Expression, places: int) -> ir.Expression:
    return build.apply(operation, value, ir.Const(value.type, places)) if places else value


def _bytes(field: Memory) -> range:
    return range(-(-(field.shift + field.bits) // 8))


def cut(field: Memory, value: ir.Expression, lowest: int = 0) -> ir.Expression:
    """What the field would hold of the bits of `value` from `lowest` on."""
    type = c.held_as(field.type)
    at_the_top = _shifted("shl", build.convert(value, I64 if type.is_signed else U64), 64 - lowest - field.bits)
    return build.convert(_shifted("shr", at_the_top, 64 - field.bits), type)


def read(field: Memory) -> Value:
    loads = [build.convert(ir.Load(U8, build.offset(field.address, index)), U64) for index in _bytes(field)]
    parts = [_shifted("shl", load, 8 * index) for index, load in enumerate(loads)]
    value = cut(field, build.apply("or", *parts) if parts[1:] else parts[0], field.shift)
    if field.bits > 32:
        return Value(field.type, value)
    type = c.INT if field.bits < 32 or value.type.is_signed else c.UNSIGNED
    return Value(type, build.convert(value, type.ir))


def write(cx: Context, field: Memory, value: ir.Expression) -> None:
    address, bits = cx.hold(field.address), cx.hold(_shifted("shl", build.convert(value, U64), field.shift))
    mask = (1 << field.bits) - 1 << field.shift
    # Outside a block, the last byte would be taken for the value that the statement stores.
    with cx.labelled_block():
        for index in _bytes(field):
            at, own = build.offset(address, index), mask >> 8 * index & 0xFF
            byte = build.convert(_shifted("shr", bits, 8 * index), U8)
            if own != 0xFF:
                others = build.apply("and", ir.Load(U8, at, or_zero=True), ir.Const(U8, own ^ 0xFF))
                byte = build.apply("or", others, build.apply("and", byte, ir.Const(U8, own)))
            cx.emit(ir.Store(at, byte))
