"""Source texts and the places in them."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

LINE_END = re.compile(r"\r\r?\n|\r")
# Of the legacy code pages, Windows-1252 is the one that most such files are in.
_CODE_PAGE = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


class Source:
    """A decoded file whose lines all end in a line feed.

    `saved` is the file itself, to which a diff must apply. One that `is_hidden` has hidden tests, and is not quoted.
    """

    def __init__(self, name: str, text: str, saved: bytes | None = None, *, builtin: bool = False) -> None:
        self.name = name
        self.text = text
        self.saved = saved
        self.builtin = builtin
        self.is_hidden = False

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self.lines)]

    def edited(self, changes: Iterable[tuple["Span", str]]) -> "Source":
        """A copy with each span that lies in this file replaced by its text. The spans must not overlap."""
        if not (own := [change for change in changes if change[0].source.name == self.name]):
            return self
        return Source(self.name, Span(self, 0, len(self.text)).edited(own))

    def line_span(self, number: int) -> "Span":
        start = self.line_starts[number - 1]
        return Span(self, start, start + len(self.lines[number - 1]))


class Span(NamedTuple):
    """The characters from `start` up to `end`. Lines and columns count from 1."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return bisect_right(self.source.line_starts, self.start)

    @property
    def column(self) -> int:
        return self.start - self.source.line_starts[self.line - 1] + 1

    @property
    def end_line(self) -> int:
        return bisect_right(self.source.line_starts, max(self.start, self.end - 1))

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def edited(self, changes: Iterable[tuple["Span", str]]) -> str:
        """Its text, with other texts for some spans within it."""
        text = self.text
        for span, other in sorted(changes, key=lambda change: (-change[0].start, -change[0].end)):
            text = text[: span.start - self.start] + other + text[span.end - self.start :]
        return text

    def holds(self, other: "Span") -> bool:
        return other.source is self.source and self.start <= other.start and other.end <= self.end

    def through(self, other: "Span") -> "Span":
        """The smallest span that holds both, or this one if they lie in different files."""
        if other.source is not self.source:
            return self
        return Span(self.source, min(self.start, other.start), max(self.end, other.end))

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"


def as_saved(text: str) -> bytes:
    """The bytes that gcc would see: those of the file, or UTF-8 if that was UTF-16."""
    return text.encode(errors="surrogateescape")


def as_typed(text: str | bytes) -> str:
    """For showing: each byte that is not UTF-8 becomes the character that it likeliest was."""
    text = text if isinstance(text, str) else text.decode(errors="surrogateescape")
    return text if text.isascii() else text.translate(_CODE_PAGE)


def printable(text: str) -> str:
    """`text` with everything that a terminal would act on, line ends too, written as an escape."""
    return "".join(c if c.isprintable() or c == "\t" else c.encode("unicode_escape").decode() for c in as_typed(text))


def quote(data: bytes) -> str:
    """A C string literal, safe inside any C source or comment."""
    named = {0x0A: "\\n", 0x09: "\\t", 0x22: '\\"', 0x5C: "\\\\"}
    text = "".join(named.get(byte) or (chr(byte) if 32 <= byte < 127 else f"\\{byte:03o}") for byte in data)
    return '"' + text.replace("??", "?\\077").replace("*/", "*\\057") + '"'


def excerpt(line: str, column: int, length: int, width: int = 160) -> tuple[str, str, str]:
    """A source line, made printable and cut to about `width`: before, in and after the marked part."""
    line = line.rstrip()
    before, marked, after = line[: column - 1], line[column - 1 : column - 1 + length], line[column - 1 + length :]
    if len(before) > width:
        before = "..." + before[-width // 2 :]
    if len(marked) > width:
        marked, after = marked[:width], "..."
    elif len(after) > width:
        after = after[: width // 2] + "..."
    before, marked, after = (printable(part).replace("\t", "    ") for part in (before, marked, after))
    return before, marked, after


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + ", ..." * (len(names) > most)
