"""Output that must be the expected text, but perhaps for its white space."""

import re
from collections.abc import Collection, Sequence

from cfc import tuning
from cfc.ir.formats import WHITE_SPACE, Conversion
from cfc.ir.types import Type

from .expectation import Expectation, Spelling
from .spellings import values_spelling

IN_BLANK_LINE = -1
_BLANKS = b" \t\r\v\f"


def normalise(output: bytes, mode: str) -> bytes:
    if mode == "tokens":
        return b" ".join(output.split())
    if mode == "trim":
        return b"\n".join(line.rstrip(_BLANKS) for line in output.split(b"\n")).strip(b"\n")
    return output


def in_lines(output: bytes) -> bytes:
    """Its words where `normalise` has them for `tokens`, but each line with its line end."""
    return b"".join(b" ".join(words) + b"\n" for words in map(bytes.split, output.split(b"\n")) if words)


def _common_length(a: bytes, b: bytes) -> int:
    length = min(len(a), len(b))
    differing = int.from_bytes(a[:length], "big") ^ int.from_bytes(b[:length], "big")
    return length - (differing.bit_length() + 7) // 8


class Literal(Expectation):
    """A state and a position are the same: a place in the normalised text, or `IN_BLANK_LINE` before it."""

    def __init__(self, output: bytes, mode: str) -> None:
        super().__init__()
        self.mode = mode
        self.text = normalise(output, mode)
        self.end = len(self.text)
        self._written = in_lines(output) if mode == "tokens" else self.text
        # Up to here, what has been printed could still turn out to be a blank line.
        self.indentation = self.end - len(self.text.lstrip(_BLANKS)) if mode == "trim" and self.text else -2

    def step(self, position: int, byte: int) -> int | None:
        wanted = self.text[position] if 0 <= position < self.end else None
        if byte == wanted:
            return position + 1
        if self.mode == "exact" or byte not in WHITE_SPACE:
            return None
        if position == self.end:
            return position
        if self.mode == "tokens":
            if wanted == 0x20:
                return position + 1
            return position if not position or self.text[position - 1] == 0x20 else None
        if position <= self.indentation:
            return 0 if byte == 0x0A else IN_BLANK_LINE
        return position if wanted == 0x0A else None

    @property
    def states(self) -> range:
        return self.reachable(0)[1]

    @property
    def finals(self) -> Collection[int]:
        return (self.end,)

    def reachable(self, state: int) -> tuple[Collection[int], range]:
        return (), range(IN_BLANK_LINE if state <= self.indentation else state, self.end + 1)

    @property
    def ordered(self) -> range:
        return range(max(self.indentation + 1, 0), self.end + 1)

    def after(self, state: int, data: bytes) -> Collection[int]:
        end = self.walk(state, data)
        return () if end is None else (end,)

    def _spell(self, state: int, conversion: Conversion, type: Type) -> list[Spelling]:
        found = []
        text = self.wanted(state, tuning.LONGEST_NUMBER + conversion.width + (conversion.precision or 0))
        for lowest, highest in sorted(values_spelling(text, conversion, type, self.mode != "exact")):
            if (end := self.walk(state, conversion.render(type.from_bits(lowest)))) is not None:
                found.append(Spelling(lowest, highest, end))
        return found

    def progress(self, position: int) -> int:
        return position

    def wanted(self, position: int, length: int) -> bytes:
        return self.text[max(position, 0) : max(position, 0) + length]

    def as_written(self, position: int, length: int) -> bytes:
        start = max(position, 0)
        return self._written[start : start + length] if position < self.end else b""

    def walk(self, position: int, data: bytes) -> int | None:
        if position >= 0 and self.text.startswith(data, position):
            return position + len(data)
        return None if self.mode == "exact" else super().walk(position, data)

    def follow(self, position: int, data: bytes) -> tuple[int, int]:
        same = _common_length(data, self.text[position : position + len(data)]) if position >= 0 else 0
        position, consumed = super().follow(position + same, data[same:])
        return position, same + consumed

    def accepts(self, pieces: Sequence[bytes]) -> bool:
        if len(pieces) == 1:
            return normalise(pieces[0], self.mode) == self.text
        position = self.walk(0, pieces[0])
        for index, piece in enumerate(pieces[1:], 2):
            position = None if position is None else self._earliest(position, piece, is_last=index == len(pieces))
        return position is not None

    def _earliest(self, position: int, piece: bytes, *, is_last: bool) -> int | None:
        """Where a piece ends if the gap before it is as short as it can be."""
        first = max(self.reachable(position)[1].start, self.end - len(piece) if is_last else 0)
        if self.mode == "exact":
            start = self.text.find(piece, first)
            return None if start < 0 else start + len(piece)
        ends = (self.walk(start, piece) for start in range(first, self.end + 1))
        return next((end for end in ends if end is not None and (end == self.end or not is_last)), None)


def differ_in_white_space_only(actual: bytes, expected: bytes) -> bool:
    return re.sub(rb"\s", b"", actual) == re.sub(rb"\s", b"", expected)
