"""`setjmp` and `longjmp` without jumps.

`longjmp` only sets two globals and returns. After every call that can lead to it, the caller returns too, unless
it is the one that called `setjmp`: that goes to the statement of its `setjmp` as a `goto` would.
"""

from collections.abc import Callable

from pycparser import c_ast

from cfc.frontends.c.lowering.context import Context
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph
from cfc.ir.rewriting import rewritten_body
from cfc.ir.types import I32, I64

LABEL = "setjmp "
_STATEMENTS = ("block_items", "stmts", "iftrue", "iffalse", "stmt")
# The mark of a `setjmp` is its call's activation plus the index of its token, which is less than this.
_ACTIVATION_STEP = 1 << 24


def label_setjmps(root: Node) -> None:
    """Put a label on each statement that has a `setjmp` of its own. C allows it only where that starts it again."""

    def labelled(statement: Node) -> Node:
        nested = [getattr(statement, name, None) for name in _STATEMENTS]
        is_compound = isinstance(statement, c_ast.Compound | c_ast.Case | c_ast.Default | c_ast.Label)
        parts = [] if is_compound else [part for part in statement if not any(part is other for other in nested)]
        calls = [
            node
            for node in (statement, *(n for part in parts for n in descendants(part)))
            if called_name(node) == "setjmp"
        ]
        return c_ast.Label(f"{LABEL}{calls[0].coord.line}", statement, calls[0].coord) if calls else statement

    for node in list(descendants(root)):
        for name in () if isinstance(node, c_ast.TernaryOp) else _STATEMENTS:
            if found := getattr(node, name, None):
                setattr(node, name, list(map(labelled, found)) if isinstance(found, list) else labelled(found))


def _mark(cx: Context, token: int) -> ir.Expression:
    if cx.frame.activation is None:
        count, cx.frame.activation = cx.global_variable(I64, "activations"), cx.variable(I64)
        following = build.apply("add", count, ir.Const(I64, _ACTIVATION_STEP))
        cx.frame.prologue += [ir.Assign(count, following), ir.Assign(cx.frame.activation, count)]
    return build.apply("add", cx.frame.activation, ir.Const(I64, token))


def set_jump(cx: Context, call: Node, buffer: ir.Expression) -> ir.Expression:
    pending = cx.global_variable(I32, "jumping")
    result = cx.hold(pending)
    cx.assign(pending, build.zero(I32))
    cx.emit(ir.Store(buffer, _mark(cx, call.coord.line)))
    return result


def jump(cx: Context, mark: ir.Expression, value: ir.Expression) -> None:
    cx.assign(cx.global_variable(I64, "jump_target"), mark)
    cx.assign(cx.global_variable(I32, "jumping"), value)


def landing(cx: Context, token: int, go: Callable[[], None]) -> None:
    with cx.when(build.apply("eq", cx.global_variable(I64, "jump_target"), _mark(cx, token))):
        go()


def unwind_after_calls(cx: Context, landings: dict[str, ir.Body]) -> None:
    """`landings` holds, for the functions with a `setjmp`, the code that goes to it if it is the target."""
    program = cx.program
    if "jump_target" not in cx.shared or "longjmp" not in program.functions:
        return
    calls = CallGraph(program)
    jumping = {name for name in program.functions if "longjmp" in calls.reachable([name])}
    for function in program.functions.values():
        result = ir.Undefined(function.result, "a result") if function.result else None
        stray = ir.Check(build.FALSE, "invalid-call", "longjmp goes to a function that has returned")
        onward = [*landings.get(function.name, ()), stray if function.name == ir.ENTRY else ir.Return(result)]

        def rule(node: ir.Instruction, onward: ir.Body = onward) -> ir.Body:
            if isinstance(node, ir.Call) and node.function in jumping:
                return [node, ir.If(build.nonzero(cx.global_variable(I32, "jumping")), onward, [])]
            return [node]

        function.body = rewritten_body(function.body, rule)
