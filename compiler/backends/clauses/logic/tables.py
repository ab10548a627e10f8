"""Looking up rows of a constant table, at unknown positions that never move back.

Comparing each of n positions with each of m rows takes n * m clauses. Here all lookups share two butterfly networks,
of (m + n) log n switches together: one packs the rows that are visited, and one spreads them over the lookups. Packing
and spreading keep the order, so no two routes ever want a switch set both ways. The positions set the switches, and
unit propagation alone takes a known position to its row.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cache

from . import bits as circuits
from .arithmetic import Arithmetic
from .formula import FALSE, Formula
from .values import Number, Word, width_of

# One literal for each input of a network.
_Wires = Callable[[int], int]

_BITS_OF_A_COUNT = 32


class _Butterfly:
    """Output `i` is the input at `i` plus some of the `distances`, each of which has a stage. It lies within `size`."""

    def __init__(self, formula: Formula, distances: Sequence[int], size: int) -> None:
        self.formula, self.distances, self.size = formula, distances, size
        self._switch = cache(lambda stage, index: formula.fresh() if self._may_cross(stage, index) else FALSE)
        self._routed: dict[Hashable, int] = {}

    def output(self, inputs: _Wires, index: int) -> int:
        return self._route(inputs, len(self.distances), 0, index)

    def crossed(self, stage: int, index: int) -> int:
        """Whether the route of an output goes that stage's distance."""
        return self._route(None, stage, 0, index)

    def _may_cross(self, stage: int, index: int) -> bool:
        return 0 <= index + self.distances[stage] < self.size

    def _route(self, inputs: _Wires | None, last: int, stage: int, index: int) -> int:
        while stage < last and not self._may_cross(stage, index):
            stage += 1
        if stage == last:
            return inputs(index) if inputs else self._switch(stage, index)
        if (key := (inputs, last, stage, index)) not in self._routed:
            far, near = (self._route(inputs, last, stage + 1, at) for at in (index + self.distances[stage], index))
            self._routed[key] = far if far == near else self.formula.select(self._switch(stage, index), far, near)
        return self._routed[key]


class Table:
    """On any path, the positions within `ordered` that are looked up never decrease. The few others are compared."""

    def __init__(self, arithmetic: Arithmetic, rows: Mapping[int, Sequence[int]], ordered: range) -> None:
        self.arithmetic, self.formula = arithmetic, arithmetic.formula
        self.rows, self.ordered = rows, ordered
        self.unordered = [position for position in rows if position not in ordered]
        width = width_of(0, ordered.stop)
        self._packing = _Butterfly(self.formula, [1 << bit for bit in reversed(range(width))], ordered.stop)
        self._spreading = _Butterfly(
            self.formula, [-1 << bit for bit in range(_BITS_OF_A_COUNT)], 1 << _BITS_OF_A_COUNT
        )
        self._skips = [self._skip_wires(stage) for stage in reversed(range(width))]
        self._columns = [self._column(values) for values in zip(*rows.values(), strict=True)]
        self._packed = cache(self._packed_wires)
        # Lookup 0 is of position 0. `_repeats` counts the lookups that stayed where the one before was.
        self._count, self._position, self._repeats = 0, circuits.constant(0, width), circuits.Bits()

    def row(self, guard: int, position: Number) -> Sequence[Number]:
        """For use only where the `guard` holds. A column that nothing reads costs nothing."""
        if isinstance(position, int):
            return self.rows[position]
        others = [self.arithmetic.equal(position, other) for other in self.unordered]
        is_ordered = -self.formula.any(others)
        lookup = self._move(self.formula.both(guard, is_ordered), position)
        found = []
        for index, column in enumerate(self._columns):
            values = [column(lookup, position), *(self.rows[other][index] for other in self.unordered)]
            found.append(self.arithmetic.join_numbers(list(zip([is_ordered, *others], values, strict=True))))
        return found

    def _move(self, guard: int, position: Number) -> int:
        """Set the switches for one more lookup. One on a path that is not taken repeats the last."""
        formula, width = self.formula, len(self._position)
        lookup = self._count = self._count + 1
        bits = circuits.select(formula, guard, self.arithmetic.bits(position, width), self._position)
        stays, digits = circuits.equal(formula, bits, self._position), lookup.bit_length()
        repeats = circuits.add(formula, circuits.resize(self._repeats, digits), [FALSE] * digits, stays)
        rank = circuits.subtract(formula, circuits.constant(lookup, width), circuits.resize(repeats, width))
        for stage, bit in enumerate(repeats):
            formula.equate(bit, self._spreading.crossed(stage, lookup))
        for wires, bit in zip(self._skips, circuits.subtract(formula, bits, rank), strict=True):
            formula.equate(bit, self._spreading.output(wires, lookup))
        self._position, self._repeats = bits, repeats
        formula.check_limits()
        return lookup

    def _skip_wires(self, stage: int) -> _Wires:
        return lambda rank: self._packing.crossed(stage, rank)

    def _packed_wires(self, plane: tuple[int, ...]) -> _Wires:
        """`plane` has one bit of each row. Columns often share some."""

        def unpacked(position: int) -> int:
            return plane[min(max(position - self.ordered.start, 0), len(plane) - 1)]

        return lambda rank: self._packing.output(unpacked, rank)

    def _column(self, column: Sequence[int]) -> Callable[[int, Number], Number]:
        """One that grows with the position is stored as its distance from that, which has fewer bits."""
        values = [value for position, value in zip(self.rows, column, strict=True) if position in self.ordered]
        distances = [value - position for position, value in zip(self.ordered, values, strict=True)]
        is_relative = width_of(min(distances), max(distances)) < width_of(min(values), max(values))
        stored, (lowest, highest) = distances if is_relative else values, (min(values), max(values))
        least, most = min(stored), max(stored)

        @cache
        def planes(width: int) -> list[_Wires]:
            return [self._packed(plane) for plane in zip(*(circuits.constant(v, width) for v in stored), strict=True)]

        def value(lookup: int, position: Number) -> Number:
            if lowest == highest:
                return lowest
            word = Word(least, most, (), lambda n: [self._spreading.output(wires, lookup) for wires in planes(n)])
            if not is_relative:
                return word
            total = self.arithmetic.add(position, word)
            return Word(lowest, highest, (total,), lambda width: self.arithmetic.bits(total, width))

        return value
