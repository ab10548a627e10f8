"""Concrete memory. It holds only the cells that a run has touched.

There is one dictionary per type from address to value. A cell is in it only if it lies inside a live
object, so the common access is a single lookup and every check is on the path of a miss.
"""

from copy import copy
from functools import lru_cache
from typing import Any

from cfc.execution.programs import failures
from cfc.execution.programs.failures import Poison
from cfc.ir import nodes as ir
from cfc.ir.operations import OFFSET_LIMIT
from cfc.ir.types import I8, OFFSET_BITS, PTR, TYPES, U8, Type, split_pointer


class _Object:
    __slots__ = ("cells", "data", "is_live", "is_mixed", "is_shared", "origin", "size", "type")

    def __init__(self, origin: ir.Allocate, size: int) -> None:
        self.origin = origin
        self.size = size
        self.data = origin.data
        self.is_live = True
        self.cells: dict[int, Type] = {}
        # While all cells have one type and are aligned, none can overlap another.
        self.type: Type | None = None
        self.is_mixed = False
        # By several runs, so that one must copy it before a change.
        self.is_shared = False


@lru_cache(maxsize=4096)
def _argument_image(words: tuple[bytes, ...], first: int) -> tuple[dict[int, _Object], dict[Type, dict[int, int]]]:
    """The objects of `argv`, numbered from `first`, and the values of their cells."""
    origins = ir.argument_objects(words)
    strings = [[I8.wrap(byte) for byte in (origin.data or b"") + b"\0"] for origin in origins[1:]]
    pointers = [(first + index) << OFFSET_BITS for index in range(1, len(origins))]
    contents = [(PTR, [*pointers, 0]), *((I8, string) for string in strings)]
    objects = {}
    tables: dict[Type, dict[int, int]] = {PTR: {}, I8: {}}
    for number, (origin, (type, values)) in enumerate(zip(origins, contents, strict=True), first):
        offsets = range(0, len(values) * type.size, type.size)
        target = objects[number] = _Object(origin, offsets.stop)
        target.type, target.cells, target.is_shared = type, dict.fromkeys(offsets, type), True
        tables[type].update(zip([(number << OFFSET_BITS) + offset for offset in offsets], values, strict=True))
    return objects, tables


class Cells(dict[int, Any]):
    def __init__(self, memory: "Memory", type: Type) -> None:
        self.memory = memory
        self.type = type

    def __missing__(self, address: int) -> Any:
        return self.memory.load(self.type, address)


