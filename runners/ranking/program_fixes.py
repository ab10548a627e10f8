"""Trying small edits of a program against its whole suite.

Edits inside an expression are all translated at once, as variants that a number selects. One that passes is
then made in the text and the program compiled afresh, so that what is shown is what was verified.
"""

from collections.abc import Collection, Iterator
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

# With more failing tests than this, an edit is dropped at the first that it does not mend.
_TESTS_TO_TRY = 10
_SAMPLE = 100


class Trial(NamedTuple):
    """An edit that breaks no passing test, and the share of the failing tests that it mends."""

    edit: Edit
    mended: float


class Fixer:
    def __init__(self, problem: ProgramProblem) -> None:
        self.problem = problem
        self.editor = Editor(problem.syntax, problem.units)
        self.failing = list(problem.failing_runs)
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

    def trials(self, components: Collection[Component], deadline: Deadline) -> Iterator[Trial]:
        """At most one complete fix for each component; also edits that mend only some tests."""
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
            mended = self._mended(evaluator, number, deadline) if number else 1
            if mended == 1:
                mended = self.verify(edit, deadline)
            if mended == 1:
                fixed.add(edit.component)
            if mended:
                yield Trial(edit, mended)

    def verify(self, edit: Edit, deadline: Deadline) -> float:
        problem = self.problem
        sources = [edit.applied(source) for source in problem.sources]
        try:
            program = translate(*parse(sources, problem.options, deadline), problem.options, variants={})
            return self._mended(Evaluator(program, problem.options), 0, deadline)
        except InputError:
            return 0

    def _mended(self, evaluator: Evaluator, variant: int, deadline: Deadline) -> float:
        """The share of the failing tests that pass; 0 if a passing test fails. Only a share of 1 from the
        edited text, which is variant 0, rests on the whole suite."""

        def passes(original: Run) -> bool:
            deadline.check()
            steps = 20 * len(original.test.stdout or b"") + (3000 if original.hung else 1000 + 4 * original.steps)
            try:
                return evaluator.run(original.test, steps=steps, choices={CHOSEN_VARIANT: [variant]}, deadline=deadline).passed
            except InputError:
                return False

        def all_pass(runs: list[Run], limit: int | None) -> bool:
            index = next((index for index, run in enumerate(runs[:limit]) if not passes(run)), None)
            if index is not None:
                # A test that catches one edit tends to catch the next.
                runs.insert(0, runs.pop(index))
            return index is None

        sample = self.problem.failing_runs[:_TESTS_TO_TRY]
        if len(self.failing) > len(sample):
            return float(all_pass(self.failing, _SAMPLE if variant else None) and all_pass(self.passing, _SAMPLE if variant else None))
        mended = sum(map(passes, sample)) / len(sample)
        return mended if mended and all_pass(self.passing, _SAMPLE if variant else None) else 0
