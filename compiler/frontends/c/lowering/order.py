"""Operands whose order of evaluation matters, although C leaves it open.

The lowering takes gcc's usual order. Since gcc departs from it for some shapes of expression, a run that comes to such
a place gets a finding.
"""

from pycparser import c_ast

from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import called_name, descendants, is_unary, written_by

from .context import Context, Memory, Register


def check_order(cx: Context, *operands: Node) -> None:
    """Calls are made in gcc's order, so only a variable that one operand names and another changes is in doubt."""
    if not cx.relaxes or len(operands) < 2 or not any(map(cx.has_effects, operands)):
        return
    for index, operand in enumerate(operands):
        changed = _changed_by(cx, operand)
        others = (name for other in operands[:index] + operands[index + 1 :] for name in _named(other))
        if name := next((name for name in others if name in changed and _is_scalar(cx, name)), None):
            message = f"the result depends on the order in which '{name}' is read and changed here, which C leaves open"
            cx.report("evaluation-order", message, fatal=False)
            return


def _named(root: Node) -> list[str]:
    nodes = list(descendants(root))
    unread = {node.field if isinstance(node, c_ast.StructRef) else node.expr for node in nodes if _names_no_value(node)}
    return [node.name for node in nodes if isinstance(node, c_ast.ID) and node not in unread]


def _names_no_value(node: Node) -> bool:
    return isinstance(node, c_ast.StructRef) or is_unary(node, "&", "sizeof")


def _is_scalar(cx: Context, name: str) -> bool:
    found = cx.scope.get(name)
    return isinstance(found, Register | Memory) and isinstance(found.type, c.Scalar)


def _changed_by(cx: Context, operand: Node) -> set[str]:
    """The variables that an expression assigns to, and the globals that the functions which it calls do."""
    changed, roots = set(), [operand]
    for root in roots:
        nodes = list(descendants(root))
        own = {node.name for node in nodes if isinstance(node, c_ast.Decl)}
        for node in nodes:
            target = written_by(node)
            if isinstance(target, c_ast.ID) and target.name not in own:
                is_visible = root is operand or cx.scope.get(target.name) is cx.scope.maps[-1].get(target.name)
                changed.update([target.name] * is_visible)
            elif (callee := cx.callee(called_name(node))) and not callee.is_library and callee.definition not in roots:
                roots.append(callee.definition)
    return changed
