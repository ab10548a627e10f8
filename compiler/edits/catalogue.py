"""The kinds of edit. Each is a module of `kinds` with `propose(editor, component)`, and a row of `traits.py`."""

import re
from collections.abc import Iterable

from cfc.frontends.c.tree import arguments_of, called_name, descendants
from cfc.ir.components import PRINTING, Component, Kind

from .editor import Change, Edit, Editor
from .kinds import (
    declarations,
    definitions,
    expressions,
    formats,
    idioms,
    labels,
    misreadings,
    pointers,
    statements,
    words,
)
from .kinds.gaps import branches, calls, members, omissions, structure, twins
from .terms import NUMBERS

_KINDS = [formats, idioms, misreadings, expressions, pointers, statements, declarations, words, definitions]
_KINDS += structure, omissions, members, branches, calls, labels, twins


def may_respell(edit: Edit) -> bool:
    """Whether the program could then print a text that no values of its variables let it print before."""
    if edit.traits.places:
        return re.search(r"\(|\b(break|continue|return|goto)\b", edit.text) is not None
    return edit.traits.respells or (edit.component.kind in PRINTING and edit.kind != "term")


def goes_beyond(editor: Editor, edit: Edit) -> bool:
    """Whether it can do what no value of its component can, as other arguments do to a call that has effects."""
    if edit.traits.beyond or (root := editor.root(edit.component)) is None:
        return edit.traits.beyond
    is_a_call = edit.component.kind is Kind.CALL
    inner = (node for node in descendants(root) if called_name(node) in editor.functions)
    fixed = [each for call in inner if not (is_a_call and call is root) for each in arguments_of(call)]
    if is_a_call and called_name(root):
        fixed += (each for each in arguments_of(root) if editor.scope.sort_of(each, edit.component) not in NUMBERS)
    return any(span.start < edit.span.end and edit.span.start < span.end for span in map(editor.syntax.span, fixed))


def edits_of(editor: Editor, component: Component) -> list[Edit]:
    """The likeliest first."""
    edits: list[Edit] = [edit for kind in _KINDS for edit in kind.propose(editor, component)]
    return distinct(editor, sorted(edits, key=lambda edit: -edit.likelihood))


def distinct(editor: Editor, edits: Iterable[Edit]) -> list[Edit]:
    """Without those that change nothing, or only a part of what a macro expands to."""
    found: dict[tuple[Change, ...], Edit] = {}
    for edit in edits:
        is_whole = not edit.tokens or editor.syntax.is_all_of(edit.span, *edit.tokens)
        if is_whole and not edit.span.source.builtin and edit.span.text != edit.text:
            found.setdefault(tuple(edit.changes), edit)
    return list(found.values())
