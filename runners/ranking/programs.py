"""Evidence on the components of a program, and the score made of it. `docs/ranking.md` explains each kind."""

import math
from contextlib import suppress

from cfc.c.edits import Edit
from cfc.deadline import Deadline
from cfc.errors import LimitError, OutOfTime
from cfc.ir.components import Kind, Site

from ..search.base import Candidate, Search
from ..search.program_checker import ProgramChecker
from . import why
from .base import Ranker
from .diffs import as_fix
from .program_fixes import Fixer, Trial

WORTH = {"fix": 8.0, "partial fix": 3.0, "cost": 4.0, "alone": 1.0, "coverage": 1.0, "first wrong": 0.5, "finding": 1.0}
# A single component that takes longer than this to check is left undecided.
_SECONDS_PER_SINGLE = 0.1
_COMPONENTS_AT_A_TIME = 10
_TESTS_PER_BUDGET = 400


class ProgramRanker(Ranker):
    def __init__(self, search: Search, checker: ProgramChecker) -> None:
        super().__init__(search)
        self.checker = checker
        self.problem = checker.problem
        self.fixer = Fixer(self.problem)
        self.trials: list[Trial] = []
        self.has_combination = False
        # A large suite makes each verified edit dearer.
        self.budget *= max(1, len(self.problem.runs) / _TESTS_PER_BUDGET)
        self.fix_kinds: dict[int, str] = {}

    def explain(self, diagnosis: Candidate, deadline: Deadline) -> str | None:
        return why.explain(self.checker, diagnosis, deadline)

    def gather(self, deadline: Deadline) -> None:
        """The likeliest components are edited first, a few at a time, so that little is lost when time runs out."""
        scores = self.scores()
        order = sorted(self.problem.suspects, key=lambda component: (-scores.get(component, 0), component))
        refuted = {
            min(single).component for single, tests in self.checker.verdicts.items() if len(single) == 1 and tests
        }
        self._try_edits([component for component in order if component not in refuted], deadline)
        if self.search.is_optimal:
            with suppress(OutOfTime):
                self._check_singles(deadline.within(deadline.remaining / 3))
        self._try_edits([component for component in order if component in refuted], deadline)

    def _check_singles(self, deadline: Deadline) -> None:
        """Near-optimal diagnoses: dearer components that explain everything alone."""
        if self.problem.options.per_iteration:
            return
        for component in sorted(self.problem.suspects, key=self.problem.weight):
            deadline.check()
            with suppress(OutOfTime, LimitError):
                self.checker.refute(frozenset([Site(component)]), deadline.within(_SECONDS_PER_SINGLE))

    def _try_edits(self, order: list[int], deadline: Deadline) -> None:
        components = [self.problem.program.components[index] for index in order]
        for start in range(0, len(components), _COMPONENTS_AT_A_TIME):
            known = len(self.trials)
            for trial in self.fixer.trials(components[start : start + _COMPONENTS_AT_A_TIME], deadline):
                self.trials.append(trial)
                if trial.is_fix:
                    self._accept([trial.edit])
            if (
                len(self.trials) > known
                and not self.has_combination
                and (edits := self.fixer.combination(self.trials, deadline))
            ):
                self.has_combination = True
                self._accept(edits)

    def _accept(self, edits: list[Edit]) -> None:
        fix = as_fix(*((edit.span, edit.text) for edit in edits))
        for edit in edits:
            self.fixes.setdefault(edit.component.id, fix)
            self.fix_kinds.setdefault(edit.component.id, edit.kind + "+" * (len(edits) > 1))

    def evidence(self) -> dict[int, dict[str, float]]:
        problem = self.problem
        diagnoses = [
            *self.search.found,
            *(candidate for candidate, tests in self.checker.verdicts.items() if not tests),
        ]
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
                "partial fix": max((len(t.mended) for t in self.trials if t.edit.component is component), default=0)
                / len(self.fixer.everything),
                "cost": max((min(1, self.search.best_cost / max(1, problem.cost(d))) for d in containing), default=0),
                "alone": any(len(diagnosis) == 1 for diagnosis in containing),
                "coverage": failed / math.sqrt(len(problem.failing) * executed) if failed else 0,
                "first wrong": sum(found.component == index for found in self.fixer.divergences)
                / max(1, len(self.fixer.divergences)),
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
        import json
        import os

        if os.environ.get("DUMP"):
            comps = self.problem.program.components
            rows = [
                dict(
                    e,
                    id=i,
                    kind=str(comps[i].kind),
                    line=comps[i].span.line,
                    end=comps[i].span.end_line,
                    text=comps[i].span.text[:60],
                    edit=self.fix_kinds.get(i),
                    weight=comps[i].weight,
                    hits=sum(r.hits[i] for r in self.problem.failing_runs) / len(self.problem.failing),
                    governs=comps[i].governs,
                    ntok=(lambda n: 0 if n is None else (lambda e: e[1] - e[0] + 1)(self.problem.syntax.extent(n)))(
                        self.fixer.editor.root(comps[i])
                    ),
                    pkinds=[t.edit.kind for t in self.trials if t.edit.component.id == i],
                    fn=comps[i].function,
                    isloop=comps[i]
                    .span.source.text[: comps[i].span.start]
                    .rstrip()[-7:]
                    .replace(" ", "")
                    .endswith((";", "while("))
                    and str(comps[i].kind) == "condition",
                    optimal=self.search.is_optimal,
                    decided=frozenset([Site(i)]) in self.checker.verdicts,
                    diff=i in self.fixes and self.fixes[i].diff.split("\n+")[-1].split("\n")[0].strip()[:80],
                )
                for i, e in evidence.items()
            ]
            json.dump(rows, open(os.environ["DUMP"] + "/" + os.path.basename(self.problem.name) + ".json", "w"))
        return {
            index: sum(WORTH[kind] * amount for kind, amount in found.items())
            for index, found in evidence.items()
            if any(found.values())
        }
