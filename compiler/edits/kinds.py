"""The kinds of edit. Each is a module of this folder with `propose(editor, component)`."""

import re
from collections.abc import Iterable

from cfc.ir.components import PRINTING, Component

from . import (
    branches,
    declarations,
    definitions,
    expressions,
    formats,
    idioms,
    misreadings,
    omissions,
    statements,
    structure,
)
from .editor import Change, Edit, Editor

_KINDS = [formats, idioms, misreadings, expressions, statements, declarations, definitions]
_KINDS += structure, omissions, branches
# How often an edit that passes the tests is what the author meant. Any other kind is plausible.
LIKELY = {"format", "near operator", "initialiser", "address", "cast", "conversion", "order", "target", "idiom"}
LIKELY |= {"type", "lifetime", "size", "macro", "by address", "semicolon", "braces", "else", "keyword"}
LIKELY |= {"reset", "step", "return", "result", "fall-through", "separator", "safeguard", "print", "print removal"}
LIKELY |= {"first change", "next read", "step in braces", "branch that prints", "word"}
UNLIKELY = {"far operator", "operand", "negation", "term", "clause"}
UNLIKELY |= {"guard", "block removal", "insertion", "missing output", "exception", "count", "flag", "clamp"}
UNLIKELY |= {"branch", "branch for one test", "start of a sum"}
# These do what no value of their component can, so they are worth trying where it is no diagnosis.
BEYOND_A_VALUE = {"semicolon", "by address", "idiom", "target", "other sum", "address", "keyword", "function"}
BEYOND_A_VALUE |= {"jump", "size", "next read", "step in braces", "word"}
# These change which prints can follow which, or what they spell, wherever they are made.
_RESPELLING = {"semicolon", "keyword", "jump", "return", "fall-through", "braces", "else", "block removal", "function"}
_RESPELLING |= {"print", "separator", "type", "macro", "result"}
_RESPELLING |= {"exception", "branch that prints", "branch for one test", "word"}
# These do if the statement that they place has a call or a jump.
_PLACING = {"move", "insertion"}


def may_respell(edit: Edit) -> bool:
    """Whether the program could then print a text that no values of its variables let it print before."""
    if edit.kind in _PLACING:
        return re.search(r"\(|\b(break|continue|return|goto)\b", edit.text) is not None
    return edit.kind in _RESPELLING or (edit.component.kind in PRINTING and edit.kind != "term")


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
