"""Expressions of the IR as C."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cfc.ir import nodes as ir
from cfc.ir.definedness import Definedness
from cfc.ir.formats import Directive
from cfc.ir.operations import APPROXIMATED, COMPARISONS, LONG_DOUBLE, MATH
from cfc.ir.types import F32, F64, F80, PTR, U1, Type

from .text import identifier

_INFIX = {"add": "+", "sub": "-", "mul": "*", "div": "/", "rem": "%", "and": "&", "or": "|", "xor": "^"}
_INFIX |= {"eq": "==", "ne": "!=", "lt": "<", "le": "<=", "shl": "<<", "shr": ">>", "distance": "-"}
# A long double is a double here, and lies in the first of its two fields.
_FIELDS = {"significand": "bits_of_f64({})", "exponent": "0", "extended": "f64_of({})"}


class Operand(NamedTuple):
    """C for a value, and for whether it is undefined."""

    value: str
    undefined: str = "0"


def _either(flags: list[str]) -> str:
    flags = [flag for flag in dict.fromkeys(flags) if flag != "0"]
    return f"({' | '.join(flags)})" if len(flags) > 1 else flags[0] if flags else "0"


def modelled(type: Type) -> Type:
    return F64 if type is F80 else type


def zero(type: Type) -> str:
    return "ptr_of(0)" if type is PTR else "0"


class ExpressionWriter:
    """What must be checked or looked up first is written to `lines`. The tables grow as things are met."""

    def __init__(self, program: ir.Program) -> None:
        self.definedness = Definedness(program, is_tracked=not program.arbitrary_undefined)
        self.lines: list[str] = []
        self.depth = 0
        self.names: dict[object, str] = {}
        self.directives: dict[Directive, int] = {}
        self.pointees: dict[str, int] = {}
        self.shared: dict[ir.Choose, str] = {}
        self.approximated: set[str] = set()

    def line(self, text: str) -> None:
        self.lines.append("    " * self.depth + text)

    @contextmanager
    def braces(self, heading: str) -> Iterator[None]:
        if heading == "else" and self.lines[-1].strip() == "}":
            self.lines[-1] += " else {"
        else:
            self.line(f"{heading} {{".lstrip())
        self.depth += 1
        yield
        self.depth -= 1
        self.line("}")

    def name(self, thing: ir.Var | str) -> str:
        """Of a variable or a function."""
        if thing not in self.names:
            self.names[thing] = identifier(thing if isinstance(thing, str) else thing.name, len(self.names))
        return self.names[thing]

    def temporary(self, type: object, value: str) -> str:
        name = self.name(ir.Var(U1, ""))
        self.line(f"{type} {name} = {value};")
        return name

    def defined(self, node: ir.Expression) -> str:
        value, undefined = self.operand(node)
        if undefined != "0":
            self.line(f"require(!{undefined});")
        return value

    def operand(self, node: ir.Expression) -> Operand:
        type = node.type
        if type is F80:
            self.approximated.add(LONG_DOUBLE)
        match node:
            case ir.Const():
                return Operand(_constant(node))
            case ir.Var():
                name = self.name(node)
                return Operand(name, f"{name}_undefined" if node in self.definedness.variables else "0")
            case ir.Undefined():
                return (
                    Operand(zero(type), "1")
                    if self.definedness.is_tracked
                    else Operand(self.temporary(type, f"any_{type}()"))
                )
            case ir.Apply():
                return self._application(node)
            case ir.Select():
                return self._selection(node)
            case ir.Bounded():
                if not node.fatal:
                    return self.operand(node.value)
                index = self.temporary(type, self.defined(node.value))
                self.line(f"require((u64){index} {'<=' if node.may_be_past else '<'} {self.defined(node.limit)});")
                return Operand(index)
            case ir.Load():
                value = self.temporary(type, f"load_{type}({self.defined(node.address)})")
                if node.or_zero:
                    return Operand(self.temporary(type, f"was_undefined ? 0 : {value}"))
                return Operand(value, self.temporary(U1, "was_undefined") if self.definedness.is_tracked else "0")
            case ir.Extent():
                return Operand(self.temporary(type, f"extent({self.defined(node.address)})"))
            case ir.Input():
                table = self.directives.setdefault(node.directive, len(self.directives))
                field = f"scan_{table}[input_index({self.defined(node.position)})].{node.part}"
                return Operand(f"{type}_of({field})" if type.is_float else f"({type}){field}")
            case ir.Advance():
                return Operand(self.temporary(type, f"any_position({self.defined(node.position)})"))
            case ir.Choose():
                if node.shared:
                    return Operand(self.shared.setdefault(node, f"constant_{len(self.shared)}"))
                if type is PTR:
                    wanted = 1 << self.pointees.setdefault(node.pointee, len(self.pointees)) % 64 if node.pointee else 0
                    return Operand(self.temporary(type, f"any_pointer({wanted}UL, {node.stride})"))
                return Operand(self.temporary(type, f"any_{type}()"))

    def _selection(self, node: ir.Select) -> Operand:
        condition, start = self.defined(node.condition), len(self.lines)
        tracked = self.definedness.may_be_undefined(node)
        result = Operand(self.temporary(node.type, zero(node.type)), self.temporary(U1, "0") if tracked else "0")
        arms, is_plain = [], True
        for heading, arm in ((f"if ({condition})", node.if_true), ("else", node.if_false)):
            with self.braces(heading):
                before = len(self.lines)
                arms.append(self.operand(arm))
                is_plain &= len(self.lines) == before and arms[-1].undefined == "0"
                self.line(
                    f"{result.value} = {arms[-1].value};" + f" {result.undefined} = {arms[-1].undefined};" * tracked
                )
        if is_plain:
            del self.lines[start:]
            return Operand(f"({condition} ? {arms[0].value} : {arms[1].value})")
        return result

    def _application(self, node: ir.Apply) -> Operand:
        operation, type, source = node.operation, node.type, node.operands[0].type
        operands = list(map(self.operand, node.operands))
        values, undefined = (
            [operand.value for operand in operands],
            _either([operand.undefined for operand in operands]),
        )
        if operation in ("div", "rem") and type.is_integer:
            if operands[1].undefined != "0":
                self.line(f"require(!{operands[1].undefined});")
            overflows = (
                f" && ({undefined} || {values[1]} != -1 || {values[0]} != {_constant(ir.Const(type, type.lowest))})"
            )
            self.line(f"require({values[1]} != 0{overflows * type.is_signed});")
        if operation in MATH or operation in APPROXIMATED:
            self.approximated.add(operation)
            function = f"decimal_{type}" if operation == "decimal" else operation
            return Operand(self.temporary(type, f"COMPUTED({type}, {function}({', '.join(values)}))"), undefined)
        if operation in _FIELDS:
            return Operand(_FIELDS[operation].format(*values), undefined)
        if operation in ("shl", "shr"):
            values[1] = f"({values[1]} & {type.bits - 1})"
        if source is PTR and operation != "offset":
            values = [f"bits_of_ptr({value})" for value in values]
        if operation == "convert" and type is PTR:
            text = f"ptr_of({values[0]})"
        elif operation == "offset":
            text = f"move({values[0]}, {values[1]}, {values[2]})"
        elif operation == "convert":
            text = f"truncate_{type}({values[0]})" if source.is_float and type.is_integer else f"({type}){values[0]}"
        elif operation in ("neg", "not"):
            text = f"({'-' if operation == 'neg' else '!' if type is U1 else '~'}{values[0]})"
        else:
            text = f"({f' {_INFIX[operation]} '.join(values)})"
        needs_cast = operation == "distance" or (1 < type.bits < 32 and operation not in (*COMPARISONS, "convert"))
        return Operand(f"({type}){text}" if needs_cast else text, undefined)


def _constant(node: ir.Const) -> str:
    type, value = modelled(node.type), node.value
    if type is PTR:
        text = f"ptr_of({value}UL)"
    elif type.is_float:
        text = (
            float(value).hex() + "f" * (type is F32) if math.isfinite(value) else f"{type}_of({type.to_bits(value)}UL)"
        )
    elif type.is_signed and value == type.lowest:
        text = f"{value + 1}{'L' * (type.bits == 64)} - 1"
    else:
        text = f"{value}{'U' * (not type.is_signed and type.bits >= 32)}{'L' * (type.bits == 64)}"
    return f"({text})" if text.startswith("-") else text
