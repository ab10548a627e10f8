"""Expressions of the IR as closures over a path. The usual operations take a short cut while all is known."""

from collections.abc import Callable, Mapping
from typing import Any

from cfc.execution.programs.dead_ends import Impossible
from cfc.ir import nodes as ir
from cfc.ir.operations import COMPARISONS, RING, may_leap
from cfc.ir.types import OFFSET_BITS, PTR, U1

from .arithmetic import apply, difference
from .path import Path
from .unknowns import BEYOND, Detour, Number, Unknown, Value

Evaluate = Callable[[Path], Any]
_BINARY = RING | COMPARISONS


def defined(value: Value) -> Number:
    if value is None:
        raise Impossible
    return value


def holds(path: Path, condition: Value) -> bool:
    return not path.knowledge.is_within(defined(condition), 0, 0)


class Expressions:
    """`places` gives that of each variable among the locals or the globals. `chooses` is set by any choice."""

    def __init__(self, places: Mapping[ir.Var, int]) -> None:
        self.places = places
        self.chooses = False

    def of(self, node: ir.Expression) -> Evaluate:
        match node:
            case ir.Var():
                place = self.places[node]
                return (lambda path: path.globals[place]) if node.is_global else lambda path: path.locals[place]
            case ir.Const():
                bits = node.type.to_bits(node.value)
                return lambda path: bits
            case ir.Apply():
                return _application(node, list(map(self.of, node.operands)))
            case ir.Load():
                load = _load(node, self.of(node.address))
                return (lambda path: load(path) or 0) if node.or_zero else load
            case ir.Select():
                condition, if_true, if_false = map(self.of, (node.condition, node.if_true, node.if_false))
                return lambda path: if_true(path) if holds(path, condition(path)) else if_false(path)
            case ir.Bounded():
                value, limit = self.of(node.value), self.of(node.limit)
                return (lambda path: _bounded(path, node, value(path), limit(path))) if node.fatal else value
            case ir.Undefined():
                return lambda path: None
            case ir.Extent():
                address = self.of(node.address)
                return lambda path: _extent(path, address(path))
            case ir.Input():
                position = self.of(node.position)
                return lambda path: _input(path, node, position(path))
            case ir.Choose():
                self.chooses = True
                return lambda path: _pointer(path, node) if node.type is PTR else _choice(path, node)
            case ir.Advance():
                self.chooses, start = True, self.of(node.position)
                return lambda path: _later_position(path, node, start(path))


def _application(node: ir.Apply, operands: list[Evaluate]) -> Evaluate:
    operation, type, first, second = node.operation, node.type, operands[0], operands[min(1, len(operands) - 1)]
    lowest, highest, is_whole = type.lowest, type.highest, not type.is_float and not node.operands[0].type.is_float

    def in_general(path: Path) -> Value:
        return apply(path.knowledge, node, [operand(path) for operand in operands])

    def binary(path: Path) -> Any:
        a, b = first(path), second(path)
        if a.__class__ is int is b.__class__ and lowest <= (result := +combine(a, b)) <= highest:
            return result
        return apply(path.knowledge, node, (a, b))

    def conversion(path: Path) -> Any:
        a = first(path)
        return a if a.__class__ is int and lowest <= a <= highest else apply(path.knowledge, node, (a,))

    def negation(path: Path) -> Any:
        a = first(path)
        return 1 - a if a.__class__ is int else apply(path.knowledge, node, (a,))

    def offset(path: Path) -> Any:
        a, b, scale = first(path), second(path), operands[2](path)
        if a.__class__ is int is b.__class__ and (is_near or -(1 << 37) <= b * scale <= 1 << 37):
            return a + b * scale
        return apply(path.knowledge, node, (a, b, scale))

    if operation == "offset":
        is_near = not may_leap(node)
        return offset
    if is_whole and operation in _BINARY:
        combine = _BINARY[operation]
        return binary
    if is_whole and operation == "convert":
        return conversion
    return negation if operation == "not" and type is U1 else in_general


def _load(node: ir.Load, address: Evaluate) -> Evaluate:
    type, size, offsets = node.type, node.type.size, (1 << OFFSET_BITS) - 1

    def load(path: Path) -> Value:
        pointer = address(path)
        if pointer.__class__ is int and (contents := path.objects.get(pointer >> OFFSET_BITS)):
            cell = contents.cells.get(pointer & offsets)
            if cell and cell[0] is type:
                return cell[1]
        number, offset = path.locate(pointer, size)
        return path.objects[number].load(path.knowledge, offset, type)

    return load


def _bounded(path: Path, node: ir.Bounded, value: Value, limit: Value) -> Number:
    if value.__class__ is int is limit.__class__ and 0 <= value < limit:
        return value
    knowledge, index = path.knowledge, defined(value)
    knowledge.confined(index, 0, BEYOND)
    knowledge.confined(difference(knowledge, defined(limit), index), int(not node.may_be_past), BEYOND)
    return knowledge.settled(index)


def _extent(path: Path, address: Value) -> Number:
    number, offset = path.locate(address, 0)
    return difference(path.knowledge, path.objects[number].size, offset)


def _input(path: Path, node: ir.Input, position: Value) -> int:
    scanned = path.question.test.scans[node.directive, path.knowledge.known(defined(position))]
    return node.type.to_bits(getattr(scanned, node.part))


def _choice(path: Path, node: ir.Choose) -> Number:
    if node not in path.pending:
        path.draw(node, choice := path.knowledge.fresh(node.type.lowest, node.type.highest))
        if node.usually_zero:
            raise Detour(choice.symbol)
    return path.pending[node]


def _later_position(path: Path, node: ir.Advance, position: Value) -> Number:
    if node not in path.pending:
        lowest, highest = path.knowledge.limits(path.knowledge.unwrapped(defined(position)))
        path.draw(node, path.knowledge.fresh(lowest, max(highest, len(path.question.test.stdin) + 1)))
    return path.pending[node]


def _pointer(path: Path, node: ir.Choose) -> Number:
    """First the object, which gets a path of its own, and then the offset."""
    if node not in path.pending:
        knowledge, objects = path.knowledge, path.objects
        fitting = [number for number, contents in objects.items() if contents.origin.may_hold(node.pointee)]
        which = knowledge.known(knowledge.derive((node, id(path.drawn)), 0, len(fitting)))
        if number := [0, *fitting][which]:
            places = knowledge.fresh(0, knowledge.limits(objects[number].size)[1] // node.stride)
            path.draw(node, Unknown(places.symbol, node.stride, number << OFFSET_BITS))
        else:
            path.draw(node, 0)
    return path.pending[node]
