"""A number that should have been brought into its range, where it comes in or where it leaves."""

import re
from collections.abc import Iterator
from itertools import product

from pycparser import c_ast

from cfc import tuning
from cfc.edits.editor import Edit, Editor
from cfc.edits.layout import inserting
from cfc.frontends.c.gaps import Gap
from cfc.frontends.c.tree import SCANNERS, arguments_of, called_name, descendants
from cfc.ir.components import Component

# The kind of edit, and the statement.
_Proposals = Iterator[tuple[str, str]]


def propose(editor: Editor, component: Component) -> Iterator[Edit]:
    gap = editor.syntax.origins.get(component)
    if isinstance(gap, Gap):
        terms = editor.terms(component)[: tuning.MOST_SUBSTITUTES]
        fresh = [name for name in _arriving(editor, component, gap) if name in terms]
        proposals = (
            *_of_results(editor, gap, terms),
            *_signs(editor, gap, fresh),
            *_remainders(editor, gap, terms, fresh),
        )
        yield from (inserting(editor.syntax, component, kind, text) for kind, text in proposals)


def _of_results(editor: Editor, gap: Gap, terms: list[str]) -> _Proposals:
    """One is negative, or still the large number that a search began with. That is likely if the output shows it."""

    def kind(number: str) -> str:
        return "limit" if editor.symptoms.prints_a_stray(number) else "clamp"

    results = arguments_of(gap.following) if called_name(gap.following) == "printf" else []
    results += [gap.following.expr] if isinstance(gap.following, c_ast.Return) else []
    for name in (node.name for node in results if isinstance(node, c_ast.ID) and node.name in terms):
        yield from ((kind("-[0-9]+"), f"if ({name} < 0) {name} = {value};") for value in ("0", f"-{name}"))
        for start in sorted(value for value in editor.uses.values_given[name] if value and len(value) > 2):
            yield from ((kind(re.escape(start)), f"if ({name} == {start}) {name} = {value};") for value in ("0", "-1"))


def _arriving(editor: Editor, component: Component, gap: Gap) -> list[str]:
    """What has just been read, passed to the function, or worked out in its outermost block."""
    if gap.opens_a_function:
        return editor.parameters(component)
    is_worked_out = isinstance(gap.previous, c_ast.Assignment) and len(gap.around) == 1
    return editor.terms_in(component, gap.previous) if is_worked_out or called_name(gap.previous) in SCANNERS else []


def _signs(editor: Editor, gap: Gap, fresh: list[str]) -> _Proposals:
    if called_name(gap.previous) in SCANNERS and editor.inputs.only_negatives_fail:
        yield from (("limit", f"if ({name} < 0) {name} = -{name};") for name in fresh)


def _remainders(editor: Editor, gap: Gap, terms: list[str], fresh: list[str]) -> _Proposals:
    """A shift or a rotation from outside may be larger than what it goes round."""
    if not fresh:
        return
    names = [term for term in terms if term.isidentifier()][: tuning.MOST_TESTED // 2]
    numbers = (node.value for node in descendants(gap.around[0]) if isinstance(node, c_ast.Constant))
    periods = [*names, *dict.fromkeys(number for number in numbers if number.isdecimal() and int(number) > 2)]
    shifts = [name for name in names if editor.uses.values_given[name] == {None}]
    for shift, period in product(shifts, periods[: tuning.MOST_TESTED]):
        if shift != period and (shift in fresh or period in fresh):
            yield "remainder", f"{shift} %= {period};"
