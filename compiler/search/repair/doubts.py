"""What makes an edit that passes unfit to be shown, whatever its chance."""

import re
from collections.abc import Sequence

from cfc import tuning
from cfc.ir.components import Component
from cfc.languages.base import Change, Code, Edit, Editor
from cfc.problems.programs.problem import ProgramProblem
from cfc.source import as_saved

from .variations import Conduct

_WORD = re.compile(rb"[A-Za-z]{2,}|[0-9]+(?:\.[0-9]+)?")
_COMPARED = re.compile(rb'[=!]=\s*-?([0-9.]+)|([0-9.]+)\s*[=!]=|\bcase\s+-?([0-9]+)|cmp\s*\([^"()]*"(\w+)')


def copies_from_a_test(edit: Edit, problem: ProgramProblem) -> bool:
    """Whether it writes a word of a failing test's input into the program, or a number of its output."""
    if edit.is_solved_for_a_test:
        return True
    gained = set[bytes]()
    for span, text in edit.changes:
        old = set(_WORD.findall(as_saved(span.text)))
        written = [int(word) for word in old if word.isdigit() and len(word) < 20]
        off_by_one = {b"%d" % (number + step) for number in written for step in (-1, 1)}
        new = set(_WORD.findall(as_saved(text))) - old - off_by_one - {b"0", b"1"}
        gained |= {word for word in new if word[:1].isdigit() or word not in as_saved(span.source.text)}
    for test in (run.test for run in problem.failing_runs[: tuning.TESTS_TO_TRY] if gained):
        given = b" ".join((test.stdin[: tuning.INPUT_FOR_EDITS], *test.arguments))
        numbers = (word for word in _WORD.findall((test.stdout or b"")[: tuning.INPUT_FOR_EDITS]) if word[:1].isdigit())
        if not gained.isdisjoint((*_WORD.findall(given), *numbers)):
            return True
    return False


def suits_only_the_tests(edit: Edit, conduct: Conduct, problem: ProgramProblem) -> bool:
    """With so few tests, an edit that spells one out passes as easily as a right one."""
    if conduct.matches_the_reference:
        # The inputs that were explored may hold no other of the failing kind.
        return len(problem.failing) < tuning.TESTS_AGAINST_CHANCE and copies_from_a_test(edit, problem)
    if len({run.test.stdout for run in problem.runs}) == 1 and conduct.is_constant:
        return True
    return len(problem.runs) < tuning.TESTS_AGAINST_CHANCE and copies_from_a_test(edit, problem)


def leaves_its_remark(edit: Edit, editor: Editor, problem: ProgramProblem, edited: Code) -> bool:
    """Whether it makes up for text that hardly anybody means, and keeps that text."""
    if not (remark := editor.remark(edit.component)):
        return False

    def count(editor: Editor, components: Sequence[Component]) -> int:
        return sum(editor.remark(each) == remark for each in components if each.function == edit.component.function)

    components = edited.relaxed(opens_gaps=False).components
    after = edited.editor(components, problem.clues._replace(culprits=()), lambda rule, family: 0)
    return count(after, components) >= count(editor, problem.components)


def singles_out_a_test(changes: Sequence[Change], problem: ProgramProblem) -> bool:
    """Whether they tell a failing test by values that the program has no other use for, as a table of answers does."""
    old = {word for span, _ in changes for word in _WORD.findall(as_saved(span.source.text))}
    compared = [
        word
        for _, text in changes
        for match in _COMPARED.finditer(as_saved(text))
        for word in filter(None, match.groups())
    ]
    gained = set(compared) - old
    for test in (run.test for run in problem.failing_runs if gained):
        given = gained.intersection(_WORD.findall(b" ".join((test.stdin, *test.arguments))))
        answer = set(_WORD.findall(test.stdout or b"")) - {b"0", b"1"}
        is_answered = any(answer & set(_WORD.findall(as_saved(text))) - given for _, text in changes)
        is_rare = any(len(word) > 1 and word not in (b"10", b"100") for word in given)
        if len(given) > 1 or (is_rare and is_answered):
            return True
    return False
