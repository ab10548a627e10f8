"""Telling paths that will go on alike, whatever their symbols are called and their dead variables hold."""

from collections.abc import Hashable
from typing import Any

from .memory import Contents
from .path import Path
from .unknowns import Unknown, Value


class Likeness:
    """`key` is equal for such paths. `counts` says how far each open loop has come, and `symbols` are those in use.

    `numbers` is shared by all paths, and stands for the contents of objects.
    """

    def __init__(self, path: Path, numbers: dict[Hashable, int]) -> None:
        self.knowledge = path.knowledge
        self.numbers = numbers
        self.symbols: set[int] = set()
        self._names: dict[int, int] = {}
        values = [*path.globals, *map(path.locals.__getitem__, path.spot.live)]
        self.counts: list[Any] = list(map(path.locals.__getitem__, path.spot.counts))
        places: list[object] = [path.step, path.spot, path.cursor, path.frame]
        caller = path.caller
        while caller:
            values += map(caller.locals.__getitem__, caller.spot.live)
            self.counts += map(caller.locals.__getitem__, caller.spot.counts)
            places += caller.resume, caller.frame
            caller = caller.outer
        plain = [self._plain(value) if type(value) is Unknown else value for value in values]
        memory = [each.likeness or self._of_contents(each) for each in path.objects.values()]
        self.knowledge.effort += 2 * (len(values) + len(memory))
        self.key = *places, *plain, *path.objects, *memory, *map(self.knowledge.domains.__getitem__, self._names)

    def _plain(self, value: Value) -> Hashable:
        """Symbols are renamed in the order in which they are met."""
        if not isinstance(value, Unknown):
            return value
        self.symbols.add(value.symbol)
        if isinstance(number := self.knowledge.settled(value), int):
            return number
        return self._names.setdefault(value.symbol, len(self._names)), *value[1:]

    def _of_contents(self, contents: Contents) -> int:
        cells, write = contents.cells, contents.write
        is_known = not write and Unknown not in {type(contents.size), *(type(value) for _, value in cells.values())}
        self.knowledge.effort += len(cells) * (1 if is_known else 3)
        held = cells.values() if is_known else [(type, self._plain(value)) for type, value in cells.values()]
        key = [contents.origin, self._plain(contents.size), contents.data, *cells, *held]
        if write and contents.below:
            key += self._plain(write[0]), write[1], self._plain(write[2])
            key.append(contents.below.likeness or self._of_contents(contents.below))
        number = self.numbers.setdefault(tuple(key), len(self.numbers) + 1)
        if is_known:
            contents.likeness = number
        return number
