"""The kinds of edit. Each is a module of this folder with `propose(editor, component)`."""

from cfc.ir.components import Component

from . import declarations, expressions, formats, statements
from .editor import Edit, Editor

_KINDS = (formats, expressions, statements, declarations)
# Edits that undo a typical mistake. Others make a program pass by luck more often.
COMMON_SLIPS = {"format", "near operator", "initialiser", "address", "semicolon", "cast", "type", "order", "size"}


def edits_of(editor: Editor, component: Component) -> list[Edit]:
    """The likeliest first."""
    edits: list[Edit] = [edit for kind in _KINDS for edit in kind.propose(editor, component)]
    edits.sort(key=lambda edit: edit.kind not in COMMON_SLIPS)
    return list({(edit.span, edit.text): edit for edit in edits if not edit.span.source.builtin}.values())
