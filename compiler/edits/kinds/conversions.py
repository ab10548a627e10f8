"""A function or an offset that a value should have gone through."""

from collections.abc import Iterator
from itertools import product

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.terms import INTEGER
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    RELATIONS,
    arguments_of,
    called_name,
    descendants,
    is_unary,
    written_by,
)
from cfc.ir.components import Component, Kind


def of(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    yield from _through_a_function(editor, component, node)
    yield from _between_letters_and_numbers(editor, component, node)


def _is_compared(editor: Editor, node: Node) -> bool:
    """A difference of two variables, which may have been meant as a distance."""
    return getattr(editor.parent(node), "op", "") in RELATIONS and not any(
        isinstance(side, c_ast.Constant) for side in node
    )


def _through_a_function(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    root, text = editor.root(component), editor.text(node)
    is_read = node is not written_by(root) and component.kind is not Kind.INPUT
    is_whole = node in (root, getattr(root, "rvalue", None)) or isinstance(editor.parent(node), c_ast.ExprList)
    if is_whole and getattr(node, "op", "") in ("+", "/") and _takes_no_root(editor):
        yield _applied(editor, component, "sqrt", node)
    if is_unary(node, "sizeof") and isinstance(node.expr, c_ast.ID):
        call = editor.replacing(component, "conversion", node, f"strlen({node.expr.name})")
        yield editor.with_header(call, "string.h")
    elif isinstance(node, c_ast.BinaryOp) and node.op == "-" and (is_whole or _is_compared(editor, node)):
        yield editor.with_header(editor.replacing(component, "conversion", node, f"abs({text})"), "stdlib.h")
    elif isinstance(node, c_ast.Cast) and editor.text(node.to_type) in ("int", "long"):
        yield _applied(editor, component, "round", node.expr)
    elif getattr(node, "op", "") in RELATIONS and all(editor.scope.is_a_character(side, component) for side in node):
        blind = f"tolower({editor.text(node.left)}) {node.op} tolower({editor.text(node.right)})"
        yield editor.with_header(editor.replacing(component, "conversion", node, blind), "ctype.h")
    elif is_read and editor.scope.is_a_character(node, component):
        if not _compares_with_a_character(editor.parent(node)):
            yield editor.replacing(component, "conversion", node, editor.as_a_sum(node, f"{text} - '0'"))
        for function in ("tolower", "toupper"):
            yield editor.with_header(editor.replacing(component, "conversion", node, f"{function}({text})"), "ctype.h")


def _between_letters_and_numbers(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """A letter as an index, or its place in the alphabet printed as a character."""
    if isinstance(node, c_ast.ArrayRef):
        index, text = node.subscript, editor.text(node.subscript)
        has_a_letter = any(editor.scope.is_a_character(each, component) for each in descendants(index))
        for first in ("'a'", "'A'") if has_a_letter and "'" not in text else ():
            yield editor.replacing(component, "conversion", index, f"{text} - {first}")
    elif called_name(node) == "putchar" or (called_name(node) == "printf" and "%c" in editor.text(node)):
        numbers = (each for each in arguments_of(node) if editor.scope.sort_of(each, component) == INTEGER)
        for number, first in product(numbers, ("'a'", "'A'", "'0'")):
            yield editor.replacing(component, "conversion", number, f"{first} + {editor.text(number)}")


def _takes_no_root(editor: Editor) -> bool:
    return "sqrt" not in editor.words and not editor.words.isdisjoint(("float", "double"))


def _applied(editor: Editor, component: Component, function: str, node: Node) -> Edit:
    text = function + (editor.text(node) if editor.is_bracketed(node) else f"({editor.text(node)})")
    return editor.with_header(editor.replacing(component, "conversion", node, text), "math.h")


def _compares_with_a_character(node: Node) -> bool:
    is_a_comparison = getattr(node, "op", "") in RELATIONS
    return is_a_comparison and any(isinstance(side, c_ast.Constant) and side.type == "char" for side in node)
