"""The kinds of edit. Each is a module of this folder with `propose(editor, component)`."""

from collections.abc import Iterable

from cfc.ir.components import Component

from . import declarations, definitions, expressions, formats, idioms, misreadings, omissions, statements, structure
from .editor import Change, Edit, Editor

_KINDS = (formats, idioms, misreadings, expressions, statements, declarations, definitions, structure, omissions)
# How often an edit that passes the tests is what the author meant. Any other kind is plausible.
LIKELY = {"format", "near operator", "initialiser", "address", "semicolon", "cast", "type", "order", "size"}
LIKELY |= {"idiom", "by address", "macro", "braces", "else", "reset", "step", "print removal", "safeguard"}
LIKELY |= {"target", "return", "fall-through", "separator", "conversion", "result"}
UNLIKELY = {"operand", "negation", "term", "guard", "clause", "block removal", "insertion", "missing output"}
UNLIKELY |= {"far operator"}


def likelihood(edit: Edit) -> int:
    return (edit.kind in LIKELY) - (edit.kind in UNLIKELY)


def edits_of(editor: Editor, component: Component) -> list[Edit]:
    """The likeliest first."""
    edits: list[Edit] = [edit for kind in _KINDS for edit in kind.propose(editor, component)]
    return distinct(sorted(edits, key=lambda edit: -likelihood(edit)))


def distinct(edits: Iterable[Edit]) -> list[Edit]:
    found: dict[tuple[Change, ...], Edit] = {}
    for edit in edits:
        if not edit.span.source.builtin and edit.span.text != edit.text:
            found.setdefault(tuple(edit.changes), edit)
    return list(found.values())
