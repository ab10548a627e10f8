"""How a `switch` chooses among its cases."""

from pycparser import c_ast

from cfc.frontends.c.lowering import relaxation
from cfc.frontends.c.lowering.context import Context
from cfc.frontends.c.lowering.values import constant, integer
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import is_range
from cfc.ir import build
from cfc.ir import nodes as ir

from .labels import Labels


def dispatch(cx: Context, labels: Labels, node: Node, cases: list[Node], done: int) -> None:
    """Seek the case that the value of `node` selects, or leave the block `done`."""
    with cx.changed(span=cx.syntax.span(node), relaxes=False), cx.capture():
        type = integer(cx, node).ir.type
    value = cx.hold(relaxation.condition(cx, node, lambda: integer(cx, node).ir, type))
    seen: list[tuple[int, int] | None] = []
    with cx.labelled_block() as found:
        for case in sorted(cases, key=lambda case: isinstance(case, c_ast.Default)):
            covered = None
            if isinstance(case, c_ast.Case):
                ends = (case.expr.left, case.expr.right) if is_range(case.expr) else (case.expr, case.expr)
                covered = type.wrap(constant(cx, ends[0])), type.wrap(constant(cx, ends[1]))
            if covered in seen or (
                covered and any(other and other[0] <= covered[1] and covered[0] <= other[1] for other in seen)
            ):
                cx.fail("this case appears twice", getattr(case, "expr", None))
            seen.append(covered)
            with cx.when(_lies_in(value, *covered) if covered else build.TRUE):
                labels.seek(case)
                cx.emit(ir.Leave(found))
        cx.emit(ir.Leave(done))


def _lies_in(value: ir.Expression, lowest: int, highest: int) -> ir.Expression:
    if lowest == highest:
        return build.equals(value, lowest)
    low, high = (ir.Const(value.type, limit) for limit in (lowest, highest))
    return build.apply("and", build.apply("le", low, value), build.apply("le", value, high))
