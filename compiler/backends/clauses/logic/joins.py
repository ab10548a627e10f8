"""The value at a point where paths meet."""

from collections.abc import Sequence
from typing import cast

from cfc import tuning
from cfc.ir.types import OFFSET_BITS, split_pointer

from . import bits as circuits
from .bits import Bits
from .formula import FALSE, TRUE, Formula
from .values import UNDEFINED, Cases, Defined, Joined, Number, Pointer, Tainted, Value, Word, cases_of, limits
from .words import Words


def _nest(root: Joined) -> tuple[list[Joined], list[Value | Joined]]:
    """The joins that can be merged into `root`, each after its parts, and what they choose among.

    A join is merged only once, lest the work grow quadratically; after that it gets a value of its own.
    """
    inner, leaves, seen = [], [], {root}
    stack = [(root, iter(root.values))]
    while stack:
        for part in stack[-1][1]:
            if not isinstance(part, Joined) or part.value is not None or part.was_merged:
                leaves.append(part)
            elif part not in seen:
                seen.add(part)
                stack.append((part, iter(part.values)))
                break
        else:
            inner.append(stack.pop()[0])
    return inner, leaves


def _settled(value: Value | Joined) -> Value:
    if not isinstance(value, Joined):
        return value
    assert value.value is not None
    return value.value


def _is_wide(value: Value) -> bool:
    defined = value.value if isinstance(value, Tainted) else value
    return isinstance(defined.offset if isinstance(defined, Pointer) else defined, Word)


