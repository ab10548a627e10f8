"""All that can be found out about a program without a solver. `compile` and `diagnose` both start from it."""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import PRINTING, Candidate, Site

from .bases import misspelt
from .conflicts import Conflict
from .fallback import quick_diagnosis
from .fixing.evidence import ochiai
from .fixing.repairs import Repairs
from .prober import Prober

if TYPE_CHECKING:
    from .problem import ProgramProblem


class Investigation:
    """`silent` are components of which no set is a diagnosis, since the expected text needs one that prints."""

    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self.prober = Prober(problem)
        self.repairs = Repairs(problem, self.prober)
        self.silent: set[int] = set()
        self.is_surveyed = False

    @cached_property
    def singles(self) -> list[int]:
        """The suspects, cheapest first, and then by coverage. In a long run, one that seldom runs is settled sooner."""
        problem, executions = self.problem, Counter[int]()
        for run in problem.failing_runs[:1] if problem.evaluator.has_long_runs else ():
            executions.update(
                {point.component.id: n for point, n in zip(run.outline.points, run.executions, strict=True)}
            )
        return sorted(problem.suspects, key=lambda c: (problem.weight(c), -ochiai(problem, c), executions[c], c))

    def open_singles(self, ceiling: float) -> Iterator[Candidate]:
        prober = self.prober
        for component in self.singles:
            single = frozenset([Site(component)])
            if self.problem.weight(component) <= ceiling and single not in prober.diagnoses:
                yield from () if single in prober.refutations else (single,)

    def survey(self, deadline: Deadline) -> None:
        """Settle the single components that a few runs can settle."""
        if self.is_surveyed:
            return
        self.is_surveyed = True
        quick_diagnosis(self.prober, deadline)
        if self.prober.is_free:
            with suppress(OutOfTime):
                self._rule_out_by_spelling(deadline.allowing(tuning.WORK_TO_SPELL))
            self.probe(deadline.allowing(tuning.WORK_FOR_A_SURVEY), tuning.WORK_PER_PROBE)
        deadline.check()

    def probe(self, deadline: Deadline, work: float, ceiling: float | None = None) -> None:
        """Steer each open single that could be optimal, with that much work for each test."""
        with suppress(OutOfTime):
            for single in self.open_singles(math.inf):
                if self.problem.cost(single) <= (ceiling or self.prober.best_cost):
                    self.prober.probe(single, deadline, work)
                    deadline.check()

    def _rule_out_by_spelling(self, deadline: Deadline) -> None:
        problem = self.problem
        silent = {index for index in problem.suspects if problem.components[index].kind not in PRINTING}
        if (observation := next(misspelt(problem, silent, deadline), None)) is not None:
            self.prober.note(Conflict(observation, frozenset(problem.suspects - silent)))
            self.silent = silent

    def complete(self, deadline: Deadline) -> None:
        """Gather what an instance stores: an upper bound, and the evidence that ranks the suspects."""
        self.survey(deadline)
        size = self.repairs.size_factor
        self.probe(deadline.allowing(tuning.WORK_FOR_A_SURVEY * size / 2), tuning.WORK_PER_PROBE, math.inf)
        self.repairs.advance(deadline.allowing(tuning.WORK_FOR_STORED_EDITS * size))
        deadline.check()
