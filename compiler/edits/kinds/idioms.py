"""What C does otherwise than a beginner expects: strings and characters, scopes, passing by value."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import takewhile

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Change, Edit, Editor
from cfc.edits.terms import CHARACTER
from cfc.frontends.c.lowering.declarators import parameters_of
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import (
    RELATIONS,
    arguments_of,
    called_name,
    descendants,
    is_string,
    written_by,
)
from cfc.ir.components import Component, Kind

from . import conversions


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    root = editor.root(component)
    if root is None:
        return
    for node in descendants(root):
        yield from (editor.with_header(edit, "string.h") for edit in _of_strings(editor, component, node))
        yield from conversions.of(editor, component, node)
        yield from _as_typed(editor, component, node) if is_string(node) and component.kind is Kind.CONDITION else ()
    yield from _unshadowed(editor, component)
    if changes := _by_address(editor, editor.functions.get(called_name(root))):
        yield Edit(component, "by address", *changes[0], more=tuple(changes[1:]))
    if called_name(root) == "gets" and arguments_of(root):
        yield editor.replacing(component, "idiom", root, f'scanf("%s", {editor.text(arguments_of(root)[0])})')
    is_a_statement = isinstance(root, c_ast.Assignment) and root in editor.syntax.statements
    if is_a_statement and called_name(root.rvalue) == "getchar" and "scanf" in editor.words:
        yield from _past_blanks(editor, component, root)


def _past_blanks(editor: Editor, component: Component, read: Node) -> Iterator[Edit]:
    """`getchar` gets the line end that `scanf` left."""
    if editor.scope.sort_of(read.lvalue, component) == CHARACTER:
        yield editor.replacing(component, "idiom", read, f'scanf(" %c", &{editor.operand(read.lvalue)})')


def _of_strings(editor: Editor, component: Component, node: Node) -> Iterator[Edit]:
    """They are compared and copied by functions, and `strcmp` gives no truth value."""
    root, text = editor.root(component), editor.text
    if isinstance(node, c_ast.BinaryOp) and node.op in RELATIONS and _are_strings(editor, component, *node):
        yield editor.replacing(component, "idiom", node, f"strcmp({text(node.left)}, {text(node.right)}) {node.op} 0")
    elif node is root and getattr(node, "op", "") == "=" and _are_strings(editor, component, *node):
        yield editor.replacing(component, "copy", node, f"strcpy({text(node.lvalue)}, {text(node.rvalue)})")
        yield editor.replacing(component, "copy", node.rvalue, f"strdup({text(node.rvalue)})")
    elif called_name(node) in ("strcmp", "strncmp") and component.kind is Kind.CONDITION:
        is_compared = getattr(editor.parent(node), "op", "") in RELATIONS
        for relation in () if is_compared else ("==", "<", ">"):
            yield editor.replacing(component, "idiom", node, f"{text(node)} {relation} 0")


def _as_typed(editor: Editor, component: Component, literal: Node) -> Iterator[Edit]:
    """A word that the input is compared with, spelt as the input has it."""
    own = editor.text(literal)[1:-1].lower()
    for word in editor.inputs.in_every_failing(r"[A-Za-z]\w+"):
        if SequenceMatcher(None, own, word.lower()).ratio() >= tuning.LIKENESS_OF_A_TYPO:
            yield editor.replacing(component, "spelling", literal, f'"{word}"')


def _unshadowed(editor: Editor, component: Component) -> Iterator[Edit]:
    """A type written before an assignment makes a second variable of that name."""
    node = editor.syntax.origins[component]
    if isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.TypeDecl) and component.function:
        type, name = editor.syntax.token(node.type.type).span, editor.syntax.token(node).span
        is_first = type.source is name.source and type.source.text[type.end : name.start].isspace()
        is_a_counter = isinstance(editor.parent(node), c_ast.DeclList)
        earlier = takewhile(lambda each: each is not node, editor.visible(component))
        shared = (each for each in editor.externals if isinstance(each, c_ast.Decl))
        if is_first and not is_a_counter and any(each.name == node.name for each in (*earlier, *shared)):
            yield Edit(component, "idiom", type._replace(end=name.start), "")


def _are_strings(editor: Editor, component: Component, *sides: Node) -> bool:
    return any(map(is_string, sides)) or all(editor.scope.is_text(side, component) for side in sides)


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
