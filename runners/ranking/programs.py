"""Evidence on the components of a program, and the score made of it. `docs/ranking.md` explains each kind."""

import math
from collections import defaultdict
from contextlib import suppress

from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Component, Kind, Site

from ..search.base import Candidate, Search
from ..search.program_checker import ProgramChecker
from . import why
from .base import Ranker
from .diffs import as_fix
from .program_fixes import Fixer

WORTH = {"fix": 8.0, "partial fix": 3.0, "cost": 4.0, "alone": 1.0, "coverage": 1.0, "first wrong": 0.5, "finding": 1.0}
# A single component that takes longer than this to check is left undecided.
_SECONDS_PER_SINGLE = 0.1


class ProgramRanker(Ranker):
    def __init__(self, search: Search, checker: ProgramChecker) -> None:
        super().__init__(search)
        self.checker = checker
        self.problem = checker.problem
        self.fixer = Fixer(self.problem)
        self.mended: dict[int, float] = defaultdict(float)
        self.fix_kinds: dict[int, str] = {}

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        return why.explain(self.checker, diagnosis, deadline)

    def gather(self, deadline: Deadline) -> None:
        components = self.problem.program.components
        best = sorted({site.component for diagnosis in self.search.proven() for site in diagnosis})
        self._try_edits([components[index] for index in best], deadline)
        others = [components[index] for index in sorted(self.problem.suspects) if index not in best]
        refuted = {min(single).component for single, tests in self.checker.verdicts.items() if len(single) == 1 and tests}
        self._try_edits([component for component in others if component.id not in refuted], deadline)
        with suppress(OutOfTime):
            self._check_singles(deadline.within(min(1, deadline.remaining / 2)))
        self._try_edits([c for c in others if c.id in refuted], deadline)

    def _check_singles(self, deadline: Deadline) -> None:
        """Near-optimal diagnoses: dearer components that explain everything alone."""
        if self.problem.options.per_iteration:
            return
        for component in sorted(self.problem.suspects, key=self.problem.weight):
            deadline.check()
            with suppress(OutOfTime, LimitError):
                self.checker.refute(frozenset([Site(component)]), deadline.within(_SECONDS_PER_SINGLE))

    def _try_edits(self, components: list[Component], deadline: Deadline) -> None:
        for edit, mended in self.fixer.trials(components, deadline) if components else ():
            if mended > self.mended[edit.component.id]:
                self.fix_kinds[edit.component.id] = edit.kind
            self.mended[edit.component.id] = max(self.mended[edit.component.id], mended)
            if mended == 1:
                self.fixes[edit.component.id] = as_fix(edit.span, edit.text)

    def evidence(self) -> dict[int, dict[str, float]]:
        problem = self.problem
        diagnoses = [*self.search.found, *(candidate for candidate, tests in self.checker.verdicts.items() if not tests)]
        passing = [run for run in problem.runs if run.passed]
        failures = [run.events[-1] for run in problem.failing_runs if run.status is None]
        evidence = {}
        for index in sorted(problem.suspects):
            component = problem.program.components[index]
            failed = sum(bool(run.hits[index]) for run in problem.failing_runs)
            executed = failed + sum(bool(run.hits[index]) for run in passing)
            containing = [diagnosis for diagnosis in diagnoses if any(site.component == index for site in diagnosis)]
            evidence[index] = {
                "fix": index in self.fixes,
                "partial fix": self.mended[index],
                "cost": max((min(1, self.search.best_cost / max(1, problem.cost(d))) for d in containing), default=0),
                "alone": any(len(diagnosis) == 1 for diagnosis in containing),
                "coverage": failed / math.sqrt(len(problem.failing) * executed) if failed else 0,
                "first wrong": sum(found.component == index for found in self.fixer.divergences) / max(1, len(self.fixer.divergences)),
                "finding": any(
                    (event.span and event.span.line == component.span.line)
                    or event.component is component
                    or (component.kind is Kind.DECLARATION and f"'{component.name}'" in event.message)
                    for event in failures
                ),
            }
        return evidence

    def scores(self) -> dict[int, float]:
        evidence = self.evidence()
        import os, json
        if os.environ.get("DUMP"):
            comps = self.problem.program.components
            rows = [dict(e, id=i, kind=str(comps[i].kind), line=comps[i].span.line, end=comps[i].span.end_line, text=comps[i].span.text[:60], edit=self.fix_kinds.get(i), weight=comps[i].weight, hits=sum(r.hits[i] for r in self.problem.failing_runs)/len(self.problem.failing), governs=comps[i].governs, decided=frozenset([Site(i)]) in self.checker.verdicts, diff=i in self.fixes and self.fixes[i].diff.split("\n+")[-1].split("\n")[0].strip()[:80]) for i, e in evidence.items()]
            json.dump(rows, open(os.environ["DUMP"] + "/" + os.path.basename(self.problem.name) + ".json", "w"))
        return {
            index: sum(WORTH[kind] * amount for kind, amount in found.items())
            for index, found in evidence.items()
            if found["cost"] or found["partial fix"] or found["finding"] or found["first wrong"]
        }
