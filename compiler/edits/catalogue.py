"""The kinds of edit. Each is a module of `kinds` with `propose(editor, component)`, and a row of `traits.py`."""

import re
from collections.abc import Iterable, Iterator

from cfc.frontends.c.parser import Node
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
from .traits import DROPS, RESPELLS, REVALUES, Effect

_KINDS = [formats, idioms, misreadings, expressions, pointers, statements, declarations, words, definitions]
_KINDS += structure, omissions, members, branches, calls, labels, twins


def effect_of(edit: Edit) -> Effect:
    """That of its kind, or less for a statement with no call or jump, or more for an edit of a print."""
    if edit.traits.places and not re.search(r"\(|\b(break|continue|return|goto)\b", edit.text):
        return REVALUES
    if edit.traits.output is REVALUES and edit.component.kind in PRINTING and edit.kind != "term":
        return DROPS if edit.kind == "guard" else RESPELLS
    return edit.traits.output


def going_beyond(editor: Editor, component: Component, edits: Iterable[Edit]) -> list[Edit]:
    """Those that can do what no value of the component can, as other arguments do to a call that has effects."""
    fixed = list(map(editor.syntax.span, _fixed_arguments(editor, component)))
    return [
        edit
        for edit in edits
        if edit.traits.beyond or any(span.start < edit.span.end and edit.span.start < span.end for span in fixed)
    ]


def _fixed_arguments(editor: Editor, component: Component) -> Iterator[Node]:
    """The fault model frees only the numbers that a call statement passes."""
    root = editor.root(component)
    for call in filter(called_name, descendants(root)) if root is not None else ():
        if call is root and component.kind is Kind.CALL:
            yield from (each for each in arguments_of(call) if editor.scope.sort_of(each, component) not in NUMBERS)
        elif called_name(call) in editor.functions:
            yield from arguments_of(call)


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
