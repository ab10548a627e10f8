"""Deciding a candidate by clauses. A test is encoded with nothing else relaxed, which folds to a small formula.

The back end and the solver are imported when first needed: most short searches end sooner than that takes.
"""

from collections import Counter
from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from cfc import tuning
from cfc.backends.clauses.logic.formula import Detail, Model
from cfc.deadline import Deadline
from cfc.execution.programs.runs import HEALTHY, Behaviour
from cfc.ir.components import Candidate
from cfc.passes.bounds import Bounds
from cfc.problems.base import PATTERN
from cfc.problems.programs.problem import ProgramProblem
from cfc.runners.algorithms.search import sizes_of
from cfc.search.ledger import Ledger, Refutation, Witness
from cfc.search.methods.base import Escape, Method, Question, Verdict

if TYPE_CHECKING:
    from cfc.problems.programs.encoding import ProgramEncoding


class Clauses(Method):
    """`sizes` are those of its largest formula, and `approximated` is what its answers may owe to inexact ones."""

    name = "clauses"
    suits_any_model = heeds_bounds = True

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self.sizes: Counter[str] = Counter()
        self.approximated: set[str] = set()

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        from cfc.runners.solvers.sat import SatSolver

        candidate, observation, bounds, may_escape = question
        is_too_long = (
            self.problem.executions(observation, budget) * tuning.WORK_TO_ENCODE_AN_EXECUTION >= budget.work_left
        )
        if is_too_long or (self.problem.is_coupled(candidate) and not bounds):
            return None
        bounds = bounds or self.problem.bounds(observation)
        for keeps_to_the_usual in (True, False):
            encoding = self._encoding(candidate, budget)
            encoding.keeps_to_the_usual = keeps_to_the_usual
            encoding.add(observation, bounds, may_escape)
            with SatSolver(encoding.formula) as solver:
                try:
                    if solver.solve_exactly([-guard for _, guard in encoding.escapes]):
                        return self._witness(question, encoding, solver.model(), bounds)
                    if encoding.escapes and solver.solve_exactly():
                        model = solver.model()
                        return Escape({place for place, guard in encoding.escapes if model.holds(guard)})
                finally:
                    self.sizes |= sizes_of(encoding)
            if not encoding.was_restricted:
                break
        return self._refutation(encoding)

    def decide_jointly(self, candidate: Candidate, budget: Deadline) -> Mapping[int, Witness] | Refutation | None:
        """Each test that needs another value of the constants joins one formula."""
        from cfc.runners.solvers.sat import SatSolver

        problem, encoding, found = self.problem, self._encoding(candidate, budget), dict[int, Witness]()
        constants: object = None
        with SatSolver(encoding.formula) as solver:
            while (observation := next((n for n in problem.observations if n not in found), None)) is not None:
                recent = filter(
                    None, (found[n].behaviour for n in encoding.observations[-tuning.REMEMBERED_WITNESSES :])
                )
                replays = (
                    self.tried(Question(candidate, observation), behaviour, budget.unlimited()) for behaviour in recent
                )
                if witness := next((each for each in replays if isinstance(each, Witness)), None):
                    found[observation] = witness
                    continue
                encoding.add(observation)
                is_satisfiable = solver.solve_exactly()
                self.sizes |= sizes_of(encoding)
                if not is_satisfiable:
                    return self._refutation(encoding)
                model = solver.model()
                new = {
                    n: self._witness(Question(candidate, n), encoding, model, problem.bounds(n))
                    for n in encoding.observations
                }
                choices = (new[observation].behaviour or HEALTHY).choices
                earlier, constants = constants, [choices.get(node) for node in encoding.shared]
                found = found | new if constants == earlier else new
        return found

    def _encoding(self, candidate: Candidate, deadline: Deadline) -> "ProgramEncoding":
        return cast("ProgramEncoding", self.problem.encoding((), deadline, faulty=candidate, detail=Detail.CONTROL))

    def _witness(self, question: Question, encoding: "ProgramEncoding", model: Model, bounds: Bounds) -> Witness:
        from cfc.backends.clauses.witnesses import choices_in

        behaviour = Behaviour(question.components, choices_in(model, encoding.choices[question.observation]))
        guessed, deadline = encoding.approximated - {PATTERN}, encoding.formula.deadline.unlimited()
        is_hopeful = bool(guessed) and not self.problem.run(question.observation, behaviour, deadline).passed
        self.approximated |= guessed if is_hopeful else set()
        return Witness(behaviour, bounds, is_hopeful)

    def _refutation(self, encoding: "ProgramEncoding") -> Refutation:
        self.approximated |= encoding.approximated & {PATTERN}
        return Refutation(encoding.observations, frozenset(encoding.health.reached), bool(encoding.cut_off))
