"""The arithmetic that a function has already, from which a missing statement is often made."""

from pycparser import c_ast

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import ARITHMETIC, descendants
from cfc.ir.components import Component

from .editor import Editor
from .terms import INTEGER, NUMBERS, REAL, Term

# Whoever takes the one mostly needs the other.
_COMPLEMENTS = {"/": "%", "%": "/"}


def formulas(editor: Editor, component: Component) -> list[Term]:
    """Those that can be written there, nearest first. They have no root."""
    terms = {term.text: term for term in editor.scope.named(component) if term.sort in NUMBERS}
    nodes = [node for node in descendants(editor.functions[component.function].body) if _is_arithmetic(node)]
    found: dict[str, Term] = {}
    for node in sorted(nodes, key=lambda node: abs(editor.syntax.span(node).start - component.span.start)):
        leaves = _leaves(node)
        parts = [terms.get(editor.text(leaf)) for leaf in leaves if not isinstance(leaf, c_ast.Constant)]
        if parts and all(parts) and not editor.syntax.token(node).is_from_a_body:
            known = list(filter(None, parts))
            is_real = any(part.sort == REAL for part in known) or any("." in getattr(n, "value", "") for n in leaves)
            names = frozenset().union(*(part.names for part in known))
            for operator in (node.op, *_COMPLEMENTS.get(node.op, "") * (not is_real)):
                text = f"{editor.text(node.left)} {operator} {editor.text(node.right)}"
                found.setdefault(text, Term(text, REAL if is_real else INTEGER, "", names, is_new=True))
    return list(found.values())


def _is_arithmetic(node: Node) -> bool:
    return isinstance(node, c_ast.BinaryOp) and node.op in (*ARITHMETIC, "%")


def _leaves(node: Node) -> list[Node]:
    return [*_leaves(node.left), *_leaves(node.right)] if _is_arithmetic(node) else [node]
