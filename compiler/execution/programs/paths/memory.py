"""One object on one path. It costs what has been written, whatever its size.

An offset with few values is tried at each. A write to any other starts a new layer of cells, and is looked at only
when a read comes to it.
"""

from typing import Self, cast

from cfc import tuning
from cfc.execution.programs.dead_ends import Unknowable
from cfc.ir import nodes as ir
from cfc.ir.types import U8, Type

from .arithmetic import converted, difference
from .unknowns import Knowledge, Number, Unknown, Value


class Contents:
    """`cells` were written after `write`, and that after all that is `below`. At the bottom lies `data`.

    `unit` is the size of every cell, if they are all alike and aligned and so cannot overlap. `likeness` is the same
    number for equal contents, if it has been worked out and holds on every path.
    """

    __slots__ = ("below", "cells", "data", "likeness", "origin", "size", "unit", "write")

    def __init__(self, origin: ir.Allocate, size: Number, data: bytes | None) -> None:
        self.origin = origin
        self.size = size
        self.data = data
        self.cells: dict[int, tuple[Type, Value]] = {}
        self.unit = 0
        self.write: tuple[Unknown, Type, Value] | None = None
        self.below: Contents | None = None
        self.likeness: int | None = None

    def copy(self) -> Self:
        twin = type(self)(self.origin, self.size, self.data)
        twin.cells, twin.unit, twin.write, twin.below = self.cells.copy(), self.unit, self.write, self.below
        return twin

    def load(self, knowledge: Knowledge, offset: Number, type: Type) -> Value:
        if isinstance(offset, Unknown):
            self._part_with_cells(knowledge, offset, type)
        elif (cell := self.cells.get(offset)) and cell[0].size == type.size:
            return cell[1] if cell[0] is type else _read_as(knowledge, cell[1], type)
        elif self._overlapping(offset, type.size):
            parts = [self._byte(knowledge, offset + index) for index in range(type.size)]
            return None if None in parts else _from_bytes(bytes(cast("list[int]", parts)), type)
        if self.write and self.below:
            at, written, value = self.write
            knowledge.effort += tuning.CELLS_FOR_A_QUESTION
            gap = difference(knowledge, offset, at)
            if written.size == type.size and knowledge.is_within(gap, 0, 0):
                return value if written is type else _read_as(knowledge, value, type)
            can_overlap = written.size != type.size or not (_is_aligned(offset, type) and _is_aligned(at, type))
            if can_overlap and knowledge.is_within(gap, 1 - type.size, written.size - 1):
                raise Unknowable
            return self.below.load(knowledge, offset, type)
        if self.data is None:
            return None
        if isinstance(offset, Unknown) and not knowledge.is_within(offset, 0, len(self.data) - 1):
            return 0
        start = knowledge.known(offset)
        return _from_bytes(self.data[start : start + type.size], type)

    def store(self, knowledge: Knowledge, offset: Number, type: Type, value: Value) -> None:
        self.likeness = None
        if isinstance(offset, Unknown):
            if knowledge.count_of(offset) <= tuning.FEW_PLACES:
                knowledge.known(offset)
            self.below, self.write, self.cells = self.copy(), (offset, type, value), {}
            return
        cells, is_aligned = self.cells, not offset % type.size
        if not (cell := cells.get(offset)) or cell[0].size != type.size:
            covered = self._overlapping(offset, type.size)
            places = (place for at in covered for place in range(at, at + cells[at][0].size))
            kept = {at: (U8, self._byte(knowledge, at)) for at in places if not offset <= at < offset + type.size}
            self.unit = type.size if is_aligned and (not cells or self.unit == type.size) else 0
            for at in covered:
                del cells[at]
            cells.update(kept)
        cells[offset] = type, value

    def _part_with_cells(self, knowledge: Knowledge, offset: Unknown, type: Type) -> None:
        """Afterwards the offset touches none of them."""
        lowest, highest = knowledge.limits(offset)
        knowledge.effort += 5 * len(self.cells)
        touching = {
            start
            for at, (held, _) in self.cells.items()
            for start in range(max(lowest, at - type.size + 1), min(highest + 1, at + held.size))
            if not (start - offset.shift) % offset.scale
        }
        knowledge.separate(offset, [(start, start) for start in sorted(touching)])

    def _overlapping(self, offset: int, size: int) -> list[int]:
        cells = self.cells
        if not cells or (self.unit == size and not offset % size):
            return []
        return [at for at in range(offset - 7, offset + size) if at in cells and at + cells[at][0].size > offset]

    def _byte(self, knowledge: Knowledge, offset: int) -> int | None:
        start = offset if offset in self.cells else next(iter(self._overlapping(offset, 1)), None)
        value = self.load(knowledge, offset, U8) if start is None else self.cells[start][1]
        return None if value is None else knowledge.known(value) >> 8 * (0 if start is None else offset - start) & 0xFF


def _is_aligned(offset: Number, type: Type) -> bool:
    parts = (offset,) if isinstance(offset, int) else (offset.scale, offset.shift)
    return not any(part % type.size for part in parts)


def _from_bytes(data: bytes, type: Type) -> int:
    return type.wrap(int.from_bytes(data, "little"))


def _read_as(knowledge: Knowledge, value: Value, type: Type) -> Value:
    """For a value that was written as another type of the same size."""
    if value is None:
        return None
    number = converted(knowledge, value, type) if type.is_integer else type.wrap(knowledge.known(value))
    if number is None:
        raise Unknowable
    return number
