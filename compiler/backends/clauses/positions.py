"""Output as the set of positions in the expected text that it can have reached.

Each position has a literal that implies it is reached. Only that direction matters, since the end of a run asks for
the last position and nothing asks for a negation.
"""

from collections import defaultdict
from collections.abc import Sequence

from cfc import tuning
from cfc.ir.formats import Conversion
from cfc.ir.types import Type
from cfc.observations.programs.comparisons.expectation import Expectation

from .logic.arithmetic import Arithmetic
from .logic.formula import FALSE, TRUE
from .logic.values import Number, Word, cases_of

Reached = dict[int, int]


class Positions:
    def __init__(self, arithmetic: Arithmetic, expected: Expectation) -> None:
        self.arithmetic = arithmetic
        self.formula = arithmetic.formula
        self.expected = expected

    def text(self, cursor: Reached, data: bytes) -> Reached:
        after = self.expected.after
        return self._reached([(end, literal, TRUE) for state, literal in cursor.items() for end in after(state, data)])

    def at_the_end(self, cursor: Reached) -> int:
        literals = [cursor[state] for state in self.expected.finals if state in cursor]
        return self._implying_any(literals) if literals else FALSE

    def value(self, cursor: Reached, conversion: Conversion, value: Number, type: Type) -> Reached:
        if not isinstance(value, Word) and (type.is_float or len(cases_of(value)) <= 2):
            after = self.expected.after
            texts = [(conversion.render(type.from_bits(bits)), holds) for bits, holds in cases_of(value).items()]
            return self._reached(
                [(e, at, holds) for text, holds in texts for p, at in cursor.items() for e in after(p, text)]
            )
        self.formula.deadline.spend(tuning.WORK_PER_SPELLING * len(cursor))
        steps = [
            (end, literal, self.arithmetic.within(value, low, high))
            for position, literal in cursor.items()
            for low, high, end in self.expected.spellings(position, conversion, type)
        ]
        return self._reached(steps)

    def anything(self, cursor: Reached) -> Reached:
        result, earlier = {}, FALSE
        arriving, near = defaultdict(list), defaultdict(list)
        for state, literal in cursor.items():
            few, onwards = self.expected.reachable(state)
            arriving[onwards.start].append(literal)
            for other in few:
                near[other].append(literal)
        for state in range(min(arriving), self.expected.states.stop):
            if state in arriving:
                earlier = self._implying_any([earlier, *arriving[state]])
            result[state] = earlier
        return result | {state: self._implying_any([result.get(state, FALSE), *each]) for state, each in near.items()}

    def join(self, selectors: Sequence[int], cursors: Sequence[Reached]) -> Reached:
        if all(cursor is cursors[0] for cursor in cursors):
            return cursors[0]
        formula, joined = self.formula, {}
        # Neighbouring positions often have the same literals, as after a faulty output.
        made: dict[tuple[int, ...], int] = {}
        for position in sorted(set().union(*cursors)):
            literals = tuple(cursor.get(position, FALSE) for cursor in cursors)
            if literals not in made:
                if len(set(literals)) == 1:
                    made[literals] = literals[0]
                else:
                    made[literals] = result = formula.fresh()
                    for selector, literal in zip(selectors, literals, strict=True):
                        formula.require(-result, -selector, literal)
            joined[position] = made[literals]
        return joined

    def _reached(self, steps: Sequence[tuple[int, int, int]]) -> Reached:
        """Each step is a position, and two literals that together reach it."""
        formula, ways = self.formula, defaultdict(list)
        for position, a, b in steps:
            if b != FALSE:
                if TRUE in (a, b):
                    ways[position].append(a if b == TRUE else b)
                else:
                    ways[position].append(both := formula.fresh())
                    formula.clauses += (-both, a), (-both, b)
        return {position: self._implying_any(literals) for position, literals in ways.items()}

    def _implying_any(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        literals = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
        if TRUE in literals or len(literals) == 1:
            return TRUE if TRUE in literals else literals[0]
        result = self.formula.fresh()
        self.formula.require(-result, *literals)
        return result
