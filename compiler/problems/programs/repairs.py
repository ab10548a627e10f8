"""The search for fixes: which edits are tried, and in what order."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.edits.editor import Edit
from cfc.edits.kinds import edits_of
from cfc.ir.components import Kind, Site
from cfc.report import Fix

from .evidence import WORTH, evidence
from .prober import Prober, Refutation
from .trials import Fixer, Trial

if TYPE_CHECKING:
    from .problem import ProgramProblem


class Repairs:
    def __init__(self, problem: "ProgramProblem", prober: Prober) -> None:
        self.problem = problem
        self.prober = prober
        self.trials: list[Trial] = []
        self.combination: list[Edit] = []
        self.fixes: dict[int, Fix] = {}
        self.wants_all = False
        self.is_finished = False
        self._steps: Iterator[None] | None = None

    @cached_property
    def fixer(self) -> Fixer:
        return Fixer(self.problem, self.prober)

    @property
    def size_factor(self) -> float:
        """A large suite makes each verified edit dearer, and a large program has more to edit."""
        problem = self.problem
        return max(1, len(problem.runs) / tuning.TESTS_PER_BUDGET, len(problem.suspects) / tuning.COMPONENTS_PER_BUDGET)

    def advance(self, deadline: Deadline) -> None:
        """Go on until the work is spent. An edit is never left half tried, so that the next call loses nothing."""
        self.deadline = deadline.unlimited()
        self._steps = self._steps or self._search()
        for _ in self._steps if deadline.work_left else ():
            if not deadline.work_left:
                return

    def _search(self) -> Iterator[None]:
        """Under `free`, a component that is no diagnosis alone has no fix within its expression."""
        scores = {component: score(found) for component, found in self.evidence().items()}
        order = sorted(scores, key=lambda component: -scores[component])
        yield from self._try_edits(order, skips_refuted=True)
        refuting = {c: found.observations for c in order if (found := self._refutation(c))}
        if not self._has_fix() and self.fixer.tells_tests_apart:
            # One edit of a combination mends the first test, so components that this test refutes wait for that.
            yield from self._try_edits([component for component, tests in refuting.items() if tests != [0]])
            first = self.problem.failing_runs[0].test
            if not self.combination and any(first in trial.mended and not trial.is_fix for trial in self.trials):
                yield from self._try_edits([component for component, tests in refuting.items() if tests == [0]])
        # These can do more than a faulty component can. Each type takes a fresh compilation, and seldom helps.
        wants_more = self.wants_all or not (self._has_fix() or self.combination)
        yield from self._try_edits(list(refuting), ("semicolon", *["type"] * wants_more))
        self.is_finished = True

    def _refutation(self, component: int) -> Refutation | None:
        found = self.prober.refutations.get(frozenset([Site(component)])) if self.prober.is_free else None
        return None if found is None or found.is_bounded else found

    def _has_fix(self) -> bool:
        return any(trial.is_fix and trial.edit.component.kind is not Kind.EXIT for trial in self.trials)

    def _try_edits(
        self, order: list[int], kinds: Collection[str] = (), *, skips_refuted: bool = False
    ) -> Iterator[None]:
        """Each batch takes a translation of the whole program, so those of a larger one are larger."""
        pending, size = order[::-1], max(tuning.EDITS_AT_A_TIME, self.problem.evaluator.outline.size // 2)
        while pending:
            edits: list[Edit] = []
            while pending and len(edits) < size:
                component = self.problem.program.components[pending.pop()]
                if not (skips_refuted and self._refutation(component.id)):
                    edits += (
                        edit for edit in edits_of(self.fixer.editor, component) if not kinds or edit.kind in kinds
                    )
            self.deadline.spend(tuning.WORK_PER_EDIT * len(edits))
            known = len(self.trials)
            for trial in self.fixer.trials(edits, self.deadline):
                if trial:
                    self.trials.append(trial)
                if trial and trial.is_fix:
                    self.fixes[trial.edit.component.id] = as_fix((trial.edit.span, trial.edit.text))
                yield
            if len(self.trials) > known and not self.combination:
                self.combination = edits = self.fixer.combination(self.trials, self.deadline)
                for edit in edits:
                    self.fixes.setdefault(edit.component.id, as_fix(*((part.span, part.text) for part in edits)))

    def evidence(self) -> dict[int, dict[str, float]]:
        return evidence(self.fixer, list(self.prober.diagnoses), list(self.trials), self.combination)

    def scores(self) -> dict[int, float]:
        """Higher is more suspicious. Only the components worth listing have a score."""
        found = self.evidence()
        scores = {component: score(amounts) for component, amounts in found.items()}
        likeliest = sorted(scores, key=lambda component: -scores[component])[: tuning.LISTED_WITHOUT_EVIDENCE]
        return {
            component: score
            for component, score in scores.items()
            if found[component]["diagnosis"]
            or component in self.fixes
            or (component in likeliest and found[component]["coverage"])
        }


def score(amounts: dict[str, float]) -> float:
    return sum(WORTH[kind] * amount for kind, amount in amounts.items())
