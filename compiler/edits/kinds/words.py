"""Slips in a text that is no format: one in a table, or one that is returned, copied or searched."""

from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import pairwise

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import PLAIN_CHARACTER
from cfc.edits.smells import run_together
from cfc.frontends.c import literals
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, is_string
from cfc.ir.components import Component, Kind
from cfc.source import quote

# The place of the set of characters among the arguments.
_SEARCHES = {"strchr": 0, "strspn": 1, "strcspn": 1, "strpbrk": 1}


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    if isinstance(table := getattr(editor.syntax.origins.get(component), "init", None), c_ast.InitList):
        yield from _respelt(editor, component, table)
        yield from _rearranged(editor, component, table)
    elif (root := editor.root(component)) is not None and component.kind not in (Kind.INPUT, Kind.OUTPUT):
        yield from _respelt(editor, component, root)
        yield from _larger_sets(editor, component, root)


def _respelt(editor: Editor, component: Component, whole: Node) -> Iterator[Edit]:
    """A word that is printed where a similar one is expected."""
    for node in filter(is_string, descendants(whole)):
        span = editor.syntax.span(node)
        old = literals.string(node.value, span)
        for found in editor.symptoms.divergences[:3]:
            before, is_printed, after = found.printed.partition(old) if old else (b"", b"", b"")
            if is_printed and found.wanted.startswith(before):
                rest = found.wanted[len(before) :]
                new = rest.partition(after[:1] or b"\n")[0]
                is_alike = SequenceMatcher(None, old.lower(), new.lower()).quick_ratio() >= tuning.LIKENESS_OF_A_TYPO
                yield from [Edit(component, "word", span, quote(new))] * is_alike


def _rearranged(editor: Editor, component: Component, table: Node) -> Iterator[Edit]:
    """Two words have no comma between them, or have changed places."""
    yield from (Edit(component, "word", word._replace(start=word.end), ",") for word in run_together(editor, table))
    words = [editor.syntax.span(node) for node in table.exprs if is_string(node)][: tuning.MOST_ENTRIES]
    yield from (Edit(component, "word", a, b.text, more=((b, a.text),)) for a, b in pairwise(words))


def _larger_sets(editor: Editor, component: Component, root: Node) -> Iterator[Edit]:
    """The characters that are searched for lack one that every failing input has, or the other case."""
    calls = (node for node in descendants(root) if called_name(node) in _SEARCHES)
    sets = (each for call in calls for each in arguments_of(call)[_SEARCHES[called_name(call)] :][:1])
    for node in filter(is_string, sets):
        own = literals.string(node.value, editor.syntax.span(node))
        for more in (own.swapcase(), *map(str.encode, editor.inputs.in_every_failing(PLAIN_CHARACTER))):
            yield from [editor.replacing(component, "characters", node, quote(own + more))] * (more not in own)
