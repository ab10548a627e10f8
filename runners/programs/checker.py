"""Checking a candidate against a program's failing tests.

Concrete runs and paths come first. Only then is a test encoded.
"""

from collections import Counter
from contextlib import suppress
from functools import cached_property, partial
from typing import TYPE_CHECKING

from cfc import tuning as prices
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import Candidate
from cfc.problems.programs.fallback import quick_diagnosis
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners import tuning
from cfc.runners.algorithms.search import Checker

if TYPE_CHECKING:
    from .formulas import Formulas


class ProgramChecker(Checker):
    """What it finds out is kept by the `prober`."""

    def __init__(self, problem: ProgramProblem) -> None:
        super().__init__()
        self.problem = problem
        self.prober = problem.investigation.prober
        self.has_dear_runs = problem.work_of_a_run > prices.WORK_OF_A_DEAR_RUN
        self.tries: Counter[Candidate] = Counter()
        self.stalled_on: dict[Candidate, int] = {}

    @cached_property
    def formulas(self) -> "Formulas":
        # Most short searches end without a clause, and sooner than the back end and the solver are imported.
        from .formulas import Formulas

        return Formulas(self, self.prober)

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        prober = self.prober
        is_open = candidate not in prober.diagnoses and not prober.refutation(candidate, deadline)
        if is_open and not (len(candidate) > 1 and prober.refute_by_spelling(candidate, deadline)):
            self.tries[candidate] += 1
            check = self._together if prober.is_coupled(candidate) else self._one_by_one
            if check(candidate, deadline):
                prober.settle(candidate)
        return [] if candidate in prober.diagnoses else prober.refutations[candidate].observations

    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        return quick_diagnosis(self.prober, deadline)

    def is_certain(self, diagnosis: Candidate) -> bool:
        witnesses = self.prober.witnesses[diagnosis].values()
        return sum(not witness.is_hopeful for witness in witnesses) == len(self.prober.observations)

    def admit(self, diagnosis: Candidate) -> None:
        for observation, witness in self.prober.witnesses[diagnosis].items():
            self.problem.admit(observation, witness.needs)

    def _order(self, candidate: Candidate) -> list[int]:
        """Tests that a part of the candidate can pass come last, since they will hardly refute it."""
        passed = {
            observation for site in candidate for observation in self.prober.witnesses.get(candidate - {site}, ())
        }
        return sorted(self.prober.observations, key=passed.__contains__)

    def _is_hard(self, candidate: Candidate) -> bool:
        """Unless runs are dear, most candidates are settled at the first try, for less than the dearer ways cost."""
        return self.tries[candidate] > 1 or self.has_dear_runs

    def _misses_a_conflict(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        closely = len(candidate) > 1 or self.tries[candidate] > 1
        if not closely and not self._is_hard(candidate):
            return False
        others = [other for other in self._order(candidate) if other not in self.prober.witnesses[candidate]]
        tests = list(dict.fromkeys([observation, *others]))
        return self.prober.refute_by_a_conflict(candidate, tests, deadline, closely=closely)

    def _together(self, candidate: Candidate, deadline: Deadline) -> bool:
        return self.formulas.can_pass_together(
            candidate, partial(self._fails_alone, candidate, deadline=deadline), deadline
        )

    def _fails_alone(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        """As far as paths and conflicts tell."""
        by_paths = self._by_paths(candidate, observation, deadline.work_left * tuning.SHARE_FOR_PATHS, deadline)
        return by_paths is False or self._misses_a_conflict(candidate, observation, deadline)

    def _one_by_one(self, candidate: Candidate, deadline: Deadline) -> bool:
        """If an earlier try ran out of work on one of the first two tests, the others get a brief look first.

        That is not taken from the turn, since clauses that run out of work have to start again.
        """
        order = self._order(candidate)
        if (stalled := self.stalled_on.get(candidate, 2)) < 2:
            turn = deadline.work_left
            brief = min(tuning.WORK_FOR_ANOTHER_TEST, turn / tuning.OTHER_TESTS)
            for observation in order[stalled + 1 :][: tuning.OTHER_TESTS]:
                with suppress(OutOfTime):
                    if not self._passes(candidate, observation, deadline.granting(brief)):
                        return False
            deadline = deadline.granting(turn)
        for position, observation in enumerate(order):
            self.stalled_on[candidate] = position
            if not self._passes(candidate, observation, deadline):
                return False
        return True

    def _passes(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        """The cheapest ways come first."""
        prober, for_paths = self.prober, deadline.work_left * tuning.SHARE_FOR_PATHS
        first_look = min(for_paths, prices.FIRST_LOOK_AT_PATHS)
        for_steering = min(deadline.work_left * tuning.SHARE_TO_STEER_A_HARD_ONE, tuning.WORK_TO_STEER_A_HARD_ONE)
        verdict = prober.replay_recent(candidate, observation, deadline)
        if verdict is None and self._is_hard(candidate):
            verdict = prober.imitate(candidate, observation, deadline)
        if verdict is None:
            verdict = self._by_paths(candidate, observation, first_look, deadline)
        if verdict is None and self._misses_a_conflict(candidate, observation, deadline):
            verdict = False
        if verdict is None:
            verdict = self._by_paths(candidate, observation, for_paths - first_look, deadline)
        if verdict is None:
            verdict = self._by_steering(candidate, observation, deadline, for_steering * self._is_hard(candidate))
        if verdict is None and self.tries[candidate] > 1:
            for_aiming = min(deadline.work_left * tuning.SHARE_FOR_AIMING, tuning.WORK_FOR_AIMING)
            verdict = prober.aim(candidate, observation, deadline.allowing(for_aiming))
        if verdict is None and self._work_to_encode(observation, deadline) >= deadline.work_left:
            raise OutOfTime
        return self.formulas.can_pass(candidate, observation, deadline) is True if verdict is None else verdict

    def _by_paths(self, candidate: Candidate, observation: int, work: float, deadline: Deadline) -> bool | None:
        """Where only the bounds refute a component, steering may find a run that goes far beyond them."""
        prober = self.prober
        if self._executions(observation, deadline) * tuning.WORK_PER_EXECUTION_ON_A_PATH > work:
            return None
        found = prober.explore(candidate, observation, deadline.allowing(work))
        is_bounded = found is False and prober.refutations[candidate].is_bounded
        if is_bounded and len(candidate) == 1 and self._by_steering(candidate, observation, deadline):
            prober.refutations.pop(candidate, None)
            return True
        return None if found is None else found is True

    def _by_steering(self, candidate: Candidate, observation: int, deadline: Deadline, least: float = 0) -> bool | None:
        """It gets about the work that encoding would take, and all of it if encoding cannot finish.

        The `least` is its own even if the other ways have used up the turn.
        """
        encoding, left = self._work_to_encode(observation, deadline), deadline.work_left
        share = min(2 * encoding + prices.WORK_PER_PROBE, left / 3) if encoding < left else left
        with suppress(OutOfTime):
            return self.prober.steer(candidate, observation, deadline.granting(max(share, least)))
        return None

    def _work_to_encode(self, observation: int, deadline: Deadline) -> float:
        return self._executions(observation, deadline) * tuning.WORK_PER_EXECUTION

    def _executions(self, observation: int, deadline: Deadline) -> int:
        """Of components, up to the first wrong byte. A run that ran away says nothing of how long others are."""
        prefix = self.prober.prefix(observation, deadline)
        return 0 if prefix.ran_away and not prefix.output else sum(prefix.executions)
