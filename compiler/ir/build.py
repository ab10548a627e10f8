"""Constructors of expressions that fold constants."""

from .nodes import Apply, Const, Expression, Select
from .operations import COMPARISONS, DivisionError, compute
from .types import I64, PTR, U1, Type

TRUE, FALSE = Const(U1, 1), Const(U1, 0)
NULL = Const(PTR, 0)


def zero(type: Type) -> Const:
    return Const(type, type.from_bits(0))


def apply(operation: str, *operands: Expression, type: Type | None = None) -> Expression:
    """The result has the type of the first operand, unless it is a comparison or `type` is given."""
    result = type or (U1 if operation in COMPARISONS else operands[0].type)
    values = [operand.value for operand in operands if isinstance(operand, Const)]
    if len(values) == len(operands):
        try:
            return Const(result, compute(operation, result, operands[0].type, values))
        except DivisionError:
            pass  # It fails only a run that reaches it.
    return Apply(result, operation, operands)


def convert(value: Expression, type: Type) -> Expression:
    return value if value.type is type else apply("convert", value, type=type)


def negate(condition: Expression) -> Expression:
    if isinstance(condition, Apply) and condition.operation == "not":
        return condition.operands[0]
    return apply("not", condition)


def nonzero(value: Expression) -> Expression:
    if isinstance(value, Apply) and value.operation == "convert" and value.operands[0].type is U1:
        return value.operands[0]
    return value if value.type is U1 else apply("ne", value, zero(value.type))


def equals(value: Expression, constant: int) -> Expression:
    return apply("eq", value, Const(value.type, constant))


def select(condition: Expression, if_true: Expression, if_false: Expression) -> Expression:
    if isinstance(condition, Const):
        return if_true if condition.value else if_false
    return Select(if_true.type, condition, if_true, if_false)


def offset(address: Expression, index: Expression | int, scale: int = 1) -> Expression:
    if isinstance(index, int):
        index = Const(I64, index)
    if isinstance(index, Const) and not index.value:
        return address
    return apply("offset", address, index, Const(I64, scale))
