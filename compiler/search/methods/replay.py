"""What explained one test often explains the next. At first the faulty components give only zeros."""

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour
from cfc.ir.components import Candidate
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger

from .base import Method, Question, Verdict


class Replay(Method):
    name = "replay"
    suits_any_model = True

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self._tried: dict[tuple[Candidate, int], list[Behaviour]] = {}

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        if self.problem.options.per_iteration:
            return None
        tried, is_long = self._tried.setdefault(question[:2], []), self.problem.evaluator.has_long_runs
        for behaviour, has_passed in self._behaviours(question):
            if behaviour not in tried:
                # What has passed one test may be right and merely slow on another, as a run is that ignores its cache.
                verdict = self.tried(
                    question, behaviour, budget, tuning.SLOWDOWN_OF_A_WITNESS if is_long and has_passed else 1
                )
                tried.append(behaviour)
                if verdict:
                    return verdict
        return None

    def _behaviours(self, question: Question) -> list[tuple[Behaviour, bool]]:
        """The latest first. Giving only zeros is not worth a long run where steering can do better."""
        problem, recent = self.problem, list[Behaviour]()
        for witness in reversed(self.ledger.witnesses[question.candidate].values()):
            if len(recent) == tuning.REMEMBERED_WITNESSES:
                break
            if witness.behaviour and not any(witness.behaviour is other for other in recent):
                recent.append(witness.behaviour)
        members, points = question.components, problem.evaluator.outline.points_of
        is_steered = problem.is_free and len(members) == 1 and any(point.choice for point in points[min(members)])
        zeros = [] if is_steered and problem.evaluator.has_long_runs else [(Behaviour(members), False)]
        return [(behaviour, True) for behaviour in recent] + zeros
