"""What every way of comparing output offers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from typing import NamedTuple

from cfc.ir.formats import Conversion
from cfc.ir.types import Type

# What the library prints before each file that a test checks, and when the last line of input is first read.
FILE_MARK, INPUT_MARK = b"\x1c", b"\x1d"


class Segment(NamedTuple):
    """A regular expression, the text of the test that it stands for, and bytes that count for nothing within it."""

    pattern: bytes
    text: bytes = b""
    ignored: bytes = b""


class Spelling(NamedTuple):
    """Any value from `lowest` to `highest` (bit patterns, for floats) takes the output to the state `end`."""

    lowest: int
    highest: int
    end: int


class Expectation(ABC):
    """A concrete run has one *position* at a time. A symbolic run has *states*, any of which may lead to the end.

    Both start at 0. Unless it `is_exact`, some values that could be printed have been left out of `spellings`.
    """

    def __init__(self) -> None:
        self.is_exact = True
        self._spellings: dict[tuple[int, Conversion, Type], list[Spelling]] = {}

    @abstractmethod
    def step(self, position: int, byte: int) -> int | None:
        """The position after one more byte, unless that byte is wrong."""

    def follow(self, position: int, data: bytes) -> tuple[int, int]:
        """How far `data` gets before its first wrong byte: the position, and the bytes before that one."""
        for consumed, byte in enumerate(data):
            following = self.step(position, byte)
            if following is None:
                return position, consumed
            position = following
        return position, len(data)

    def walk(self, position: int, data: bytes) -> int | None:
        """The position after `data`, unless it is wrong there."""
        position, consumed = self.follow(position, data)
        return position if consumed == len(data) else None

    @abstractmethod
    def accepts(self, pieces: Sequence[bytes]) -> bool:
        """Whether the output is right, with any text between its pieces."""

    @abstractmethod
    def progress(self, position: int) -> int:
        """Grows as more of the output is right."""

    @abstractmethod
    def wanted(self, position: int, length: int) -> bytes:
        """Text with which the output could go on, as far as the test spells it out."""

    def as_written(self, position: int, length: int) -> bytes:
        """The same with the line ends of the test, where the comparison takes them for any white space."""
        return self.wanted(position, length)

    @property
    @abstractmethod
    def states(self) -> range: ...

    @property
    @abstractmethod
    def finals(self) -> Collection[int]: ...

    @abstractmethod
    def after(self, state: int, data: bytes) -> Collection[int]: ...

    def spellings(self, state: int, conversion: Conversion, type: Type) -> list[Spelling]:
        """The values that can be printed next."""
        if (found := self._spellings.get(key := (state, conversion, type))) is None:
            found = self._spellings[key] = self._spell(state, conversion, type)
        return found

    @abstractmethod
    def _spell(self, state: int, conversion: Conversion, type: Type) -> list[Spelling]: ...

    @abstractmethod
    def reachable(self, state: int) -> tuple[Collection[int], range]:
        """The states that some text leads to: a few, and all from one on."""

    @property
    def ordered(self) -> range:
        """The last states, if there is only one at a time and no text leads back from these. All others are few."""
        return range(0)

    def after_anything(self, states: Collection[int]) -> set[int]:
        few, onwards = zip(*map(self.reachable, states), strict=True)
        return set(max(onwards, key=len)).union(*few)
