"""Clauses, built from gates with constant folding and structural hashing.

A literal is a non-zero integer, as in DIMACS. Variable 1 is true.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum

from cfc import tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import LimitError

TRUE, FALSE = 1, -1
Clause = tuple[int, ...]


class Detail(IntEnum):
    """How much of a program's arithmetic is in the clauses.

    What is left out is unconstrained, so a formula that is unsatisfiable stays so with more detail. Most
    wrong candidates print the wrong text whatever the numbers are, and are refuted without any.
    """

    CONTROL = 0
    LINEAR = 1
    EXACT = 2


class Model:
    """An assignment: `literals[n]` is that of variable n + 1. Variables beyond the end are false."""

    def __init__(self, literals: Sequence[int]) -> None:
        self.literals = literals

    def holds(self, literal: int) -> bool:
        index = abs(literal) - 1
        return (index < len(self.literals) and self.literals[index] > 0) == (literal > 0)

    def number(self, bits: Sequence[int]) -> int:
        return sum(self.holds(bit) << index for index, bit in enumerate(bits))


class Formula:
    def __init__(self, limit: int, deadline: Deadline = NEVER, detail: Detail = Detail.EXACT) -> None:
        self.limit = limit
        self.deadline = deadline
        self.detail = detail
        self.variables = 1
        self.clauses: list[Clause] = [(TRUE,)]
        self.drained = self.paid_for = 0
        self.postponed: dict[Detail, list[Callable[[], None]]] = {level: [] for level in Detail}
        self._conjunctions: dict[tuple[int, ...], int] = {}
        self._parities: dict[tuple[int, ...], int] = {}
        self._selections: dict[tuple[int, ...], int] = {}
        self._multiplexers: dict[tuple[Clause, Clause], int] = {}
        self._majorities: dict[tuple[int, ...], int] = {}

    @property
    def size(self) -> int:
        return self.drained + len(self.clauses)

    def drain(self) -> list[Clause]:
        """The clauses added since the last call."""
        clauses, self.clauses = self.clauses, []
        self.drained += len(clauses)
        return clauses

    def charge(self, work: float) -> None:
        """For what takes long and makes few clauses."""
        self.deadline.spend(work)
        self.deadline.check()

    def check_limits(self) -> None:
        self.deadline.spend(tuning.WORK_PER_CLAUSE * (self.size - self.paid_for))
        self.paid_for = self.size
        self.deadline.check()
        if self.size > self.limit:
            raise LimitError("the number of clauses", "clauses", self.limit)

    def refine(self) -> bool:
        """Add the next level of detail that has anything in it; false if the formula was already exact."""
        while any(self.postponed.values()):
            self.detail = Detail(self.detail + 1)
            definitions, self.postponed[self.detail] = self.postponed[self.detail], []
            for define in definitions:
                define()
                self.check_limits()
            if definitions:
                return True
        return False

    def fresh(self) -> int:
        self.variables += 1
        return self.variables

    def fresh_bits(self, count: int) -> list[int]:
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def require(self, *literals: int) -> None:
        """At least one of the literals holds."""
        if TRUE not in literals:
            self.clauses.append(tuple(literal for literal in literals if literal != FALSE) or (FALSE,))

    def equate(self, left: int, right: int, when: int = TRUE) -> None:
        if left != right:
            self.require(-when, -left, right)
            self.require(-when, left, -right)

    def both(self, a: int, b: int) -> int:
        if a in (TRUE, b) or b == FALSE:
            return b
        if b == TRUE or a == FALSE:
            return a
        if a == -b:
            return FALSE
        key = (a, b) if a < b else (b, a)
        result = self._conjunctions.get(key)
        if result is None:
            result = self._conjunctions[key] = self.variables = self.variables + 1
            self.clauses += (-result, a), (-result, b), (result, -a, -b)
        return result

    def either(self, a: int, b: int) -> int:
        return -self.both(-a, -b)

    def all(self, literals: Iterable[int]) -> int:
        distinct = set(literals)
        distinct.discard(TRUE)
        if len(distinct) <= 2:
            return self.both(*(*distinct, TRUE, TRUE)[:2])
        if FALSE in distinct or any(-literal in distinct for literal in distinct):
            return FALSE
        key = tuple(sorted(distinct))
        result = self._conjunctions.get(key)
        if result is None:
            result = self._conjunctions[key] = self.fresh()
            self.clauses += [(-result, literal) for literal in key]
            self.clauses.append((result, *(-literal for literal in key)))
        return result

    def any(self, literals: Iterable[int]) -> int:
        return -self.all([-literal for literal in literals])

    def xor(self, a: int, b: int) -> int:
        sign = -1 if (a < 0) != (b < 0) else 1
        a, b = abs(a), abs(b)
        if a > b:
            a, b = b, a
        if a == b:
            return sign * FALSE
        if a == TRUE:
            return -sign * b
        result = self._parities.get((a, b))
        if result is None:
            result = self._parities[a, b] = self.variables = self.variables + 1
            self.clauses += (-result, a, b), (-result, -a, -b), (result, -a, b), (result, a, -b)
        return sign * result

    def select(self, condition: int, a: int, b: int) -> int:
        """`a` if the condition holds, else `b`."""
        if a == b or condition == TRUE:
            return a
        if condition == FALSE:
            return b
        if a in (TRUE, condition):
            return -self.both(-condition, -b)
        if a in (FALSE, -condition):
            return self.both(-condition, b)
        if b in (FALSE, condition):
            return self.both(condition, a)
        if b in (TRUE, -condition):
            return -self.both(condition, -a)
        if condition < 0:
            condition, a, b = -condition, b, a
        result = self._selections.get((condition, a, b))
        if result is None:
            result = self._selections[condition, a, b] = self.variables = self.variables + 1
            self.clauses += (-condition, -a, result), (-condition, a, -result)
            self.clauses += (condition, -b, result), (condition, b, -result)
        return result

    def multiplex(self, selectors: Clause, options: Clause) -> int:
        """The option whose selector holds; no two do. Two clauses per option, half of what `select`s take."""
        result = self._multiplexers.get((selectors, options))
        if result is None:
            result = self._multiplexers[selectors, options] = self._multiplex(selectors, options)
        return result

    def _multiplex(self, selectors: Clause, options: Clause) -> int:
        counts = Counter(options)
        usual = max(counts, key=counts.__getitem__)
        if len(counts) == 1:
            return usual
        pairs = [
            pair for pair in zip(selectors, options, strict=True) if pair[1] != usual or len(counts) == len(options)
        ]
        if len(counts) == 2 < len(options):
            return self.select(self.any([selector for selector, _ in pairs]), pairs[0][1], usual)
        result = self.fresh()
        for selector, option in pairs:
            if abs(option) == TRUE:
                self.clauses.append((-selector, option * result))
            else:
                self.clauses += (-selector, -result, option), (-selector, result, -option)
        if len(pairs) < len(options):
            for sign in (1, -1):
                self.require(*[selector for selector, _ in pairs], sign * result, -sign * usual)
        return result

    def majority(self, a: int, b: int, c: int) -> int:
        a, b, c = sorted((a, b, c), key=abs)
        if a in (TRUE, FALSE):
            return self.either(b, c) if a == TRUE else self.both(b, c)
        if b in (a, c):
            return b
        if -b in (a, c):
            return c if a == -b else a
        result = self._majorities.get((a, b, c))
        if result is None:
            result = self._majorities[a, b, c] = self.variables = self.variables + 1
            self.clauses += (-a, -b, result), (-a, -c, result), (-b, -c, result)
            self.clauses += (a, b, -result), (a, c, -result), (b, c, -result)
        return result
