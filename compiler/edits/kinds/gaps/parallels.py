"""Code that is written twice mostly goes on in the same way, so one copy shows what the other has lost."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting, statement_span
from cfc.frontends.c.gaps import JUMPS, LOOPS, Gap
from cfc.frontends.c.parser import Node
from cfc.ir.components import Component

_SIMPLE = c_ast.Assignment | c_ast.FuncCall | c_ast.UnaryOp | JUMPS
# A statement without its layout, and the texts of those that stand on one side of it anywhere.
_Wording = str
_Neighbours = dict[_Wording, dict[_Wording, str]]


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap):
        return
    # A loop's turn often repeats the code that prepares the first, and may end with any part of it.
    ends_a_turn = gap.following is None and len(gap.around) > 1 and isinstance(gap.around[-2], LOOPS)
    above = _wordings(editor, gap.around[-1] if ends_a_turn else [gap.previous])
    below = _wordings(editor, [gap.following])
    followers, leaders = _neighbours(editor)
    elsewhere = [followers[each] for each in above]
    elsewhere += (leaders[each] for each in below if not isinstance(gap.following, JUMPS))
    lacking = [text for found in elsewhere for wording, text in found.items() if wording not in above + below]
    yield from (inserting(editor.syntax, component, "parallel", text) for text in lacking[: tuning.MOST_TESTED])


def _wordings(editor: Editor, nodes: Iterable[Node]) -> list[_Wording]:
    simple = (node for node in nodes if isinstance(node, _SIMPLE) and node in editor.syntax.statements)
    extents = (editor.syntax.statements[node] for node in simple)
    return [" ".join(token.text for token in editor.syntax.tokens[first : last + 1]) for first, last in extents]


@lru_cache(maxsize=1)
def _neighbours(editor: Editor) -> tuple[_Neighbours, _Neighbours]:
    """Those after each statement, and those before it."""
    followers: _Neighbours = defaultdict(dict)
    leaders: _Neighbours = defaultdict(dict)
    for gap in editor.gaps.values():
        if len(pair := _wordings(editor, (gap.previous, gap.following))) == 2:
            followers[pair[0]][pair[1]] = statement_span(editor.syntax, gap.following).text
            leaders[pair[1]][pair[0]] = statement_span(editor.syntax, gap.previous).text
    return followers, leaders
