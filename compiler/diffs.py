"""An edit as a unified diff."""

import difflib
import re
from collections.abc import Sequence

from .report import Fix
from .source import LINE_END, Source, Span

_BYTE_ORDER_MARK = "\ufeff"


def as_fix(*changes: tuple[Span, str]) -> Fix:
    """The changes must not overlap."""
    diff = ""
    for source in dict.fromkeys(span.source for span, _ in changes):
        before, after = _as_saved(source, [change for change in changes if change[0].source is source])
        # A tab tells `patch` where a name with spaces ends.
        name = source.name + "\t" * (" " in source.name)
        diff += "".join(difflib.unified_diff(_lines(before), _lines(after), name, name, n=1))
    return Fix(changes[0][0].source.name, changes[0][0].line, diff)


def _as_saved(source: Source, changes: Sequence[tuple[Span, str]]) -> tuple[str, str]:
    """The file before and after, with its own line ends and mark. No tool can patch UTF-16, which stays text."""
    data = source.saved
    saved = Source(source.name, data.decode(errors="surrogateescape") if data and b"\0" not in data else source.text)
    ends = list(re.finditer(LINE_END.pattern + r"|\n", saved.text))
    starts = [int(saved.text.startswith(_BYTE_ORDER_MARK)), *(end.end() for end in ends)]

    def moved(offset: int) -> int:
        place = Span(source, offset, offset)
        return starts[place.line - 1] + place.column - 1

    def with_line_ends(text: str, line: int) -> str:
        return text.replace("\n", ends[min(line, len(ends)) - 1][0]) if ends else text

    edited = saved.edited(
        (Span(saved, moved(span.start), moved(span.end)), with_line_ends(text, span.line)) for span, text in changes
    )
    return saved.text, edited.text


def _lines(text: str) -> Sequence[str]:
    *whole, last = text.split("\n")
    return [line + "\n" for line in whole] + [last + "\n\\ No newline at end of file\n"] * bool(last)
