"""Expected output as an automaton, so that judging a run and encoding one share a definition."""

import re
from collections.abc import Sequence

from cfc.ir.formats import WHITE_SPACE

IN_BLANK_LINE = -1
_BLANKS = b" \t\r\v\f"


def normalise(output: bytes, mode: str) -> bytes:
    if mode == "tokens":
        return b" ".join(output.split())
    if mode == "trim":
        return b"\n".join(line.rstrip(_BLANKS) for line in output.split(b"\n")).strip(b"\n")
    return output


def _common_length(a: bytes, b: bytes) -> int:
    length = min(len(a), len(b))
    differing = int.from_bytes(a[:length], "big") ^ int.from_bytes(b[:length], "big")
    return length - (differing.bit_length() + 7) // 8


class ExpectedOutput:
    """A state is a position in the normalised text, or `IN_BLANK_LINE` before that text has begun."""

    def __init__(self, output: bytes, mode: str) -> None:
        self.mode = mode
        self.text = normalise(output, mode)
        self.end = len(self.text)
        # Up to here, what has been printed could still turn out to be a blank line.
        self.indentation = self.end - len(self.text.lstrip(_BLANKS)) if mode == "trim" and self.text else -2

    def step(self, position: int, byte: int) -> int | None:
        """The state after one more byte, unless that byte is wrong."""
        wanted = self.text[position] if 0 <= position < self.end else None
        if byte == wanted:
            return position + 1
        if self.mode == "exact" or byte not in WHITE_SPACE:
            return None
        if position == self.end:
            return position
        if self.mode == "tokens":
            return (
                position + 1
                if wanted == 0x20
                else position
                if not position or self.text[position - 1] == 0x20
                else None
            )
        if position <= self.indentation:
            return 0 if byte == 0x0A else IN_BLANK_LINE
        return position if wanted == 0x0A else None

    def reachable(self, position: int) -> range:
        """The states that some text leads to."""
        return range(IN_BLANK_LINE if position <= self.indentation else position, self.end + 1)

    def walk(self, position: int, data: bytes) -> int | None:
        """The position after `data`, unless it is wrong there."""
        if position >= 0 and self.text.startswith(data, position):
            return position + len(data)
        if self.mode == "exact":
            return None
        position, consumed = self.follow(position, data)
        return position if consumed == len(data) else None

    def follow(self, position: int, data: bytes) -> tuple[int, int]:
        """How far `data` gets before its first wrong byte: the position, and the bytes before that one."""
        same = _common_length(data, self.text[position : position + len(data)]) if position >= 0 else 0
        position += same
        for consumed, byte in enumerate(data[same:], same):
            following = self.step(position, byte)
            if following is None:
                return position, consumed
            position = following
        return position, len(data)

    def accepts(self, output: bytes) -> bool:
        return normalise(output, self.mode) == self.text

    def fill_gaps(self, pieces: Sequence[bytes]) -> list[bytes] | None:
        """Texts to put between two or more `pieces` to make the whole right, each as short as it can be."""
        position, gaps = self.walk(0, pieces[0]), []
        for index, piece in enumerate(pieces[1:], 2):
            if position is None:
                return None
            found = self._earliest(position, piece, is_last=index == len(pieces))
            if found is None:
                return None
            gaps.append(self.text[max(position, 0) : max(found[0], 0)])
            position = found[1]
        return gaps

    def _earliest(self, position: int, piece: bytes, *, is_last: bool) -> tuple[int, int] | None:
        for start in range(max(self.reachable(position).start, self.end - len(piece) if is_last else 0), self.end + 1):
            end = self.walk(start, piece)
            if end is not None and (end == self.end or not is_last):
                return start, end
        return None


def differ_in_white_space_only(actual: bytes, expected: bytes) -> bool:
    return re.sub(rb"\s", b"", actual) == re.sub(rb"\s", b"", expected)
