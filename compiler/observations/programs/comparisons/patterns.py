"""A regular expression as a tree. Python's `re` says whether it is well formed, and which bytes each atom takes."""

import re
import warnings
from functools import cache, reduce
from operator import or_
from typing import NamedTuple

from cfc.errors import InputError


class Bytes(NamedTuple):
    """One of a set, which is an integer with a bit for each."""

    members: int


class Ahead(NamedTuple):
    members: int
    is_negated: bool


class Anchor(NamedTuple):
    text: bytes
    is_multiline: bool


class Repeat(NamedTuple):
    body: "Item"
    least: int
    most: int | None


class Choice(NamedTuple):
    arms: list[list["Item"]]


Item = Bytes | Ahead | Anchor | Repeat | Choice
_TOKEN = re.compile(
    rb"""(?P<comment>\(\?\#[^)]*\))
    | (?P<flags>\(\?(?P<on>[aiLmsx]*)(?:-(?P<off>[imsx]+))?[:)])
    | (?P<refused>\(\?(?:P=|\(|>|<[=!])|\\(?![0-7]{3})[1-9])
    | (?P<group>\((?:\?P<\w+>|\?[=!])?)
    | (?P<anchor>[$^]|\\[AZzbB])
    | (?P<repeat>(?:[*+?]|\{(?=[\d,])(?P<least>\d*)(?P<comma>,?)(?P<most>\d*)\})(?P<manner>[?+]?))
    | (?P<sign>[|)])
    | (?P<atom>\[\^?\]?(?:\\.|[^]\\])*\]|\\(?:x..|[0-7]{1,3}|.)|.)""",
    re.VERBOSE | re.DOTALL,
)
_BLANK = re.compile(rb"(?:\s|\#.*)*")
_FLAGS = dict(zip(b"imsx", (re.IGNORECASE, re.MULTILINE, re.DOTALL, re.VERBOSE), strict=True))
_LOOKING_AROUND = "looking around by more than the next character"
_REFUSED = {b"(?(": "a conditional group", b"(?>": "an atomic group", b"(?<": _LOOKING_AROUND}
_COUNTS = {b"*": (0, None), b"+": (1, None), b"?": (0, 1)}


@cache
def bytes_of(atom: bytes, flags: int = 0) -> int:
    with warnings.catch_warnings(action="ignore"):
        pattern = re.compile(atom, flags)
    return sum(1 << byte for byte in range(256) if pattern.fullmatch(bytes([byte])))


def parse(pattern: bytes) -> Item:
    try:
        with warnings.catch_warnings(action="ignore"):
            flags = re.compile(pattern).flags
        return _Parser(pattern).choice(flags)
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(f"this pattern cannot be read: {getattr(error, 'msg', 'it is too large')}") from None


class _Parser:
    def __init__(self, pattern: bytes) -> None:
        self.pattern = pattern
        self.position = 0

    def choice(self, flags: int) -> Choice:
        """Up to the bracket that closes it."""
        arms: list[list[Item]] = [[]]
        while (token := self._next(flags)) and token["sign"] != b")":
            if token["sign"]:
                arms.append([])
            elif token["repeat"]:
                arms[-1].append(_repeated(arms[-1].pop(), token))
            elif not token["comment"] and not (token["flags"] or b"").endswith(b")"):
                arms[-1].append(self._item(token, flags))
        return Choice(arms)

    def _next(self, flags: int) -> re.Match[bytes] | None:
        blank = _BLANK.match(self.pattern, self.position) if flags & re.VERBOSE else None
        token = _TOKEN.match(self.pattern, blank.end() if blank else self.position)
        self.position = token.end() if token else len(self.pattern)
        return token

    def _item(self, token: re.Match[bytes], flags: int) -> Item:
        if token["atom"]:
            return Bytes(bytes_of(token[0], flags & ~re.VERBOSE))
        if token["anchor"]:
            return Anchor(token[0], bool(flags & re.MULTILINE))
        if token["refused"]:
            raise _unsupported(_REFUSED.get(token[0][:3], "a back-reference"))
        on, off = (sum(_FLAGS.get(letter, 0) for letter in set(token[side] or b"")) for side in ("on", "off"))
        inner = self.choice((flags | on) & ~off)
        if token[0] not in (b"(?=", b"(?!"):
            return inner
        if len(taken := [arm[0] for arm in inner.arms if len(arm) == 1 and isinstance(arm[0], Bytes)]) < len(
            inner.arms
        ):
            raise _unsupported(_LOOKING_AROUND)
        return Ahead(reduce(or_, (each.members for each in taken)), token[0] == b"(?!")


def _repeated(body: Item, token: re.Match[bytes]) -> Repeat:
    if token["manner"] == b"+":
        raise _unsupported("a possessive repeat")
    if counts := _COUNTS.get(token[0][:1]):
        return Repeat(body, *counts)
    most = token["most"] if token["comma"] else token["least"]
    return Repeat(body, int(token["least"] or 0), int(most) if most else None)


def _unsupported(construct: str) -> InputError:
    return InputError(f"{construct} is not supported in a pattern")
