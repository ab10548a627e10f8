"""Adding and removing statements in the text, so that a fix keeps the program's indentation."""

from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.parser import Node, Syntax
from cfc.ir.components import Component
from cfc.source import Span

from .editor import Change, Edit


def statement_span(syntax: Syntax, node: Node) -> Span:
    first, last = syntax.statements[node]
    return syntax.tokens[first].span.through(syntax.tokens[last].span)


def _before(span: Span) -> str:
    return span.source.text[span.start - span.column + 1 : span.start]


def _indentation(span: Span) -> str:
    before = _before(span)
    return before[: len(before) - len(before.lstrip())]


def inserted(syntax: Syntax, gap: Gap, text: str) -> Change:
    span = syntax.tokens[gap.token].span
    if _before(span).strip():
        return span._replace(end=span.start), text + " "
    is_last = gap.following is None and gap.previous in syntax.statements
    start = span.start - span.column + 1
    indentation = _indentation(statement_span(syntax, gap.previous) if is_last else span)
    if gap.previous is None and gap.following is None:
        indentation += "\t" if "\t" in indentation else "    "
    return Span(span.source, start, start), f"{indentation}{text}\n"


def inserting(syntax: Syntax, component: Component, kind: str, statement: str) -> Edit:
    """At the component's gap, as a variant that needs no translation of its own."""
    gap = syntax.origins[component]
    return Edit(component, kind, *inserted(syntax, gap, statement), steps=((gap.site, statement),))


def removed(syntax: Syntax, node: Node) -> Change:
    span = statement_span(syntax, node)
    rest = span.source.text[span.end :].partition("\n")[0]
    if _before(span).strip() or rest.strip():
        return span._replace(end=span.end + len(rest) - len(rest.lstrip(" \t"))), ""
    return Span(span.source, span.start - span.column + 1, min(span.end + len(rest) + 1, len(span.source.text))), ""
