"""Where a new statement belongs, if it would do at several gaps.

An assignment stays after a statement that has one of its variables, or before one that overwrites such a variable.
Anything else mostly comes as late as it can.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from pycparser import c_ast

from cfc.edits.editor import Edit
from cfc.edits.layout import inserting
from cfc.edits.traits import REVALUES
from cfc.edits.uses import names_in
from cfc.frontends.c.gaps import LOOPS
from cfc.frontends.c.parser import Syntax
from cfc.ir.components import Kind

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem


def further_down(problem: "ProgramProblem", fixes: Iterable[Edit]) -> Iterator[Edit]:
    """The search tries an assignment only at its first gap. It may also end its block, and a reset follow its loop."""
    syntax = problem.syntax
    gaps = sorted((problem.components[index] for index in problem.gaps), key=lambda gap: syntax.origins[gap].token)
    last = {around[-1]: gap for gap in gaps if len(around := syntax.origins[gap].around) > 1}
    after = {syntax.origins[gap].previous: gap for gap in gaps}
    for edit in filter(is_a_new_statement, fixes):
        gap, statement = syntax.origins[edit.component], edit.text.strip()
        if edit.kind == "reset" and isinstance(gap.following, LOOPS) and gap.following in after:
            yield inserting(syntax, after[gap.following], "late reset", statement)
        elif edit.kind in ("first change", "assignment") and gap.around[-1] in last and not _is_anchored(syntax, edit):
            yield inserting(syntax, last[gap.around[-1]], edit.kind, statement)


def later_places(syntax: Syntax, fixes: Iterable[Edit]) -> dict[int, int]:
    """For a gap, at how many further down in its function the same statement is as likely a fix."""
    seen: Counter[tuple[str, str, int]] = Counter()
    found = {}
    for edit in sorted(filter(is_a_new_statement, fixes), key=lambda edit: -edit.component.span.start):
        key = edit.component.function, edit.text.strip().removeprefix("else "), edit.likelihood
        found[edit.component.id] = 0 if _is_anchored(syntax, edit) else seen[key]
        seen[key] += 1
    return found


def is_a_new_statement(edit: Edit) -> bool:
    return edit.component.kind is Kind.MISSING and not edit.more and edit.text.rstrip().endswith((";", "}"))


def _is_anchored(syntax: Syntax, edit: Edit) -> bool:
    previous, following = syntax.origins[edit.component][:2]
    names = names_in(previous) if isinstance(previous, c_ast.Assignment | c_ast.FuncCall) else set()
    names |= {previous.name} if isinstance(previous, c_ast.Decl) else set()
    names |= names_in(following.lvalue) if isinstance(following, c_ast.Assignment) else set()
    return edit.traits.output is REVALUES and not names.isdisjoint(re.findall(r"\w+", edit.text))
