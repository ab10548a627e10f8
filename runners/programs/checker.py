"""Checking a candidate against a program's failing tests.

Concrete runs and paths come first. Only then is a test encoded, with nothing relaxed but the candidate, which folds
to a small formula.
"""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress

from cfc import tuning as prices
from cfc.backends.clauses.logic.formula import Detail, Model
from cfc.backends.clauses.witnesses import choices_in
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.runs import Behaviour
from cfc.ir.components import Candidate
from cfc.passes.bounds import Bounds, Place
from cfc.problems.base import PATTERN
from cfc.problems.programs.encoding import ProgramEncoding
from cfc.problems.programs.fallback import quick_diagnosis
from cfc.problems.programs.prober import Refutation, Witness
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners import tuning
from cfc.runners.algorithms.search import Checker, sizes_of
from cfc.runners.solvers.sat import SatSolver


class ProgramChecker(Checker):
    """What it finds out is kept by the `prober`."""

    def __init__(self, problem: ProgramProblem) -> None:
        super().__init__()
        self.problem = problem
        self.prober = problem.investigation.prober
        self.tries: Counter[Candidate] = Counter()
        self.stalled_on: dict[Candidate, int] = {}

    def refute(self, candidate: Candidate, deadline: Deadline) -> list[int]:
        prober = self.prober
        if candidate not in prober.diagnoses and not prober.refutation(candidate, deadline):
            self.tries[candidate] += 1
            check = self._together if prober.is_coupled(candidate) else self._one_by_one
            if check(candidate, deadline):
                prober.settle(candidate)
        return [] if candidate in prober.diagnoses else prober.refutations[candidate].observations

    def quick_diagnosis(self, deadline: Deadline) -> Candidate | None:
        return quick_diagnosis(self.prober, deadline)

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
        return self.tries[candidate] > 1 or self.problem.work_of_a_run > prices.WORK_OF_A_DEAR_RUN

    def _misses_a_conflict(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        closely = len(candidate) > 1 or self.tries[candidate] > 1
        if not closely and not self._is_hard(candidate):
            return False
        others = [other for other in self._order(candidate) if other not in self.prober.witnesses[candidate]]
        tests = list(dict.fromkeys([observation, *others]))
        return self.prober.refute_by_a_conflict(candidate, tests, deadline, closely=closely)

    def _one_by_one(self, candidate: Candidate, deadline: Deadline) -> bool:
        """If an earlier try ran out of work on one of the first two tests, the others get a brief look first."""
        order = self._order(candidate)
        if (stalled := self.stalled_on.get(candidate, 2)) < 2:
            for observation in order[stalled + 1 :][: tuning.OTHER_TESTS]:
                brief = deadline.allowing(min(tuning.WORK_FOR_ANOTHER_TEST, deadline.work_left / tuning.OTHER_TESTS))
                with suppress(OutOfTime):
                    if not self._passes(candidate, observation, brief):
                        return False
        for position, observation in enumerate(order):
            self.stalled_on[candidate] = position
            if not self._passes(candidate, observation, deadline):
                return False
        return True

    def _passes(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool:
        """The cheapest ways come first."""
        prober, for_paths = self.prober, deadline.work_left * tuning.SHARE_FOR_PATHS
        first_look = min(for_paths, prices.FIRST_LOOK_AT_PATHS)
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
            verdict = self._by_steering(candidate, observation, deadline)
        if verdict is None and self.tries[candidate] > 1:
            for_aiming = min(deadline.work_left * tuning.SHARE_FOR_AIMING, tuning.WORK_FOR_AIMING)
            verdict = prober.aim(candidate, observation, deadline.allowing(for_aiming))
        if verdict is None and self._work_to_encode(observation, deadline) >= deadline.work_left:
            raise OutOfTime
        return self.can_pass(candidate, observation, deadline) is True if verdict is None else verdict

    def _by_paths(self, candidate: Candidate, observation: int, work: float, deadline: Deadline) -> bool | None:
        """Where only the bounds refute it, steering may find a run that goes far beyond them."""
        prober = self.prober
        if self._executions(observation, deadline) * tuning.WORK_PER_EXECUTION_ON_A_PATH > work:
            return None
        found = prober.explore(candidate, observation, deadline.allowing(work))
        is_bounded = found is False and prober.refutations[candidate].is_bounded
        if is_bounded and self._by_steering(candidate, observation, deadline):
            prober.refutations.pop(candidate, None)
            return True
        return None if found is None else found is True

    def _by_steering(self, candidate: Candidate, observation: int, deadline: Deadline) -> bool | None:
        """It gets about the work that encoding would take, within its shares, and all if encoding cannot finish."""
        encoding, left = self._work_to_encode(observation, deadline), deadline.work_left
        least, most = (share * left for share in tuning.SHARES_FOR_STEERING)
        work = min(max(2 * encoding + prices.WORK_PER_PROBE, least if self._is_hard(candidate) else 0), most)
        with suppress(OutOfTime):
            return self.prober.steer(candidate, observation, deadline.allowing(work) if encoding < left else deadline)
        return None

    def _work_to_encode(self, observation: int, deadline: Deadline) -> float:
        return self._executions(observation, deadline) * tuning.WORK_PER_EXECUTION

    def _executions(self, observation: int, deadline: Deadline) -> int:
        """Of components, up to the first wrong byte. A run that ran away says nothing of how long others are."""
        prefix = self.prober.prefix(observation, deadline)
        return 0 if prefix.ran_away and not prefix.output else sum(prefix.executions)

    def can_pass(
        self,
        candidate: Candidate,
        observation: int,
        deadline: Deadline,
        bounds: Bounds | None = None,
        may_escape: Collection[Place] = (),
    ) -> bool | set[Place]:
        """Whether the test can pass or, if it can only by escaping, the bounds that it escapes from."""
        bounds = bounds or self.problem.bounds(observation)
        for keeps_to_the_usual in (True, False):
            encoding = self._encoding(candidate, deadline)
            encoding.keeps_to_the_usual = keeps_to_the_usual
            encoding.add(observation, bounds, may_escape)
            with SatSolver(encoding.formula) as solver:
                try:
                    if solver.solve_exactly([-guard for _, guard in encoding.escapes]):
                        self._keep(candidate, encoding, solver.model(), observation, bounds)
                        return True
                    if encoding.escapes and solver.solve_exactly():
                        model = solver.model()
                        return {place for place, guard in encoding.escapes if model.holds(guard)}
                finally:
                    self.sizes |= sizes_of(encoding)
            if not encoding.was_restricted:
                break
        self._refuted(candidate, encoding)
        return False

    def _together(self, candidate: Candidate, deadline: Deadline) -> bool:
        """A faulty constant has one value in all tests, so each test that needs another joins one formula."""
        prober, encoding = self.prober, self._encoding(candidate, deadline)
        recent: list[Behaviour] = []
        with SatSolver(encoding.formula) as solver:
            pending = prober.observations[::-1]
            while pending:
                observation = pending.pop()
                verdicts = (prober.replay(candidate, observation, behaviour, deadline) for behaviour in recent)
                if observation in encoding.observations or any(verdicts):
                    continue
                for_paths = deadline.work_left * tuning.SHARE_FOR_PATHS
                if self._by_paths(candidate, observation, for_paths, deadline) is False:
                    return False
                if self._misses_a_conflict(candidate, observation, deadline):
                    return False
                encoding.add(observation)
                is_satisfiable = solver.solve_exactly()
                self.sizes |= sizes_of(encoding)
                if not is_satisfiable:
                    self._refuted(candidate, encoding)
                    return False
                model = solver.model()
                found = [
                    self._keep(candidate, encoding, model, n, self.problem.bounds(n)) for n in encoding.observations
                ]
                if not recent or any(recent[0].choices.get(n) != found[-1].choices.get(n) for n in encoding.shared):
                    pending = prober.observations[::-1]
                recent = found[::-1][: prices.REMEMBERED_WITNESSES]
        return True

    def _encoding(self, candidate: Candidate, deadline: Deadline) -> ProgramEncoding:
        encoding = self.problem.encoding((), deadline, faulty=candidate, detail=Detail.CONTROL)
        assert isinstance(encoding, ProgramEncoding)
        return encoding

    def _keep(
        self, candidate: Candidate, encoding: ProgramEncoding, model: Model, observation: int, bounds: Bounds
    ) -> Behaviour:
        faulty = frozenset(site.component for site in candidate)
        behaviour = Behaviour(faulty, choices_in(model, encoding.choices[observation]))
        self.prober.keep(candidate, observation, Witness(behaviour, bounds))
        self.approximated |= encoding.approximated
        return behaviour

    def _refuted(self, candidate: Candidate, encoding: ProgramEncoding) -> None:
        reached = frozenset(encoding.health.reached)
        self.approximated |= encoding.approximated & {PATTERN}
        self.prober.refutations[candidate] = Refutation(encoding.observations, reached, bool(encoding.cut_off))
