"""Functions of the IR as C. Loops and calls stay as they are, for CBMC to unroll."""

from collections.abc import Collection
from typing import assert_never

from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph
from cfc.ir.formats import Conversion
from cfc.ir.types import U1, Type
from cfc.source import quote

from .expressions import ExpressionWriter, Operand, modelled, zero
from .text import comment


class FunctionWriter(ExpressionWriter):
    """Only the `relaxed` components test a health variable. `loops_around` has the loops that index it."""

    def __init__(self, program: ir.Program, relaxed: Collection[int], per_iteration: bool) -> None:
        super().__init__(program)
        self.program = program
        self.relaxed = relaxed
        self.per_iteration = per_iteration
        self.calls = CallGraph(program)
        exiting = {
            name for name, f in program.functions.items() if any(isinstance(n, ir.Exit) for n in ir.walk(f.body))
        }
        self.may_exit = {name for name in program.functions if self.calls.reachable([name]) & exiting}
        self.loops: list[int] = []
        self.loops_around: dict[int, list[int]] = {}
        self.real_formats: dict[tuple[Conversion, Type], int] = {}
        self.allocations: list[ir.Allocate] = []

    def declaration(self, var: ir.Var, initial: str = "") -> str:
        flag = f", u1 {self.name(var)}_undefined" if var in self.definedness.variables else ""
        if not initial:
            return f"{var.type} {self.name(var)}{flag}"
        return f"{var.type} {self.name(var)} = {zero(var.type)};" + (
            f" u1 {self.name(var)}_undefined = {initial};" if flag else ""
        )

    def signature(self, function: ir.Function) -> str:
        parameters = ", ".join(map(self.declaration, function.parameters)) or "void"
        return f"static {function.result or 'void'} {self.name(function.name)}({parameters})"

    def function(self, function: ir.Function) -> None:
        self.current = function
        name, is_recursive = self.name(function.name), function.name in self.calls.recursive
        has_frame = any(isinstance(n, ir.Allocate) and n.storage is ir.Storage.STACK for n in ir.walk(function.body))
        with self.braces(self.signature(function)):
            for var in function.variables:
                self.line(self.declaration(var, "1"))
            if function.result:
                self.line(f"{function.result} result = {zero(function.result)}; u1 result_undefined = 0;")
            if has_frame:
                self.line("int frame = object_count;")
            if is_recursive:
                self.line(f"require(++depth_{name} <= bound_{name});")
            self.body(function.body)
            self.line("done:;")
            if has_frame:
                self.line("end_frame(frame);")
            if is_recursive:
                self.line(f"depth_{name}--;")
            if function.result:
                self.line("was_undefined = result_undefined; return result;")
        self.line("")

    def body(self, body: ir.Body) -> None:
        for node in body:
            self.instruction(node)

    def assign(self, target: ir.Var, operand: Operand) -> None:
        name = self.name(target)
        flag = f" {name}_undefined = {operand.undefined};" if target in self.definedness.variables else ""
        self.line(f"{name} = {operand.value};{flag}")

    def instruction(self, node: ir.Instruction) -> None:
        match node:
            case ir.Assign():
                self.assign(node.target, self.operand(node.value))
            case ir.Relax():
                self.relax(node)
            case ir.If():
                self.branch(self.defined(node.condition), node.then, node.otherwise)
            case ir.Block():
                with self.braces(""):
                    self.body(node.body)
                self.line(f"end_{node.label}:;")
            case ir.Loop():
                self.loop(node)
            case ir.Leave():
                self.line(f"goto end_{node.label};")
            case ir.Store():
                address, (value, undefined) = self.defined(node.address), self.operand(node.value)
                self.line(f"store_{node.value.type}({address}, {value}, {undefined});")
            case ir.Call():
                self.call(node)
            case ir.Return():
                if node.value:
                    self.line("result = {}; result_undefined = {};".format(*self.operand(node.value)))
                self.line("goto done;")
            case ir.Exit():
                self.line(f"status = {self.defined(node.status)} & 255; has_exited = 1; goto done;")
            case ir.Allocate():
                self.assign(node.target, Operand(self.allocation(node)))
            case ir.Fill():
                self.line(
                    f"fill({self.defined(node.address)}, {int(not node.defined and self.definedness.is_tracked)});"
                )
            case ir.Protect():
                self.line(f"OBJECT({self.defined(node.address)}).storage = LITERAL;")
            case ir.Release():
                self.line(f"release({self.defined(node.address)}, {node.storage.upper()});")
            case ir.Arguments():
                self.assign(node.count, Operand("argument_count"))
                self.assign(node.vector, Operand("argument_vector"))
            case ir.Print():
                self.line(f"print_text({quote(node.text)}, {len(node.text)});")
            case ir.PrintValue():
                self.print_value(node.conversion, self.defined(node.value), node.value.type)
            case ir.PrintAnything():
                self.line("print_anything();")
            case ir.Check():
                if node.fatal:
                    self.line(f"require({self.defined(node.condition)}); {comment(node.message)}")
            case _:
                assert_never(node)

    def branch(self, condition: str, then: ir.Body, otherwise: ir.Body) -> None:
        if not then:
            condition, then, otherwise = f"!{condition}", otherwise, []
        with self.braces(f"if ({condition})"):
            self.body(then)
        if otherwise:
            with self.braces("else"):
                self.body(otherwise)

    def relax(self, node: ir.Relax) -> None:
        component = node.component
        if component.id not in self.relaxed:
            self.body(node.healthy)
            return
        loops = self.loops_around[component.id] = list(self.loops) if self.per_iteration else []
        self.line(comment(f"line {component.span.line}, {component.kind}: {component.span.text}"))
        self.branch(
            f"healthy_{component.id}" + "".join(f"[iteration_{label} - 1]" for label in loops),
            node.healthy,
            node.faulty,
        )

    def loop(self, node: ir.Loop) -> None:
        counter = f"iteration_{node.label}"
        self.loops.append(node.label)
        with self.braces(f"for (int {counter} = 1;; {counter}++)"):
            self.body(node.header)
            self.line(f"require({counter} <= bound_{node.label});")
            self.body(node.body)
        self.loops.pop()
        self.line(f"end_{node.label}:;")

    def call(self, node: ir.Call) -> None:
        arguments: list[str] = []
        for parameter, argument in zip(self.program.functions[node.function].parameters, node.arguments, strict=True):
            arguments += self.operand(argument)[: 1 + (parameter in self.definedness.variables)]
        call = f"{self.name(node.function)}({', '.join(arguments)})"
        if node.target:
            self.assign(
                node.target, Operand(call, "was_undefined" if node.function in self.definedness.functions else "0")
            )
        else:
            self.line(call + ";")
        if node.function in self.may_exit:
            self.line("if (has_exited) goto done;")

    def allocation(self, node: ir.Allocate) -> str:
        """What the object holds is a macro, since not all the types that choices point to are known yet."""
        self.allocations.append(node)
        is_undefined = int(node.data is None and self.definedness.is_tracked)
        data = f"{quote(node.data)}, {len(node.data)}" if node.data else "0, 0"
        holds = f"HOLDS_{len(self.allocations) - 1}"
        return f"allocate({self.defined(node.size)}, {node.storage.upper()}, {is_undefined}, {holds}, {data})"

    def print_value(self, conversion: Conversion, value: str, type: Type) -> None:
        letter, flags, width, precision = conversion
        if type.is_float:
            table = self.real_formats.setdefault((conversion, modelled(type)), len(self.real_formats))
            self.line(f'print_real({value}, "{conversion}", spellings_{table}, spelling_count_{table});')
        elif letter == "c":
            self.line(f"print_character({value}, {-width if '-' in flags else width});")
        else:
            held = self.temporary(type, value)
            negative = self.temporary(U1, f"{held} < 0") if type.is_signed else "0"
            wide = "u64" if type.bits == 64 else "u32"
            names = [
                name
                for flag, name in zip("-0#+ ", ("LEFT", "ZEROS", "ALTERNATE", "PLUS", "SPACE"), strict=True)
                if flag in flags
            ]
            layout = f"'{letter}', {' | '.join(names) or 0}, {width}, {-1 if precision is None else precision}"
            self.line(f"print_{wide}({negative} ? -({wide}){held} : ({wide}){held}, {negative}, {layout});")
