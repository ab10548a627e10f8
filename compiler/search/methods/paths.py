"""Following the paths of a candidate in a test. One that runs out of work goes on from there next time."""

from functools import cached_property, partial
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.dead_ends import Unknowable
from cfc.execution.programs.runs import Behaviour
from cfc.ir.components import Candidate
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger, Refutation

from .base import Escape, Method, Question, Verdict

if TYPE_CHECKING:
    from cfc.execution.programs.paths.explorer import Explorer
    from cfc.execution.programs.paths.steps import Code

# A candidate, a test, and the bounds.
_Task = tuple[Candidate, int, tuple[int, ...]]


class Paths(Method):
    name = "paths"
    heeds_bounds = True

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self._unfinished: dict[_Task, Explorer] = {}
        self._hopeless: set[_Task] = set()

    @cached_property
    def _code(self) -> "Code":
        from cfc.execution.programs.paths.steps import Code

        return Code(self.problem.program)

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        from cfc.execution.programs.paths import path
        from cfc.execution.programs.paths.explorer import Explorer

        problem, (candidate, observation, bounds, may_escape) = self.problem, question
        bounds = bounds or problem.bounds(observation)
        task = candidate, observation, (*bounds.iterations.values(), *bounds.depths.values())
        if (
            task in self._hopeless
            or problem.executions(observation, budget) * tuning.WORK_PER_EXECUTION_ON_A_PATH > budget.work_left
        ):
            return None
        asked = path.Question(problem.failing_runs[observation].test, question.components, *bounds)
        explorer = self._unfinished.pop(task, None) or Explorer(self._code, asked, partial(problem.run, observation))
        try:
            choices = explorer.advance(budget)
        except OutOfTime:
            self._set_aside(task, explorer)
            raise
        except (Unknowable, RecursionError):
            self._hopeless.add(task)
            return None
        if choices is not None:
            # It is asked again only if the replay fails, and then it could never refute.
            self._hopeless.add(task)
            return self.tried(question, Behaviour(question.components, choices), budget.unlimited())
        self._unfinished = {other: each for other, each in self._unfinished.items() if other[0] != candidate}
        cut_off = explorer.question.cut_off
        if escapes := cut_off.intersection(may_escape):
            return Escape(escapes)
        return Refutation([observation], frozenset(explorer.question.reached), bool(cut_off))

    def _set_aside(self, task: _Task, explorer: "Explorer") -> None:
        """If they take too much memory together, the largest are given up."""
        unfinished = self._unfinished
        unfinished[task] = explorer
        while sum(each.cells for each in unfinished.values()) > tuning.CELLS_IN_UNFINISHED_PATHS:
            self._hopeless.add(largest := max(unfinished, key=lambda each: unfinished[each].cells))
            del unfinished[largest]
