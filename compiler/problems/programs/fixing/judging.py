"""Holding an edited program against the suite, in the order that rejects a wrong edit soonest."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice, zip_longest
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.runs import Run
from cfc.ir.components import Candidate
from cfc.observations.programs.tests import Test
from cfc.problems.programs.prober import Prober

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

# `Evaluator.run` of an edited program.
Runner = Callable[..., Run]


class Judge:
    """`everything` is what a fix mends: the first few failing tests, which stand for all."""

    def __init__(self, problem: "ProgramProblem", prober: Prober) -> None:
        self.problem = problem
        self.prober = prober
        self.failing = list(problem.failing_runs)
        self.passing = _varied_first([run for run in problem.runs if run.passed])
        self.everything = frozenset(run.test for run in self.failing[: tuning.TESTS_TO_TRY])
        self.tells_tests_apart = 1 < len(self.failing) <= tuning.TESTS_TO_TRY
        shortest = min((run.steps for run in self.failing), default=0)
        self._brief = [run for run in self.passing if run.steps * tuning.TESTS_TO_TRY < shortest]
        self._observations = {run.test: index for index, run in enumerate(self.failing)}
        self.undecided = [run for run in problem.runs if run.is_undecided and run.test not in self._observations]
        endless = (run for run in self.failing if run.ran_away)
        self._smallest_endless = min(endless, key=lambda run: (len(run.test.stdin), run.test.stdin), default=None)

    def mended(
        self,
        run: Runner,
        limit: int | None,
        deadline: Deadline,
        *,
        witnessing: Candidate | None = None,
        changed: int | None = None,
        in_part: bool = True,
    ) -> frozenset[Test]:
        """Nothing if a passing test fails. Only `limit` failing and as many passing tests are run.

        A mended test is a witness for `witnessing`. One that never comes to the component `changed` stays as it is.
        Unless it is of use `in_part`, an edit is given up at the first test that it does not mend.
        """

        def passes(original: Run) -> bool:
            if (result := self._passing_run(run, original, tuning.STEPS_FOR_A_TRIAL, deadline)) is None:
                return False
            observation = self._observations.get(original.test)
            if witnessing and observation is not None and observation not in self.prober.witnesses[witnessing]:
                self.prober.accept(witnessing, observation, None, result)
            return True

        def can_change(run: Run) -> bool:
            return changed is None or changed in run.executed

        def all_pass(runs: list[Run], most: int | None = limit) -> bool:
            affected = (index for index, run in enumerate(runs) if not run.passed or can_change(run))
            return _holds_for_all(runs, passes, islice(affected, most))

        if in_part and len(self.failing) <= tuning.TESTS_TO_TRY and not self.problem.evaluator.has_long_runs:
            failing = self.failing if all_pass(self.passing, 1) else []
            mended = frozenset(run.test for run in failing if can_change(run) and passes(run))
        else:
            is_promising = all(all_pass(*screen) for screen in self._screens(is_sampled=bool(limit)))
            mended = self.everything if is_promising and all_pass(self.failing) else frozenset()
        return mended if mended and all_pass(self.passing) else frozenset()

    def _screens(self, *, is_sampled: bool) -> list[tuple[list[Run], int]]:
        """Tests that catch most wrong edits for a fraction of the work, and how many of each list to run."""
        if self.problem.evaluator.has_long_runs:
            return [(self._brief, tuning.TESTS_TO_TRY)]
        is_large = is_sampled and len(self.failing) > tuning.TESTS_TO_TRY
        return [(self.failing, tuning.FIRST_TESTS), (self.passing, tuning.FIRST_TESTS)] if is_large else []

    def sieve(self, deadline: Deadline) -> Callable[[Runner], bool]:
        """Whether the first tests pass with a guess. It gets few steps, since many only make a loop endless."""
        runs = [*self.failing[: tuning.TESTS_TO_TRY], *self.passing[: tuning.SAMPLED_TESTS]]

        def lets_through(run: Runner) -> bool:
            return _holds_for_all(
                runs, lambda original: self._passing_run(run, original, tuning.STEPS_FOR_A_GUESS, deadline) is not None
            )

        return lets_through

    def fails_an_undecided(self, run: Runner, deadline: Deadline) -> bool:
        results = (self.rerun(run, original, deadline) for original in self.undecided)
        return any(result is None or result.has_failed for result in results)

    def rerun(self, run: Runner, original: Run, deadline: Deadline) -> Run | None:
        return _attempt(run, original.test, self.problem.steps_for(original), deadline)

    def _passing_run(self, run: Runner, original: Run, spare: int, deadline: Deadline) -> Run | None:
        """An endless run says nothing of how long a right one is. An edit that mends the smallest gets more steps."""
        result = _attempt(run, original.test, self.problem.steps_for(original, spare), deadline)
        smallest = self._smallest_endless
        is_cut_short = result is not None and result.is_undecided and original.ran_away
        if is_cut_short and smallest and smallest is not original and self._passing_run(run, smallest, spare, deadline):
            result = _attempt(run, original.test, tuning.STEPS_FOR_A_PROMISING_TRIAL, deadline)
        return result if result and result.passed else None


def _varied_first(runs: list[Run]) -> list[Run]:
    """One run for each path and output, then another for each, so that the first few catch most wrong edits."""
    paths = defaultdict(list)
    for run in sorted(runs, key=lambda run: run.steps):
        paths[run.executed, run.output].append(run)
    return [run for turn in zip_longest(*paths.values()) for run in turn if run]


def _holds_for_all(runs: list[Run], holds: Callable[[Run], bool], among: Iterable[int] | None = None) -> bool:
    """The first exception moves to the front, since a test that catches one edit tends to catch the next."""
    index = next((index for index in (range(len(runs)) if among is None else among) if not holds(runs[index])), None)
    if index is not None:
        runs.insert(0, runs.pop(index))
    return index is None


def _attempt(run: Runner, test: Test, steps: int, deadline: Deadline) -> Run | None:
    """None if the edited program comes to something that cfc cannot run."""
    deadline.check()
    try:
        return run(test, steps=steps, is_trial=True, deadline=deadline)
    except InputError:
        return None
