"""How a fix behaves on varied inputs, where it shows whether it only suits the suite."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Run
from cfc.observations.programs.tests import Test

from .varying import varied

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

_Output = bytes | None


class Conduct(NamedTuple):
    """What a program prints on the varied inputs, with None where it does not end well.

    Of those on which the reference, or else the original, ends well: it `is_fragile` if one goes wrong, and
    `is_faithful` if it prints the same on all. A new flaw in its text, such as `%c` for an `int`, makes it fragile too.
    """

    outputs: tuple[_Output, ...] = ()
    is_fragile: bool = False
    is_faithful: bool = False

    def agrees_with(self, other: "Conduct") -> bool:
        """Wherever both end well."""
        return all(a == b or None in (a, b) for a, b in zip(self.outputs, other.outputs, strict=False))


class Variations:
    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self._usual: dict[Test, _Output] | None = None

    def conduct_of(self, evaluator: Evaluator, deadline: Deadline) -> Conduct:
        if evaluator.outline.flaws - self.problem.evaluator.outline.flaws:
            return Conduct(is_fragile=True)
        if self._usual is None:
            self._usual = dict(self._brief_ones(deadline))
        steps = tuning.STEPS_FOR_A_TRIAL * tuning.TRIAL_FACTOR
        try:
            runs = [evaluator.run(test, steps=steps, is_trial=True, deadline=deadline) for test in self._usual]
        except InputError:
            return Conduct(is_fragile=True)
        pairs = [(run, usual) for run, usual in zip(runs, self._usual.values(), strict=True) if usual is not None]
        is_faithful = bool(pairs) and all(_output(run) == usual for run, usual in pairs)
        return Conduct(tuple(map(_output, runs)), any(run.has_failed for run, _ in pairs), is_faithful)

    def _brief_ones(self, deadline: Deadline) -> Iterator[tuple[Test, _Output]]:
        """An input that the original fails on still tells fixes apart. One that the reference fails on is invalid."""
        problem, reference, long_ones = self.problem, self.problem.reference, 0
        for test in varied([run.test for run in problem.runs], [run.test for run in problem.failing_runs]):
            with suppress(InputError):
                run = (reference or problem.evaluator).run(test, steps=tuning.STEPS_FOR_A_TRIAL, deadline=deadline)
                long_ones += run.ran_away
                if reference and _output(run) is not None:
                    yield replace(test, stdout=run.output), _output(run)
                elif not reference and not run.ran_away:
                    yield test, _output(run)
            if long_ones == tuning.LONG_VARIED_INPUTS:
                return


def _output(run: Run) -> _Output:
    return b" ".join(run.output.split()) if run.passed and not run.events else None
