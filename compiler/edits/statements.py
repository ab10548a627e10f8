"""Slips of a whole statement: one too many, the wrong jump, a condition the wrong way round."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.frontends.c.gaps import JUMPS, LOOPS
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants
from cfc.ir.components import Component, Kind

from .editor import Edit, Editor
from .layout import removed, statement_span


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root, span = editor.root(component), component.span
    if root is not None and component.kind is Kind.CONDITION:
        yield editor.replacing(component, "negation", root, f"!{editor.operand(root)}")
        yield from _stray_semicolon(editor, component, root)
    elif root is not None and component.kind in (Kind.ASSIGNMENT, Kind.CALL, Kind.OUTPUT, Kind.INPUT):
        yield editor.replacing(component, "print removal" if component.kind is Kind.OUTPUT else "removal", root, "")
        yield from _safeguards(editor, component, root)
    elif root is not None and component.kind is Kind.RETURN:
        yield from _early_return(editor, component, root)
    elif component.kind is Kind.JUMP:
        jumps = (node for node in editor.nodes if isinstance(node, JUMPS) and node in editor.syntax.statements)
        node = next((node for node in jumps if editor.syntax.span(node) == span), None)
        for kind, text in (("removal", ";"), ("operator", "continue;" if span.text.startswith("break") else "break;")):
            yield Edit(component, kind, span, text, steps=(((node, "instead"), text),) if node else ())


def _early_return(editor: Editor, component: Component, value: Node) -> Iterator[Edit]:
    """One that ends a loop before it has seen everything."""
    inside = (node for loop in editor.nodes if isinstance(loop, LOOPS) for node in descendants(loop))
    node = next((node for node in inside if isinstance(node, c_ast.Return) and node.expr is value), None)
    if node in editor.syntax.statements:
        is_in_a_block = any(isinstance(block, c_ast.Compound) and node in block for block in editor.nodes)
        change = removed(editor.syntax, node) if is_in_a_block else (statement_span(editor.syntax, node), ";")
        yield Edit(component, "removal", *change, steps=(((node, "instead"), None),))


def _safeguards(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    for node in descendants(root) if root in editor.syntax.statements else ():
        if isinstance(node, c_ast.BinaryOp | c_ast.Assignment) and node.op in ("/", "%", "/=", "%="):
            divisor = node.right if isinstance(node, c_ast.BinaryOp) else node.rvalue
            if not isinstance(divisor, c_ast.Constant):
                yield guarded(editor, component, "safeguard", f"{editor.text(divisor)} != 0")


def guarded(editor: Editor, component: Component, kind: str, test: str) -> Edit:
    root = editor.root(component)
    span = statement_span(editor.syntax, root)
    steps = (((root, "instead"), f"if ({test}) {span.text}"),)
    return Edit(component, kind, span._replace(end=span.start), f"if ({test}) ", steps=steps)


def _stray_semicolon(editor: Editor, component: Component, condition: Node) -> Iterator[Edit]:
    for node in editor.nodes:
        if isinstance(node, c_ast.If | c_ast.While | c_ast.For) and node.cond is condition:
            body = node.iftrue if isinstance(node, c_ast.If) else node.stmt
            if isinstance(body, c_ast.EmptyStatement):
                yield Edit(component, "semicolon", editor.syntax.token(body).span, "")
