"""The meaning of one `printf` conversion and of one `scanf` directive, as glibc gives it."""

import math
import re
from functools import cache
from typing import NamedTuple

from . import extended
from .types import F32, F64, F80, I32, I64, U64, Number, Type, round_ratio, to_single

WHITE_SPACE = b" \t\n\v\f\r"
EOF = -1


class Conversion(NamedTuple):
    """How one number or character is printed. `letter` is one of `diuoxXcfFeEgGaA`."""

    letter: str
    flags: str = ""
    width: int = 0
    precision: int | None = None

    def __str__(self) -> str:
        precision = "" if self.precision is None else f".{self.precision}"
        return f"%{self.flags}{self.width or ''}{precision}{self.letter}"

    @property
    def base(self) -> int:
        return {"o": 8, "x": 16, "X": 16}.get(self.letter, 10)

    def render(self, value: Number) -> bytes:
        if self.letter == "c":
            return self._padded("", chr(int(value) & 0xFF), zeros=False)
        if self.letter in "diuoxX":
            return self._integer(int(value))
        return self._real(value)

    def _sign(self, negative: bool) -> str:
        return "-" if negative else "+" if "+" in self.flags else " " if " " in self.flags else ""

    def _integer(self, value: int) -> bytes:
        digits = format(abs(value), self.letter if self.letter in "oxX" else "d")
        if self.precision is not None:
            digits = digits.lstrip("0").rjust(self.precision, "0")
        prefix = self._sign(value < 0) if self.letter in "di" else ""
        if "#" in self.flags and self.letter == "o" and not digits.startswith("0"):
            digits = "0" + digits
        if "#" in self.flags and self.letter in "xX" and value:
            prefix = "0" + self.letter
        return self._padded(prefix, digits, zeros=self.precision is None)

    def _real(self, value: float) -> bytes:
        precision = 6 if self.precision is None else self.precision
        if isinstance(magnitude := abs(value), extended.Extended):
            digits = extended.spelled(magnitude, self.letter.lower(), precision, keeps_point="#" in self.flags)
            digits = digits.upper() if self.letter.isupper() else digits
        else:
            digits = f"%{'#' * ('#' in self.flags)}.{precision}{self.letter}" % magnitude
        return self._padded(self._sign(math.copysign(1, value) < 0), digits, zeros=extended.is_finite(value))

    def _padded(self, prefix: str, body: str, *, zeros: bool) -> bytes:
        if "-" in self.flags:
            text = (prefix + body).ljust(self.width)
        elif zeros and "0" in self.flags:
            text = prefix + body.rjust(self.width - len(prefix), "0")
        else:
            text = (prefix + body).rjust(self.width)
        return text.encode("latin-1")


class Scanned(NamedTuple):
    """What a directive finds at one position. `status` is 1, 0 for a mismatch, or EOF.

    The matched text is `length` bytes from `start`. Reading goes on at `next`, which is one more than
    the length of the input once its end has been seen.
    """

    status: int
    value: Number
    start: int
    length: int
    next: int


_INTEGERS = {
    "d": rb"[-+]?([0-9]*)",
    "u": rb"[-+]?([0-9]*)",
    "o": rb"[-+]?([0-7]*)",
    "x": rb"[-+]?(0[xX][0-9a-fA-F]*|[0-9a-fA-F]*)",
    "i": rb"[-+]?(0[xX][0-9a-fA-F]*|0[0-7]*|[0-9]*)",
}
_REAL = (
    rb"(?is)[-+]?(?:(inf(?:inity)?|nan|0x[0-9a-f]+\.?[0-9a-f]*(?:p[-+]?[0-9]+)?"
    rb"|(?!0x.)(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]*)?)|0x|\.?)"
)
_BLANKS = re.compile(rb"\s*")


@cache
def _pattern(letter: str, members: bytes) -> re.Pattern[bytes]:
    if letter == "[":
        return re.compile(b"([%s]*)" % re.escape(members) if members else b"()")
    return re.compile(_INTEGERS.get(letter) or {"f": _REAL, "s": rb"(\S*)", "c": rb"(?s)(.*)"}[letter])


class Directive(NamedTuple):
    """One step of reading.

    `letter` is a conversion (`d u o x i f s c [`), a space (skip white space), `=` (match the byte in
    `members`), `b` (one byte, as `getchar` reads it) or `t` (one byte of the test's tape). `type` is that of the
    value read.
    """

    letter: str
    type: Type = I32
    width: int = 0
    members: bytes = b""

    def __str__(self) -> str:
        return f"%{self.width or ''}{self.letter}{self.members.hex()}".replace("% ", "%_")

    @property
    def skips_blanks(self) -> bool:
        return self.letter not in "bt=c["

    def start(self, data: bytes, position: int) -> int:
        """Where the field that is read from `position` begins."""
        blanks = _BLANKS.match(data, position) if self.skips_blanks and 0 <= position < len(data) else None
        return blanks.end() if blanks else position

    def scan(self, data: bytes, position: int) -> Scanned:
        size, letter = len(data), self.letter.replace("t", "b")
        zero, position = self.type.from_bits(0), self.start(data, position)
        if not 0 <= position < size:
            return Scanned(1 if letter == " " else EOF, EOF if letter == "b" else zero, size, 0, size + 1)
        if letter == " ":
            return Scanned(1, 0, position, 0, position)
        if letter in "b=":
            matched = int(letter == "b" or data[position] in self.members)
            return Scanned(matched, data[position], position, matched, position + matched)
        match = _pattern(letter, self.members).match(data, position, position + (self.width or size))
        assert match
        length = match.end() - position
        # An integer has looked one byte further, and so has any field that its width did not end.
        has_looked = length != self.width or letter in _INTEGERS
        following = size + 1 if match.end() == size and has_looked else match.end()
        if not match[1]:
            return Scanned(0, zero, position, 0, following)
        return Scanned(1, self._value(match[0]), position, length, following)

    def _value(self, text: bytes) -> Number:
        if self.letter == "f":
            return parse_real(re.sub(r"(?<=[0-9.])[eE][-+]?$", "", text.decode()), self.type)
        if self.letter not in _INTEGERS:
            return self.type.wrap(text[0])
        digits = text.lstrip(b"+-").lower()
        base = {"o": 8, "x": 16}.get(self.letter, 10)
        if self.letter == "i" and digits.startswith(b"0"):
            base = 16 if digits.startswith(b"0x") else 8
        magnitude = int(digits.removeprefix(b"0x").lstrip(b"0")[:40] or b"0", base)
        value = -magnitude if text.startswith(b"-") else magnitude
        if self.letter in "di":
            return self.type.wrap(max(I64.lowest, min(value, I64.highest)))
        return self.type.wrap(U64.highest if magnitude > U64.highest else value)


def parse_real(text: str, type: Type) -> float:
    """A decimal or hexadecimal number, correctly rounded to `type`."""
    if type is F80:
        return extended.parse(text)
    try:
        value = float.fromhex(text) if "x" in text.lower() else float(text)
    except OverflowError:
        value = -math.inf if text.startswith("-") else math.inf
    if type is F64:
        return value
    if not value or not math.isfinite(value) or "x" in text.lower() or len(text) > 1000:
        return to_single(value)
    mantissa, _, exponent = text.lower().partition("e")
    whole, _, fraction = mantissa.partition(".")
    scale = int(exponent or 0) - len(fraction)
    return round_ratio(int(whole + fraction) * 10 ** max(scale, 0), 10 ** max(-scale, 0), F32)
