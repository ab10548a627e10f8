"""How likely a fix that passes the tests is to be right beyond them, and so whether it is shown.

The worths are log odds. `benchmarks/fit_confidence.py` fits them; see `docs/ranking.md`.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.ir.components import Kind

from .evidence import of_a_fix
from .trials import Trial
from .worth import score

if TYPE_CHECKING:
    from cfc.problems.programs.problem import ProgramProblem

CONFIDENCE = {
    "any fix": -1.7,
    "every test fails": 1.1,
    "expected output": 0.6,
    "faithful": 0.4,
    "in a print": 0.5,
    "merit": 0.3,
    "new phrases": -0.2,
    "own odds": 0.2,
    "rivals agree": 1.8,
    "rivals untried": -1.0,
    "sole": 0.8,
}


class Rivals:
    """All the `fixes` that pass. A component's `best` one has its score, and its others fall short of that."""

    def __init__(
        self, problem: "ProgramProblem", fixes: Sequence[Trial], best: Mapping[int, Trial], scores: Mapping[int, float]
    ) -> None:
        self.problem = problem
        self.best = {component: fix for component, fix in best.items() if component in scores}
        self.odds: dict[Trial, float] = {}
        for fix in (fix for fix in fixes if fix.edit.component.id in self.best):
            component = fix.edit.component.id
            own, leading = (score(of_a_fix(each, problem)) for each in (fix, best[component]))
            self.odds[fix] = math.exp(scores[component] + own - leading)
        self.odds_of_the_unfixed = sum(math.exp(each) for component, each in scores.items() if component not in best)

    def worth_showing(self) -> dict[int, Trial]:
        """A statement that would do at several gaps of a function is shown at the likeliest."""
        ranked = sorted(self.best.values(), key=lambda fix: (-self.odds[fix], fix.edit.component.id))
        shown = (fix for fix in ranked if self._matches_the_reference(fix) or self._is_trusted(fix, ranked[0]))
        first: dict[Hashable, Trial] = {}
        for fix in shown:
            component, is_new = fix.edit.component, fix.edit.component.kind is Kind.MISSING and not fix.edit.span.text
            first.setdefault((component.function, fix.edit.text.strip()) if is_new else component, fix)
        return {fix.edit.component.id: fix for fix in first.values()}

    def _is_trusted(self, fix: Trial, likeliest: Trial) -> bool:
        """Never one that goes wrong on a varied input, or that the likeliest contradicts there."""
        is_sound = fix.conduct.agrees_with(likeliest.conduct) and not fix.conduct.is_fragile
        return is_sound and chance(self.amounts(fix)) >= tuning.CHANCE_OF_A_SHOWN_FIX

    def _matches_the_reference(self, fix: Trial) -> bool:
        is_tried = len(fix.conduct.outputs) >= tuning.FEW_VARIED_INPUTS
        return self.problem.reference is not None and is_tried and fix.conduct.is_faithful

    def amounts(self, fix: Trial) -> dict[str, float]:
        """`own odds` is a logarithm, and so is `expected output`, of the bytes that the tests pin down."""
        runs, of_all_fixes = self.problem.runs, sum(self.odds.values())
        pinned = sum(min(len(run.test.stdout or b" "), tuning.TELLING_BYTES) for run in runs[: tuning.TESTS_TO_TRY])
        own_share = self.odds[fix] / (of_all_fixes + self.odds_of_the_unfixed)
        agreeing = sum(odds for rival, odds in self.odds.items() if fix.conduct.agrees_with(rival.conduct))
        ended_well = sum(output is not None for output in fix.conduct.outputs)
        return {
            "any fix": 1,
            "every test fails": len(self.problem.failing) == len(runs) > 1,
            "expected output": math.log(pinned, tuning.TELLING_BYTES * tuning.TESTS_TO_TRY),
            "faithful": fix.conduct.is_faithful,
            "in a print": fix.edit.component.kind is Kind.OUTPUT,
            "merit": fix.merit,
            "new phrases": of_a_fix(fix, self.problem)["new phrases"],
            "own odds": math.log(own_share),
            "rivals agree": agreeing / of_all_fixes,
            "rivals untried": len(self.odds) > 1 and ended_well < tuning.FEW_VARIED_INPUTS,
            "sole": len(self.odds) == 1,
        }


def chance(amounts: Mapping[str, float], worths: Mapping[str, float] = CONFIDENCE) -> float:
    return 1 / (1 + math.exp(-sum(worths[kind] * amount for kind, amount in amounts.items())))
