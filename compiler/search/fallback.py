"""A diagnosis that takes only a few runs, to bound the search and to fall back on."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.execution.programs.runs import HEALTHY, Behaviour, Choices
from cfc.ir.components import PRINTING, Candidate, Component, Site
from cfc.problems.programs.problem import ProgramProblem

from .methods.base import Question
from .methods.coverage import Coverage
from .scheduler import Scheduler


def quick_diagnosis(scheduler: Scheduler, deadline: Deadline) -> Candidate | None:
    """The first start that will do, less what the tests can do without: the dearest go first, the prints last."""
    problem, coverage = scheduler.problem, Coverage(scheduler.problem, scheduler.ledger)

    def explains(blamed: Iterable[Component], choices: Choices, deadline: Deadline) -> bool:
        question = Question(frozenset(Site(component.id) for component in blamed), 0)
        is_open = not coverage.decide(question, deadline)
        return is_open and scheduler.passes_with(question.candidate, Behaviour(question.components, choices), deadline)

    for start, choices in () if problem.options.per_iteration else _starts(problem):
        if explains(start, choices, deadline):
            blamed, brief = set(start), deadline.allowing(tuning.WORK_FOR_A_QUICK_DIAGNOSIS)
            with suppress(OutOfTime):
                for component in sorted(start, key=lambda each: (each.kind in PRINTING, -each.weight)):
                    brief.check()
                    blamed -= {component} if explains(blamed - {component}, choices, brief) else set()
            return frozenset(Site(component.id) for component in blamed)
    return None


def _starts(problem: ProgramProblem) -> Iterator[tuple[list[Component], Choices]]:
    """All output; then the arrays and variables that flaws name too; then everything, doing as little as it can."""
    suspects = [problem.components[index] for index in sorted(problem.suspects)]
    printing = [component for component in suspects if component.kind in PRINTING]
    yield printing, HEALTHY.choices
    flaws = set(problem.flaws)
    if named := [component for component in suspects if any(flaw.is_about(component) for flaw in flaws)]:
        yield printing + named, HEALTHY.choices
    yield suspects, problem.idle_choices
