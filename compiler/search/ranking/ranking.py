"""The order of the suspects, and the fixes that are worth showing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from cfc import tuning
from cfc.deadline import Deadline
from cfc.diffs import as_fix
from cfc.errors import InputError
from cfc.languages.base import Edit, Features
from cfc.problems.programs.problem import ProgramProblem
from cfc.report import Fix, likeliest_first
from cfc.search.ledger import Ledger
from cfc.search.repair.doubts import leaves_its_remark
from cfc.search.repair.repairs import Repairs, Trial
from cfc.source import Span

from .evidence import Evidence
from .model import shipped


class Ranking:
    """The components that a `proposed` fix changes come before all others."""

    def __init__(self, problem: ProgramProblem, ledger: Ledger, repairs: Repairs) -> None:
        self.problem, self.ledger, self.repairs = problem, ledger, repairs
        self._taken: tuple[object, Evidence, dict[int, Features], dict[int, float]] | None = None
        self._ratings: tuple[Evidence, list[tuple[float, Trial]]] | None = None
        self.proposed: list[int] = []
        self._verified: dict[Edit, bool] = {}

    def _current(self) -> tuple[Evidence, dict[int, Features], dict[int, float]]:
        moment = self.repairs.count, len(self.ledger.refutations), list(self.ledger.diagnoses)
        if not self._taken or self._taken[0] != moment:
            evidence, model = Evidence(self.problem, self.ledger, self.repairs), shipped()
            features = {component.id: found for component, found in evidence.components()}
            odds = {i: math.exp(model.score(found)) * _odds_of(evidence.causes.get(i)) for i, found in features.items()}
            total = sum(odds.values())
            self._taken = moment, evidence, features, {index: each / total for index, each in odds.items()}
        return self._taken[1:]

    def features(self) -> dict[int, Features]:
        return self._current()[1]

    def _line_of(self, component: int) -> object:
        span = self.problem.components[component].span
        return span.source, span.line

    def _lines(self) -> dict[object, float]:
        lines: dict[object, float] = defaultdict(float)
        for index, chance in self._current()[2].items():
            lines[self._line_of(index)] += chance
        return lines

    def scores(self) -> dict[int, float]:
        """Of those worth listing. Lines come in the order of their chances, and within one its components."""
        evidence, features, chances = self._current()
        places, lines = {index: self._line_of(index) for index in chances}, self._lines()
        mendable = [fix.edit.component.id for chance, fix in self._rated() if self._is_likely(chance, fix)][:1]
        leading = {places[index]: index for index in (*sorted(chances, key=chances.__getitem__), *mendable)}
        scores = {i: lines[places[i]] if leading[places[i]] == i else chance / 2 for i, chance in chances.items()}
        # So that a report does not point at one place and mend another.
        scores |= dict.fromkeys(mendable, (1 + max(scores.values(), default=0)) / 2)
        least, most = tuning.LISTED_WITHOUT_EVIDENCE
        likeliest = sorted(scores, key=lambda index: -scores[index])[: min(max(least, len(scores) // least), most)]
        strong = {index for index, found in features.items() if found["remark"] or found["finding"]}
        listed = {*likeliest, *strong, *evidence.fixes, *evidence.cheapest}
        proposed = {index: 1 + scores.get(index, 0) for index in self.proposed}
        return {index: score for index, score in scores.items() if index in listed} | proposed

    def is_settled(self) -> bool:
        """Whether one line is so likely, with its fix if one is asked for, that further edits would hardly matter."""
        is_misled = any(fix.conduct.broken for fix in self._current()[0].every_fix)
        least = tuning.CHANCE_THAT_SETTLES_WRONG_TEXT if self.repairs.is_plain else tuning.CHANCE_THAT_SETTLES
        if is_misled or max(self._lines().values(), default=0) < least:
            return False
        return self.repairs.only_ranks or any(chance >= tuning.CHANCE_OF_A_SETTLED_FIX for chance, _ in self._rated())

    def lead_with_one_in(self, changed: Sequence[Span]) -> None:
        """The likeliest on the lines of a fix that was put together from several edits."""
        chances, components = self._current()[2], self.problem.components
        own = (
            index for index in likeliest_first(chances) if any(span.holds(components[index].span) for span in changed)
        )
        self.proposed = list(islice(own, 1))

    def ranks_if_blamed(self, components: Iterable[int]) -> dict[int, int]:
        """How many others would stand before each, if a solver found it to be in an optimal diagnosis."""
        evidence, features, chances = self._current()
        scores, model, ranks = self.scores(), shipped(), {}
        for component in components:
            if (own := features.get(component)) is None:
                ranks[component] = len(scores)
                continue
            blamed = own | {"diagnosis": 1, "diagnosis alone": not own["refuted"]}
            gain = math.exp(model.score(blamed) - model.score(own)) if component not in evidence.cheapest else 1
            key = -scores.get(component, chances[component]) * gain, component
            ranks[component] = sum((-other, index) < key for index, other in scores.items() if index != component)
        return ranks

    def candidates_for_showing(self) -> Iterator[tuple[Trial, Features]]:
        evidence, features, chances = self._current()
        for fix in evidence.every_fix:
            own = features[index := fix.edit.component.id]
            plain = {name: amount for name, amount in own.items() if not name.startswith("family: ")}
            yield fix, plain | evidence.of_a_fix(fix) | {"chance of its place": chances[index]}

    def _rated(self) -> list[tuple[float, Trial]]:
        """Each fix with its chance of being right. Of those about as likely, the commoner edit comes first."""
        evidence, model = self._current()[0], shipped()
        if not self._ratings or self._ratings[0] is not evidence:
            shown = self.candidates_for_showing()
            odds = [(model.odds_of_being_right(features) * _odds_of(fix.edit.cause), fix) for fix, features in shown]
            odds.sort(key=lambda each: -each[0] * each[1].chance ** tuning.POWER_OF_A_COMMON_EDIT)
            self._ratings = evidence, [(each / (1 + each), fix) for each, fix in odds]
        return self._ratings[1]

    @staticmethod
    def _is_likely(chance: float, fix: Trial) -> bool:
        return not fix.conduct.broken and (fix.conduct.matches_the_reference or chance >= tuning.CHANCE_OF_A_SHOWN_FIX)

    def fixes(self, deadline: Deadline) -> list[Fix]:
        """The likeliest first. None goes wrong on a varied input, or contradicts the first there."""
        shown: dict[object, Trial] = {}
        for chance, fix in self._rated():
            is_alike = all(fix.conduct.agrees_with(other.conduct) for other in shown.values())
            # A statement that would do at several gaps is shown at the likeliest.
            text = fix.statement
            is_new = text not in shown and all(fix.edit.component is not each.edit.component for each in shown.values())
            if self._is_likely(chance, fix) and is_alike and is_new and self.is_verified(fix, deadline):
                shown[text] = fix
            if len(shown) == tuning.MOST_SHOWN_FIXES:
                break
        return [as_fix(*fix.edit.changes) for fix in shown.values()]

    def is_verified(self, fix: Trial, deadline: Deadline) -> bool:
        """Made in the text, checked as a compiler would, and run on the whole suite. It may bring no new flaw."""
        if fix.edit not in self._verified:
            holds = False
            with suppress(InputError):
                code = self.problem.code.edited(fix.edit.changes, deadline, is_checked=True)
                evaluator = self.problem.evaluator_of(code.plain(), deadline)
                is_clean = evaluator.outline.flaws <= self.problem.evaluator.outline.flaws
                is_clean = is_clean and not leaves_its_remark(fix.edit, self.repairs.editor, self.problem, code)
                holds = is_clean and self.repairs.judge.outcome(evaluator.run, None, deadline, is_thorough=True).passes
            self._verified[fix.edit] = holds
        return self._verified[fix.edit]

    def with_its_cause(self, component: int, sentence: str | None) -> str | None:
        """What its likeliest fix undoes, or else a remark, comes before any values."""
        remark = self.repairs.editor.remark(self.problem.components[component])
        rest = f"; {sentence or ''}".replace(f"; {remark}", "").removeprefix("; ")
        return "; ".join(filter(None, (self._current()[0].causes.get(component) or remark, rest))) or None

    def reason(self, component: int, deadline: Deadline) -> str | None:
        """For one that is no diagnosis. It does not give an edit away."""
        if remark := self.repairs.editor.remark(self.problem.components[component]):
            return remark
        for fix in self._current()[0].fixes.get(component, ()):
            if len(self.problem.runs) <= tuning.SAMPLED_TESTS or self.is_verified(fix, deadline):
                which = "every test but the undecided ones" if self.repairs.judge.undecided else "every test"
                return f"with {fix.edit.phrase}, {which} passes"
        return self.problem.reason(component)


def _odds_of(cause: str | None) -> float:
    """The corpora have too few beginners' slips for the model to learn what undoing one is worth."""
    return tuning.ODDS_OF_A_CAUSE if cause else 1
