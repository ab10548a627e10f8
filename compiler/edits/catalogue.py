"""The kinds of edit. Each is a module of `kinds` with `propose(editor, component)`, and a row of `traits.py`."""

import re
from collections.abc import Iterable, Iterator

from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name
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
from .kinds.gaps import branches, calls, members, omissions, parallels, ranges, structure, twins
from .terms import NUMBERS
from .traits import DROPS, RESPELLS, REVALUES, Effect

_KINDS = [formats, idioms, misreadings, expressions, pointers, statements, declarations, words, definitions]
_KINDS += structure, omissions, ranges, parallels, members, branches, calls, labels, twins
# These only revalue, in a component that neither prints nor calls a function of the program.
_OF_VALUES = {idioms, misreadings, expressions, pointers, declarations, members}


def effect_of(editor: Editor, edit: Edit) -> Effect:
    """That of its kind, or less for a statement with no call or jump, or more for an edit of what a print spells."""
    if edit.traits.places and not re.search(r"\(|\b(break|continue|return|goto)\b", edit.text):
        return REVALUES
    if edit.traits.output is REVALUES and edit.component.kind in PRINTING and edit.kind != "term":
        if edit.kind == "guard":
            return DROPS
        return REVALUES if any(span.holds(edit.span) for span in editor.printed_values(edit.component)) else RESPELLS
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
    statement = root if component.kind is Kind.CALL and called_name(root) else None
    if statement:
        yield from (each for each in arguments_of(root) if editor.scope.sort_of(each, component) not in NUMBERS)
    yield from (each for call in editor.own_calls(component) if call is not statement for each in arguments_of(call))


def edits_of(editor: Editor, component: Component, *, values_matter: bool = True) -> list[Edit]:
    """The likeliest first. Unless `values_matter`, most of those that only revalue are not even made."""
    needs_all = values_matter or component.kind in PRINTING or editor.own_calls(component)
    kinds = _KINDS if needs_all else [kind for kind in _KINDS if kind not in _OF_VALUES]
    edits: list[Edit] = [edit for kind in kinds for edit in kind.propose(editor, component)]
    return distinct(editor, sorted(edits, key=lambda edit: -edit.likelihood))


def distinct(editor: Editor, edits: Iterable[Edit]) -> list[Edit]:
    """Without those that change nothing, or only a part of what a macro expands to."""
    found: dict[tuple[Change, ...], Edit] = {}
    for edit in edits:
        is_whole = not edit.tokens or editor.syntax.is_all_of(edit.span, *edit.tokens)
        if is_whole and not edit.span.source.builtin and edit.span.text != edit.text:
            found.setdefault(tuple(edit.changes), edit)
    return list(found.values())
