"""Gathering evidence on the components of a program."""

from collections.abc import Collection
from contextlib import suppress

from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.edits.editor import Edit
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Candidate, Kind, Site
from cfc.problems.programs.evidence import WORTH, evidence
from cfc.problems.programs.trials import Fixer, Trial
from cfc.runners import tuning
from cfc.runners.algorithms.ranking import Ranker
from cfc.runners.algorithms.search import Search

from . import why
from .checker import ProgramChecker


class ProgramRanker(Ranker):
    def __init__(self, search: Search, checker: ProgramChecker) -> None:
        super().__init__(search)
        self.checker = checker
        self.problem = checker.problem
        self.fixer = Fixer(self.problem)
        self.trials: list[Trial] = []
        self.combination: list[Edit] = []
        # A large suite makes each verified edit dearer.
        self.budget *= max(1, len(self.problem.runs) / tuning.TESTS_PER_BUDGET)

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        return why.explain(self.checker, diagnosis, deadline)

    def gather(self, deadline: Deadline) -> None:
        """The likeliest components are edited first, a few at a time, so that little is lost when time runs out.

        Under `free`, a component that is no diagnosis alone has no fix within its expression, so few of its edits
        are tried.
        """
        scores = {component: _score(found) for component, found in self.evidence().items()}
        order = sorted(scores, key=lambda component: -scores[component])
        diagnoses = {min(found).component for found in self.search.found if len(found) == 1}
        self._try_edits([component for component in order if component in diagnoses], deadline)
        if self.search.is_optimal:
            with suppress(OutOfTime):
                self._check_singles(deadline.within(deadline.remaining / 3))
        verdicts = self.checker.verdicts if self.problem.options.fault_model == "free" else {}
        refuting = {component: verdicts.get(frozenset([Site(component)])) for component in order}
        self._try_edits([c for c in order if c not in diagnoses and not refuting[c]], deadline)
        if not self._has_fix():
            self._try_combinations({c: tests for c, tests in refuting.items() if tests}, deadline)
        # These can do more than a faulty component can. Each type takes a fresh compilation, and seldom helps.
        wants_more = self.search.settings.fixes or not (self._has_fix() or self.combination)
        self._try_edits([c for c in order if refuting[c]], deadline, ("semicolon", *["type"] * wants_more))

    def _has_fix(self) -> bool:
        return any(trial.is_fix and trial.edit.component.kind is not Kind.EXIT for trial in self.trials)

    def _try_combinations(self, refuting: dict[int, list[int]], deadline: Deadline) -> None:
        """One edit of a combination mends the first test, so components that this test refutes wait for that."""
        if self.fixer.tells_tests_apart:
            self._try_edits([component for component, tests in refuting.items() if tests != [0]], deadline)
            first = self.problem.failing_runs[0].test
            if not self.combination and any(first in trial.mended and not trial.is_fix for trial in self.trials):
                self._try_edits([component for component, tests in refuting.items() if tests == [0]], deadline)

    def _check_singles(self, deadline: Deadline) -> None:
        """Near-optimal diagnoses: dearer components that explain everything alone."""
        if self.problem.options.per_iteration:
            return
        for component in sorted(self.problem.suspects, key=self.problem.weight):
            deadline.check()
            with suppress(OutOfTime, LimitError):
                self.checker.refute(frozenset([Site(component)]), deadline.within(tuning.SECONDS_PER_SINGLE))

    def _try_edits(self, order: list[int], deadline: Deadline, kinds: Collection[str] | None = None) -> None:
        components = [self.problem.program.components[index] for index in order]
        for start in range(0, len(components), tuning.COMPONENTS_AT_A_TIME):
            known = len(self.trials)
            for trial in self.fixer.trials(components[start : start + tuning.COMPONENTS_AT_A_TIME], kinds, deadline):
                self.trials.append(trial)
                if trial.is_fix:
                    self.fixes[trial.edit.component.id] = as_fix((trial.edit.span, trial.edit.text))
            if len(self.trials) > known and not self.combination:
                self.combination = edits = self.fixer.combination(self.trials, deadline)
                for edit in edits:
                    self.fixes.setdefault(edit.component.id, as_fix(*((part.span, part.text) for part in edits)))

    def evidence(self) -> dict[int, dict[str, float]]:
        checked = [candidate for candidate, refuting in list(self.checker.verdicts.items()) if not refuting]
        return evidence(self.fixer, [*self.search.found, *checked], list(self.trials), self.combination)

    def scores(self) -> dict[int, float]:
        found = self.evidence()
        scores = {component: _score(amounts) for component, amounts in found.items()}
        likeliest = sorted(scores, key=lambda component: -scores[component])[: tuning.LISTED_WITHOUT_EVIDENCE]
        return {
            component: score
            for component, score in scores.items()
            if found[component]["diagnosis"]
            or component in self.fixes
            or (component in likeliest and found[component]["coverage"])
        }


def _score(amounts: dict[str, float]) -> float:
    return sum(WORTH[kind] * amount for kind, amount in amounts.items())
