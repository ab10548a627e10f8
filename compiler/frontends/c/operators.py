"""C's binary operators, on values that have been read."""

from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.types import I64, PTR

from . import types as c
from .lowering.context import Context, Value
from .lowering.values import advance, boolean, convert, size_of

OPERATIONS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "%": "rem"}
OPERATIONS |= {"&": "and", "|": "or", "^": "xor", "<<": "shl", ">>": "shr"}
_LEVELS = ("||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %")
PRECEDENCE = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}


def comparison(operator: str, left: ir.Expression, right: ir.Expression) -> ir.Expression:
    if operator in (">", ">="):
        left, right = right, left
    return build.apply({"==": "eq", "!=": "ne", "<": "lt", ">": "lt"}.get(operator, "le"), left, right)


def binary(cx: Context, operator: str, left: Value, right: Value) -> Value:
    if isinstance(left.type, c.Arithmetic) and isinstance(right.type, c.Arithmetic):
        common = c.common(left.type, right.type)
        if common.ir.is_integer or operator not in ("%", "&", "|", "^", "<<", ">>"):
            type = c.promoted(left.type) if operator in ("<<", ">>") else common
            operands = convert(cx, left, type), convert(cx, right, type)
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
            if operator == "-":
                distance = build.apply("distance", left.ir, right.ir, type=I64)
                return Value(c.LONG, build.apply("div", distance, size_of(cx, left.type.target)))
    cx.fail(f"'{operator}' cannot be applied to {left.type} and {right.type}")
