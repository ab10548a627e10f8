"""The kinds of edit. Each is a module of `kinds` with `propose(editor, component)`, and a row of `traits.py`."""

import re
from collections.abc import Iterable

from cfc.ir.components import PRINTING, Component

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
)
from .kinds.gaps import branches, calls, members, omissions, structure, twins

_KINDS = [formats, idioms, misreadings, expressions, pointers, statements, declarations, definitions]
_KINDS += structure, omissions, members, branches, calls, labels, twins


def may_respell(edit: Edit) -> bool:
    """Whether the program could then print a text that no values of its variables let it print before."""
    if edit.traits.places:
        return re.search(r"\(|\b(break|continue|return|goto)\b", edit.text) is not None
    return edit.traits.respells or (edit.component.kind in PRINTING and edit.kind != "term")


def edits_of(editor: Editor, component: Component) -> list[Edit]:
    """The likeliest first."""
    edits: list[Edit] = [edit for kind in _KINDS for edit in kind.propose(editor, component)]
    return distinct(sorted(edits, key=lambda edit: -edit.likelihood))


def distinct(edits: Iterable[Edit]) -> list[Edit]:
    found: dict[tuple[Change, ...], Edit] = {}
    for edit in edits:
        if not edit.span.source.builtin and edit.span.text != edit.text:
            found.setdefault(tuple(edit.changes), edit)
    return list(found.values())
