"""The ways of comparing output. All but the three plainest are spelled as a pattern.

What only patterns need is imported where it is used, since loading takes half of a short run.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cfc.source import as_saved

from .expectation import FILE_MARK, Expectation, Segment
from .literal import Literal, in_lines, normalise

NUMBER = rb"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
ANYTHING = Segment(rb"(?s:.*)")
_BLANK = rb"[ \t\r\v\f]"
# Text without a number. A sign or a point that ends it would belong to the number after it.
_NO_NUMBER = rb"(?:[^-+.0-9]|[-+.](?![0-9]))*"


class Comparison(NamedTuple):
    """A number may be off by the `absolute` amount or the `relative` share, whichever is more.

    If `numbers_stand_alone`, one within a word, as in `x=0.5`, is only text.
    """

    mode: str = "exact"
    absolute: float = 0
    relative: float = 0
    ignores_case: bool = False
    numbers_stand_alone: bool = False

    @property
    def is_literal(self) -> bool:
        return self.mode in ("exact", "trim", "tokens") and not (self.absolute or self.relative or self.ignores_case)

    def number(self, text: bytes) -> Segment:
        from .numbers import near

        # A point may end a sentence, but not go on with more digits.
        return Segment(near(text, self.absolute, self.relative) + rb"(?![0-9])", text)

    def segments(self, text: bytes) -> list[Segment]:
        if self.mode == "regex":
            found = [searched(text)]
        elif self.mode == "numbers":
            found = list(self.numbers(re.findall(NUMBER, text)))
        elif self.mode == "contains":
            found = [ANYTHING, *self._spaced(text.strip(), "exact"), ANYTHING]
        else:
            plain = in_lines(text).rstrip() if self.mode == "tokens" else normalise(text, self.mode)
            found = list(self._spaced(plain, self.mode))
            if self.mode != "exact":
                found = [
                    Segment(rb"\s*" if self.mode == "tokens" else rb"(?:%s*\n)*" % _BLANK),
                    *found,
                    Segment(rb"\s*"),
                ]
        return [Segment(b"(?i:%s)" % each.pattern, each.text) for each in found] if self.ignores_case else found

    def numbers(self, numbers: Sequence[bytes]) -> Iterator[Segment]:
        yield Segment(_NO_NUMBER)
        for number in numbers:
            yield self.number(number)
            yield Segment(_NO_NUMBER, b" ")

    def _spaced(self, text: bytes, mode: str) -> Iterator[Segment]:
        spacing = {"tokens": {b" ": rb"\s+", b"\n": rb"\s+"}, "trim": {b"\n": _BLANK + rb"*\n"}}.get(mode, {})
        is_tolerant = bool(self.absolute or self.relative)
        number = rb"(?<!\S)%s(?!\S)" if self.numbers_stand_alone else rb"(?<![\w.])%s(?!\w|\.[0-9])"
        for match in re.finditer(rb"(?s)(%s)|[A-Za-z]+|." % (number % NUMBER), text):
            if match[1] and is_tolerant:
                yield self.number(match[1])
            else:
                yield Segment(spacing.get(match[0], re.escape(match[0])), match[0])


def searched(pattern: bytes, start: bytes = b"^", end: bytes = rb"\n?$") -> Segment:
    """Found anywhere. A final line end does not keep `$` from matching, as it would not for someone who reads it."""
    flags = re.match(rb"\(\?([ims]+)\)", pattern)
    body = pattern[flags.end() if flags else 0 :].removesuffix(b"\n")
    anchors = {b"^": start, b"$": end}
    body = re.sub(rb"(?s)\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|[$^]", lambda match: anchors.get(match[0], match[0]), body)
    return Segment(rb"(?s:.*)(?%s:%s)(?s:.*)" % (flags[1] if flags else b"", body), pattern)


def expectation(
    comparison: Comparison, stdout: bytes | None, own: Sequence[Segment] | None, files: Mapping[str, bytes]
) -> Expectation | None:
    """`own` are the segments of a platform that compares in a way of its own."""
    if not files and stdout is not None and stdout.lower() == stdout.upper() and comparison.mode != "regex":
        comparison = comparison._replace(ignores_case=False)
    if not files and own is None and (stdout is None or comparison.is_literal):
        return None if stdout is None else Literal(stdout, comparison.mode)
    from .pattern import Pattern

    segments = list(own if own is not None else [ANYTHING] if stdout is None else comparison.segments(stdout))
    for name, text in files.items():
        heading = FILE_MARK + as_saved(name) + b"\n"
        segments += [Segment(re.escape(heading), heading), *comparison.segments(text)]
    return Pattern(segments)
