"""Statements come in pairs, one for each end, side or direction, and the second is easily forgotten."""

import re
from collections.abc import Iterator
from itertools import combinations

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting, statement_span
from cfc.edits.uses import names_in
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import descendants
from cfc.ir.components import Component

# A literal, a member or a shift is matched whole, so that no part of it is renamed.
_KEPT = r""""(?:\\.|[^"\\])*"|'.'|(?:\.|->)\s*\w+|<<|>>"""
_WORD = re.compile(rf"{_KEPT}|\w+|[<>]")
_MIRRORED = {"<": ">", ">": "<"}


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if isinstance(gap, Gap) and gap.previous in editor.syntax.statements and (target := _target(gap.previous)):
        text = " ".join(statement_span(editor.syntax, gap.previous).text.split())
        if "//" not in text and "#" not in text:
            for renaming in _renamings(editor, component, target):
                for twin in dict.fromkeys((_renamed(text, renaming), _renamed(text, renaming | _MIRRORED))):
                    yield inserting(editor.syntax, component, "twin", twin)


def _target(statement: Node) -> Node:
    """What it assigns to, alone or under an `if`. The guesses cover a plain value that goes to a plain variable."""
    is_tested = isinstance(statement, c_ast.If) and statement.iffalse is None
    inner = statement.iftrue if is_tested else statement
    inner = inner.block_items[0] if isinstance(inner, c_ast.Compound) and len(list(inner)) == 1 else inner
    if not isinstance(inner, c_ast.Assignment):
        return None
    is_plain = isinstance(inner.lvalue, c_ast.ID) and inner.lvalue.name not in names_in(inner.rvalue)
    return None if is_plain and not is_tested else inner.lvalue


def _renamings(editor: Editor, component: Component, target: Node) -> Iterator[dict[str, str]]:
    """Each changes the target: its indices trade places, or a variable declared along with its own stands for that."""
    name, *indices = dict.fromkeys(node.name for node in descendants(target) if isinstance(node, c_ast.ID)) or [""]
    yield from ({a: b, b: a} for a, b in combinations(indices, 2))
    declared = {node.name: node for node in editor.visible(component)}
    if own := declared.get(name):
        fellows = [
            node.name
            for node in declared.values()
            if node is not own and type(node.type) is type(own.type) and _line(editor, node) == _line(editor, own)
        ]
        yield from ({name: fellow, fellow: name} for fellow in fellows[: tuning.MOST_TESTED // 2])


def _line(editor: Editor, declaration: Node) -> int:
    return editor.syntax.token(declaration).span.line


def _renamed(text: str, renaming: dict[str, str]) -> str:
    return _WORD.sub(lambda match: renaming.get(match[0], match[0]), text)