class Memory:
    def __init__(self) -> None:
        self.tables = {type: Cells(self, type) for type in TYPES}
        self.objects: dict[int, _Object] = {}
        # Bytes taken out of cells of another type, which is slow enough to count as work.
        self.pieces = 0

    def reset(self) -> None:
        self.pieces = 0
        self.objects.clear()
        for table in self.tables.values():
            table.clear()

    def allocate(self, origin: ir.Allocate, size: int) -> int:
        if not 0 <= int(size) < OFFSET_LIMIT:
            raise failures.invalid_size(origin, size)
        number = len(self.objects) + 1
        self.objects[number] = _Object(origin, size)
        return number << OFFSET_BITS

    def allocate_arguments(self, words: tuple[bytes, ...]) -> int:
        """`argv` and its strings, with all their cells: a large suite spends much of its time here."""
        first = len(self.objects) + 1
        objects, tables = _argument_image(words, first)
        self.objects.update(objects)
        for type, values in tables.items():
            self.tables[type].update(values)
        return first << OFFSET_BITS

    def fill(self, address: int, defined: bool) -> None:
        target, offset = self._locate(address, 0, "written")
        self._forget(target, address - offset)
        target.data = b"" if defined else None

    def protect(self, address: int, origin: ir.Allocate) -> None:
        """A store to a cell is never checked, so the cells become bytes."""
        target, offset = self._locate(address, 0, "used")
        end = max((start + type.size for start, type in target.cells.items()), default=0)
        data = (self._byte(target, address - offset, at) for at in range(end))
        target.data, target.origin = bytes(0 if isinstance(byte, Poison) else byte for byte in data), origin
        self._forget(target, address - offset)

    def release(self, address: int, storage: ir.Storage) -> None:
        number, offset = split_pointer(int(address))
        target = self.objects.get(number)
        if target is None or offset or target.origin.storage is not storage or not target.is_live:
            raise failures.invalid_free(target.origin if target else None, offset)
        self.end([address])

    def end(self, addresses: list[int]) -> None:
        for address in addresses:
            target = self.objects[address >> OFFSET_BITS]
            self._forget(target, address)
            target.is_live = False

    def extent(self, address: int) -> int:
        target, offset = self._locate(address, 0, "used")
        return target.size - offset

    def load(self, type: Type, address: int) -> Any:
        target, offset = self._locate(address, type.size, "read")
        if self._overlapping(target, offset, type):
            parts = [self._byte(target, address - offset, offset + index) for index in range(type.size)]
            poison = next((part for part in parts if isinstance(part, Poison)), None)
            return type.from_bits(int.from_bytes(parts, "little")) if poison is None else poison
        if target.data is None:
            return Poison(failures.part_of(target.origin, target.size == type.size))
        value = type.from_bits(int.from_bytes(target.data[offset : offset + type.size], "little"))
        if target.origin.storage is not ir.Storage.LITERAL:
            self._insert(target, type, address, offset, value)
        return value

    def store(self, type: Type, address: int, value: Any) -> None:
        target, offset = self._locate(address, type.size, "written")
        base = address - offset
        for start in self._overlapping(target, offset, type):
            size = target.cells[start].size
            kept = [(at, self._byte(target, base, at)) for at in range(start, start + size)]
            del self.tables[target.cells.pop(start)][base + start]
            for at, byte in kept:
                if not offset <= at < offset + type.size:
                    self._insert(target, U8, base + at, at, byte)
        self._insert(target, type, address, offset, value)

    def _insert(self, target: _Object, type: Type, address: int, offset: int, value: Any) -> None:
        if offset % type.size or (target.cells and target.type is not type):
            target.is_mixed = True
        target.type = target.cells[offset] = type
        self.tables[type][address] = value

    def _forget(self, target: _Object, base: int) -> None:
        for offset, type in target.cells.items():
            del self.tables[type][base + offset]
        target.cells.clear()
        target.is_mixed = False

    @staticmethod
    def _overlapping(target: _Object, offset: int, type: Type) -> list[int]:
        cells = target.cells
        if not cells or (not target.is_mixed and target.type is type and not offset % type.size):
            return []
        return [at for at in range(offset - 7, offset + type.size) if at in cells and at + cells[at].size > offset]

    def _byte(self, target: _Object, base: int, offset: int) -> Any:
        self.pieces += 1
        for start in range(offset, offset - 8, -1):
            type = target.cells.get(start)
            if type is not None and start + type.size > offset:
                value = self.tables[type][base + start]
                return value if isinstance(value, Poison) else type.to_bits(value) >> 8 * (offset - start) & 0xFF
        if target.data is None:
            return Poison(f"a part of {target.origin.name}")
        return target.data[offset] if offset < len(target.data) else 0

    def _locate(self, address: int, size: int, verb: str) -> tuple[_Object, int]:
        number, offset = split_pointer(int(address))
        target = self.objects.get(number)
        if target is None:
            raise failures.wild_access(number, offset, verb)
        if target.is_shared:
            target = self.objects[number] = copy(target)
            target.cells, target.is_shared = target.cells.copy(), False
        is_forbidden = verb == "written" and target.origin.storage is ir.Storage.LITERAL
        if is_forbidden or not (target.is_live and 0 <= offset <= target.size - size):
            raise failures.bad_access(target.origin, target.is_live, target.size, offset, size, verb)
        return target, offset
