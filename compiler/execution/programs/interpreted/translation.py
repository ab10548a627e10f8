"""The IR as Python source, which runs some twenty times faster than a walk over the tree.

No text of the user's program appears in it: names are numbered, and anything else is passed as an object.
The names that it uses without defining are supplied by `InterpretedEngine`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import assert_never

from cfc.execution.programs.failures import Poison
from cfc.execution.programs.hangs import LOOKS
from cfc.execution.programs.runs import Action, Outline
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.ir.formats import Scanned
from cfc.ir.operations import may_leap
from cfc.ir.types import F64, PTR, U1, Type
from cfc.source import Span

_INFIX = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^", "eq": "==", "ne": "!=", "lt": "<"}


class Translation:
    """`spans[n]` is the place in the user's program of line n + 1 of `text`."""

    def __init__(self, outline: Outline) -> None:
        program = outline.program
        self.lines: list[str] = []
        self.spans: list[Span | None] = []
        self.objects: dict[str, object] = {}
        self.functions = {name: f"function{index}" for index, name in enumerate(program.functions)}
        self.outline = outline
        # The store of each point around the current instruction. Each has a variable for its turn.
        self.turns: list[ir.Store | None] = []
        self.names: dict[ir.Var, str] = {var: f"g{index}" for index, var in enumerate(program.variables)}
        self.globals = list(self.names.values())
        self.span: Span | None = None
        self.indent = self.temporaries = 0
        self.labels: list[int] = []
        self.escapes: set[int] = set()
        self.epilogue: list[str] = []
        for function in program.functions.values():
            self.function(function, program)
        self.text = "\n".join(self.lines)

    def line(self, text: str) -> None:
        self.lines.append(" " * self.indent + text)
        self.spans.append(self.span)

    @contextmanager
    def suite(self, heading: str) -> Iterator[None]:
        self.line(heading + ":")
        self.indent += 1
        length = len(self.lines)
        yield
        if len(self.lines) == length:
            self.line("pass")
        self.indent -= 1

    def embed(self, value: object) -> str:
        name = f"k{len(self.objects)}"
        self.objects[name] = value
        return name

    def function(self, function: ir.Function, program: ir.Program) -> None:
        self.names.update((var, f"v{n}") for n, var in enumerate((*function.parameters, *function.variables)))
        name, self.epilogue, self.span = self.functions[function.name], [], None
        instructions = list(ir.walk(function.body))
        with self.suite(f"def {name}({', '.join(self.names[var] for var in function.parameters)})"):
            if self.globals:
                self.line(f"global {', '.join(self.globals)}")
            for var in program.variables if function.name == ir.ENTRY else ():
                self.line(f"{self.names[var]} = {var.type.from_bits(0)}")
            for var in function.variables:
                if not var.name.startswith("."):
                    self.line(f"{self.names[var]} = {self.embed(Poison(repr(var.name.partition('.')[0])))}")
            self.line("leave = 0")
            if any(isinstance(node, ir.Allocate) and node.storage is ir.Storage.STACK for node in instructions):
                self.line("frame = []")
                self.epilogue.append("end(frame)")
            if function.name in self.outline.recursive:
                key = self.embed(function.name)
                self.line(f"enter({key})")
                self.epilogue.append(f"depth[{key}] -= 1")
            elif not function.is_library:
                self.line("next(fuel)")
            self.body(function.body)
            self.instruction(ir.Return(None))

    def body(self, body: ir.Body) -> None:
        for node in body:
            self.span, self.temporaries = node.span, 0
            self.instruction(node)

    def instruction(self, node: ir.Instruction) -> None:
        value = self.expression
        match node:
            case ir.Assign():
                self.line(f"{self.names[node.target]} = {value(node.value)}")
            case ir.Relax():
                self.relax(node)
            case ir.If():
                self.branch(self.condition(node.condition), node.then, node.otherwise)
            case ir.Loop() | ir.Block():
                self.labelled(node)
            case ir.Leave():
                if node.label != self.labels[-1]:
                    self.escapes.add(node.label)
                    self.line(f"leave = {node.label}")
                self.line("break")
            case ir.Store():
                type = node.value.type
                self.line(f"a = {value(node.address)}; b = {value(node.value)}")
                if self.turns[-1:] == [node]:
                    self.line(f"if s{len(self.turns)}: b = adjust(s{len(self.turns)}, {type}, b)")
                self.line(f"if a in cells_{type}: cells_{type}[a] = b")
                self.line(f"else: store({type}, a, b)")
            case ir.Call():
                target = f"{self.names[node.target]} = " if node.target else ""
                self.line(f"{target}{self.functions[node.function]}({', '.join(map(value, node.arguments))})")
            case ir.Return():
                self.line("; ".join([f"a = {value(node.value) if node.value else None}", *self.epilogue, "return a"]))
            case ir.Allocate():
                target = self.names[node.target]
                self.line(f"{target} = allocate({self.embed(node)}, {value(node.size)})")
                if node.storage is ir.Storage.STACK:
                    self.line(f"frame.append({target})")
            case ir.Fill():
                self.line(f"fill({value(node.address)}, {node.defined})")
            case ir.Protect():
                self.line(f"protect({value(node.address)}, {self.embed(node.origin)})")
            case ir.Release():
                self.line(f"release({value(node.address)}, {self.embed(node.storage)})")
            case ir.Arguments():
                self.line(f"{self.names[node.count]}, {self.names[node.vector]} = arguments()")
            case ir.Print():
                self.line(f"write({self.embed(node.text)})")
            case ir.PrintValue():
                if str(node.conversion) in ("%d", "%c"):
                    self.line(f"write(b'{node.conversion}' % int({value(node.value)}))")
                else:
                    self.line(f"write({self.embed(node.conversion.render)}({value(node.value)}))")
            case ir.PrintAnything():
                self.line("gap()")
            case ir.Check():
                self.line(f"if not {self.condition(node.condition)}: check({self.embed(node)})")
            case ir.Exit():
                self.line(f"raise Finished(int({value(node.status)}))")
            case _:
                assert_never(node)

    def branch(self, condition: str, then: ir.Body, otherwise: ir.Body) -> None:
        with self.suite(f"if {condition}"):
            self.body(then)
        if otherwise:
            with self.suite("else"):
                self.body(otherwise)

    def relax(self, node: ir.Relax) -> None:
        self.turns.append(node.store)
        point, turn = self.outline.numbers[node], f"s{len(self.turns)}"
        self.line(f"hits[{point}] += 1; {turn} = steered[{point}] and steer({point}, steered[{point}])")
        if node.component.kind is Kind.OUTPUT:
            self.line(f"marks.append((len(output), {node.component.id}))")
        if node.healthy:
            self.branch(f"not {turn} or {turn}[0] <= {Action.REPLACE:d}", node.healthy, [])
        if node.faulty:
            self.branch(f"{turn} and {turn}[0] == {Action.FAULTY:d}", node.faulty, [])
        if node.result and node.choice:
            result = self.names[node.result]
            own = f"{result} if {turn}[0] != {Action.SET:d} else 0"
            self.line(f"if {turn}: {result} = adjust({turn}, {node.result.type}, {own})")
        self.turns.pop()

    def labelled(self, node: ir.Loop | ir.Block) -> None:
        """Python can leave only the innermost loop, so a longer jump goes on through the variable `leave`."""
        outer, self.escapes = self.escapes, set()
        self.labels.append(node.label)
        if isinstance(node, ir.Loop):
            with self.suite(f"for n{node.label}, _ in enumerate(fuel, 1)"):
                if node.span:
                    looks = " or ".join(f"n{node.label} & {mask} == {bits}" for mask, bits in LOOKS)
                    self.line(f"if {looks}: look({node.label}, n{node.label})")
                self.body(node.header)
                self.line(f"if n{node.label} > peak[{node.label}]: peak[{node.label}] = n{node.label}")
                self.body(node.body)
        else:
            with self.suite("while True"):
                self.body(node.body)
                self.line("break")
        self.labels.pop()
        self.escapes.discard(node.label)
        if self.escapes:
            with self.suite("if leave"):
                self.line(f"if leave == {self.labels[-1]}: leave = 0")
                self.line("break")
        self.escapes |= outer

    def condition(self, node: ir.Expression) -> str:
        if isinstance(node, ir.Apply) and node.operation == "not":
            return f"(not {self.condition(node.operands[0])})"
        return self.expression(node)

    def expression(self, node: ir.Expression) -> str:
        value = self.expression
        match node:
            case ir.Var():
                return self.names[node]
            case ir.Const():
                return self.embed(node.value) if node.type.is_float else f"({node.value})"
            case ir.Apply():
                return self.application(node)
            case ir.Load():
                return f"{'or_zero' * node.or_zero}(cells_{node.type}[{value(node.address)}])"
            case ir.Select():
                return f"({value(node.if_true)} if {self.condition(node.condition)} else {value(node.if_false)})"
            case ir.Bounded():
                name, limit = self.temporary(), value(node.limit)
                is_inside = f"0 <= ({name} := {value(node.value)}) {'<=' if node.may_be_past else '<'} {limit}"
                return f"({name} if {is_inside} else outside({self.embed(node)}, {name}, {limit}))"
            case ir.Undefined():
                return self.embed(Poison(node.what))
            case ir.Input():
                return (
                    f"scanned[{self.embed(node.directive)}, {value(node.position)}][{Scanned._fields.index(node.part)}]"
                )
            case ir.Extent():
                return f"extent({value(node.address)})"
            case ir.Choose():
                return f"choose({self.embed(node)})"
            case ir.Advance():
                return f"advance({self.embed(node)}, {value(node.position)})"

    def temporary(self) -> str:
        self.temporaries += 1
        return f"t{self.temporaries}"

    def fitted(self, text: str, type: Type, otherwise: str) -> str:
        name = self.temporary()
        return f"({name} if {type.lowest} <= ({name} := {text}) <= {type.highest} else {otherwise}({type}, {name}))"

    def application(self, node: ir.Apply) -> str:
        operation, type, source = node.operation, node.type, node.operands[0].type
        operands = [self.expression(operand) for operand in node.operands]
        if operation in _INFIX:
            text = f"({f' {_INFIX[operation]} '.join(operands)})"
            if operation not in ("add", "sub", "mul") or type is F64:
                return text
            if type.is_integer:
                return self.fitted(text, type, "overflow" if type.is_signed else "wrap")
        elif operation == "le" and not source.is_float:
            return f"({operands[0]} < {operands[1]} + 1)"
        elif operation == "not" and type is U1:
            return f"({operands[0]} ^ 1)"
        elif operation == "neg" and type.is_signed:
            return self.fitted(f"-{operands[0]}", type, "overflow")
        elif operation == "convert" and not source.is_float and type.is_integer:
            fits = type.lowest <= source.lowest and source.highest <= type.highest and source is not PTR
            return operands[0] if fits else self.fitted(operands[0], type, "wrap")
        elif operation == "offset":
            return f"move({', '.join(operands)})" if may_leap(node) else "({} + {} * {})".format(*operands)
        elif operation in ("div", "rem") and type.is_integer:
            return f"divide({self.embed(node)}, {', '.join(operands)})"
        return f"compute({self.embed(node)}, {', '.join(operands)})"
