"""Output as a cursor into the expected text. No string is built and no number is formatted.

A cursor maps each position that the output can have reached to a literal that implies it has. Only that
direction matters, since the end of a run asks for the last position and nothing asks for a negation.
"""

from collections import defaultdict
from collections.abc import Sequence

from cfc.ir.formats import Conversion
from cfc.ir.types import F32, Type
from cfc.observations.programs.comparisons.literal import ExpectedOutput
from cfc.observations.programs.comparisons.spellings import Spelling, spellings

from .logic.arithmetic import Arithmetic
from .logic.formula import FALSE, TRUE
from .logic.values import Number, Word, cases_of

Cursor = dict[int, int]


class Output:
    def __init__(self, arithmetic: Arithmetic, expected: ExpectedOutput) -> None:
        self.arithmetic = arithmetic
        self.formula = arithmetic.formula
        self.expected = expected
        self.spellings: dict[tuple[Conversion, Type], dict[int, list[Spelling]]] = defaultdict(dict)

    def text(self, cursor: Cursor, data: bytes) -> Cursor:
        walk = self.expected.walk
        return self._reached([(walk(position, data), literal, TRUE) for position, literal in cursor.items()])

    def value(self, cursor: Cursor, conversion: Conversion, value: Number, type: Type) -> Cursor:
        if not isinstance(value, Word) and (type.is_float or len(cases_of(value)) <= 2):
            walk = self.expected.walk
            texts = [(conversion.render(type.from_bits(bits)), holds) for bits, holds in cases_of(value).items()]
            return self._reached([(walk(p, text), at, holds) for text, holds in texts for p, at in cursor.items()])
        if isinstance(value, Word) and value.narrow:
            value, type = value.narrow, F32
        known = self.spellings[conversion, type]
        steps = []
        for position, literal in cursor.items():
            if position not in known:
                known[position] = spellings(self.expected, position, conversion, type)
            steps += [(end, literal, self.arithmetic.within(value, low, high)) for low, high, end in known[position]]
        return self._reached(steps)

    def anything(self, cursor: Cursor) -> Cursor:
        result, earlier = {}, FALSE
        arriving = defaultdict(list)
        for position, literal in cursor.items():
            arriving[self.expected.reachable(position).start].append(literal)
        for position in self.expected.reachable(min(cursor)):
            if position in arriving:
                earlier = self._implying_any([earlier, *arriving[position]])
            result[position] = earlier
        return result

    def join(self, selectors: Sequence[int], cursors: Sequence[Cursor]) -> Cursor:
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

    def _reached(self, steps: Sequence[tuple[int | None, int, int]]) -> Cursor:
        """Each step is a position, if any, and two literals that together reach it."""
        formula, ways = self.formula, defaultdict(list)
        for position, a, b in steps:
            if position is not None and b != FALSE:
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
