"""C's binary operators, on values that have been read."""

from cfc.frontends.c import types as c
from cfc.frontends.c.operators import OPERATIONS, comparison
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.types import I64, PTR

from .context import Context, Value
from .values import advance, boolean, convert, size_of

_TOO_FAR = "{culprit} has {limit} bits, and cannot be shifted by {value}"


def binary(cx: Context, operator: str, left: Value, right: Value) -> Value:
    if isinstance(left.type, c.Arithmetic) and isinstance(right.type, c.Arithmetic):
        common = c.common(left.type, right.type)
        if common.ir.is_integer or operator not in ("%", "&", "|", "^", "<<", ">>"):
            type = c.promoted(left.type) if operator in ("<<", ">>") else common
            operands = convert(cx, left, type), convert(cx, right, type)
            if operator in ("<<", ">>") and isinstance(operands[1], ir.Const):
                return Value(type, _shifted(cx, operator, type, operands[0], operands[1]))
            if operator in ("<<", ">>") and not cx.frame.function.is_library:
                limit = ir.Const(I64, type.ir.bits)
                checked = ir.Bounded(right.ir.type, right.ir, limit, "invalid-shift", _TOO_FAR, str(type), fatal=False)
                operands = operands[0], build.convert(checked, type.ir)
            if operator in OPERATIONS:
                return Value(type, build.apply(OPERATIONS[operator], *operands))
            return boolean(comparison(operator, *operands))
    elif all(isinstance(side.type, c.Pointer) or c.is_integer(side.type) for side in (left, right)):
        if operator not in OPERATIONS:
            return boolean(comparison(operator, build.convert(left.ir, PTR), build.convert(right.ir, PTR)))
        if operator == "+" and c.is_integer(left.type):
            left, right = right, left
        if isinstance(left.type, c.Pointer) and operator in ("+", "-"):
            if c.is_integer(right.type):
                count = right.ir if operator == "+" else build.apply("neg", build.convert(right.ir, I64))
                return Value(left.type, advance(cx, left.ir, left.type.target, count))
            if (
                operator == "-"
                and isinstance(right.type, c.Pointer)
                and c.are_compatible(left.type.target, right.type.target)
            ):
                distance = build.apply("distance", left.ir, right.ir, type=I64)
                return Value(c.LONG, build.apply("div", distance, size_of(cx, left.type.target)))
    cx.fail(f"'{operator}' cannot be applied to {left.type} and {right.type}")


def _shifted(cx: Context, operator: str, type: c.Arithmetic, value: ir.Expression, count: ir.Const) -> ir.Expression:
    if not 0 <= count.value < type.ir.bits:
        cx.report("invalid-shift", _TOO_FAR.format(culprit=type, limit=type.ir.bits, value=count.value), fatal=False)
    if not isinstance(value, ir.Const):
        return build.apply(OPERATIONS[operator], value, count)
    # gcc folds this as if the count were not cut to the width, as x86 cuts it.
    number, places = int(value.value), min(max(int(count.value), 0), 64)
    return ir.Const(type.ir, type.ir.wrap(number << places if operator == "<<" else number >> places))
