"""The IR as text, for `--emit ir` and the golden tests."""

from collections.abc import Iterator

from cfc.source import printable

from . import nodes as ir


def print_program(program: ir.Program) -> str:
    lines = [
        f"component c{c.id} {c.kind} weight {c.weight} at {c.span.line}:{c.span.column}  ; "
        + printable(" ".join(c.span.text.split()))
        for c in program.components
    ]
    inputs = set(program.inputs)
    lines += [f"{'input' if var in inputs else 'global'} {_declared(var)}" for var in program.variables]
    lines += [f"output {_expression(var)}" for var in program.outputs]
    for function in program.functions.values():
        result = f" -> {function.result}" if function.result else ""
        lines += ["", f"function {function.name}({', '.join(map(_declared, function.parameters))}){result}"]
        if function.variables:
            lines.append("  local " + ", ".join(map(_declared, function.variables)))
        lines += _body(function.body)
    return "\n".join(lines) + "\n"


def _declared(var: ir.Var) -> str:
    return f"{_expression(var)}: {var.type}"


def _quoted(data: bytes) -> str:
    return repr(data)[1:]


def _expression(node: ir.Expression) -> str:
    match node:
        case ir.Const():
            return f"{node.value}:{node.type}"
        case ir.Var():
            return "@" * node.is_global + printable(node.name)
        case ir.Undefined():
            return f"undefined.{node.type}"
        case ir.Choose():
            return f"choose{'.shared' * node.shared}.{node.type}" + (f"<{node.pointee}>" if node.pointee else "")
        case ir.Apply():
            name = f"{node.operation}.{node.type}" if node.operation == "convert" else node.operation
        case ir.Input():
            name = f"input.{node.part}<{node.directive}>"
        case ir.Load():
            name = f"load{'_or_zero' * node.or_zero}.{node.type}"
        case _:
            name = type(node).__name__.lower()
    return f"{name}({', '.join(map(_expression, ir.operands(node)))})"


def _body(body: ir.Body) -> Iterator[str]:
    for instruction in body:
        yield from ("  " + line for line in _instruction(instruction))


def _instruction(node: ir.Instruction) -> Iterator[str]:
    match node:
        case ir.If():
            headings = [f"if {_expression(node.condition)}", "else"]
        case ir.Relax():
            headings = [f"if healthy c{node.component.id}", "else"]
        case ir.Loop():
            headings = [f"loop L{node.label}", "do"]
        case ir.Block():
            headings = [f"block L{node.label}"]
        case _:
            yield _simple(node)
            return
    for index, (heading, body) in enumerate(zip(headings, ir.bodies(node), strict=True)):
        if body or not index:
            yield heading
            yield from _body(body)


def _simple(node: ir.Instruction) -> str:
    match node:
        case ir.Assign():
            return f"{_expression(node.target)} = {_expression(node.value)}"
        case ir.Call():
            target = f"{_expression(node.target)} = " if node.target else ""
            return f"{target}call {node.function}({', '.join(map(_expression, node.arguments))})"
        case ir.Allocate():
            data = "" if node.data is None else f", {_quoted(node.data)}"
            return f"{_expression(node.target)} = allocate.{node.storage} {_expression(node.size)}{data}"
        case ir.Fill():
            return f"fill {_expression(node.address)}, {'zero' if node.defined else 'undefined'}"
        case ir.Print():
            return f"print {_quoted(node.text)}"
        case ir.PrintValue():
            return f"print {node.conversion}, {_expression(node.value)}"
        case ir.PrintAnything():
            return "print anything"
        case ir.Check():
            return f"{'check' if node.fatal else 'note'} {_expression(node.condition)}, {node.kind}"
        case ir.Leave():
            return f"leave L{node.label}"
    return f"{type(node).__name__.lower()} {', '.join(map(_expression, ir.operands(node)))}".rstrip()
