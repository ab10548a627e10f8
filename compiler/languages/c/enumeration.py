"""Filling the holes of templates, best first. A hole's nth option has a weight of 1/n, and weights multiply."""

import heapq
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count, islice
from typing import TypeVar

from cfc.errors import InputError
from cfc.ir.components import Component

from .holes import Holes
from .rules import Item, Template, rules
from .spelling import spelled
from .states import States
from .terms import Term

_Key = TypeVar("_Key")
Values = Mapping[str, Term]
_NOTHING = Term("")


class _Options:
    """A list that grows as far as it is read."""

    def __init__(self, source: Iterable[Term]) -> None:
        self.source = iter(source)
        self.known: list[Term] = []

    def get(self, rank: int) -> Term | None:
        with suppress(InputError):
            self.known += islice(self.source, max(rank + 1 - len(self.known), 0))
        return self.known[rank] if rank < len(self.known) else None


class Enumerator:
    """For one place."""

    def __init__(self, holes: Holes, states: States, place: Component) -> None:
        self.holes, self.states, self.place = holes, states, place
        self._options: dict[tuple[str, Term, tuple[str, ...]], _Options] = {}

    def filled(self, starts: Iterable[tuple[float, _Key, Template, Values]]) -> Iterator[tuple[float, _Key, Values]]:
        """Each start has a chance, which its fillings share by their weights."""
        order = count()
        # Minus the most that an entry can come to, its chance without the next hole, and that hole's next option.
        heap = [(-chance, next(order), chance, 0, key, template, values) for chance, key, template, values in starts]
        heapq.heapify(heap)
        while heap:
            _, _, chance, rank, key, template, values = heapq.heappop(heap)
            if (hole := _next_hole(template, values)) is None:
                yield chance, key, values
            elif option := self._options_of(hole, values).get(rank):
                own = chance / (rank + 1)
                # Before its equals, lest a table of a thousand texts have every hole filled for its first edit.
                heapq.heappush(heap, (-own, -next(order), own, 0, key, template, {**values, hole.text: option}))
                heapq.heappush(heap, (-chance / (rank + 2), next(order), chance, rank + 1, key, template, values))

    def _options_of(self, hole: Item, values: Values) -> _Options:
        name, _, argument = hole.text.rstrip(")").partition("(")
        key = name.rstrip("0123456789"), values[argument] if argument else _NOTHING, hole.tags
        if key not in self._options:
            self._options[key] = _Options(self.states.admitted(self._distinct(*key[:2]), self.place, hole.tags))
        return self._options[key]

    def _distinct(self, name: str, argument: Term) -> Iterator[Term]:
        phrases, seen = rules().phrases.get(name), set() if name == "$bare" else {argument.text}
        for each in self._phrases(phrases) if phrases else self.holes.filler(name[1:])(self.place, argument):
            term = Term(each) if isinstance(each, str) else each
            if term.text not in seen:
                seen.add(term.text)
                yield term

    def _phrases(self, templates: list[Template]) -> Iterator[str]:
        starts = [(1 / rank, template, template, dict[str, Term]()) for rank, template in enumerate(templates, 1)]
        for _, template, values in self.filled(starts):
            yield spelled(template, [values[item.text].text if item.text in values else item.text for item in template])


def _next_hole(template: Template, values: Values) -> Item | None:
    """One in the brackets of another is filled before that."""
    for item in template:
        if item.text[0] == "$" and item.text not in values:
            inner = item.text.rstrip(")").partition("(")[2]
            return Item(inner) if inner.startswith("$") and inner not in values else item
    return None
