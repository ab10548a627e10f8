"""Following the paths of a candidate in a test, in turns: one that runs out of work goes on from there next time.

Where paths do not help they must leave room for the other methods. So, beyond a first look at each task, those that
have given no answer get only a share of all work.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.dead_ends import Unknowable
from cfc.execution.programs.runs import Behaviour, Run
from cfc.ir.components import Candidate
from cfc.passes.bounds import Bounds

if TYPE_CHECKING:
    from cfc.execution.programs.paths.explorer import Explorer
    from cfc.execution.programs.paths.path import Question
    from cfc.execution.programs.paths.steps import Code

    from .problem import ProgramProblem

# A candidate, a test, and the bounds.
_Task = tuple[Candidate, int, tuple[int, ...]]


class Explorations:
    def __init__(self, problem: "ProgramProblem", run: Callable[[int, Behaviour, Deadline], Run]) -> None:
        self.problem = problem
        self.run = run
        self._unfinished: dict[_Task, Explorer] = {}
        self._hopeless: set[_Task] = set()
        self._unanswered: dict[_Task, float] = defaultdict(float)

    @cached_property
    def _code(self) -> "Code":
        from cfc.execution.programs.paths.steps import Code

        return Code(self.problem.program)

    def advance(
        self, candidate: Candidate, observation: int, bounds: Bounds, deadline: Deadline
    ) -> "Behaviour | Question | None":
        """What may pass; or the question, once no path is left; or None if there is no answer yet, or never will be."""
        from cfc.execution.programs.paths.explorer import Explorer
        from cfc.execution.programs.paths.path import Question

        task = candidate, observation, (*bounds.iterations.values(), *bounds.depths.values())
        start, first_look = deadline.work, tuning.FIRST_LOOK_AT_PATHS - self._unanswered[task]
        allowed = max(first_look, tuning.SHARE_FOR_UNANSWERED_PATHS * start - sum(self._unanswered.values()))
        if task in self._hopeless or allowed <= 0:
            return None
        faulty, test = frozenset(site.component for site in candidate), self.problem.failing_runs[observation].test
        explorer = self._unfinished.pop(task, None)
        explorer = explorer or Explorer(self._code, Question(test, faulty, *bounds), partial(self.run, observation))
        try:
            choices = explorer.advance(deadline.allowing(allowed))
        except OutOfTime:
            self._set_aside(task, explorer)
            return None
        except (Unknowable, RecursionError):
            self._hopeless.add(task)
            return None
        finally:
            self._unanswered[task] += deadline.work - start
        del self._unanswered[task]
        if choices is None:
            self._unfinished = {other: each for other, each in self._unfinished.items() if other[0] != candidate}
            return explorer.question
        # It is asked again only if the replay fails, and then it could never refute.
        self._hopeless.add(task)
        return Behaviour(faulty, choices)

    def _set_aside(self, task: _Task, explorer: "Explorer") -> None:
        """If they take too much memory together, the largest are given up."""
        unfinished = self._unfinished
        unfinished[task] = explorer
        while sum(each.cells for each in unfinished.values()) > tuning.CELLS_IN_UNFINISHED_PATHS:
            self._hopeless.add(largest := max(unfinished, key=lambda each: unfinished[each].cells))
            del unfinished[largest]
