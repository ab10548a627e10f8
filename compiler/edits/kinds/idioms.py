"""What C does otherwise than a beginner expects: strings and characters, sizes, scopes, passing by value."""

from collections.abc import Iterator
from itertools import takewhile

from pycparser import c_ast

from cfc.edits.editor import Change, Edit, Editor
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, is_string, is_unary, written_by
from cfc.ir.components import Component, Kind


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    if root is None:
        return
    for node in descendants(root):
        if isinstance(node, c_ast.BinaryOp) and node.op in ("==", "!=") and _are_strings(editor, component, node):
            text = f"strcmp({editor.text(node.left)}, {editor.text(node.right)}) {node.op} 0"
            yield editor.with_header(editor.replacing(component, "idiom", node, text), "string.h")
        yield from _conversions(editor, component, node)
    yield from _sizes(editor, component, root)
    yield from _unshadowed(editor, component)
    if changes := _by_address(editor, editor.functions.get(called_name(root))):
        yield Edit(component, "by address", *changes[0], more=tuple(changes[1:]))
    if called_name(root) == "gets" and arguments_of(root):
        yield editor.replacing(component, "idiom", root, f'scanf("%s", {editor.text(arguments_of(root)[0])})')


def _conversions(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """A function that the value should have gone through."""
    root, text = editor.root(component), editor.text(node)
    if is_unary(node, "sizeof") and isinstance(node.expr, c_ast.ID):
        call = editor.replacing(component, "conversion", node, f"strlen({node.expr.name})")
        yield editor.with_header(call, "string.h")
    elif isinstance(node, c_ast.BinaryOp) and node.op == "-" and node in (root, getattr(root, "rvalue", None)):
        yield editor.with_header(editor.replacing(component, "conversion", node, f"abs({text})"), "stdlib.h")
    elif node is not written_by(root) and component.kind is not Kind.INPUT and _is_a_character(editor, component, node):
        yield editor.replacing(component, "conversion", node, editor.as_a_sum(node, f"{text} - '0'"))
        for function in ("tolower", "toupper"):
            yield editor.with_header(editor.replacing(component, "conversion", node, f"{function}({text})"), "ctype.h")


def _is_a_character(editor: Editor, component: Component, node: Node) -> bool:
    named = node.name if isinstance(node, c_ast.ArrayRef) else node
    if not isinstance(named, c_ast.ID):
        return False
    type = next((each.type for each in editor.visible(component) if each.name == named.name), None)
    if named is not node:
        type = type.type if isinstance(type, c_ast.ArrayDecl | c_ast.PtrDecl) else None
    return isinstance(type, c_ast.TypeDecl) and getattr(type.type, "names", None) == ["char"]


def _sizes(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    """A count of elements given for one of bytes, or no room for the end of a string."""
    target = written_by(root)
    pointer = component.name if target is None else editor.operand(target)
    for call in descendants(root) if pointer else ():
        if called_name(call) in ("malloc", "realloc") and arguments_of(call):
            size = arguments_of(call)[-1]
            span = editor.syntax.span(size)
            text = f"{span.text} + 1" if "strlen" in span.text else f"{editor.operand(size)} * sizeof *{pointer}"
            yield from [Edit(component, "idiom", span, text)] * ("strlen" in span.text or "sizeof" not in span.text)


def _unshadowed(editor: Editor, component: Component) -> Iterator[Edit]:
    """A type written before an assignment makes a second variable of that name."""
    node = editor.syntax.origins[component]
    if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.TypeDecl) and component.function:
        type, name = editor.syntax.token(node.type.type).span, editor.syntax.token(node).span
        is_first = type.source is name.source and type.source.text[type.end : name.start].isspace()
        is_a_counter = any(isinstance(loop, c_ast.For) and node in (loop.init or ()) for loop in editor.nodes)
        earlier = takewhile(lambda each: each is not node, editor.visible(component))
        shared = (each for each in editor.externals if isinstance(each, c_ast.Decl))
        if is_first and not is_a_counter and any(each.name == node.name for each in (*earlier, *shared)):
            yield Edit(component, "idiom", type._replace(end=name.start), "")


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
