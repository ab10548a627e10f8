"""A case that nothing handles: the last `else` of a chain of tests, doing what the other branches do."""

import re
from collections.abc import Iterator
from functools import partial

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.kinds.formats import missing_prints, printing
from cfc.edits.layout import inserted
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import OUTPUT_FUNCTIONS, called_name, descendants
from cfc.ir.components import Component

from .structure import open_chain, with_else


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap) or gap.previous not in editor.syntax.statements:
        return
    if not (chain := open_chain(gap.previous)):
        return
    as_last_branch = partial(with_else, chain)
    for kind, text in (*_prints(editor, component, chain), *_assignments(editor, component, chain)):
        steps = (((gap.previous, "instead"), text),)
        yield Edit(component, kind, *inserted(editor.syntax, gap, f"else {text}"), steps=steps, wrap=as_last_branch)


def _prints(editor: Editor, component: Component, chain: list[Node]) -> Iterator[tuple[str, str]]:
    """Numbers copied from one test's output may suit that test alone."""
    if not all(any(called_name(node) in OUTPUT_FUNCTIONS for node in descendants(link.iftrue)) for link in chain):
        return
    yield from (("branch that prints", call) for call in missing_prints(editor, component))
    if len(editor.skipped) == 1:
        text = editor.skipped[0]
        kind = "branch for one test" if re.search(rb"[0-9]", text) else "branch that prints"
        yield kind, printing(text)


def _assignments(editor: Editor, component: Component, chain: list[Node]) -> Iterator[tuple[str, str]]:
    """To what a short branch writes, or to what the last test reads."""
    written, terms = editor.written(chain[-1].iftrue), editor.terms(component)
    if not written:
        return
    tested = editor.terms_in(component, chain[-1].cond)
    for target in dict.fromkeys((*written[:2], *tested[:1])):
        values = (
            "0",
            "1",
            *[term for term in terms if term != target][: tuning.MOST_TESTED // 2] * (target in written),
        )
        yield from (("branch", target + step) for step in ("++;", "--;"))
        yield from (("branch", f"{target} = {value};") for value in values)
