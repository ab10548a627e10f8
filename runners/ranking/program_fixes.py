"""Trying small edits of a program against its whole suite.

Edits inside an expression are all translated at once, as variants that a number selects. One that passes is
then made in the text and the program compiled afresh, so that what is shown is what was verified.
"""

import difflib
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cfc.c.edits import Edit, Editor
from cfc.c.expressions import CHOSEN_VARIANT
from cfc.c.format_edits import format_edits, missing_output
from cfc.c.translator import parse, translate
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.evaluation.divergence import Divergence, divergence
from cfc.evaluation.evaluator import Evaluator, Run
from cfc.ir.components import Component, Kind
from cfc.problems.programs import ProgramProblem
from cfc.report import Fix
from cfc.source import Source, Span

# An edit that mends none of this many failing tests is not tried on the rest.
_TESTS_TO_TRY = 6


class Trial(NamedTuple):
    """An edit that breaks no passing test, and the share of the failing tests that it mends."""

    edit: Edit
    mended: float


class Fixer:
    def __init__(self, problem: ProgramProblem) -> None:
        self.problem = problem
        self.editor = Editor(problem.syntax, problem.units)
        self.passing = [run for run in problem.runs if run.passed]
        found = (divergence(run, problem.options.compare) for run in problem.failing_runs[:_TESTS_TO_TRY])
        self.divergences: list[Divergence] = list(filter(None, found))

    def edits(self, component: Component) -> list[Edit]:
        edits = list(self.editor.edits(component))
        if component.kind is Kind.EXIT:
            edits += missing_output(component, self.divergences)
        elif component.kind in (Kind.OUTPUT, Kind.INPUT):
            own = [found for found in self.divergences if found.component == component.id]
            edits[:0] = format_edits(self.editor, component, own[:3])
        return list({(edit.span, edit.text): edit for edit in edits if not edit.span.source.builtin}.values())

    def trials(self, components: Collection[Component], deadline: Deadline, *, partial: bool = False) -> Iterator[Trial]:
        """At most one complete fix for each component; if `partial`, also edits that mend only some tests."""
        problem = self.problem
        edits = [edit for component in components for edit in self.edits(component)]
        inner = [edit for edit in edits if edit.tokens]
        try:
            program = translate(problem.syntax, problem.units, problem.options, self.editor.variants(inner))
            evaluator = Evaluator(program, problem.options)
        except InputError:
            inner = []
        fixed: set[Component] = set()
        for number, edit in (*enumerate(inner, 1), *((0, edit) for edit in edits if not edit.tokens)):
            deadline.check()
            if edit.component in fixed:
                continue
            mended = self._mended(evaluator, number, deadline, partial) if number else 1
            if mended == 1:
                mended = self.verify(edit, deadline, partial)
            if mended == 1:
                fixed.add(edit.component)
            if mended:
                yield Trial(edit, mended)

    def verify(self, edit: Edit, deadline: Deadline, partial: bool = False) -> float:
        problem = self.problem
        sources = [edit.applied(source) for source in problem.sources]
        try:
            program = translate(*parse(sources, problem.options, deadline), problem.options, variants={})
            return self._mended(Evaluator(program, problem.options), 0, deadline, partial)
        except InputError:
            return 0

    def _mended(self, evaluator: Evaluator, variant: int, deadline: Deadline, partial: bool) -> float:
        def passes(original: Run) -> bool:
            deadline.check()
            steps = 20 * len(original.test.stdout or b"") + (3000 if original.hung else 1000 + 4 * original.steps)
            try:
                return evaluator.run(original.test, steps=steps, choices={CHOSEN_VARIANT: [variant]}, deadline=deadline).passed
            except InputError:
                return False

        failing, mended = self.problem.failing_runs, 0
        for index, run in enumerate(failing, 1):
            mended += passes(run)
            if mended < index and (not partial or index >= _TESTS_TO_TRY):
                break
        if not mended or (mended < len(failing) and not partial):
            return 0
        for index, run in enumerate(self.passing):
            if not passes(run):
                # A test that catches one edit tends to catch the next.
                self.passing.insert(0, self.passing.pop(index))
                return 0
        return mended / len(failing)
