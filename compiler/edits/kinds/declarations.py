"""Slips in a declaration or a `#define`: its value or its size."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.numbers import nearby
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants, is_string, is_unary
from cfc.ir.components import Component, Kind
from cfc.source import Span


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    span = component.span
    if component.kind is Kind.CONSTANT:
        yield from (Edit(component, "constant", span, text) for text in nearby(editor, span.text))
    elif component.kind is Kind.SIZE and span.text.endswith("]"):
        yield from _larger(editor, component)
    elif component.kind is Kind.DECLARATION:
        yield from _initialisers(editor, component)
    elif isinstance(listed := getattr(editor.syntax.origins.get(component), "init", None), c_ast.InitList):
        yield from _other_entries(editor, component, listed)


def _larger(editor: Editor, component: Component) -> Iterator[Edit]:
    """Arrays of one size mostly hold parts of the same things, and run out together.

    One that lacks more than a place for the end is made far larger, since the tests seldom have the longest input.
    """
    span, size = component.span, component.span.text.partition("[")[2][:-1].strip()
    arrays = (n for n in editor.visible(component) if isinstance(n.type, c_ast.ArrayDecl) and n.name != component.name)
    sizes = (editor.syntax.span(node.type.dim) for node in arrays if node.type.dim is not None)
    own = Span(span.source, span.end - 1, span.end - 1)
    others = [other._replace(start=other.end) for other in sizes if other.text == size]
    # A size that has a name is better changed in its definition.
    kind = "named size" if size in editor.macros else "size"
    for ends in ([], others):
        for text in (" + 1", " * 10", " * 100", " * 1000"):
            yield Edit(component, kind, own, text, more=tuple((end, text) for end in ends))


def _other_entries(editor: Editor, component: Component, table: Node) -> Iterator[Edit]:
    """A number in any row is off by one, or has the wrong sign."""
    entries = [node for row in descendants(table) if isinstance(row, c_ast.InitList) for node in row.exprs]
    numbers = [(node, number) for node in entries if _is_a_number(number := node.expr if is_unary(node, "-") else node)]
    for node, number in numbers[: tuning.MOST_ENTRIES]:
        span = editor.syntax.span(number)
        yield from (Edit(component, "constant", span, text) for text in nearby(editor, span.text)[:2])
        if span.text != "0":
            yield Edit(component, "constant", editor.syntax.span(node), "-" * (node is number) + span.text)


def _is_a_number(node: Node) -> bool:
    return isinstance(node, c_ast.Constant) and not is_string(node)


def _initialisers(editor: Editor, component: Component) -> Iterator[Edit]:
    node, tokens = editor.syntax.origins[component], editor.syntax.tokens
    index, depth = editor.syntax.tokens.index(editor.syntax.token(node), max(node.coord.line - 8, 0)), 0
    while index + 1 < len(tokens) and (depth > 0 or tokens[index + 1].text not in ",;"):
        index += 1
        depth += (tokens[index].text == "[") - (tokens[index].text == "]")
    end = Span(tokens[index].span.source, tokens[index].span.end, tokens[index].span.end)
    if editor.scope.is_a_record(node):
        # It is more often the code that sets its members that is missing.
        yield Edit(component, "zeroing", end, " = {0}")
        return
    for value in ("{0}",) if isinstance(node.type, c_ast.ArrayDecl) else ("0", "1"):
        yield Edit(component, "initialiser", end, f" = {value}")
