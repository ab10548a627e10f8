"""Symbolic memory, whose cost depends on the accesses and not on the sizes of objects.

An object is its touched cells over a *background*: its first contents, and the writes to offsets that
are not known. A write to an unknown offset updates the cells too, so a cell is always up to date. Once a
load has had to look at far more writes than the object has places, every place that is written becomes a cell.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from cfc import tuning
from cfc.ir import nodes as ir
from cfc.ir.types import PTR, U8, U64, Type

from .logic.arithmetic import Arithmetic
from .logic.formula import FALSE, TRUE
from .logic.values import UNDEFINED, Joined, Number, Pointer, Value, Word, cases_of, form_of


@dataclass(eq=False, slots=True)
class _Write:
    earlier: "Background"
    condition: int
    offset: Word
    type: Type
    value: Value


@dataclass(eq=False, slots=True)
class _Fork:
    selectors: Sequence[int]
    branches: "list[Background]"


Background = bytes | _Write | _Fork | None
_Cell = tuple[Type, Value | Joined]
# What one offset and type read in each background.
_Seen = dict[_Write | _Fork, Value | Joined]


class Contents:
    """One object on one path. Paths share it until one of them writes."""

    __slots__ = ("background", "cells", "is_live", "loaded", "origin", "size")

    def __init__(self, origin: ir.Allocate, size: Number, background: Background, is_live: int = TRUE) -> None:
        self.origin = origin
        self.size = size
        self.background = background
        self.is_live = is_live
        self.cells: dict[int, _Cell] = {}
        # What unknown offsets have read since the last write.
        self.loaded: dict[tuple[Hashable, Type], Value] = {}

    def copy(self) -> "Contents":
        twin = Contents(self.origin, self.size, self.background, self.is_live)
        twin.cells = self.cells.copy()
        return twin

    def overlapping(self, offset: int, size: int) -> list[int]:
        cells = self.cells
        return [at for at in range(offset - 7, offset + size) if at in cells and at + cells[at][0].size > offset]


class Memory:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.formula = arithmetic.formula
        self.longest_search: Counter[ir.Allocate] = Counter()
        self.seen_at: dict[tuple[int, Type], _Seen] = defaultdict(dict)

    def holds(self, contents: Contents, offset: Number, size: int) -> int:
        """Whether an access lies inside the object, and the object is live."""
        arithmetic = self.arithmetic
        if isinstance(offset, int) and isinstance(contents.size, int):
            return contents.is_live if 0 <= offset <= contents.size - size else FALSE
        beyond = arithmetic.less(arithmetic.linear(contents.size, 1, -size), offset)
        return self.formula.all([contents.is_live, -arithmetic.less(offset, 0), -beyond])

    def load(self, contents: Contents, offset: Number, type: Type) -> Value:
        """The offset is inside the object."""
        if isinstance(offset, int):
            return self._load_at(contents, offset, type)
        key = form_of(offset), type
        if key not in contents.loaded:
            contents.loaded[key] = self._load_anywhere(contents, offset, type)
        return contents.loaded[key]

    def _load_anywhere(self, contents: Contents, offset: Number, type: Type) -> Value:
        arithmetic = self.arithmetic
        if isinstance(offset, Word):
            offset = self._by_places(contents, offset)
        if isinstance(offset, int):
            return self._load_at(contents, offset, type)
        if isinstance(offset, Word):
            starts = {
                at if stored.size == type.size else start - start % type.size
                for at, (stored, _) in contents.cells.items()
                for start in range(at, at + stored.size, type.size)
            }
            options = {at: arithmetic.equal(offset, at) for at in sorted(starts)}
        else:
            options = {at: literal for at, literal in offset.items() if self.holds(contents, at, type.size) != FALSE}
        selectors = [literal for literal in options.values() if literal != FALSE]
        values = [self._peek(contents, at, type) for at, literal in options.items() if literal != FALSE]
        if isinstance(offset, Word) and not (
            isinstance(contents.size, int) and len(values) * type.size >= contents.size
        ):
            selectors.append(-self.formula.any(selectors))
            seen: _Seen = {}
            values.append(self._background(contents.background, offset, type, seen))
            self.longest_search[contents.origin] = max(self.longest_search[contents.origin], len(seen))
        return arithmetic.resolve(Joined(selectors, values)) if values else UNDEFINED

    def store(self, contents: Contents, offset: Number, type: Type, value: Value, condition: int) -> None:
        contents.loaded.clear()
        if isinstance(offset, Word):
            offset = self._by_places(contents, offset)
        if not isinstance(offset, Word):
            for at, literal in cases_of(offset).items():
                if self.holds(contents, at, type.size) != FALSE:
                    self._store_at(contents, at, type, value, self.formula.both(condition, literal))
            return
        self.formula.charge(tuning.WORK_PER_CELL * len(contents.cells))
        for at, (stored, old) in list(contents.cells.items()):
            if stored.size < type.size:
                hit = self.formula.both(condition, self._any_equal(offset, at, range(1 - type.size, 1)))
                contents.cells[at] = stored, old if hit == FALSE else Joined((hit, -hit), (UNDEFINED, old))
                continue
            for start in range(at, at + stored.size, type.size):
                self._store_at(
                    contents, start, type, value, self.formula.both(condition, self.arithmetic.equal(offset, start))
                )
        contents.background = _Write(contents.background, condition, offset, type, value)

    def _by_places(self, contents: Contents, offset: Word) -> Number:
        """The offset as guarded constants, if that is cheaper than looking through the background."""
        self.formula.check_limits()
        places = range(offset.lowest, offset.highest + 1, abs(offset.scale))
        affordable = self.longest_search[contents.origin] // tuning.STEPS_PER_PLACE
        if offset.highest - offset.lowest >= places.step * affordable:
            return offset
        return self.arithmetic.gather((at, self.arithmetic.equal(offset, at)) for at in places)

    def join(self, selectors: Sequence[int], versions: Sequence[Contents]) -> Contents:
        first = versions[0]
        backgrounds = [version.background for version in versions]
        same = all(background is first.background for background in backgrounds)
        joined = Contents(first.origin, first.size, first.background if same else _Fork(selectors, backgrounds))
        if any(version.is_live != TRUE for version in versions):
            joined.is_live = self.formula.any(map(self.formula.both, selectors, (v.is_live for v in versions)))
        joined.cells = first.cells.copy()
        differing: dict[int, Type] = {}
        for version in versions[1:]:
            differing.update({at: cell[0] for at, cell in version.cells.items() if cell is not first.cells.get(at)})
            differing.update({at: first.cells[at][0] for at in sorted(first.cells.keys() - version.cells.keys())})
        self.formula.charge(tuning.WORK_PER_CELL * len(versions) * (len(differing) + len(first.cells) // 8))
        for at, type in differing.items():
            if all(version.cells.get(at, (None,))[0] is type for version in versions):
                joined.cells[at] = type, Joined(selectors, [version.cells[at][1] for version in versions])
                continue
            # The paths disagree on how these bytes are divided, or some have not touched them.
            size = max(version.cells.get(at, (U8,))[0].size for version in versions)
            for start, part in [(at, type)] if size == type.size else [(at + index, U8) for index in range(size)]:
                values = [self._peek(version, start, part) for version in versions]
                self._store_at(joined, start, part, Joined(selectors, values), TRUE)
        return joined

    def _any_equal(self, offset: Number, other: Number, shifts: Iterable[int]) -> int:
        arithmetic = self.arithmetic
        return self.formula.any([arithmetic.equal(offset, arithmetic.linear(other, 1, shift)) for shift in shifts])

    def _load_at(self, contents: Contents, offset: int, type: Type) -> Value:
        return self.arithmetic.resolve(self._peek(contents, offset, type))

    def _peek(self, contents: Contents, offset: int, type: Type) -> Value | Joined:
        cell = contents.cells.get(offset)
        if cell is not None and cell[0].size == type.size:
            return cell[1] if cell[0] is type else self._part(self.arithmetic.resolve(cell[1]), 0, type)
        if not contents.overlapping(offset, type.size):
            return self._background(contents.background, offset, type, self.seen_at[offset, type])
        arithmetic, flags = self.arithmetic, []
        number: Number = 0
        for index in range(type.size):
            byte, undefined = arithmetic.strip(self._byte(contents, offset + index))
            if byte is None:
                return UNDEFINED
            number = arithmetic.offset(number, arithmetic.linear(arithmetic.as_number(byte), 1 << 8 * index, 0))
            flags.append(undefined)
        return arithmetic.taint(arithmetic.wrap(number, type), self.formula.any(flags))

    def _byte(self, contents: Contents, offset: int) -> Value:
        for at in contents.overlapping(offset, 1):
            return self._part(self.arithmetic.resolve(contents.cells[at][1]), offset - at, U8)
        return self._load_at(contents, offset, U8)

    def _part(self, value: Value, offset: int, type: Type) -> Value:
        """The bytes of `value` from `offset` on, read as `type`. A pointer copied whole stays a pointer."""
        arithmetic = self.arithmetic
        defined, undefined = arithmetic.strip(value)
        if defined is None or (isinstance(defined, Pointer) and type.size == PTR.size):
            return value
        number = arithmetic.as_number(defined)
        if not isinstance(number, Word):
            number = arithmetic.gather(
                (constant >> 8 * offset, literal) for constant, literal in cases_of(number).items()
            )
        elif offset:
            number = arithmetic.shift(number, 8 * offset, U64, left=False)
        return arithmetic.taint(arithmetic.wrap(number, type), undefined)

    def _store_at(self, contents: Contents, offset: int, type: Type, value: Value | Joined, condition: int) -> None:
        if condition == FALSE:
            return
        cell = contents.cells.get(offset)
        if condition != TRUE:
            value = Joined((condition, -condition), (value, self._peek(contents, offset, type)))
        if cell is None or cell[0].size != type.size:
            for at in contents.overlapping(offset, type.size):
                kept = [
                    byte
                    for byte in range(at, at + contents.cells[at][0].size)
                    if not offset <= byte < offset + type.size
                ]
                pieces = {byte: (U8, self._byte(contents, byte)) for byte in kept}
                del contents.cells[at]
                contents.cells.update(pieces)
        contents.cells[offset] = type, value

    def _background(self, background: Background, offset: Number, type: Type, seen: _Seen) -> Value | Joined:
        arithmetic = self.arithmetic
        if background is None:
            return UNDEFINED
        if isinstance(background, bytes):
            starts = range(0, len(background), type.size) if isinstance(offset, Word) else cases_of(offset)
            hits = {at: arithmetic.equal(offset, at) for at in starts}
            values = [type.wrap(int.from_bytes(background[at : at + type.size], "little")) for at in hits]
            return arithmetic.gather([*zip(values, hits.values(), strict=True), (0, -self.formula.any(hits.values()))])
        if background not in seen:
            self.formula.charge(tuning.WORK_PER_WRITE)
            if isinstance(background, _Fork):
                branches = [self._background(branch, offset, type, seen) for branch in background.branches]
                seen[background] = Joined(background.selectors, branches)
            else:
                reads = self._reads(background, offset, type)
                is_covered = any(hit == TRUE for hit, _ in reads)
                value = UNDEFINED if is_covered else self._background(background.earlier, offset, type, seen)
                for hit, written in reads:
                    value = written if hit == TRUE else Joined((hit, -hit), (written, value))
                seen[background] = value
        return seen[background]

    def _reads(self, write: _Write, offset: Number, type: Type) -> list[tuple[int, Value]]:
        """When `write` is read, and what. Narrow values at unknown offsets are not put together, but undefined."""
        both = self.formula.both
        if write.type.size < type.size:
            hit = self._any_equal(write.offset, offset, range(0, type.size, write.type.size))
            return [(both(write.condition, hit), UNDEFINED)]
        return [
            (hit, write.value if write.type is type else self._part(write.value, shift, type))
            for shift in range(0, write.type.size, type.size)
            if (hit := both(write.condition, self._any_equal(offset, write.offset, [shift]))) != FALSE
        ]
