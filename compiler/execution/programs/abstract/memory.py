"""What an object may hold. Bytes that are read in another division than they were written in may hold anything."""

from math import gcd
from typing import NamedTuple

from cfc.ir import nodes as ir
from cfc.ir.types import PTR, U8, Type

from .operations import as_pointers, wrapped
from .values import (
    UNDEFINED,
    Numbers,
    Pointers,
    Values,
    among,
    anything,
    extent,
    join,
    join_all,
    join_numbers,
    limits,
    members,
    widened,
    within,
)


class Contents(NamedTuple):
    """It is never changed, so states share it.

    A cell holds all that its bytes can. Bytes without one hold what they do in any of the first `images`, or what
    was `scattered` over a range of offsets.
    """

    origin: ir.Allocate
    size: Numbers
    images: frozenset[bytes]
    cells: dict[int, "_Cell"]
    scattered: dict[tuple[range, Type], Values]

    def valid(self, offsets: Numbers, size: int) -> Numbers:
        return within(offsets, 0, limits(self.size)[1] - size)

    def load(self, offsets: Numbers, type: Type) -> Values:
        if isinstance(offsets, frozenset):
            return join_all([self.load(offset, type) for offset in offsets])
        if isinstance(offsets, range):
            seen = [
                cell.value if cell.type is type and _is_element(at, offsets, type) else _seen(cell, at, offsets, type)
                for at, cell in self.cells.items()
            ]
            return join_all([*seen, self._untouched(offsets, type)])
        cell = self.cells.get(offsets)
        if cell and cell.type.size == type.size:
            return cell.read_as(type)
        return _garbage(type) if self._overlapping(offsets, type.size) else self._untouched(offsets, type)

    def stored(self, offsets: Numbers, type: Type, value: Values, *, is_certain: bool) -> "Contents":
        """Unless it `is_certain` that this place is written, it may also keep what it had."""
        changed = Contents(self.origin, self.size, self.images, self.cells.copy(), self.scattered)
        if not isinstance(offsets, range):
            for offset in members(offsets):
                changed._put(offset, _Cell(type, value if is_certain else join(changed.load(offset, type), value)))
            return changed
        new = _Cell(type, value)
        for at, cell in self.cells.items():
            written = (
                value if cell.type is type and _is_element(at, offsets, type) else _seen(new, offsets, at, cell.type)
            )
            if written != UNDEFINED and (grown := join(cell.value, written)) != cell.value:
                changed.cells[at] = _Cell(cell.type, grown)
        earlier = self.scattered.get((offsets, type), UNDEFINED)
        return changed._replace(scattered=self.scattered | {(offsets, type): join(earlier, value)})

    def joined(self, other: "Contents", *, widens: bool = False) -> "Contents":
        cells, own = self.cells.copy(), self.cells.get
        differing = [at for at, cell in other.cells.items() if cell is not own(at)]
        for at in (*differing, *cells.keys() - other.cells.keys()):
            type = (own(at) or other.cells[at]).type
            old = self.load(at, type)
            value = join(old, other.load(at, type))
            cells[at] = _Cell(type, widened(old, value, type) if widens else value)
        for at in differing:
            # The rest of a longer cell must not pass for untouched.
            for byte in range(at + cells[at].type.size, at + other.cells[at].type.size):
                cells.setdefault(byte, _ANY_BYTE)
        scattered = self.scattered.copy()
        for key, written in other.scattered.items():
            old = scattered.get(key, UNDEFINED)
            scattered[key] = widened(old, join(old, written), key[1]) if widens else join(old, written)
        return Contents(self.origin, join_numbers(self.size, other.size), self.images | other.images, cells, scattered)

    def _overlapping(self, offset: int, size: int) -> list[int]:
        cells = self.cells
        return [at for at in range(offset - 7, offset + size) if at in cells and at + cells[at].type.size > offset]

    def _put(self, offset: int, cell: "_Cell") -> None:
        old = self.cells.get(offset)
        if old is None or old.type.size != cell.type.size:
            for at in self._overlapping(offset, cell.type.size):
                for byte in range(at, at + self.cells.pop(at).type.size):
                    if not offset <= byte < offset + cell.type.size:
                        self.cells.setdefault(byte, _ANY_BYTE)
        self.cells[offset] = cell

    def _untouched(self, offsets: int | range, type: Type) -> Values:
        found = [_seen(_Cell(written, value), at, offsets, type) for (at, written), value in self.scattered.items()]
        for image in self.images:
            starts = [*members(within(offsets, 0, len(image) - 1)), limits(offsets)[1]]
            numbers = among([type.wrap(int.from_bytes(image[at : at + type.size], "little")) for at in starts])
            found.append(as_pointers(numbers) if type is PTR else numbers)
        return join_all(found)


class _Cell(NamedTuple):
    type: Type
    value: Values

    def read_as(self, type: Type) -> Values:
        """A type of the same size."""
        if type is self.type or self.value == UNDEFINED:
            return self.value
        return _garbage(type) if type is PTR or isinstance(self.value, Pointers) else wrapped(self.value, type)


_ANY_BYTE = _Cell(U8, anything(U8))


def _garbage(type: Type) -> Values:
    return as_pointers(anything(type)) if type is PTR else anything(type)


def _is_element(at: int, offsets: range, type: Type) -> bool:
    """The usual case, which needs no `_seen`."""
    return at in offsets and offsets.step >= type.size


def _seen(cell: _Cell, written_at: int | range, read_at: int | range, type: Type) -> Values:
    """What a read can find of a write, if the two can meet."""
    (first, last, step), (low, high, stride), size = extent(written_at), extent(read_at), cell.type.size
    if last + size <= low or high + type.size <= first:
        return UNDEFINED
    period = gcd(step, stride) or size + type.size
    shifts = range(1 - size + (first - low + size - 1) % period, type.size, period)
    if not shifts:
        return UNDEFINED
    return cell.read_as(type) if size == type.size and list(shifts) == [0] else _garbage(type)
