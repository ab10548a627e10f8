"""The operations of the IR on unknown numbers.

Sums and multiples of one symbol are exact, and so is whatever is done to a symbol with few values left. Any other
result is a new symbol, which allows all that the operation can give and more.
"""

from collections.abc import Sequence
from typing import cast

from cfc import tuning
from cfc.execution.programs.abstract import operations as on_sets
from cfc.execution.programs.abstract.values import Numbers, anything, between, extent
from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, OFFSET_LIMIT, DivisionError, compute_bits
from cfc.ir.types import OFFSET_BITS, PTR, Type, split_pointer

from .unknowns import BEYOND, Knowledge, Number, Unknown, Value


def apply(knowledge: Knowledge, node: ir.Apply, operands: Sequence[Value]) -> Value:
    knowledge.effort += tuning.CELLS_FOR_A_QUESTION
    is_a_division = node.operation in ("div", "rem") and node.type.is_integer
    if is_a_division and (operands[1] is None or knowledge.is_within(operands[1], 0, 0)):
        raise Impossible
    if None in operands:
        return None
    numbers = list(map(knowledge.settled, cast("Sequence[Number]", operands)))
    if Unknown not in map(type, numbers):
        try:
            return compute_bits(node, cast("list[int]", numbers))
        except DivisionError:
            raise Impossible from None
    if not node.type.is_float and not node.operands[0].type.is_float:
        if node.operation in COMPARISONS:
            return int(compare(knowledge, node.operation, *numbers))
        if (result := _exactly(knowledge, node, numbers)) is not None:
            return result
    _split_if_few(knowledge, numbers)
    if node.type is PTR:
        raise Unknowable
    results = cast("Numbers", on_sets.apply(node, [_as_a_set(knowledge, number) for number in numbers]))
    lowest, highest, step = extent(results)
    return knowledge.derive((node.operation, node.type, node.operands[0].type, *numbers), lowest, highest, step or 1)


def compare(knowledge: Knowledge, operation: str, a: Number, b: Number) -> bool:
    if operation == "ne":
        return not compare(knowledge, "eq", a, b)
    if operation == "le":
        return not compare(knowledge, "lt", b, a)
    if isinstance(b, int):
        return knowledge.is_within(a, b, b) if operation == "eq" else knowledge.is_within(a, -BEYOND, b - 1)
    if isinstance(a, int):
        return knowledge.is_within(b, a, a) if operation == "eq" else knowledge.is_within(b, a + 1, BEYOND)
    gap = difference(knowledge, a, b)
    return knowledge.is_within(gap, 0, 0) if operation == "eq" else knowledge.is_within(gap, -BEYOND, -1)


def difference(knowledge: Knowledge, a: Number, b: Number) -> Number:
    """Which does not wrap."""
    a, b = knowledge.unwrapped(knowledge.settled(a)), knowledge.unwrapped(knowledge.settled(b))
    if (exact := _sum(a, b, -1)) is not None:
        return exact
    assert isinstance(a, Unknown) and isinstance(b, Unknown)
    if a.symbol > b.symbol:
        return _times(difference(knowledge, b, a), -1)
    _split_if_few(knowledge, (a, b))
    (low_a, high_a), (low_b, high_b) = knowledge.limits(a), knowledge.limits(b)
    return knowledge.derive((a, b), low_a - high_b, high_a - low_b)


def converted(knowledge: Knowledge, number: Number, type: Type) -> Number | None:
    """None if it wraps round too often to follow."""
    if isinstance(number, int):
        return type.wrap(number)
    number = number._replace(wraps=type)
    amounts = knowledge.wrappings(number)
    if amounts[tuning.MOST_WRAPPINGS :]:
        return None
    return number if amounts[1:] else Unknown(number.symbol, number.scale, number.shift - amounts[0])


def _exactly(knowledge: Knowledge, node: ir.Apply, numbers: list[Number]) -> Number | None:
    a, b = numbers[0], numbers[-1]
    result: Number | None = None
    match node.operation:
        case "offset":
            return _offset(knowledge, a, _times(knowledge.unwrapped(numbers[1]), cast("int", b)))
        case "convert" if node.type is PTR:
            return a if node.operands[0].type is PTR else None
        case "convert":
            result = knowledge.unwrapped(a) if node.type.bits > node.operands[0].type.bits else a
        case "add" | "sub" | "distance":
            result = _sum(a, b, 1 if node.operation == "add" else -1)
        case "neg" | "not":
            result = _sum(0 if node.operation == "neg" else -1, a, -1)
        case "mul":
            result = _times(a, b) if isinstance(b, int) else _times(b, a) if isinstance(a, int) else None
    return None if result is None else converted(knowledge, result, node.type)


def _offset(knowledge: Knowledge, pointer: Number, distance: Number) -> Number:
    """An unknown pointer always stays with one object."""
    base = split_pointer(knowledge.limits(pointer)[0])[0] << OFFSET_BITS
    moved = _sum(pointer, distance, 1)
    if moved is None:
        _split_if_few(knowledge, (pointer, distance))
        sums = on_sets.arithmetic("add", _as_a_set(knowledge, pointer), _as_a_set(knowledge, distance))
        moved = knowledge.derive(("offset", pointer, distance), *extent(sums))
    if knowledge.is_within(moved, base - OFFSET_LIMIT, base + OFFSET_LIMIT):
        return moved
    return base - OFFSET_LIMIT if knowledge.is_within(moved, -BEYOND, base) else base + OFFSET_LIMIT


def _times(number: Number, factor: int) -> Number:
    if isinstance(number, int):
        return number * factor
    return Unknown(number.symbol, number.scale * factor, number.shift * factor) if factor else 0


def _sum(a: Number, b: Number, sign: int) -> Number | None:
    """Before any wrapping. None if it takes two symbols."""
    b = _times(b, sign)
    if isinstance(a, int):
        return a + b if isinstance(b, int) else Unknown(b.symbol, b.scale, a + b.shift)
    if isinstance(b, int):
        return Unknown(a.symbol, a.scale, a.shift + b)
    if a.symbol != b.symbol:
        return None
    return Unknown(a.symbol, a.scale + b.scale, a.shift + b.shift) if a.scale + b.scale else a.shift + b.shift


def _split_if_few(knowledge: Knowledge, numbers: Sequence[Number]) -> None:
    fewest = min((number for number in numbers if isinstance(number, Unknown)), key=knowledge.count_of)
    if knowledge.count_of(fewest) <= tuning.FEW_VALUES:
        knowledge.known(fewest)


def _as_a_set(knowledge: Knowledge, number: Number) -> Numbers:
    if isinstance(number, int):
        return number
    return anything(number.wraps) if number.wraps else between(*knowledge.limits(number), abs(number.scale))
