"""Slips of structure around a gap: braces or an `else` left out, a statement out of place, a result thrown away."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserted, removed, statement_span
from cfc.frontends.c.gaps import JUMPS, LOOPS, VALUES, Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import PURE_FUNCTIONS, arguments_of, called_name
from cfc.ir.components import Component, Kind


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap, syntax = editor.syntax.origins.get(component), editor.syntax
    if component.kind is Kind.CALL and (call := editor.root(component)) in syntax.statements:
        yield from _kept(editor, component, call) if _gives_a_value(editor, call) else ()
    if not isinstance(gap, Gap):
        return
    previous, following = (node if node in syntax.statements else None for node in gap[:2])
    if previous is not None and following is not None:
        yield from _joined(editor, component, previous, following)
    for statement, target in _moves(editor, gap):
        if statement in syntax.statements and target and (gap.is_in_a_loop or not isinstance(statement, JUMPS)):
            steps = (((statement, "instead"), None), (target.site, statement))
            arrival = inserted(syntax, target, statement_span(syntax, statement).text)
            yield Edit(component, "move", *arrival, steps=steps, more=(removed(syntax, statement),))
    if isinstance(following, VALUES | c_ast.TernaryOp):
        yield from _kept(editor, component, following)
    if isinstance(following, c_ast.If | LOOPS):
        yield Edit(component, "block removal", *removed(syntax, following), steps=(((following, "instead"), None),))


def _gives_a_value(editor: Editor, call: Node) -> bool:
    name = called_name(call)
    return not editor.is_void(name) if name in editor.functions else name in (*PURE_FUNCTIONS, "realloc")


def _kept(editor: Editor, component: Component, statement: Node) -> Iterator[Edit]:
    """Its value is thrown away, where it should be returned, stepped, or replace what it is made from."""
    span = statement_span(editor.syntax, statement)
    if isinstance(statement, c_ast.BinaryOp) and statement.op == "==":
        yield Edit(component, "result", editor.syntax.tokens[editor.syntax.extent(statement.left)[1] + 1].span, "=")
        return
    if isinstance(statement, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef):
        whole = editor.syntax.span(statement)
        yield from (Edit(component, "result", whole._replace(start=whole.end), step) for step in ("++", "--"))
    passed = arguments_of(statement) if called_name(statement) else []
    parts = [*editor.terms_in(component, statement), *(node.name for node in passed if isinstance(node, c_ast.ID))]
    for opening in ["return "] * (component.function != "main") + [f"{part} = " for part in parts]:
        yield Edit(component, "result", span._replace(end=span.start), opening)


def _moves(editor: Editor, gap: Gap) -> Iterator[tuple[Node, Gap | None]]:
    """The statements that cross this gap or the brace beside it, each with the gap where it lands."""
    if gap.previous is not None and gap.following is not None:
        yield gap.previous, editor.gaps.get((gap.following, "after"))
    owner = next((node for node in reversed(gap.around[:-1]) if (node, "after") in editor.gaps), None)
    after = editor.gaps.get((owner, "after"))
    before = next((each for each in editor.gaps.values() if owner is not None and each.following is owner), None)
    if gap.following is None and after:
        yield from ((gap.previous, after), (after.following, gap))
    if gap.previous is None and before:
        yield from ((gap.following, before), (before.previous, gap))


def open_chain(statement: Node) -> list[Node]:
    """Its `if` and each `else if`; nothing if a plain `else` ends them."""
    chain = []
    while isinstance(statement, c_ast.If):
        chain.append(statement)
        statement = statement.iffalse
    return chain if statement is None else []


def with_else(chain: list[Node], last: Node) -> Node:
    for link in reversed(chain):
        last = c_ast.If(link.cond, link.iftrue, last, link.coord)
    return last


def _joined(editor: Editor, component: Component, previous: Node, following: Node) -> Iterator[Edit]:
    """The following statement belongs under the previous one."""
    syntax, span = editor.syntax, statement_span(editor.syntax, following)
    gone = (following, "instead"), None
    if chain := open_chain(previous):
        steps = ((previous, "instead"), with_else(chain, following)), gone
        yield Edit(component, "else", span._replace(end=span.start), "else ", steps=steps)
    body = previous
    while isinstance(body, c_ast.If | c_ast.While | c_ast.For):
        body = body.stmt if not isinstance(body, c_ast.If) else body.iftrue if body.iffalse is None else body.iffalse
        if body in syntax.statements and not isinstance(body, c_ast.Compound):
            opening = statement_span(syntax, body)
            steps, closing = (((body, "after"), following), gone), (span._replace(start=span.end), " }")
            yield Edit(component, "braces", opening._replace(end=opening.start), "{ ", steps=steps, more=(closing,))
