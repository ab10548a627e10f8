"""A `case` of a `switch` that is wrong or missing, or one missing from a chain of `if`s that stands for a `switch`."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import PLAIN_CHARACTER, WHOLE_NUMBER
from cfc.edits.uses import names_in
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import OUTPUT_FUNCTIONS
from cfc.ir.components import Component, Kind

from .formats import printing
from .gaps.structure import with_else


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    if component.kind is Kind.LABEL:
        origin = editor.syntax.origins[component]
        yield from (_of_a_switch if isinstance(origin, c_ast.Case) else _of_a_chain)(editor, component, origin)


def ends_a_table(node: Node) -> bool:
    """Whether it compares something with a constant, and leaves all other values to a plain `else`."""
    is_last = isinstance(node, c_ast.If) and not isinstance(node.iffalse, c_ast.If | None)
    return is_last and getattr(node.cond, "op", "") == "==" and isinstance(node.cond.right, c_ast.Constant)


def _of_a_chain(editor: Editor, component: Component, last: Node) -> Iterator[Edit]:
    """Where each value has a text of its own, one of their neighbours may lack its text."""
    text = editor.symptoms.wanted_line
    if not text or len(text) > tuning.LONGEST_WRITTEN_TEXT or editor.spells(text) or not _prints_a_text(last.iftrue):
        return
    chain, subject = [last], editor.text(last.cond.left)
    while isinstance(link := editor.parent(chain[-1]), c_ast.If) and link.iffalse is chain[-1]:
        chain.append(link)
    tests = (link.cond for link in chain if getattr(link.cond, "op", "") == "==")
    known = [editor.text(test.right) for test in tests if editor.text(test.left) == subject]
    near = sorted({int(value) + step for value in known if value.isdecimal() for step in (-1, 1, 2)})
    span = component.span._replace(end=component.span.start)
    for value in (value for value in map(str, near or _values(editor, last.cond.right)) if value not in known):
        case = f"if ({subject} == {value}) {printing(text)}"
        steps, wrap = (((last.iffalse, "instead"), case),), lambda link: with_else([link], last.iffalse)
        yield Edit(component, "one more case", span, f"else {case} ", steps=steps, wrap=wrap)


def _prints_a_text(branch: Node) -> bool:
    return set() < names_in(branch) <= set(OUTPUT_FUNCTIONS)


def _of_a_switch(editor: Editor, component: Component, case: Node) -> Iterator[Edit]:
    """A label that no input has, and that has a branch to itself, is likelier mistyped than in want of company."""
    span = component.span
    cases = [node for node in editor.parent(case) if isinstance(node, c_ast.Case)]
    own, place = editor.text(case.expr), cases.index(case)
    is_mistyped = not editor.inputs.have(own.strip("'")) and (not place or cases[place - 1].stmts)
    for value in _values(editor, case.expr):
        if any(value == editor.text(each.expr) for each in cases):
            continue
        if is_mistyped:
            yield Edit(component, "label", editor.syntax.span(case.expr), value)
        else:
            yield Edit(component, "one more label", span._replace(end=span.start), f"case {value}: ")


def _values(editor: Editor, label: Node) -> list[str]:
    if isinstance(label, c_ast.ID):
        return editor.fellow_enumerators(label.name)
    if editor.text(label).startswith("'"):
        return [f"'{character}'" for character in editor.inputs.in_every_failing(PLAIN_CHARACTER)]
    return editor.inputs.in_every_failing(WHOLE_NUMBER)
