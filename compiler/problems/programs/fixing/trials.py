"""Making small edits of a program, and keeping those with which its suite passes.

Edits inside an expression are all translated at once, as variants that a number selects. One that passes is
then made in the text and the program compiled afresh, so that what is shown is what was verified.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.edits.absurdities import count_absurdities
from cfc.edits.doubts import Reads
from cfc.edits.editor import Edit, Editor
from cfc.edits.inputs import Inputs
from cfc.edits.phrases import count_phrases
from cfc.edits.smells import smell
from cfc.edits.symptoms import Symptoms
from cfc.edits.traits import LIKELY, PLAUSIBLE
from cfc.edits.variants import VariantParser
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Behaviour, Run
from cfc.frontends.c.lowering.checker import check
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.lowering.expressions import CHOSEN_VARIANT, PICKED
from cfc.frontends.c.lowering.translator import parse
from cfc.frontends.c.parser import Node, Syntax
from cfc.ir.components import Candidate, Component, Kind, Site
from cfc.observations.programs.tests import Test
from cfc.problems.programs.prober import Prober

from .judging import Judge, Runner
from .variations import Conduct, Variations

if TYPE_CHECKING:
    from cfc.edits.guesses.place import Guess
    from cfc.problems.programs.problem import ProgramProblem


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

    syntax: Syntax
    units: list[list[Node]]
    evaluator: Evaluator


def with_variant(evaluator: Evaluator, number: int) -> Runner:
    return partial(evaluator.run, behaviour=Behaviour(choices={CHOSEN_VARIANT: [number]}))


class Fixer:
    """A failing test that an edit mends is a witness for its component, if the fault model covers the edit."""

    def __init__(self, problem: "ProgramProblem", prober: Prober) -> None:
        self.problem = problem
        self.prober = prober
        self.judge = Judge(problem, prober)
        # The merit with which a fix leaves little doubt.
        self.convincing = PLAUSIBLE if len(problem.runs) >= tuning.TESTS_THAT_CONVINCE else LIKELY
        self.tried = 0
        self.fixes: dict[Component, list[Trial]] = defaultdict(list)
        # The combinations that pass, but go wrong beyond the tests.
        self.fragile: set[frozenset[Edit]] = set()
        self.variations = Variations(problem)
        self._verified = _Version(problem.syntax, problem.units, problem.evaluator)
        self._unedited = problem.syntax.continued()
        failing = problem.failing_runs
        inputs = Inputs([run.test for run in problem.runs], [run.test for run in failing])
        self.editor = Editor(problem.syntax, problem.units, inputs, Symptoms(failing, problem.shown_runs))
        self.parser = VariantParser(self.editor, problem.options)

    def trials(self, edits: Sequence[Edit], deadline: Deadline) -> Iterator[Trial | None]:
        """One item for each edit, so that the caller can stop between any two. A component gets only a few fixes."""
        inner = sorted((edit for edit in edits if edit.is_variant), key=lambda edit: edit.component.id)
        try:
            if inner:
                evaluator = self.evaluator_with(self.parser.variants(inner), deadline)
        except InputError:
            inner = []
        numbers = {edit: number for number, edit in enumerate(inner, 1)}
        for edit in sorted(edits, key=lambda edit: not edit.is_variant):
            number = numbers.get(edit)
            if (edit.is_variant and not number) or self._has_better(edit):
                continue
            self.tried += 1
            if number:
                mended = self._mended_by_variant(edit, with_variant(evaluator, number), deadline)
            else:
                mended = self._mended_by_choice(edit, deadline)
            if mended == self.judge.everything:
                mended = self._mended_by_text([edit], deadline)
            if mended == self.judge.everything:
                conduct = self.variations.conduct_of(self._verified.evaluator, deadline)
                new_phrases = count_phrases(self._verified.units) - self._phrases
                trial = Trial(edit, mended, True, self.reads.gain(edit), new_phrases, conduct)
                self.fixes[edit.component].append(trial)
                yield trial
            else:
                yield Trial(edit, mended, False) if mended else None

    def guessed(self, guesses: Sequence["Guess"], deadline: Deadline) -> Iterator[bool]:
        """Whether the first tests pass with each."""
        sketches = list(dict.fromkeys(guess.sketch for guess in guesses))
        try:
            evaluator = self.evaluator_with(self.parser.variants(sketches), deadline)
        except InputError:
            return
        numbers = {sketch: number for number, sketch in enumerate(sketches, 1)}
        lets_through = self.judge.sieve(deadline)
        for guess in guesses:
            self.tried += 1
            behaviour = Behaviour(choices={CHOSEN_VARIANT: [numbers[guess.sketch]], PICKED: [guess.picked]})
            yield lets_through(partial(evaluator.run, behaviour=behaviour))

    def run_with(self, edit: Edit, original: Run, deadline: Deadline) -> Run | None:
        edited = self._edited([edit], deadline)
        return edited and self.judge.rerun(edited.evaluator.run, original, deadline)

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
        return chosen if mended == self.judge.everything and self._pass_together(chosen, deadline) else []

    def passes_with(self, edits: list[Edit], run: Runner | None, deadline: Deadline) -> bool:
        """A `run` has them all as variants. It is quicker than their text, which is then tried too."""
        self.tried += 1
        if run and self.judge.mended(run, tuning.SAMPLED_TESTS, deadline, in_part=False) != self.judge.everything:
            return False
        return self._pass_together(edits, deadline)

    def _pass_together(self, edits: list[Edit], deadline: Deadline) -> bool:
        if self._mended_by_text(edits, deadline) != self.judge.everything:
            return False
        if self.variations.conduct_of(self._verified.evaluator, deadline).is_fragile:
            self.fragile.add(frozenset(edits))
        return True

    def evaluator_with(self, variants: Variants, deadline: Deadline) -> Evaluator:
        return self._evaluator(self.problem.syntax, self.problem.units, variants, deadline)

    def _evaluator(
        self, syntax: Syntax, units: list[list[Node]], variants: Variants | None, deadline: Deadline
    ) -> Evaluator:
        evaluator = self.problem.evaluator_of(syntax, units, variants)
        deadline.spend(tuning.WORK_PER_LOWERED_INSTRUCTION * evaluator.outline.size)
        return evaluator

    def _mended_by_variant(self, edit: Edit, run: Runner, deadline: Deadline) -> frozenset[Test]:
        """An unlikely edit is no part of a combination, but may be a witness for single tests."""
        changed, witnessing = edit.component.id if edit.tokens else None, self._covering(edit)
        is_open = witnessing and witnessing not in self.prober.diagnoses and witnessing not in self.prober.refutations
        in_part = edit.likelihood >= PLAUSIBLE or bool(is_open)
        return self.judge.mended(
            run, tuning.SAMPLED_TESTS, deadline, witnessing=witnessing, changed=changed, in_part=in_part
        )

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
            return self.judge.everything
        behaviour = Behaviour([component.id], {choice: [choice.type.wrap(int(edit.text, 0))]})
        mended = self.judge.mended(partial(problem.evaluator.run, behaviour=behaviour), tuning.SAMPLED_TESTS, deadline)
        single = frozenset([Site(component.id)])
        if mended == self.judge.everything and all(
            self.prober.replay(single, n, behaviour, deadline) for n in self.prober.observations
        ):
            self.prober.settle(single)
        return mended

    def _edited(self, edits: list[Edit], deadline: Deadline) -> _Version | None:
        """None if the text is then no program, or an absurd one."""
        changes = [change for edit in edits for change in edit.changes]
        sources = [source.edited(changes) for source in self.problem.system.sources]
        try:
            syntax, units = parse(
                self.problem.system._replace(sources=sources), self.problem.options, deadline, self._unedited
            )
            if count_absurdities(units) > self._absurdities:
                return None
            return _Version(syntax, units, self._evaluator(syntax, units, {}, deadline))
        except InputError:
            return None

    def _mended_by_text(self, edits: list[Edit], deadline: Deadline) -> frozenset[Test]:
        if (edited := self._edited(edits, deadline)) is None:
            return frozenset()
        self._verified, evaluator = edited, edited.evaluator
        mended = self.judge.mended(evaluator.run, None, deadline, witnessing=self._covering(*edits))
        if mended and (self.judge.fails_an_undecided(evaluator.run, deadline) or not self._compiles(edited)):
            return frozenset()
        if mended == self.judge.everything:
            self.prober.imitation.add_fixed(partial(self._evaluator, edited.syntax, edited.units, None, deadline))
        return mended

    def _compiles(self, edited: _Version) -> bool:
        try:
            check(edited.syntax, edited.units, self.problem.options)
        except InputError:
            return False
        return True

    def _covering(self, *edits: Edit) -> Candidate | None:
        """Their components, if the faulty ones could do all that the edited ones do."""
        is_covered = self.prober.is_free and all(map(self._is_covered, edits))
        return frozenset(Site(edit.component.id) for edit in edits) if is_covered else None

    def _is_covered(self, edit: Edit) -> bool:
        """A component with effects has two points."""
        points = self.problem.evaluator.outline.points_of[edit.component.id]
        has_a_value = edit.component.kind in (Kind.CONDITION, Kind.RETURN, Kind.INITIALISER, Kind.ASSIGNMENT)
        return has_a_value and len(points) == 1 and edit in self.parser.without_new_effects
