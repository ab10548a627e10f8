"""Output as a cursor into the expected text. No string is built and no number is formatted.

The cursor starts as a set of positions, which folds and propagates best. In a long test that takes quadratic room, so
it becomes one number, and what a print needs there is looked up in a table of the expected text.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain
from typing import NamedTuple

from cfc import tuning
from cfc.ir.formats import Conversion
from cfc.ir.types import F32, Type
from cfc.observations.programs.comparisons.expectation import Expectation, Spelling

from .logic.arithmetic import Arithmetic
from .logic.formula import FALSE, TRUE
from .logic.tables import Table
from .logic.values import Number, Word
from .positions import Positions, Reached

_Guard = Callable[[], int]


class At(NamedTuple):
    """The literal `holds` implies that the output has reached `state`."""

    state: Number
    holds: int = TRUE


Cursor = Reached | At


class Output:
    def __init__(self, arithmetic: Arithmetic, expected: Expectation) -> None:
        self.arithmetic, self.formula, self.expected = arithmetic, arithmetic.formula, expected
        self.sets = Positions(arithmetic, expected)
        self.wide_prints = 0
        self._table_of_text, self._table_of_values = cache(self._text_table), cache(self._value_table)

    def text(self, cursor: Cursor, data: bytes, guard: _Guard) -> Cursor:
        if not isinstance(cursor := self._cheapest(cursor), At):
            return self.sets.text(cursor, data)
        fits, end = self._table_of_text(data).row(guard(), cursor.state)
        return At(end, self.formula.both(cursor.holds, self.arithmetic.equal(fits, 1)))

    def value(self, cursor: Cursor, conversion: Conversion, value: Number, type: Type, guard: _Guard) -> Cursor:
        if isinstance(value, Word) and value.narrow:
            value, type = value.narrow, F32
        if not isinstance(cursor := self._cheapest(cursor, is_unknown=isinstance(value, Word)), At):
            return self.sets.value(cursor, conversion, value, type)
        arithmetic, formula = self.arithmetic, self.formula
        row = iter(self._table_of_values(conversion, type).row(guard(), cursor.state))
        options = []
        for exists, lowest, highest, end in zip(row, row, row, row, strict=True):
            outside = arithmetic.less(value, lowest), arithmetic.less(highest, value)
            options.append((formula.both(arithmetic.equal(exists, 1), -formula.any(outside)), end))
        return At(arithmetic.join_numbers(options), formula.both(cursor.holds, formula.any(hit for hit, _ in options)))

    def anything(self, cursor: Cursor) -> Cursor:
        if not isinstance(cursor := self._cheapest(cursor), At):
            return self.sets.anything(cursor)
        arithmetic, states = self.arithmetic, self.expected.states
        end = arithmetic.any_from(states[0], states[-1])
        may_go_back = arithmetic.less(cursor.state, self.expected.ordered.start)
        return At(
            end, self.formula.both(cursor.holds, self.formula.either(may_go_back, -arithmetic.less(end, cursor.state)))
        )

    def at_the_end(self, cursor: Cursor) -> int:
        if not isinstance(cursor, At):
            return self.sets.at_the_end(cursor)
        finals = (self.arithmetic.equal(cursor.state, state) for state in self.expected.finals)
        return self.formula.both(cursor.holds, self.formula.any(finals))

    def join(self, selectors: Sequence[int], cursors: Sequence[Cursor]) -> Cursor:
        if len(sets := [each for each in cursors if not isinstance(each, At)]) == len(cursors):
            return self.sets.join(selectors, sets)
        numbers = [each if isinstance(each, At) else self._as_a_number(each) for each in cursors]
        states, holds = zip(*numbers, strict=True)
        state = self.arithmetic.join_numbers(list(zip(selectors, states, strict=True)))
        return At(state, self.formula.multiplex(tuple(selectors), holds))

    def _cheapest(self, cursor: Cursor, *, is_unknown: bool = False) -> Cursor:
        """Known text costs nothing at positions that all have one literal."""
        if isinstance(cursor, At) or len(cursor) <= tuning.WIDE_CURSOR or not self.expected.ordered:
            return cursor
        self.wide_prints += is_unknown or len(set(cursor.values())) > 1
        return self._as_a_number(cursor) if self.wide_prints > tuning.WIDE_ACCESSES else cursor

    def _as_a_number(self, cursor: Reached) -> At:
        if len(cursor) == 1:
            return At(*next(iter(cursor.items())))
        state, holds = self.arithmetic.any_from(min(cursor), max(cursor)), self.formula.fresh()
        for each in range(state.lowest, state.highest + 1):
            self.formula.require(-holds, -self.arithmetic.equal(state, each), cursor.get(each, FALSE))
        return At(state, holds)

    def _text_table(self, data: bytes) -> Table:
        ends = {state: self.expected.after(state, data) for state in self.expected.states}
        rows = {state: (len(end), max(end, default=state)) for state, end in ends.items()}
        return Table(self.arithmetic, rows, self.expected.ordered)

    def _value_table(self, conversion: Conversion, type: Type) -> Table:
        """For each spelling, whether the state has it and its fields. Padding repeats a range, to add no bits."""
        self.formula.charge(tuning.WORK_PER_SPELLING * len(self.expected.states))
        found = {state: self.expected.spellings(state, conversion, type) for state in self.expected.states}
        padding = max(found.values(), key=len)

        def row(state: int, own: list[Spelling]) -> list[int]:
            absent = ((0, each.lowest, each.highest, state) for each in padding[len(own) :])
            return list(chain(*((1, *each) for each in own), *absent))

        return Table(self.arithmetic, {state: row(state, own) for state, own in found.items()}, self.expected.ordered)
