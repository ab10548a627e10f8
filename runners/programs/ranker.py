"""Ranking the components of a program, with the solver's help where runs do not tell."""

import math
from contextlib import suppress

from cfc import tuning as prices
from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Candidate
from cfc.problems.programs.why import explain
from cfc.report import Fix
from cfc.runners import tuning
from cfc.runners.algorithms.ranking import Ranker
from cfc.runners.algorithms.search import Search

from .checker import ProgramChecker


class ProgramRanker(Ranker):
    def __init__(self, search: Search, checker: ProgramChecker) -> None:
        super().__init__(search)
        self.checker = checker
        self.investigation = checker.problem.investigation
        self.repairs = self.investigation.repairs
        self.budget *= self.repairs.size_factor

    @property
    def edits(self) -> dict[str, int]:
        return self.repairs.summary

    def fixes(self) -> dict[int, Fix]:
        return self.repairs.fixes

    def is_a_diagnosis(self, candidate: Candidate) -> bool:
        return candidate in self.checker.prober.diagnoses

    def reason(self, component: int) -> str | None:
        return self.repairs.reason(component)

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        self.checker.refute(diagnosis, deadline)
        return explain(self.checker.prober, diagnosis, deadline)

    def gather(self, deadline: Deadline) -> None:
        prober = self.checker.prober
        prober.diagnoses.update(dict.fromkeys(self.search.found))
        if self.search.is_optimal and self.search.found.get(prober.last_resort) == self.search.best_cost:
            prober.last_resort = frozenset()
        if self.search.is_optimal and not self.checker.problem.options.per_iteration:
            self._check_singles(deadline.allowing(deadline.work_left / 3))
        self.repairs.is_brief = bool(self.investigation.silent) and not self.search.settings.fixes
        self.repairs.advance(deadline.granting(self.budget))
        if not self.repairs.is_convinced:
            self.repairs.advance(deadline.granting(self.search.settings.rank_time))

    def _check_singles(self, deadline: Deadline) -> None:
        """Near-optimal diagnoses: dearer components that explain everything alone."""
        self.investigation.probe(deadline, prices.WORK_PER_PROBE, math.inf)
        for single in self.investigation.open_singles(math.inf):
            with suppress(OutOfTime, LimitError):
                deadline.check()
                self.checker.refute(single, deadline.allowing(tuning.WORK_PER_SINGLE))

    def evidence(self) -> dict[int, dict[str, float]]:
        return self.repairs.evidence()

    def scores(self) -> dict[int, float]:
        return self.repairs.scores()
