"""Trying small edits of a program against its whole suite.

Edits inside an expression are all translated at once, as variants that a number selects. One that passes is
then made in the text and the program compiled afresh, so that what is shown is what was verified.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cached_property, partial
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.absurdities import count_absurdities
from cfc.edits.doubts import Reads
from cfc.edits.editor import Edit, Editor
from cfc.edits.guesses.place import Guess
from cfc.edits.inputs import Inputs
from cfc.edits.phrases import count_phrases
from cfc.edits.smells import smell
from cfc.edits.symptoms import Symptoms
from cfc.edits.traits import LIKELY, PLAUSIBLE
from cfc.edits.variants import VariantParser
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Behaviour, Run
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.lowering.expressions import CHOSEN_VARIANT, PICKED
from cfc.frontends.c.lowering.translator import parse
from cfc.frontends.c.parser import Node, Syntax
from cfc.ir.components import Component, Kind, Site
from cfc.observations.programs.tests import Test
from cfc.problems.programs.prober import Prober

from .variations import Conduct, Variations

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

_Runner = Callable[..., Run]
_Item = TypeVar("_Item")


class Trial(NamedTuple):
    """An edit that breaks no passing test, with the failing tests that it mends, of the first few.

    For a fix, `gain` is that of `Reads`, and `new_phrases` is by how many the program's count of them grows.
    """

    edit: Edit
    mended: frozenset[Test]
    is_fix: bool
    gain: int = 0
    new_phrases: int = 0
    conduct: Conduct = Conduct()

    @property
    def merit(self) -> int:
        return self.edit.likelihood + 2 * self.gain - 3 * self.conduct.is_fragile


class _Version(NamedTuple):
    """The program with some edits made in its text."""

    units: list[list[Node]]
    evaluator: Evaluator


def _varied_first(runs: list[Run]) -> list[Run]:
    """One run for each path and output, then another for each, so that the first few catch most wrong edits."""
    paths = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.steps):
        paths[run.executed, run.output].append(run)
    return [run for turn in zip_longest(*paths.values()) for run in turn if run]


def _holds_for_all(items: list[_Item], holds: Callable[[_Item], bool], among: Iterable[int] | None = None) -> bool:
    """The first exception moves to the front, since a test that catches one edit tends to catch the next."""
    index = next((index for index in (range(len(items)) if among is None else among) if not holds(items[index])), None)
    if index is not None:
        items.insert(0, items.pop(index))
    return index is None


def _attempt(run: _Runner, test: Test, steps: int, deadline: Deadline) -> Run | None:
    """None if the edited program comes to something that cfc cannot run."""
    deadline.check()
    try:
        return run(test, steps=steps, is_trial=True, deadline=deadline)
    except InputError:
        return None


class Fixer:
    """A failing test that an edit mends is a witness for its component, if the fault model covers the edit."""

    def __init__(self, problem: "ProgramProblem", prober: Prober) -> None:
        self.problem = problem
        self.prober = prober
        self.failing = list(problem.failing_runs)
        self.observations = {run.test: index for index, run in enumerate(self.failing)}
        self.everything = frozenset(run.test for run in self.failing[: tuning.TESTS_TO_TRY])
        self.tells_tests_apart = 1 < len(self.failing) <= tuning.TESTS_TO_TRY
        # The merit with which a fix leaves little doubt.
        self.convincing = PLAUSIBLE if len(problem.runs) >= tuning.TESTS_THAT_CONVINCE else LIKELY
        self.tried = 0
        endless = (run for run in self.failing if run.ran_away)
        self._smallest_endless = min(endless, key=lambda run: (len(run.test.stdin), run.test.stdin), default=None)
        self.fixes: dict[Component, list[Trial]] = defaultdict(list)
        self.variations = Variations(problem)
        self._verified = _Version(problem.units, problem.evaluator)
        self._unedited = problem.syntax.continued()
        self.passing = _varied_first([run for run in problem.runs if run.passed])
        self.undecided = [run for run in problem.runs if run.is_undecided and run.test not in self.observations]
        inputs = Inputs([run.test for run in problem.runs], [run.test for run in self.failing])
        self.editor = Editor(problem.syntax, problem.units, inputs, Symptoms(self.failing, problem.shown_runs))
        self.parser = VariantParser(self.editor, problem.options)

    def trials(self, edits: Sequence[Edit], deadline: Deadline) -> Iterator[Trial | None]:
        """One item for each edit, so that the caller can stop between any two. A component gets only a few fixes."""
        problem = self.problem
        inner = sorted((edit for edit in edits if edit.is_variant), key=lambda edit: edit.component.id)
        try:
            if inner:
                evaluator = self._evaluator(problem.syntax, problem.units, self.parser.variants(inner), deadline)
        except InputError:
            inner = []
        numbers = {edit: number for number, edit in enumerate(inner, 1)}
        for edit in sorted(edits, key=lambda edit: not edit.is_variant):
            number = numbers.get(edit)
            if (edit.is_variant and not number) or self._has_better(edit):
                continue
            self.tried += 1
            if number:
                run = partial(evaluator.run, behaviour=Behaviour(choices={CHOSEN_VARIANT: [number]}))
                mended = self._mended(run, tuning.SAMPLED_TESTS, deadline, edit)
            else:
                mended = self._mended_by_choice(edit, deadline)
            if mended == self.everything:
                mended = self._mended_by_text([edit], deadline)
            if mended == self.everything:
                conduct = self.variations.conduct_of(self._verified.evaluator, deadline)
                new_phrases = count_phrases(self._verified.units) - self._phrases
                trial = Trial(edit, mended, True, self.reads.gain(edit), new_phrases, conduct)
                self.fixes[edit.component].append(trial)
                yield trial
            else:
                yield Trial(edit, mended, False) if mended else None

    def guessed(self, guesses: Sequence[Guess], deadline: Deadline) -> Iterator[bool]:
        """Whether the first tests pass with each. They get few steps, since many only make a loop endless."""
        problem, sketches = self.problem, list(dict.fromkeys(guess.sketch for guess in guesses))
        try:
            evaluator = self._evaluator(problem.syntax, problem.units, self.parser.variants(sketches), deadline)
        except InputError:
            return
        numbers = {sketch: number for number, sketch in enumerate(sketches, 1)}
        runs = [*self.failing[: tuning.TESTS_TO_TRY], *self.passing[: tuning.SAMPLED_TESTS]]

        def passes(guess: Guess, original: Run) -> bool:
            behaviour = Behaviour(choices={CHOSEN_VARIANT: [numbers[guess.sketch]], PICKED: [guess.picked]})
            run = partial(evaluator.run, behaviour=behaviour)
            return self._passing_run(run, original, tuning.STEPS_FOR_A_GUESS, deadline) is not None

        for guess in guesses:
            self.tried += 1
            yield _holds_for_all(runs, partial(passes, guess))

    def run_with(self, edit: Edit, original: Run, deadline: Deadline) -> Run | None:
        edited = self._edited([edit], deadline)
        return edited and _attempt(edited.evaluator.run, original.test, self.problem.steps_for(original), deadline)

    def verified(self, edit: Edit, deadline: Deadline) -> Trial | None:
        return next((trial for trial in self.trials([edit], deadline) if trial and trial.is_fix), None)

    def _has_better(self, edit: Edit) -> bool:
        known = self.fixes[edit.component]
        if not known:
            return False
        merit = edit.likelihood + 2 * self.reads.gain(edit)
        # An equal one is still worth finding, since it casts doubt on the first.
        regular = (trial for trial in known if trial.new_phrases <= 0)
        is_beaten = any(trial.merit > merit or trial.merit == merit >= self.convincing for trial in regular)
        return (
            is_beaten
            or sum(trial.merit == merit for trial in known) >= tuning.FIXES_PER_COMPONENT
            or len(known) > 2 * tuning.FIXES_PER_COMPONENT
        )

    @cached_property
    def reads(self) -> Reads:
        return Reads(self.editor)

    @cached_property
    def _phrases(self) -> int:
        return count_phrases(self.problem.units)

    @cached_property
    def _absurdities(self) -> int:
        return count_absurdities(self.problem.units)

    @cached_property
    def smells(self) -> dict[int, str]:
        """Of what failing tests come to. No run counts a gap, so for one it is enough that they enter its function."""
        problem = self.problem
        reached = [problem.components[index] for index in problem.coverage[0] if index in problem.suspects]
        entered = {component.function for component in reached}
        reached += (gap for index in sorted(problem.gaps) if (gap := problem.components[index]).function in entered)
        return {component.id: found for component in reached if (found := smell(self.editor, component))}

    def together(self, edits: list[Edit], deadline: Deadline) -> bool:
        self.tried += 1
        return self._mended_by_text(edits, deadline) == self.everything

    def combination(self, trials: Collection[Trial], deadline: Deadline) -> list[Edit]:
        """Edits of several components, each mending other tests, with which together every test passes."""
        chosen: list[Edit] = []
        mended: frozenset[Test] = frozenset()
        for trial in sorted(trials, key=lambda trial: (trial.edit.kind != "format", -len(trial.mended))):
            span = trial.edit.span
            is_apart = all(span.end < edit.span.start or edit.span.end < span.start for edit in chosen)
            is_apart &= not trial.edit.more and trial.edit.likelihood >= PLAUSIBLE
            if not trial.is_fix and is_apart and not trial.mended & mended:
                chosen.append(trial.edit)
                mended |= trial.mended
        return chosen if mended == self.everything == self._mended_by_text(chosen, deadline) else []

    def _evaluator(self, syntax: Syntax, units: list[list[Node]], variants: Variants, deadline: Deadline) -> Evaluator:
        evaluator = self.problem.evaluator_of(syntax, units, variants)
        deadline.spend(tuning.WORK_PER_LOWERED_INSTRUCTION * evaluator.outline.size)
        return evaluator

    def _mended_by_choice(self, edit: Edit, deadline: Deadline) -> frozenset[Test]:
        """A macro's other value is tried as its faulty choice, with nothing to compile. Other edits get a pass."""
        problem, component = self.problem, edit.component
        choice = next((choice for choice, owner in problem.results.items() if owner == component.id), None)
        if (
            edit.kind != "constant"
            or component.kind is not Kind.CONSTANT
            or choice is None
            or not choice.type.is_integer
        ):
            return self.everything
        behaviour = Behaviour([component.id], {choice: [choice.type.wrap(int(edit.text, 0))]})
        mended = self._mended(partial(problem.evaluator.run, behaviour=behaviour), tuning.SAMPLED_TESTS, deadline)
        single = frozenset([Site(component.id)])
        if mended == self.everything and all(
            self.prober.replay(single, n, behaviour, deadline) for n in self.prober.observations
        ):
            self.prober.settle(single)
        return mended

    def _edited(self, edits: list[Edit], deadline: Deadline) -> _Version | None:
        """None if the text is then no program, or an absurd one."""
        changes = [change for edit in edits for change in edit.changes]
        sources = [source.edited(changes) for source in self.problem.sources]
        try:
            syntax, units = parse(sources, self.problem.options, deadline, self._unedited)
            if count_absurdities(units) > self._absurdities:
                return None
            return _Version(units, self._evaluator(syntax, units, {}, deadline))
        except InputError:
            return None

    def _mended_by_text(self, edits: list[Edit], deadline: Deadline) -> frozenset[Test]:
        if (edited := self._edited(edits, deadline)) is None:
            return frozenset()
        self._verified, evaluator = edited, edited.evaluator
        mended = self._mended(evaluator.run, None, deadline, edits[0] if len(edits) == 1 else None)
        undecided = (_attempt(evaluator.run, r.test, self.problem.steps_for(r), deadline) for r in self.undecided)
        return frozenset() if mended and any(run is None or run.has_failed for run in undecided) else mended

    def _passing_run(self, run: _Runner, original: Run, spare: int, deadline: Deadline) -> Run | None:
        """An endless run says nothing of how long a right one is. An edit that mends the smallest gets more steps."""
        result = _attempt(run, original.test, self.problem.steps_for(original, spare), deadline)
        smallest = self._smallest_endless
        is_cut_short = result is not None and result.is_undecided and original.ran_away
        if is_cut_short and smallest and smallest is not original and self._passing_run(run, smallest, spare, deadline):
            result = _attempt(run, original.test, tuning.STEPS_FOR_A_PROMISING_TRIAL, deadline)
        return result if result and result.passed else None

    def _is_covered(self, edit: Edit) -> bool:
        """Whether the faulty component could do all that the edited one does. With effects it has two points."""
        points = self.problem.evaluator.outline.points_of[edit.component.id]
        has_a_value = edit.component.kind in (Kind.CONDITION, Kind.RETURN, Kind.INITIALISER, Kind.ASSIGNMENT)
        return self.prober.is_free and has_a_value and len(points) == 1 and edit in self.parser.without_new_effects

    def _mended(self, run: _Runner, limit: int | None, deadline: Deadline, edit: Edit | None = None) -> frozenset[Test]:
        """Nothing if a passing test fails. Only `limit` failing and as many passing tests are run."""
        single = frozenset([Site(edit.component.id)]) if edit and self._is_covered(edit) else None

        def passes(original: Run) -> bool:
            if (result := self._passing_run(run, original, tuning.STEPS_FOR_A_TRIAL, deadline)) is None:
                return False
            observation = self.observations.get(original.test)
            if single and observation is not None and observation not in self.prober.witnesses[single]:
                self.prober.accept(single, observation, None, result)
            return True

        # A variant changes nothing in a test that never comes to it. The final check takes no such short cut.
        changed = edit.component.id if edit and edit.tokens and limit else None

        def can_change(run: Run) -> bool:
            return changed is None or changed in run.executed

        def all_pass(runs: list[Run], most: int | None = limit) -> bool:
            affected = (index for index, run in enumerate(runs) if not run.passed or can_change(run))
            return _holds_for_all(runs, passes, islice(affected, most))

        if self.problem.evaluator.has_long_runs:
            mended = self.everything if all_pass(self.failing) else frozenset()
        elif len(self.failing) > tuning.TESTS_TO_TRY:
            is_promising = not limit or all(all_pass(runs, tuning.FIRST_TESTS) for runs in (self.failing, self.passing))
            mended = self.everything if is_promising and all_pass(self.failing) else frozenset()
        elif all_pass(self.passing, 1):
            mended = frozenset(run.test for run in self.failing if can_change(run) and passes(run))
        else:
            mended = frozenset()
        return mended if mended and all_pass(self.passing) else frozenset()
