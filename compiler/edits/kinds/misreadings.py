"""Expressions that C reads otherwise than mathematics or plain speech does."""

import re
from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.smells import is_octal_by_mistake
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import INCREMENTS, ORDERINGS, RELATIONS, arguments_of, called_name, descendants, is_unary
from cfc.ir.components import Component

# A negative odd number leaves -1.
_ODD = ("2", "1")


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    for node in () if root is None else descendants(root):
        for text in _as_meant(editor, node):
            yield Edit(component, "idiom", editor.syntax.span(node), f"({text})" if editor.is_bracketed(node) else text)


def _is_binary(node: Node, *operators: str) -> bool:
    return isinstance(node, c_ast.BinaryOp) and node.op in operators


def _as_meant(editor: Editor, node: Node) -> Iterator[str]:
    text = editor.text
    if _is_binary(node, *RELATIONS) and _is_binary(node.left, *(ORDERINGS if node.op in ORDERINGS else [node.op])):
        yield f"{text(node.left)} && {text(node.left.right)} {node.op} {text(node.right)}"
    elif _is_binary(node, "&&", "||") and (spelled := _spelled_out(editor, node)):
        yield spelled
    elif _is_binary(node, "^") and text(node.right) in ("2", "3"):
        # It binds more loosely than a sum, so only the operand just before it was meant to be raised.
        base, whole = node.left, editor.syntax.span(node.left)
        while isinstance(base, c_ast.BinaryOp) and editor.syntax.span(base.right).end == whole.end:
            base = base.right
        yield whole.text + f" * {editor.operand(base)}" * (int(text(node.right)) - 1)
    elif isinstance(node, c_ast.Assignment) and _is_binary(test := node.rvalue, *RELATIONS):
        yield f"({text(node.lvalue)} {node.op} {text(test.left)}) {test.op} {text(test.right)}"
    elif isinstance(node, c_ast.Assignment) and node.op == "=" and re.match(r"[^=]*=[-+][^-+]", text(node)):
        yield f"{text(node.lvalue)} {text(node.rvalue)[0]}= {text(node.rvalue)[1:].lstrip()}"
    elif _is_binary(node, "==", "!=") and re.fullmatch(r'"\\?."', text(node.right)):
        yield f"{text(node.left)} {node.op} '{text(node.right)[1:-1]}'"
    elif _is_binary(node, "==") and _is_binary(node.left, "%") and (text(node.left.right), text(node.right)) == _ODD:
        yield f"{text(node.left)} != 0"
    elif is_unary(node, "*") and is_unary(node.expr, *INCREMENTS) and node.expr.op.startswith("p"):
        yield f"(*{text(node.expr.expr)}){node.expr.op[1:]}"
    elif called_name(node) == "scanf" and editor.tested_by(node):
        # At the end of the input it gives EOF, which is true.
        yield f"{text(node)} == {len(arguments_of(node)) - 1}"
    elif is_octal_by_mistake(editor, node):
        yield text(node).lstrip("0")
    elif is_unary(node, "sizeof") and isinstance(node.expr, c_ast.ID):
        yield f"sizeof {node.expr.name} / sizeof {node.expr.name}[0]"


def _spelled_out(editor: Editor, node: Node) -> str | None:
    """`m == 4 || 6` with the comparison repeated for each bare constant."""
    clauses: list[Node] = []
    first = node
    while _is_binary(first, node.op):
        first, clauses = first.left, [first.right, *clauses]
    if not _is_binary(first, "==", "!=") or not all(isinstance(clause, c_ast.Constant) for clause in clauses):
        return None
    tests = (f"{editor.text(first.left)} {first.op} {editor.text(each)}" for each in (first.right, *clauses))
    return (" || " if first.op == "==" else " && ").join(tests)
