"""An edit as a unified diff."""

import difflib
from collections.abc import Sequence

from cfc.report import Fix
from cfc.source import Source, Span


def as_fix(span: Span, text: str) -> Fix:
    old = span.source
    new = Source(old.name, old.text[: span.start] + text + old.text[span.end :])
    before, after = (_lines(source.text) for source in (old, new))
    return Fix(old.name, span.line, "".join(difflib.unified_diff(before, after, old.name, old.name, n=1)))


def _lines(text: str) -> Sequence[str]:
    *whole, last = text.split("\n")
    return [line + "\n" for line in whole] + [last + "\n\\ No newline at end of file\n"] * bool(last)
