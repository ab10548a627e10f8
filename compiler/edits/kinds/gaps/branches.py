"""A case that nothing handles: the last `else` of a chain of tests, or a check that a number is in its range."""

import re
from collections.abc import Iterator
from functools import partial
from itertools import product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.kinds.formats import missing_prints, printing
from cfc.edits.kinds.synthesis import simple_tests
from cfc.edits.layout import inserted, inserting
from cfc.edits.terms import NUMBERS
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import OUTPUT_FUNCTIONS, SCANNERS, called_name, descendants
from cfc.ir.components import Component

from .structure import open_chain, with_else


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if not isinstance(gap, Gap) or gap.previous not in editor.syntax.statements:
        return
    if not (chain := open_chain(gap.previous)):
        return
    as_last_branch, links = partial(with_else, chain), _links(editor, component, chain[-1].iftrue)
    for kind, text in (*_prints(editor, component, chain), *_assignments(editor, component, chain), *links):
        steps = (((gap.previous, "instead"), text),)
        yield Edit(component, kind, *inserted(editor.syntax, gap, f"else {text}"), steps=steps, wrap=as_last_branch)
    yield from _one_more_if(editor, component, gap)


def _one_more_if(editor: Editor, component: Component, gap: Gap) -> Iterator[Edit]:
    """A row of `if`s that test the same variables and print is a chain, to which no `else` can be added."""
    texts = set(editor.symptoms.skipped)
    if len(texts) != 1 or not _is_a_verdict(text := texts.pop()):
        return
    before: Node = next((each.previous for each in editor.gaps.values() if each.following is gap.previous), None)
    if open_chain(before) and _all_print([before, gap.previous]):
        tested, earlier = (editor.terms_in(component, node.cond) for node in (gap.previous, before))
        for test in simple_tests([term for term in tested if term in earlier][:2]):
            yield inserting(editor.syntax, component, "if that prints", f"if ({test}) {printing(text)}")


def _is_a_verdict(text: bytes) -> bool:
    """It has no number, or one that stands for a word."""
    return not re.search(rb"[0-9]", text) or text.strip() in (b"0", b"-1")


def _all_print(chain: list[Node]) -> bool:
    return all(any(called_name(node) in OUTPUT_FUNCTIONS for node in descendants(link.iftrue)) for link in chain)


def range_checks(editor: Editor, component: Component) -> Iterator[Edit]:
    """Of what has just been read. The upper end is a size in the program, or lies between two numbers of the tests."""
    gap = editor.syntax.origins[component]
    if called_name(gap.previous) in SCANNERS and (message := editor.unknown_message) and b"-1" not in message:
        usual = editor.inputs.usual_numbers
        edges = [number for number in usual if str(int(number) + 1) in usual][: 2 * tuning.MOST_SUBSTITUTES]
        jump = "continue;" if gap.is_in_a_loop else editor.plain_return(component)
        names = editor.terms_in(component, gap.previous)[: tuning.MOST_TESTED // 2]
        for high, name, low in product(dict.fromkeys((*editor.sizes, *edges)), names, "01"):
            check = f"if ({name} < {low} || {name} > {high}) {{ {printing(message)} {jump} }}"
            yield inserting(editor.syntax, component, "special case", check)


def _prints(editor: Editor, component: Component, chain: list[Node]) -> Iterator[tuple[str, str]]:
    """Numbers copied from one test's output may suit that test alone."""
    if not _all_print(chain):
        return
    yield from (("branch that prints", call) for call in missing_prints(editor, component))
    if any(found.wanted.startswith(b" ") for found in editor.symptoms.divergences):
        yield "branch that prints", printing(b" ")
    if len(editor.symptoms.skipped) == 1:
        text = editor.symptoms.skipped[0]
        yield "branch that prints" if _is_a_verdict(text) else "branch for one test", printing(text)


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


def _links(editor: Editor, component: Component, branch: Node) -> Iterator[tuple[str, str]]:
    """At the end of a list there is no neighbour, and another pointer takes the value that it would have got."""
    link = branch.block_items[0] if isinstance(branch, c_ast.Compound) and branch.block_items else branch
    sort = editor.scope.sort_of(link.lvalue, component) if isinstance(link, c_ast.Assignment) else None
    if sort is not None and sort not in NUMBERS:
        targets = [term.text for term in editor.scope.every(component) if term.sort == sort]
        for target in targets[: tuning.MOST_SUBSTITUTES]:
            yield "other link", f"{target} = {editor.text(link.rvalue)};"
