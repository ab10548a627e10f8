"""Brackets that are missing or in the wrong place."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import ARITHMETIC, CONNECTIVES, arguments_of
from cfc.ir.components import Component


def regrouped(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """For a binary operation or a call."""
    texts = _closed_sooner(editor, node) if isinstance(node, c_ast.FuncCall) else _groupings(editor, node)
    return (editor.replacing(component, "brackets", node, text) for text in texts)


def _closed_sooner(editor: Editor, call: Node) -> Iterator[str]:
    """`strlen(s) + 1` for `strlen(s + 1)`."""
    inner = arguments_of(call)[0] if len(arguments_of(call)) == 1 else None
    if isinstance(inner, c_ast.BinaryOp) and inner.op in ARITHMETIC and call not in editor.syntax.statements:
        opening = f"{editor.text(call.name)}({editor.text(inner.left)})"
        yield editor.as_a_sum(call, f"{opening} {inner.op} {editor.text(inner.right)}")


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
    if isinstance(left, c_ast.FuncCall) and len(arguments_of(left)) == 1 and node.op in ARITHMETIC:
        yield f"{text(left.name)}({editor.operand(arguments_of(left)[0])} {node.op} {text(right)})"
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
        if inner.op in ARITHMETIC:
            start = editor.syntax.span(inner.right).start - whole.start
            yield editor.replacing(component, "brackets", node, f"{whole.text[:start]}({whole.text[start:]})")
