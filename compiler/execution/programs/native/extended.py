"""Operations on long doubles, as calls of the functions in `extended.wat`."""

from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, RING
from cfc.ir.types import F64, F80, Type

_WITHOUT_A_NODE = {"neg": "x87_neg", "significand": "significand", "exponent": "top", "extended": "x87"}


def is_extended(node: ir.Apply) -> bool:
    return F80 in (node.type, node.operands[0].type)


def own_code(node: ir.Apply, index: str) -> str | None:
    """What follows the operands, unless only the host can compute it. `index` tells the host of the node."""
    operation, source, target = node.operation, node.operands[0].type, node.type
    if operation in _WITHOUT_A_NODE:
        return f"call ${_WITHOUT_A_NODE[operation]}"
    if operation in RING or operation == "div":
        return f"{index} call $x87_{operation}"
    if operation in COMPARISONS:
        outcomes = sum(COMPARISONS[operation](place, 1) << place for place in range(3))
        return f"{index} i64.const {outcomes} call $x87_compare"
    if operation != "convert":
        return None
    if target is F80:
        return "call $x87_of_double" if source.is_float else f"i32.const {int(source.is_signed)} call $x87_of_integer"
    if target.is_integer:
        return f"{index} i64.const {target.bits} call $x87_to_integer"
    return f"{index} call $x87_to_double" if target is F64 else None


def boxing(type: Type) -> str:
    """Puts a value in the first lane of a vector, for the host."""
    return "" if type is F80 else "f64x2.splat" if type.is_float else "i64x2.splat"


def unboxing(type: Type) -> str:
    return "" if type is F80 else f"{'f64x2' if type.is_float else 'i64x2'}.extract_lane 0"
