"""What the runs say of a hole's options. Most edits would leave the failing run as it is, and need no trial."""

import heapq
import operator
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import islice

from cfc import tuning
from cfc.execution.programs.tracing.history import History, Moment
from cfc.frontends.c import literals
from cfc.frontends.c.gaps import Gap
from cfc.ir.components import Component, Kind
from cfc.ir.types import Number

from .outline import Outline
from .terms import Term

# A hole with no tag is `set`.
TAGS = SET, LIVE, MET, UNMET, ANY = "set", "live", "met", "unmet", "any"
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_COMPARISON = re.compile(r"(.+?)([=!<>]=|<|(?<!-)>)(.+)")
_CONSTANT = re.compile(r"(-?\d{1,18})|(-?\d+\.\d*)|('(?:[^\\]|\\[0nt])')|NULL")
_Values = list[Number | None] | None


class States:
    def __init__(self, outline: Outline) -> None:
        self.outline = outline
        self._moments, self._values = cache(self._moments_at), cache(self._values_of)

    def admitted(self, terms: Iterable[Term], place: Component, tags: Collection[str]) -> Iterable[Term]:
        """Those that are ever `set` at the place, or `live` there, or are tests that are ever `met` or `unmet`."""
        history = self.outline.clues.history()
        if not history or not (moments := self._moments(history, place)):
            return terms
        if MET in tags or UNMET in tags:
            return self._deciding(terms, history, place, MET in tags)
        if SET in tags or not tags:
            terms = (each for each in terms if self._is_ever_set(history, place, _name(each)))
        return (each for each in terms if LIVE not in tags or history.may_be_read(_name(each), place, moments))

    def _is_ever_set(self, history: History, place: Component, name: str) -> bool:
        """An element that the program never names is not, unless its index is."""
        if (values := self._values(history, place, name)) is not None:
            return any(value is not None for value in values)
        return all(self._is_ever_set(history, place, index) for index in re.findall(r"\[(\w+)\]", name))

    def _deciding(self, tests: Iterable[Term], history: History, place: Component, truth: bool) -> Iterator[Term]:
        """One that would also turn a passing run is put off."""
        waiting: list[tuple[int, int, Term]] = []
        examined = islice(tests, tuning.MOST_EXAMINED_TESTS)
        turning = ((test, turns) for test in examined if (turns := self._turns(history, place, test, truth)) != 0)
        for rank, (test, turns) in enumerate(turning, 1):
            others = self.outline.clues.passing_histories()
            is_telling = turns and not any(self._turns(other, place, test, truth) for other in others)
            heapq.heappush(waiting, (rank * (1 if is_telling else tuning.DELAY_OF_A_COMMON_TEST), rank, test))
            while waiting and waiting[0][0] <= rank:
                yield heapq.heappop(waiting)[2]
        yield from (test for _, _, test in sorted(waiting))

    def _turns(self, history: History, place: Component, test: Term, truth: bool) -> bool | None:
        """Whether it ever has this truth, and the condition that it would join has the other. None if unknown."""
        if not (comparison := _COMPARISON.fullmatch(_name(test))):
            return None
        left, right = (self._values(history, place, side) for side in (comparison[1], comparison[3]))
        if left is None or right is None:
            return None
        holds, moments = _RELATIONS[comparison[2]], self._moments(history, place)
        return any(
            a is not None and b is not None and holds(a, b) is truth and moment.outcome is not truth
            for a, b, moment in zip(left, right, moments, strict=True)
        )

    def _values_of(self, history: History, place: Component, text: str) -> _Values:
        moments = self._moments(history, place)
        if constant := _CONSTANT.fullmatch(text):
            whole, real, letter = constant.groups()
            return [literals.character(letter, None) if letter else float(real) if real else int(whole or 0)] * len(
                moments
            )
        if text.endswith("%2") and (halved := self._values(history, place, text[:-2])):
            return [value and (value % 2 if value > 0 else -(value % 2)) for value in halved]
        return history.values(text, place, moments)

    def _moments_at(self, history: History, place: Component) -> list[Moment]:
        """The first and the last few."""
        gap = self.outline.syntax.origins.get(place)
        if isinstance(gap, Gap):
            sides = ((self.outline.pieces.statements.get(node), node is gap.previous) for node in gap[1::-1])
            found = (history.moments_beside(place.function, s.span, is_after=is_after) for s, is_after in sides if s)
            moments = next(filter(None, found), [])
        else:
            moments = history.moments_at(place)
            moments = moments if place.kind is Kind.CONDITION else [each._replace(outcome=None) for each in moments]
        half = tuning.MOMENTS_OF_A_PLACE // 2
        return moments[:half] + moments[half:][-half:]


def _name(term: Term) -> str:
    return re.sub(r"(?<!')\s+|\s+(?!')", "", term.text)