class Joiner(Words):
    def __init__(self, formula: Formula) -> None:
        super().__init__(formula)
        self.joined_words: dict[object, Word] = {}

    def resolve(self, value: Value | Joined) -> Value:
        """Nested joins of words become one, which saves a multiplexer for each of the inner ones."""
        if not isinstance(value, Joined):
            return value
        pending = [value] if value.value is None else []
        while pending:
            root = pending[-1]
            if root.value is not None:
                pending.pop()
                continue
            inner, leaves = _nest(root)
            if waiting := [leaf for leaf in leaves if isinstance(leaf, Joined) and leaf.value is None]:
                pending += waiting
            elif len(inner) > 1 and any(_is_wide(_settled(leaf)) for leaf in leaves):
                root.value, root.values = self._join_flat(inner), ()
            else:
                for joined in inner:
                    joined.value, joined.values = self.join(joined.selectors, list(map(_settled, joined.values))), ()
        return _settled(value)

    def _join_flat(self, inner: list[Joined]) -> Value:
        """Each leaf is selected if the selectors along some way to it hold."""
        ways: dict[Joined, list[int]] = {joined: [] for joined in inner}
        ways[inner[-1]].append(TRUE)
        selectors, values = [], []
        for joined in reversed(inner):
            joined.was_merged = True
            reached = self.formula.any(ways[joined])
            for selector, part in zip(joined.selectors, joined.values, strict=True):
                if isinstance(part, Joined) and part.value is None:
                    ways[part].append(self.formula.both(reached, selector))
                else:
                    selectors.append(self.formula.both(reached, selector))
                    values.append(_settled(part))
        return self.join(selectors, values)

    def join(self, selectors: Sequence[int], values: Sequence[Value]) -> Value:
        """The value whose selector holds. Two never do, and one does on any path that reads the result."""
        options = [(selector, value) for selector, value in zip(selectors, values, strict=True) if selector != FALSE]
        if not any(isinstance(value, Tainted) for _, value in options):
            return self._join_defined(cast("list[tuple[int, Defined]]", options))
        defined = [(selector, value.value if isinstance(value, Tainted) else value) for selector, value in options]
        if all(value is None for _, value in defined):
            return UNDEFINED
        flags = [(selector, value.undefined if isinstance(value, Tainted) else FALSE) for selector, value in options]
        joined = self._join_defined([(selector, value) for selector, value in defined if value is not None])
        return self.taint(joined, self._pick(flags))

    def _pick(self, options: Sequence[tuple[int, int]]) -> int:
        if len(options) == 2:
            return self.formula.select(options[0][0], options[0][1], options[1][1])
        return self.formula.any([self.formula.both(selector, literal) for selector, literal in options])

    def _join_defined(self, options: Sequence[tuple[int, Defined]]) -> Defined:
        if any(isinstance(value, Pointer) for _, value in options):
            pointers = [(selector, self.as_pointer(value)) for selector, value in options]
            target = self._join_cases([(selector, pointer.target) for selector, pointer in pointers])
            return Pointer(target, self.join_numbers([(selector, pointer.offset) for selector, pointer in pointers]))
        return self.join_numbers(cast("list[tuple[int, Number]]", options))

    def join_numbers(self, options: Sequence[tuple[int, Number]]) -> Number:
        groups: dict[object, tuple[list[int], Number]] = {}
        for selector, value in options:
            groups.setdefault(value if isinstance(value, int) else (id(value),), ([], value))[0].append(selector)
        if len(groups) <= 1:
            return options[0][1] if options else 0
        values = [value for _, value in groups.values()]
        small = [value for value in values if not isinstance(value, Word)]
        if len(small) == len(values) and len(set().union(*map(cases_of, small))) <= tuning.MOST_CASES:
            return self._join_cases(
                [(self.formula.any(s), v) for (s, _), v in zip(groups.values(), small, strict=True)]
            )
        words = [value for value in values if isinstance(value, Word)]
        scale, shift = (words[0].scale, words[0].shift) if words else (1, 0)
        if scale > 1 and all(self._has_form(value, scale, shift) for value in values):
            reduced = [
                (s, (v - shift) // scale if isinstance(v, int) else self._reduced(v, scale, shift)) for s, v in options
            ]
            return self.linear(self.join_numbers(reduced), scale, shift)

        def build(width: int) -> Bits:
            formula, choices = self.formula, [self.bits(value, width) for value in values]
            if len(groups) == 2:
                return circuits.select(formula, formula.any(next(iter(groups.values()))[0]), *choices)
            selectors = tuple(formula.any(selectors) for selectors, _ in groups.values())
            return [formula.multiplex(selectors, column) for column in zip(*choices, strict=True)]

        # A load that is repeated gives the same word, so what is worked out from it is shared too.
        key = tuple((s, tuple(v.items()) if isinstance(v, Cases) else v) for s, v in options)
        if key not in self.joined_words:
            ranges = list(map(limits, values))
            self.joined_words[key] = Word(min(low for low, _ in ranges), max(high for _, high in ranges), values, build)
        return self.joined_words[key]

    @staticmethod
    def _has_form(value: Number, scale: int, shift: int) -> bool:
        if isinstance(value, Word):
            return (value.scale, value.shift) == (scale, shift)
        return all((constant - shift) % scale == 0 for constant in cases_of(value))

    def _join_cases(self, options: Sequence[tuple[int, int | Cases]]) -> int | Cases:
        if all(value is options[0][1] for _, value in options):
            return options[0][1]
        both = self.formula.both
        if len(options) != 2:
            return self.gather((c, both(s, literal)) for s, value in options for c, literal in cases_of(value).items())
        condition, a, b = options[0][0], cases_of(options[0][1]), cases_of(options[1][1])
        constants = list({**a, **b})

        def pick(constant: int) -> int:
            return self.formula.select(condition, a.get(constant, FALSE), b.get(constant, FALSE))

        if len(constants) == 2:
            return self.gather([(constants[0], pick(constants[0])), (constants[1], -pick(constants[0]))])
        return self.gather((constant, pick(constant)) for constant in constants)

    def bound(self, condition: int, value: Number, choice: Word) -> Word:
        """`value` if the condition holds, else `choice`, which is read nowhere else when it does.

        The choice's own bits then serve as the result, at half the clauses of a multiplexer.
        """

        def build(width: int) -> Bits:
            result = self.bits(choice, width)
            for chosen, bit in zip(result, self.bits(value, width), strict=True):
                self.formula.equate(chosen, bit, condition)
            return result

        return Word(choice.lowest, choice.highest, (value, choice), build)

    def as_pointer(self, value: Defined) -> Pointer:
        if isinstance(value, Pointer):
            return value
        if isinstance(value, Word):
            # Which object such an integer names is not known, so it is taken to name none.
            return Pointer(0, value)
        parts = [(split_pointer(constant), literal) for constant, literal in cases_of(value).items()]
        return Pointer(*(self.gather((part[index], literal) for part, literal in parts) for index in (0, 1)))

    def as_number(self, value: Defined) -> Number:
        if not isinstance(value, Pointer):
            return value
        if isinstance(value.offset, Word):
            return self.add(self.linear(value.target, 1 << OFFSET_BITS, 0), value.offset)
        return self.gather(
            ((target << OFFSET_BITS) + offset, self.formula.both(a, b))
            for target, a in cases_of(value.target).items()
            for offset, b in cases_of(value.offset).items()
        )

    def strip(self, value: Value) -> tuple[Defined | None, int]:
        """A value, and the literal that says it is undefined."""
        return value if isinstance(value, Tainted) else (value, FALSE)

    def taint(self, value: Defined | None, undefined: int) -> Value:
        if value is None or undefined == TRUE:
            return UNDEFINED
        return value if undefined == FALSE else Tainted(value, undefined)
