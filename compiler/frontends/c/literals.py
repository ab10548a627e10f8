"""The values of numbers, characters and strings as they are spelled in C."""

import re

from cfc.errors import InputError, UnsupportedError
from cfc.ir.formats import parse_real
from cfc.ir.types import I8, I32, Number
from cfc.source import Span, as_saved

from . import types as c

_INTEGER = re.compile(r"(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]{0,40})(u?(?:ll|l)?|(?:ll|l)u)")
_REAL = re.compile(r"((?:\d+\.\d*|\.\d+)(?:e[-+]?\d+)?|\d+e[-+]?\d+|0x\.?[0-9a-f]+\.?[0-9a-f]*p[-+]?\d+)([fl]?)", re.A)
_PIECE = re.compile(r"\\(?:([0-7]{1,3})|x([0-9a-fA-F]+)|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))|([^\\]+)")
_ESCAPES = dict(zip("abefnrtv", "\a\b\x1b\f\n\r\t\v", strict=True))


def number(text: str, span: Span | None) -> tuple[Number, c.Arithmetic]:
    if (integer := _INTEGER.fullmatch(text.lower())) and "lL" not in text and "Ll" not in text:
        digits, suffix = integer.groups()
        value = int(digits, 0 if digits[1:2] in ("x", "b") else 8 if digits[0] == "0" else 10)
        for candidate in (c.INT, c.UNSIGNED, c.LONG, c.UNSIGNED_LONG)[2 * ("l" in suffix) :]:
            may_be_unsigned = "u" in suffix or digits[0] == "0" or candidate is c.UNSIGNED_LONG
            if ("u" not in suffix if candidate.ir.is_signed else may_be_unsigned) and value <= candidate.ir.highest:
                longer = {c.LONG: c.LONG_LONG, c.UNSIGNED_LONG: c.UNSIGNED_LONG_LONG} if "ll" in suffix else {}
                return value, longer.get(candidate, candidate)
        raise InputError(f"{text} is too large for any integer type", span)
    if real := _REAL.fullmatch(text.lower()):
        type = {"f": c.FLOAT, "l": c.LONG_DOUBLE, "": c.DOUBLE}[real[2]]
        return parse_real(real[1], type.ir), type
    raise InputError(f"{text} is not a valid number", span)


def character(text: str, span: Span | None) -> int:
    if text[0] in "LuU" and (len(text) == 4 or len(_unescape(text[1:], span)) == 1):
        return ord(text[2]) if len(text) == 4 else _unescape(text[1:], span)[0]
    data = _unescape(text, span)
    return I8.wrap(data[0]) if len(data) == 1 else I32.wrap(int.from_bytes(data, "big"))


def string(text: str, span: Span | None) -> bytes:
    """The bytes of one or more adjacent literals, without the final zero."""
    return b"".join(_unescape(part, span) for part in re.findall(r'\w*"(?:[^"\\]|\\.)*"', text))


def _unescape(literal: str, span: Span | None) -> bytes:
    literal = literal.removeprefix("u8")
    if literal[0] not in "'\"":
        raise UnsupportedError("wide characters and strings are not supported", span)
    data = bytearray()
    for octal, hexadecimal, short, long, escaped, plain in _PIECE.findall(literal[1:-1]):
        if octal or hexadecimal:
            data.append((int(octal, 8) if octal else int(hexadecimal, 16)) & 0xFF)
        elif short or long:
            data += chr(min(int(short or long, 16), 0x10FFFF)).encode(errors="replace")
        elif escaped in ("x", "u", "U"):
            raise InputError(f"\\{escaped} lacks its hexadecimal digits", span)
        else:
            data += as_saved(plain or _ESCAPES.get(escaped, escaped))
    return bytes(data)
