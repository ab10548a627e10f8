"""Slips in a declaration or a `#define`: its value or its size."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.ir.components import Component, Kind
from cfc.source import Span

from .editor import Edit, Editor


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    span = component.span
    if component.kind is Kind.CONSTANT:
        yield from (Edit(component, "constant", span, text) for text in editor.nearby_numbers(span.text))
    elif component.kind is Kind.SIZE and span.text.endswith("]"):
        end = Span(span.source, span.end - 1, span.end - 1)
        yield from (Edit(component, "size", end, text) for text in (" + 1", " * 2", " * 10", " * 100", " * 1000"))
    elif component.kind is Kind.DECLARATION:
        yield from _initialisers(editor, component)
    elif isinstance(listed := getattr(editor.syntax.origins.get(component), "init", None), c_ast.InitList):
        numbers = [editor.syntax.span(node) for node in listed.exprs if isinstance(node, c_ast.Constant)]
        for each in numbers[: tuning.MOST_SUBSTITUTES]:
            yield from (Edit(component, "constant", each, text) for text in editor.nearby_numbers(each.text)[:2])


def _initialisers(editor: Editor, component: Component) -> Iterator[Edit]:
    node, tokens = editor.syntax.origins[component], editor.syntax.tokens
    index, depth = editor.syntax.tokens.index(editor.syntax.token(node), max(node.coord.line - 8, 0)), 0
    while index + 1 < len(tokens) and (depth > 0 or tokens[index + 1].text not in ",;"):
        index += 1
        depth += (tokens[index].text == "[") - (tokens[index].text == "]")
    end = Span(tokens[index].span.source, tokens[index].span.end, tokens[index].span.end)
    for value in ("{0}",) if isinstance(node.type, c_ast.ArrayDecl) else ("0", "1"):
        yield Edit(component, "initialiser", end, f" = {value}")
