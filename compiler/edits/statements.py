"""Slips of a whole statement: one too many, the wrong jump, a condition the wrong way round."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.ir.components import Component, Kind

from .editor import Edit, Editor


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root, span = editor.root(component), component.span
    if root is not None and component.kind is Kind.CONDITION:
        yield editor.replacing(component, "negation", root, f"!({editor.syntax.span(root).text})")
        yield from _stray_semicolon(editor, component, root)
    elif root is not None and component.kind in (Kind.ASSIGNMENT, Kind.CALL, Kind.OUTPUT, Kind.INPUT):
        yield editor.replacing(component, "removal", root, "")
    elif component.kind is Kind.JUMP:
        yield Edit(component, "removal", span, ";")
        yield Edit(component, "operator", span, "continue;" if span.text.startswith("break") else "break;")


def _stray_semicolon(editor: Editor, component: Component, condition: Node) -> Iterator[Edit]:
    for node in editor.nodes:
        if isinstance(node, c_ast.If | c_ast.While | c_ast.For) and node.cond is condition:
            body = node.iftrue if isinstance(node, c_ast.If) else node.stmt
            if isinstance(body, c_ast.EmptyStatement):
                yield Edit(component, "semicolon", editor.syntax.token(body).span, "")
