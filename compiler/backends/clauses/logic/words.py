"""Integers as words: ranges keep them narrow, and their bits are made on demand."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import gcd

from cfc import tuning
from cfc.ir.types import Type

from . import bits as circuits
from .bits import Bits
from .formula import FALSE, TRUE, Detail, Formula
from .values import Cases, Number, Word, limits, width_of


class Words:
    """Operations compute exact integers; `wrap` then fits one to a type."""

    def __init__(self, formula: Formula) -> None:
        self.formula = formula

    def bits(self, value: Number, width: int) -> Bits:
        """The low bits of the two's complement."""
        if isinstance(value, int):
            return circuits.constant(value, width)
        if isinstance(value, Cases):
            own = min(width, width_of(*limits(value)))
            columns = [self._column(value, index) for index in range(own)]
            return circuits.resize(columns, width, signed=min(value) < 0)
        if value.bits is None:
            self._build(value)
        assert value.bits is not None
        return circuits.resize(value.bits, width, signed=value.lowest < 0)

    def _column(self, value: Cases, index: int) -> int:
        ones = [literal for constant, literal in value.items() if constant >> index & 1]
        if 2 * len(ones) <= len(value):
            return self.formula.any(ones)
        return -self.formula.any(literal for constant, literal in value.items() if not constant >> index & 1)

    def _build(self, root: Word) -> None:
        """Operands first, without recursion: an unrolled loop makes long chains."""
        pending = [root]
        while pending:
            word = pending[-1]
            missing = [operand for operand in word.operands if isinstance(operand, Word) and operand.bits is None]
            if missing:
                pending += missing
            elif pending.pop().bits is None:
                word.bits = word.build(width_of(word.lowest, word.highest))
                self.formula.check_limits()

    def gather(self, guarded: Iterable[tuple[int, int]]) -> int | Cases:
        """The value made of pairs of a constant and a literal, of which one holds."""
        grouped = defaultdict(list)
        for constant, literal in guarded:
            if literal != FALSE:
                grouped[constant].append(literal)
        if len(grouped) <= 1:
            return next(iter(grouped), 0)
        if len(grouped) == 2:
            fewer, more = sorted(grouped, key=lambda constant: len(grouped[constant]))
            literal = self.formula.any(grouped[fewer])
            return (
                (fewer if literal == TRUE else more)
                if abs(literal) == TRUE
                else Cases({fewer: literal, more: -literal})
            )
        self.formula.charge(tuning.WORK_PER_CASE * len(grouped))
        either = self.formula.any
        return Cases({constant: either(ways) if len(ways) > 1 else ways[0] for constant, ways in grouped.items()})

    def fresh(self, type: Type) -> Word:
        return Word(type.lowest, type.highest, (), self.formula.fresh_bits)

    def any_from(self, lowest: int, highest: int) -> Word:
        def build(width: int) -> Bits:
            bits, formula = self.formula.fresh_bits(width), self.formula
            formula.require(-circuits.less(formula, bits, circuits.constant(lowest, width), signed=lowest < 0))
            formula.require(-circuits.less(formula, circuits.constant(highest, width), bits, signed=lowest < 0))
            return bits

        return Word(lowest, highest, (), build)

    def costly(self, lowest: int, highest: int, build: Callable[[int], Bits]) -> Word:
        """A word whose circuit is left out until the formula is exact."""
        formula = self.formula

        def postpone(width: int) -> Bits:
            if formula.detail >= Detail.EXACT:
                return build(width)
            result = formula.fresh_bits(width)

            def define() -> None:
                for placeholder, bit in zip(result, build(width), strict=True):
                    formula.equate(placeholder, bit)

            formula.postponed[Detail.EXACT].append(define)
            return result

        return Word(lowest, highest, (), postpone)

    def atom(self, build: Callable[[], int]) -> int:
        """A comparison, whose circuit is left out while the formula has only control."""
        formula = self.formula
        if formula.detail >= Detail.LINEAR:
            return build()
        placeholder = formula.fresh()
        formula.postponed[Detail.LINEAR].append(lambda: formula.equate(placeholder, build()))
        return placeholder

    def wrap(self, value: Number, type: Type) -> Number:
        lowest, highest = limits(value)
        if type.lowest <= lowest and highest <= type.highest:
            return value
        if isinstance(value, int):
            return type.wrap(value)
        if isinstance(value, Cases):
            return self.gather((type.wrap(constant), literal) for constant, literal in value.items())
        if value.bits is None and value.operands:
            # Arithmetic is asked for no more bits than survive.
            return Word(type.lowest, type.highest, value.operands, value.build)
        return Word(type.lowest, type.highest, (value,), lambda width: self.bits(value, width))

    def confine(self, value: Word, lowest: int, highest: int) -> Number:
        """`value` in fewer bits, for use only on paths where it lies in this range."""
        base = value.base or value
        if value.scale < 0:
            return value
        lowest = max(base.lowest, -((value.shift - lowest) // value.scale))
        highest = min(base.highest, (highest - value.shift) // value.scale)
        if lowest > highest or (lowest, highest) == limits(base):
            return value
        known = base.confined = base.confined or {}
        if (lowest, highest) not in known:
            known[lowest, highest] = Word(lowest, highest, (base,), lambda width: self.bits(base, width))
        return self.linear(known[lowest, highest], value.scale, value.shift)

    def linear(self, value: Number, scale: int, shift: int) -> Number:
        """`scale * value + shift`."""
        if isinstance(value, int) or not scale:
            return limits(value)[0] * scale + shift
        if isinstance(value, Cases):
            return Cases({constant * scale + shift: literal for constant, literal in value.items()})
        base, scale, shift = value.base or value, scale * value.scale, scale * value.shift + shift
        if (scale, shift) == (1, 0):
            return base

        def build(width: int) -> Bits:
            scaled = circuits.multiply(self.formula, self.bits(base, width), circuits.constant(abs(scale), width))
            combine = circuits.add if scale > 0 else circuits.subtract
            return combine(self.formula, circuits.constant(shift, width), scaled)

        lowest, highest = sorted((base.lowest * scale + shift, base.highest * scale + shift))
        word = Word(lowest, highest, (base,), build)
        word.base, word.scale, word.shift = base, scale, shift
        return word

    def add(self, a: Number, b: Number, sign: int = 1) -> Number:
        """`a + sign * b`."""
        if isinstance(b, int):
            return self.linear(a, 1, sign * b)
        if isinstance(a, int):
            return self.linear(b, sign, a)
        (scale_a, shift_a), (scale_b, shift_b) = _congruence(a), _congruence(b)
        if (common := gcd(scale_a, scale_b)) > 1:
            # Offsets into an array stay multiples of its element's size.
            total = self.add(self._reduced(a, common, shift_a), self._reduced(b, common, shift_b), sign)
            return self.linear(total, common, shift_a + sign * shift_b)
        (low_a, high_a), (low_b, high_b) = limits(a), sorted(sign * limit for limit in limits(b))
        combine = circuits.add if sign > 0 else circuits.subtract
        return Word(
            low_a + low_b, high_a + high_b, (a, b), lambda n: combine(self.formula, self.bits(a, n), self.bits(b, n))
        )

    def _reduced(self, value: Cases | Word, divisor: int, shift: int) -> Number:
        """`(value - shift) / divisor`, which is exact."""
        if isinstance(value, Cases):
            return Cases({(constant - shift) // divisor: literal for constant, literal in value.items()})
        return self.linear(value.base or value, value.scale // divisor, 0)

    def multiply(self, a: Number, b: Number, type: Type) -> Number:
        if isinstance(a, int):
            a, b = b, a
        if isinstance(b, int):
            return self.wrap(self.linear(a, b, 0), type)
        corners = [x * y for x in limits(a) for y in limits(b)]
        lowest, highest = min(corners), max(corners)
        if lowest < type.lowest or highest > type.highest:
            lowest, highest = type.lowest, type.highest
        return self.costly(lowest, highest, lambda n: circuits.multiply(self.formula, self.bits(a, n), self.bits(b, n)))

    def divide(self, a: Number, b: Number, type: Type, *, remainder: bool) -> Number:
        """Truncating, as in C. The divisor is not zero."""
        formula = self.formula
        (low_a, high_a), (low_b, high_b) = limits(a), limits(b)
        if remainder:
            largest = max(-low_b, high_b, 1) - 1
            lowest, highest = max(min(low_a, 0), -largest), min(max(high_a, 0), largest)
        elif low_b >= 0:
            lowest, highest = -(-min(low_a, 0) // max(low_b, 1)), max(high_a, 0) // max(low_b, 1)
        else:
            lowest, highest = max(-max(-low_a, high_a), type.lowest), min(max(-low_a, high_a), type.highest)

        def magnitude(value: Number) -> tuple[int, Bits]:
            bits = self.bits(value, width_of(*limits(value)))
            sign = bits[-1] if limits(value)[0] < 0 else FALSE
            return sign, circuits.negate_if(formula, sign, bits)

        def build(width: int) -> Bits:
            (sign_a, dividend), (sign_b, divisor) = magnitude(a), magnitude(b)
            result = circuits.divide(formula, dividend, divisor)[remainder]
            sign = sign_a if remainder else formula.xor(sign_a, sign_b)
            return circuits.negate_if(formula, sign, circuits.resize(result, width))

        return self.costly(lowest, highest, build)

    def bitwise(self, operation: str, operands: Sequence[Number], type: Type) -> Number:
        formula = self.formula
        natural = [highest for lowest, highest in map(limits, operands) if lowest >= 0]
        lowest, highest = type.lowest, type.highest
        if operation == "and" and natural:
            lowest, highest = 0, min(natural)
        elif len(natural) == len(operands):
            lowest, highest = 0, (1 << max(natural).bit_length()) - 1
        gate = {"and": formula.both, "or": formula.either, "xor": formula.xor}[operation]

        def build(width: int) -> Bits:
            result = self.bits(operands[0], width)
            for operand in operands[1:]:
                result = list(map(gate, result, self.bits(operand, width)))
            return result

        return Word(lowest, highest, operands, build)

    def shift(self, a: Number, count: Number, type: Type, *, left: bool) -> Number:
        """As on x86, the count is taken modulo the width."""
        lowest, highest = limits(a)
        if isinstance(count, int):
            distance = count & type.bits - 1
            if left:
                return self.wrap(self.linear(a, 1 << distance, 0), type)
            return Word(lowest >> distance, highest >> distance, (a,), lambda n: self.bits(a, n + distance)[distance:])

        def build(width: int) -> Bits:
            bits, stages = self.bits(a, type.bits), self.bits(count, (type.bits - 1).bit_length())
            if left:
                return circuits.shift_left(self.formula, bits, stages)[:width]
            shifted, _ = circuits.shift_right(self.formula, bits, stages, bits[-1] if type.is_signed else FALSE)
            return circuits.resize(shifted, width, signed=type.is_signed)

        return Word(type.lowest, type.highest, (a, count), build)

    def equal(self, a: Number, b: Number) -> int:
        if isinstance(a, int):
            a, b = b, a
        if isinstance(b, int) and not isinstance(a, Word):
            return (TRUE if a == b else FALSE) if isinstance(a, int) else a.get(b, FALSE)
        (low_a, high_a), (low_b, high_b) = limits(a), limits(b)
        if high_a < low_b or high_b < low_a or a is b:
            return TRUE if a is b else FALSE
        assert not isinstance(a, int)
        if isinstance(a, Cases) and isinstance(b, Cases):
            return self.formula.any(self.formula.both(a[constant], b[constant]) for constant in a if constant in b)
        (scale_a, shift_a), (scale_b, shift_b) = _congruence(a), _congruence(b)
        common = gcd(scale_a, scale_b)
        if (shift_a - shift_b) % common:
            return FALSE
        if isinstance(a, Word) and a.base and isinstance(b, int):
            return self.equal(a.base, (b - a.shift) // a.scale)
        if common > 1 and not isinstance(b, int):
            reduced = self.linear(self._reduced(b, common, shift_b), 1, (shift_b - shift_a) // common)
            return self.equal(self._reduced(a, common, shift_a), reduced)
        width = width_of(min(low_a, low_b), max(high_a, high_b))
        return self._once("eq", a, b, lambda: circuits.equal(self.formula, self.bits(a, width), self.bits(b, width)))

    def less(self, a: Number, b: Number) -> int:
        (low_a, high_a), (low_b, high_b) = limits(a), limits(b)
        if high_a < low_b or high_b <= low_a or a is b:
            return TRUE if high_a < low_b else FALSE
        if isinstance(a, int):
            return -self.less(b, a + 1)
        if isinstance(b, int) and isinstance(a, Cases):
            below = self.gather((constant < b, literal) for constant, literal in a.items())
            return self.equal(below, 1)
        if isinstance(b, int) and isinstance(a, Word) and a.base and a.scale > 0:
            return self.less(a.base, -((a.shift - b) // a.scale))
        lowest = min(low_a, low_b)
        width = width_of(lowest, max(high_a, high_b))
        return self._once(
            "lt", a, b, lambda: circuits.less(self.formula, self.bits(a, width), self.bits(b, width), signed=lowest < 0)
        )

    def _once(self, operation: str, a: Number, b: Number, build: Callable[[], int]) -> int:
        """A postponed comparison that is made twice must give the same literal."""
        if not isinstance(a, Word) or isinstance(b, Cases):
            return self.atom(build)
        if (operation, b) not in a.memo:
            a.memo[operation, b] = self.atom(build)
        return a.memo[operation, b]

    def within(self, value: Number, lowest: int, highest: int) -> int:
        if lowest == highest:
            return self.equal(value, lowest)
        return self.formula.both(-self.less(value, lowest), self.less(value, highest + 1))


def _congruence(value: Number) -> tuple[int, int]:
    """A modulus and a residue that the value always has. The modulus of a constant is 0."""
    if isinstance(value, Word):
        return abs(value.scale), value.shift
    if isinstance(value, int):
        return 0, value
    first = next(iter(value))
    return gcd(*(constant - first for constant in value)), first
