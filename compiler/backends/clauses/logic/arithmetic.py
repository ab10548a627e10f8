"""The operations of the IR on symbolic values, each in the cheapest form that its operands allow."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import cast

from cfc import tuning
from cfc.ir import nodes as ir
from cfc.ir.operations import APPROXIMATED, BITWISE, COMPARISONS, DivisionError, compute_bits
from cfc.ir.types import F32, F64, I64, PTR, U1, Type

from . import floats
from .formula import Formula
from .joins import Joiner
from .values import UNDEFINED, Cases, Defined, Number, Pointer, Value, Word, boolean, cases_of

_FLOAT_CIRCUITS = {"add": floats.add, "sub": floats.subtract, "mul": floats.multiply, "div": floats.divide}


def fold(node: ir.Apply, constants: Sequence[int]) -> int:
    try:
        return compute_bits(node, constants)
    except DivisionError:
        return 0  # The executor has ruled this case out.


class Arithmetic(Joiner):
    def __init__(self, formula: Formula) -> None:
        super().__init__(formula)
        self.approximated: set[str] = set()
        # The operands are kept, lest their identities be given to others.
        self.results: dict[tuple[object, ...], tuple[Value, Sequence[Value]]] = {}

    def truth(self, value: Number) -> int:
        return self.equal(value, 1)

    def apply(self, node: ir.Apply, operands: Sequence[Value]) -> Value:
        """The same operands give the same object, so that what is worked out from it is shared too."""
        identities = [operand if isinstance(operand, int) else (id(operand),) for operand in operands]
        key = node.operation, node.type, node.operands[0].type, *identities
        if key not in self.results:
            self.results[key] = self._apply_strictly(node, operands), operands
        return self.results[key][0]

    def _apply_strictly(self, node: ir.Apply, operands: Sequence[Value]) -> Value:
        values, undefined = zip(*map(self.strip, operands), strict=True)
        if None in values:
            return UNDEFINED
        return self.taint(self._apply(node, cast("Sequence[Defined]", values)), self.formula.any(undefined))

    def _apply(self, node: ir.Apply, operands: Sequence[Defined]) -> Defined:
        operation = node.operation
        if node.operands[0].type is PTR and operation != "convert":
            return self._on_pointers(node, self.as_pointer(operands[0]), operands[1:])
        numbers = list(map(self.as_number, operands))
        if node.type is PTR:
            return self.as_pointer(numbers[0])
        if node.type is U1 and operation in ("not", "and", "or"):
            literals = list(map(self.truth, numbers))
            gate = self.formula.any if operation == "or" else self.formula.all
            return boolean(-literals[0] if operation == "not" else gate(literals))
        if (result := self._by_cases(node, numbers)) is not None:
            return result
        if operation in APPROXIMATED:
            self.approximated.add(operation)
            return self.fresh(node.type)
        if node.type.is_float or node.operands[0].type.is_float:
            return self._on_floats(node, numbers)
        return self._on_integers(operation, node.type, numbers)

    def _by_cases(self, node: ir.Apply, numbers: Sequence[Number]) -> Number | None:
        tables = [cases_of(number) for number in numbers if not isinstance(number, Word)]
        sizes = list(map(len, tables))
        if len(tables) < len(numbers) or prod(sizes) > max(tuning.MOST_PAIRS, *sizes):
            return None
        if node.operation in ("eq", "ne") and node.operands[0].type.is_integer:
            return None
        return self.gather(
            (fold(node, [constant for constant, _ in picked]), self.formula.all([literal for _, literal in picked]))
            for picked in product(*(table.items() for table in tables))
        )

    def _compare(self, operation: str, a: Number, b: Number) -> int:
        if operation in ("eq", "ne"):
            return self.equal(a, b) if operation == "eq" else -self.equal(a, b)
        return self.less(a, b) if operation == "lt" else -self.less(b, a)

    def _on_integers(self, operation: str, type: Type, numbers: Sequence[Number]) -> Number:
        a, b = numbers[0], numbers[-1]
        if operation in COMPARISONS:
            return boolean(self._compare(operation, a, b))
        if operation in BITWISE:
            return self.bitwise(operation, numbers, type)
        match operation:
            case "add" | "sub":
                return self.wrap(self.add(a, b, 1 if operation == "add" else -1), type)
            case "neg" | "not":
                return self.wrap(self.linear(a, -1, 0 if operation == "neg" else -1), type)
            case "mul":
                return self.multiply(a, b, type)
            case "div" | "rem":
                return self.divide(a, b, type, remainder=operation == "rem")
            case "shl" | "shr":
                return self.shift(a, b, type, left=operation == "shl")
        assert operation == "convert", operation
        return self.wrap(a, type)

    def _on_floats(self, node: ir.Apply, numbers: Sequence[Number]) -> Number:
        formula, operation, type, source = self.formula, node.operation, node.type, node.operands[0].type

        def operands() -> list[list[int]]:
            return [self.bits(number, source.bits) for number in numbers]

        if operation in COMPARISONS:
            name, sign = ("eq", -1) if operation == "ne" else (operation, 1)
            return boolean(
                sign * self.atom(lambda: floats.compare(formula, name, operands()[0], operands()[1], source))
            )
        if operation == "neg":
            return self.bitwise("xor", (numbers[0], 1 << type.bits - 1), type)

        def build(width: int) -> list[int]:
            a, *others = operands()
            if operation in ("significand", "exponent"):
                return [*a[:63], formula.any(a[63:-1])] if operation == "significand" else a[63:]
            if operation == "extended":
                return a[:63] + others[0][:16]
            if operation == "convert":
                return floats.convert(formula, a, source, type)
            if operation == "sqrt":
                return floats.square_root(formula, a, type)
            return _FLOAT_CIRCUITS[operation](formula, a, others[0], type)

        first = numbers[0]
        if operation == "convert" and type is F32 and isinstance(first, Word) and first.narrow:
            return first.narrow
        result = self.costly(type.lowest, type.highest, build)
        if source is F32 and type is F64 and isinstance(first, Word):
            result.narrow = first
        return result

    def _on_pointers(self, node: ir.Apply, pointer: Pointer, rest: Sequence[Defined]) -> Defined:
        if node.operation == "offset":
            scale = rest[1]
            assert isinstance(scale, int)
            return Pointer(pointer.target, self.offset(pointer.offset, self.linear(self.as_number(rest[0]), scale, 0)))
        other = self.as_pointer(rest[0])
        if node.operation in ("eq", "ne"):
            same = self.formula.both(self.equal(pointer.target, other.target), self.equal(pointer.offset, other.offset))
            return boolean(same if node.operation == "eq" else -same)
        a, b = pointer.offset, other.offset
        if pointer.target != other.target:
            a, b = self.as_number(pointer), self.as_number(other)
        if node.operation == "distance":
            return self.wrap(self.add(a, b, -1), I64)
        return boolean(self._compare(node.operation, a, b))

    def offset(self, a: Number, b: Number) -> Number:
        if isinstance(a, Cases) and isinstance(b, Cases) and len(a) * len(b) <= tuning.MOST_PAIRS:
            return self.gather((x + y, self.formula.both(a[x], b[y])) for x in a for y in b)
        return self.add(a, b)
