"""A value that is one too large or too small. Of the edits that do the same, only the tidiest is proposed."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.terms import INTO_ARRAYS, NUMBERS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import ARITHMETIC, ORDERINGS, RELATIONS, called_name, descendants, is_unary, written_by
from cfc.ir.components import Component, Kind


def by_one(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    parent = None if node is editor.root(component) else editor.parent(node)
    if _adds_a_number(editor, node):
        if editor.text(node.right) == "1":
            yield editor.replacing(component, "constant", node, editor.reduced(node, node.left))
    elif _may_be_off(editor, component, node, parent):
        texts = (editor.as_a_sum(node, f"{editor.text(node)} {sign} 1") for sign in "+-")
        yield from (editor.replacing(component, "offset", node, text) for text in texts)


def all_indices(editor: Editor, component: Component) -> Iterator[Edit]:
    """Counting from 1 for counting from 0, or the reverse, shifts them all."""
    root = editor.root(component)
    indices = [node.subscript for node in descendants(root) if isinstance(node, c_ast.ArrayRef)] if root else []
    if len(indices) < 2 or any("[" in editor.text(i) or editor.syntax.token(i).is_from_a_body for i in indices):
        return
    for sign in "+-":
        changes = [(editor.syntax.span(index), _shifted(editor, index, sign)) for index in indices]
        yield editor.replacing(component, "offset", root, editor.syntax.span(root).edited(changes))


def _shifted(editor: Editor, index: Node, sign: str) -> str:
    if _is_a_number(editor, index):
        return str(int(editor.text(index)) + int(sign + "1"))
    if _adds_a_number(editor, index) and editor.text(index.right) == "1" and index.op != sign:
        return editor.text(index.left)
    return f"{editor.text(index)} {sign} 1"


def _may_be_off(editor: Editor, component: Component, node: Node, parent: Node) -> bool:
    """Not if another number beside it, or the other side of its comparison, can take the change."""
    operator = getattr(parent, "op", "")
    if isinstance(node, c_ast.Constant) and editor.syntax.token(node).is_from_a_body:
        return editor.text(node) in editor.macros
    if getattr(parent, "field", None) is node:
        return False
    sort = editor.scope.sort_of(node, component)
    is_passed = isinstance(parent, c_ast.ExprList) and called_name(editor.parent(parent)) in editor.functions
    is_a_result = parent is None and component.kind in (Kind.RETURN, Kind.INITIALISER)
    is_a_bound = is_a_result or (operator in (*ORDERINGS, "=") and node is list(parent)[-1])
    if sort in INTO_ARRAYS:
        return is_passed or is_a_bound
    if not isinstance(node, c_ast.ID):
        is_a_number = sort in NUMBERS or getattr(node, "op", "") in ARITHMETIC
        return (is_passed and is_a_number) or (is_a_bound and not isinstance(node, c_ast.Constant))
    if written_by(parent) is node or is_unary(parent, "&") or sort not in NUMBERS:
        return False
    if operator in RELATIONS:
        other = parent.left if node is parent.right else parent.right
        return not _is_a_number(editor, other) and (node is parent.right or not isinstance(other, c_ast.ID))
    return not _adds_a_number(editor, parent)


def _is_a_number(editor: Editor, node: Node) -> bool:
    return isinstance(node, c_ast.Constant) and editor.text(node).isdecimal()


def _adds_a_number(editor: Editor, node: Node) -> bool:
    return isinstance(node, c_ast.BinaryOp) and node.op in ("+", "-") and _is_a_number(editor, node.right)
