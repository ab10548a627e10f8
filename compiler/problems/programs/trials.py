"""Trying small edits of a program against its whole suite.

Edits inside an expression are all translated at once, as variants that a number selects. One that passes is
then made in the text and the program compiled afresh, so that what is shown is what was verified.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from functools import partial
from typing import NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.editor import Edit, Editor
from cfc.edits.kinds import edits_of
from cfc.errors import InputError
from cfc.execution.programs.divergence import divergence
from cfc.execution.programs.evaluator import Choices, Evaluator, Run
from cfc.frontends.c.lowering.expressions import CHOSEN_VARIANT
from cfc.frontends.c.lowering.translator import parse, translate
from cfc.ir.components import Component, Kind
from cfc.observations.programs.tests import Test

from .problem import ProgramProblem


class Trial(NamedTuple):
    """An edit that breaks no passing test, with the failing tests that it mends, of the first few."""

    edit: Edit
    mended: frozenset[Test]
    is_fix: bool


class Fixer:
    def __init__(self, problem: ProgramProblem) -> None:
        self.problem = problem
        # Tests are written to sit on boundaries, so a number that they often use may be the right constant.
        words = Counter(word for run in problem.runs for word in (*run.test.arguments, *run.test.stdin[:1000].split()))
        numbers = [word.decode() for word, _ in words.most_common(200) if word.isdigit() and len(word) < 10]
        self.failing = list(problem.failing_runs)
        self.everything = frozenset(run.test for run in self.failing[: tuning.TESTS_TO_TRY])
        self.tells_tests_apart = 1 < len(self.failing) <= tuning.TESTS_TO_TRY
        self.tried: set[Edit] = set()
        self.passing = [run for run in problem.runs if run.passed]
        found = (divergence(run, problem.options.compare) for run in problem.failing_runs[: tuning.TESTS_TO_TRY])
        self.editor = Editor(problem.syntax, problem.units, numbers, list(filter(None, found)))

    def trials(
        self, components: Collection[Component], kinds: Collection[str] | None, deadline: Deadline
    ) -> Iterator[Trial]:
        """At most one complete fix for each component; also edits that mend only some tests. None is tried twice."""
        problem = self.problem
        edits = [edit for component in components for edit in edits_of(self.editor, component)]
        edits = [edit for edit in edits if (not kinds or edit.kind in kinds) and edit not in self.tried]
        self.tried.update(edits)
        deadline.check()
        inner = [edit for edit in edits if edit.tokens]
        try:
            if inner:
                program = translate(problem.syntax, problem.units, problem.options, self.editor.variants(inner))
                evaluator = Evaluator(program, problem.options)
        except InputError:
            inner = []
        fixed: set[Component] = set()
        for number, edit in (*enumerate(inner, 1), *((0, edit) for edit in edits if not edit.tokens)):
            deadline.check()
            if edit.component in fixed:
                continue
            if number:
                mended = self._mended(
                    partial(evaluator.run, choices={CHOSEN_VARIANT: [number]}), tuning.SAMPLED_TESTS, deadline
                )
            else:
                mended = self._mended_by_choice(edit, deadline)
            if mended == self.everything:
                mended = self._mended_by_text([edit], deadline)
            if mended == self.everything:
                fixed.add(edit.component)
            if mended:
                yield Trial(edit, mended, mended == self.everything)

    def combination(self, trials: Collection[Trial], deadline: Deadline) -> list[Edit]:
        """Edits of several components, each mending other tests, with which together every test passes."""
        chosen: list[Edit] = []
        mended: frozenset[Test] = frozenset()
        for trial in sorted(trials, key=lambda trial: (trial.edit.kind != "format", -len(trial.mended))):
            span = trial.edit.span
            is_apart = all(span.end < edit.span.start or edit.span.end < span.start for edit in chosen)
            if not trial.is_fix and is_apart and not trial.mended & mended:
                chosen.append(trial.edit)
                mended |= trial.mended
        return chosen if mended == self.everything == self._mended_by_text(chosen, deadline) else []

    def _mended_by_choice(self, edit: Edit, deadline: Deadline) -> frozenset[Test]:
        """A macro's other value is tried as its faulty choice, with nothing to compile. Other edits get a pass."""
        problem, component = self.problem, edit.component
        choice = next((choice for choice, owner in problem.results.items() if owner == component.id), None)
        if component.kind is not Kind.CONSTANT or choice is None or not choice.type.is_integer:
            return self.everything
        choices: Choices = {choice: [choice.type.wrap(int(edit.text))]}
        return self._mended(
            partial(problem.evaluator.run, faulty=[component.id], choices=choices), tuning.SAMPLED_TESTS, deadline
        )

    def _mended_by_text(self, edits: list[Edit], deadline: Deadline) -> frozenset[Test]:
        options = self.problem.options
        sources = [source.edited((edit.span, edit.text) for edit in edits) for source in self.problem.sources]
        try:
            evaluator = Evaluator(translate(*parse(sources, options, deadline), options, {}), options)
        except InputError:
            return frozenset()
        return self._mended(evaluator.run, None, deadline)

    def _mended(self, run: Callable[..., Run], limit: int | None, deadline: Deadline) -> frozenset[Test]:
        """Nothing if a passing test fails. Only `limit` failing and as many passing tests are run."""

        def passes(original: Run) -> bool:
            deadline.check()
            steps = 20 * len(original.test.stdout or b"") + (3000 if original.hung else 1000 + 4 * original.steps)
            try:
                return run(original.test, steps=steps, deadline=deadline).passed
            except InputError:
                return False

        def all_pass(runs: list[Run]) -> bool:
            index = next((index for index, run in enumerate(runs[:limit]) if not passes(run)), None)
            if index is not None:
                # A test that catches one edit tends to catch the next.
                runs.insert(0, runs.pop(index))
            return index is None

        if len(self.failing) > tuning.TESTS_TO_TRY:
            mended = self.everything if all_pass(self.failing) else frozenset()
        else:
            mended = frozenset(run.test for run in self.failing if passes(run))
        return mended if mended and all_pass(self.passing) else frozenset()
