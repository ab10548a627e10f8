"""Telling paths that will go on alike, whatever their symbols are called and their dead variables hold."""

from collections.abc import Hashable
from typing import cast

from .memory import Contents
from .path import Path
from .unknowns import Unknown, Value


class Likenesses:
    def __init__(self) -> None:
        self.contents: dict[Hashable, int] = {}

    def of(self, path: Path) -> tuple[Hashable, tuple[int, ...]]:
        """Also how far each open loop has come. The path forgets the symbols that it no longer refers to."""
        self.path = path
        self.names: dict[int, int] = {}
        self.symbols: set[int] = set()
        values = [*path.globals, *map(path.locals.__getitem__, path.spot.live)]
        counts = list(map(path.locals.__getitem__, path.spot.counts))
        places: list[object] = [path.step, path.cursor, path.frame]
        caller = path.caller
        while caller:
            values += map(caller.locals.__getitem__, caller.spot.live)
            counts += map(caller.locals.__getitem__, caller.spot.counts)
            places += caller.resume, caller.frame
            caller = caller.outer
        plain = [self._plain(value) if type(value) is Unknown else value for value in values]
        memory = [each.likeness or self._of_contents(each) for each in path.objects.values()]
        path.knowledge.effort += 2 * (len(values) + len(memory))
        path.knowledge.retain(self.symbols)
        domains = map(path.knowledge.domains.__getitem__, self.names)
        return (*places, *plain, *path.objects, *memory, *domains), cast("tuple[int, ...]", tuple(counts))

    def _plain(self, value: Value) -> Hashable:
        if not isinstance(value, Unknown):
            return value
        self.symbols.add(value.symbol)
        if isinstance(number := self.path.knowledge.settled(value), int):
            return number
        return self.names.setdefault(value.symbol, len(self.names)), *value[1:]

    def _of_contents(self, contents: Contents) -> int:
        cells, write = contents.cells, contents.write
        is_known = not write and Unknown not in {type(contents.size), *(type(value) for _, value in cells.values())}
        self.path.knowledge.effort += len(cells) * (1 if is_known else 3)
        held = cells.values() if is_known else [(type, self._plain(value)) for type, value in cells.values()]
        key = [contents.origin, self._plain(contents.size), contents.data, *cells, *held]
        if write and contents.below:
            key += self._plain(write[0]), write[1], self._plain(write[2])
            key.append(contents.below.likeness or self._of_contents(contents.below))
        likeness = self.contents.setdefault(tuple(key), len(self.contents) + 1)
        if is_known:
            contents.likeness = likeness
        return likeness
