"""Brackets that are missing or in the wrong place."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import CONNECTIVES
from cfc.ir.components import Component


def regrouped(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    return (editor.replacing(component, "brackets", node, text) for text in _groupings(editor, node))


def _groupings(editor: Editor, node: Node) -> Iterator[str]:
    """The other ways to bracket an operator with those beside it, short of computing with an `&&` or an `||`."""
    left, right, text = node.left, node.right, editor.text

    def regroups(side: Node) -> bool:
        is_other = isinstance(side, c_ast.BinaryOp) and side.op != node.op
        return is_other and (node.op not in CONNECTIVES or side.op in CONNECTIVES)

    # Two constants in brackets would have been written as one.
    if regroups(left) and not _are_constants(left.right, right):
        yield f"{text(left.left)} {left.op} ({text(left.right)} {node.op} {text(right)})"
    if regroups(right) and not _are_constants(left, right.left):
        yield f"({text(left)} {node.op} {text(right.left)}) {right.op} {text(right.right)}"
    for inner in _openings(editor, right)[1:] if node.op not in CONNECTIVES else ():
        rest = text(right)[len(text(inner.left)) :]
        yield f"({text(left)} {node.op} {text(inner.left)}){rest}"


def _are_constants(*nodes: Node) -> bool:
    return all(isinstance(node, c_ast.Constant) for node in nodes)


def _openings(editor: Editor, node: Node) -> list[Node]:
    """The operations that its text starts with, up to any brackets, the outermost first."""
    is_open = isinstance(node, c_ast.BinaryOp) and not editor.is_bracketed(node)
    return [node, *_openings(editor, node.left)] if is_open else []


def operand_chosen(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """`?:` binds so loosely that in `1 + a > b ? a : b` the sum is part of the test."""
    whole = editor.syntax.span(node)
    for inner in _openings(editor, node.cond) if not editor.is_bracketed(node) else ():
        if inner.op in ("+", "-", "*", "/"):
            start = editor.syntax.span(inner.right).start - whole.start
            yield editor.replacing(component, "brackets", node, f"{whole.text[:start]}({whole.text[start:]})")
