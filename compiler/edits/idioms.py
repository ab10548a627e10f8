"""What C does otherwise than a beginner expects: comparing strings, passing by value, reading a line."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, is_string, written_by
from cfc.ir.components import Component

from .editor import Change, Edit, Editor


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    if root is None:
        return
    for node in descendants(root):
        if isinstance(node, c_ast.BinaryOp) and node.op in ("==", "!=") and _are_strings(editor, component, node):
            text = f"strcmp({editor.text(node.left)}, {editor.text(node.right)}) {node.op} 0"
            yield editor.with_header(editor.replacing(component, "library", node, text), "string.h")
    if changes := _by_address(editor, editor.functions.get(called_name(root))):
        yield Edit(component, "by address", *changes[0], more=tuple(changes[1:]))
    if called_name(root) == "gets" and arguments_of(root):
        yield editor.replacing(component, "library", root, f'scanf("%s", {editor.text(arguments_of(root)[0])})')


def _are_strings(editor: Editor, component: Component, comparison: Node) -> bool:
    arrays = {node.name for node in editor.visible(component) if not isinstance(node.type, c_ast.TypeDecl)}
    sides = comparison.left, comparison.right
    return any(map(is_string, sides)) or all(isinstance(side, c_ast.ID) and side.name in arrays for side in sides)


def _by_address(editor: Editor, function: Node) -> list[Change]:
    """Make pointers of the parameters that a function assigns to."""
    if function is None:
        return []
    written = {t.name for node in descendants(function.body) if isinstance(t := written_by(node), c_ast.ID)}
    name, syntax = function.decl.name, editor.syntax
    changed = {
        place: node.name
        for place, node in enumerate(parameters_of(function.decl.type))
        if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.TypeDecl) and node.name in written
    }
    changes = []
    for node in editor.nodes if changed else ():
        if isinstance(node, c_ast.Decl) and node.name == name and isinstance(node.type, c_ast.FuncDecl):
            named = [each for place, each in enumerate(parameters_of(node.type)) if place in changed and each.name]
            changes += [(syntax.token(each).span, f"*{each.name}") for each in named]
        elif called_name(node) == name:
            passed = [each for place, each in enumerate(arguments_of(node)) if place in changed]
            changes += [((span := syntax.span(each))._replace(end=span.start), "&") for each in passed]
    stepped = {node.expr for node in descendants(function.body) if isinstance(node, c_ast.UnaryOp)}
    uses = [n for n in descendants(function.body) if isinstance(n, c_ast.ID) and n.name in changed.values()]
    return changes + [(syntax.span(use), f"(*{use.name})" if use in stepped else f"*{use.name}") for use in uses]
