"""Holding an edited program against the suite, in the order that rejects a wrong edit soonest."""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain, zip_longest
from typing import NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.divergence import miss_of
from cfc.execution.programs.runs import Run
from cfc.observations.programs.tests import Test
from cfc.problems.programs.problem import ProgramProblem

# `Evaluator.run` of an edited program.
Runner = Callable[..., Run]


class Outcome(NamedTuple):
    """`mended` has the runs of the failing tests that pass. With `headway`, more of the first one's output is right.

    An edit `hides` the functions whose loops every failing test ran, and now no test does.
    """

    passes: bool
    mended: dict[int, Run]
    headway: bool = False
    hides: frozenset[str] = frozenset()


class Judge:
    def __init__(self, problem: ProgramProblem) -> None:
        self.problem = problem
        self.first, *others = problem.failing_runs
        self.matched = miss_of(self.first).matched
        self.observations = {run.test: index for index, run in enumerate(problem.failing_runs)}
        passing = _varied_first([run for run in problem.runs if run.passed])
        self.others = [run for pair in zip_longest(passing, others) for run in pair if run]
        self._looping = frozenset.intersection(*map(_looping, problem.failing_runs[: tuning.TESTS_TO_TRY]))
        self.undecided = [run for run in problem.runs if run.is_undecided and run.test not in self.observations]

    def screened(self, run: Runner, deadline: Deadline) -> tuple[Outcome, float]:
        """By the first failing test alone, which ends most edits. With the work that this counts for."""
        first = self.rerun(run, self.first, deadline)
        is_changed = first is not None and first.output != self.first.output
        headway = first is not None and is_changed and miss_of(first).matched > self.matched
        return Outcome(first is not None and first.passed, {}, headway), self.problem.work_of(first)

    def outcome(self, run: Runner, reached: int | None, deadline: Deadline, *, is_thorough: bool = False) -> Outcome:
        """A test that never comes to the component `reached` stays as it is.

        Unless it `is_thorough`, a large suite is only sampled, and undecided tests are left out.
        """
        first = self.rerun(run, self.first, deadline)
        if not first or not first.passed:
            return Outcome(False, {})
        hidden = self._looping - _looping(first)
        mended, left = {0: first}, len(self.others) if is_thorough else tuning.SAMPLED_TESTS
        for index, original in enumerate(self.others):
            if (original.passed and reached is not None and reached not in original.executed) or (left := left - 1) < 0:
                hidden -= _looping(original) if hidden and original.passed else set()
                continue
            result = self.rerun(run, original, deadline)
            if result and result.is_undecided and original.ran_away:
                # An endless run says nothing of how long a right one is.
                result = attempt(run, original.test, tuning.STEPS_FOR_A_PROMISING_TRIAL, deadline)
            if not result or not result.passed:
                # A test that catches one edit tends to catch the next.
                self.others.insert(0, self.others.pop(index))
                return Outcome(False, mended, headway=not original.passed)
            hidden -= _looping(result) if hidden else set()
            if not original.passed:
                mended[self.observations[original.test]] = result
        results = (self.rerun(run, original, deadline) for original in (self.undecided if is_thorough else ()))
        chained = (attempt(run, test, tuning.FIRST_TRY_STEPS, deadline) for test in self.problem.chained if is_thorough)
        passes = all(each and not each.has_failed for each in chain(results, chained))
        return Outcome(passes, mended, hides=hidden)

    def rerun(self, run: Runner, original: Run, deadline: Deadline) -> Run | None:
        return attempt(run, original.test, self.problem.steps_for(original), deadline)


def _looping(run: Run) -> frozenset[str]:
    """The functions in which a loop of the program's has stored something."""
    outline = run.outline
    ran = (label for label, count in run.iterations.items() if count and label in outline.storing_loops)
    return frozenset(outline.loop_places[label][0] for label in ran)


def _varied_first(runs: list[Run]) -> list[Run]:
    """One run for each path and output, then another for each, so that the first few catch most wrong edits."""
    paths = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.steps):
        paths[run.executed, run.output].append(run)
    return [run for turn in zip_longest(*paths.values()) for run in turn if run]


def attempt(run: Runner, test: Test, steps: int, deadline: Deadline, *, is_trial: bool = True) -> Run | None:
    """None if the edited program comes to something that cfc cannot run."""
    deadline.check()
    try:
        return run(test, steps=steps, is_trial=is_trial, deadline=deadline)
    except InputError:
        return None
