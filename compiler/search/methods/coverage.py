"""A test refutes a candidate if it goes wrong before any of its components is reached."""

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.runs import Run
from cfc.ir.components import Kind
from cfc.search.ledger import Refutation

from .base import Method, Question, Verdict


class Coverage(Method):
    """It looks at every test, whichever is asked about."""

    name = "coverage"
    suits_any_model = True

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        problem, components = self.problem, question.components
        for observation, run in enumerate(problem.failing_runs) if not problem.program.arbitrary_undefined else ():
            run = problem.prefix(observation, budget) if observation < tuning.TESTS_CUT_AT_THE_WRONG_BYTE else run
            if not any(self._could_change(component, run) for component in components):
                return Refutation([observation], run.executed, run.is_forecast)
        return None

    def _could_change(self, component: int, run: Run) -> bool:
        """A first value matters only to a run that an unset one ends, or that goes on past such flaws."""
        if self.problem.components[component].kind is Kind.DECLARATION and not self.problem.tolerated:
            return component in run.executed and run.failure is not None and run.failure.kind == "uninitialised-read"
        return component in run.executed
