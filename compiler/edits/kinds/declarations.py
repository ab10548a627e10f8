"""Slips in a declaration or a `#define`: its value or its size."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.numbers import nearby
from cfc.edits.smells import run_together
from cfc.frontends.c import literals
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants, is_string, is_unary
from cfc.ir.components import Component, Kind
from cfc.source import Span, quote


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
        yield from _respelt(editor, component, listed)
        yield from _rearranged(editor, component, listed)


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


def _respelt(editor: Editor, component: Component, table: Node) -> Iterator[Edit]:
    """A word of a table that is printed where a similar one is expected."""
    for node in filter(is_string, descendants(table)):
        span = editor.syntax.span(node)
        old = literals.string(node.value, span)
        for found in editor.symptoms.divergences[:3]:
            before, is_printed, after = found.printed.partition(old) if old else (b"", b"", b"")
            if is_printed and found.wanted.startswith(before):
                rest = found.wanted[len(before) :]
                new = rest.partition(after[:1] or b"\n")[0]
                is_alike = SequenceMatcher(None, old.lower(), new.lower()).quick_ratio() >= tuning.LIKENESS_OF_A_TYPO
                yield from [Edit(component, "word", span, quote(new))] * is_alike


def _rearranged(editor: Editor, component: Component, table: Node) -> Iterator[Edit]:
    """Two words have no comma between them, or have changed places."""
    yield from (Edit(component, "word", word._replace(start=word.end), ",") for word in run_together(editor, table))
    words = [editor.syntax.span(node) for node in table.exprs if is_string(node)][: tuning.MOST_ENTRIES]
    yield from (Edit(component, "word", a, b.text, more=((b, a.text),)) for a, b in pairwise(words))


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
