"""A `case` of a `switch` that is wrong, or that is missing beside the others of its branch."""

from collections.abc import Iterator

from pycparser import c_ast

from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import PLAIN_CHARACTER, WHOLE_NUMBER
from cfc.frontends.c.parser import Node
from cfc.ir.components import Component, Kind


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    """A label that no input has, and that has a branch to itself, is likelier mistyped than in want of company."""
    if component.kind is not Kind.LABEL:
        return
    case, span = editor.syntax.origins[component], component.span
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
