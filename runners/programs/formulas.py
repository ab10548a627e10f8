"""Checking a candidate by clauses. A test is encoded with nothing else relaxed, which folds to a small formula."""

from collections.abc import Callable, Collection

from cfc import tuning as prices
from cfc.backends.clauses.logic.formula import Detail, Model
from cfc.backends.clauses.witnesses import choices_in
from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour
from cfc.ir.components import Candidate
from cfc.passes.bounds import Bounds, Place
from cfc.problems.base import PATTERN
from cfc.problems.programs.encoding import ProgramEncoding
from cfc.problems.programs.prober import Prober, Refutation, Witness
from cfc.runners.algorithms.search import Checker, sizes_of
from cfc.runners.solvers.sat import SatSolver


class Formulas:
    """Witnesses and refutations go to the `prober`, and what is known of the formulas to the `checker`."""

    def __init__(self, checker: Checker, prober: Prober) -> None:
        self.checker = checker
        self.prober = prober
        self.problem = prober.problem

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
                    self.checker.sizes |= sizes_of(encoding)
            if not encoding.was_restricted:
                break
        self._refuted(candidate, encoding)
        return False

    def can_pass_together(self, candidate: Candidate, is_refuted: Callable[[int], bool], deadline: Deadline) -> bool:
        """A faulty constant has one value in all tests, so each test that needs another joins one formula.

        `is_refuted` may spare a test its clauses.
        """
        prober, encoding = self.prober, self._encoding(candidate, deadline)
        recent: list[Behaviour] = []
        with SatSolver(encoding.formula) as solver:
            pending = prober.observations[::-1]
            while pending:
                observation = pending.pop()
                verdicts = (prober.replay(candidate, observation, behaviour, deadline) for behaviour in recent)
                if observation in encoding.observations or any(verdicts):
                    continue
                if is_refuted(observation):
                    return False
                encoding.add(observation)
                is_satisfiable = solver.solve_exactly()
                self.checker.sizes |= sizes_of(encoding)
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
        guessed, deadline = encoding.approximated - {PATTERN}, encoding.formula.deadline.unlimited()
        is_hopeful = bool(guessed) and not self.prober.run(observation, behaviour, deadline).passed
        self.prober.keep(candidate, observation, Witness(behaviour, bounds, is_hopeful))
        self.checker.approximated |= guessed if is_hopeful else set()
        return behaviour

    def _refuted(self, candidate: Candidate, encoding: ProgramEncoding) -> None:
        reached = frozenset(encoding.health.reached)
        self.checker.approximated |= encoding.approximated & {PATTERN}
        self.prober.refutations[candidate] = Refutation(encoding.observations, reached, bool(encoding.cut_off))
