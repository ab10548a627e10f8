"""An edit as a unified diff."""

import difflib
from collections.abc import Sequence

from .report import Fix
from .source import Span


def as_fix(*changes: tuple[Span, str]) -> Fix:
    """The changes must not overlap."""
    diff = ""
    for source in dict.fromkeys(span.source for span, _ in changes):
        text = source.edited(change for change in changes if change[0].source is source).text
        diff += "".join(difflib.unified_diff(_lines(source.text), _lines(text), source.name, source.name, n=1))
    return Fix(changes[0][0].source.name, changes[0][0].line, diff)


def _lines(text: str) -> Sequence[str]:
    *whole, last = text.split("\n")
    return [line + "\n" for line in whole] + [last + "\n\\ No newline at end of file\n"] * bool(last)
