"""How Moodle VPL compares. An expected output's form says whether it is exact text, a pattern, numbers or words."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from . import posix
from .expectation import FILE_MARK, INPUT_MARK, Segment
from .modes import ANYTHING, NUMBER, Comparison
from .numbers import near

_TOLERANCE = 0.0001
_IN_A_WORD = rb"A-Za-z0-9\x80-\xff"
# VPL cuts out each longest run of these characters, and keeps those that C++ reads to their end.
_IN_A_RUN = rb"[-+.0-9eE]"
_RUN_ENDS = rb"(?!%s)" % _IN_A_RUN
_MANTISSA = rb"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
# These reach their end with no value, and so count as zero.
_SIGN, _UNFINISHED = rb"[-+]", rb"[-+]\.|%s[eE][-+]?" % _MANTISSA
_GOES_WRONG = (
    rb"(?:[-+]|[-+]?[0-9]+)[-+]|[-+][eE]|[-+]?\.[-+.eE]|[-+]?(?:[0-9]+\.[0-9]*|\.[0-9]+)[-+.]"
    rb"|%s[eE](?:[.eE]|(?:[-+][0-9]*|[0-9]+)[-+.eE])" % _MANTISSA
)
_NO_NUMBER = rb"(?:[^-+.0-9]|(?:\.|(?:%s)%s*)%s)*" % (_GOES_WRONG, _IN_A_RUN, _RUN_ENDS)
_ANY_RUNS = rb"(?:[^-+.0-9]|[-+.0-9]%s*%s)*" % (_IN_A_RUN, _RUN_ENDS)


class Check(NamedTuple):
    """One way to pass. If it `minds_the_start`, a prompt before the output could make it fail."""

    segments: list[Segment]
    minds_the_start: bool


def check_for(expected: bytes) -> Check:
    text = expected.strip()
    if quoted := re.fullmatch(rb'(?s)(\*?)"(.*)"', text):
        last = [Segment(rb"\n?")] * (quoted[2][-1:] not in b"\n")
        return Check([ANYTHING] * len(quoted[1]) + Comparison().segments(quoted[2]) + last, not quoted[1])
    if len(text) > 2 and (regex := re.fullmatch(rb"(?s)/(.*)/(.*)", text)):
        if regex[2].strip(b"im "):
            raise ValueError("a pattern's flags are i and m")
        body = posix.translated(regex[1], by_line=b"m" in regex[2])
        return Check([Segment(rb"(?s:.*)(?%s:%s)(?s:.*)" % (b"i" * (b"i" in regex[2]), body), text)], b"^" in regex[1])
    words = text.replace(b"*", b" ").split()
    if all(re.fullmatch(b"|".join((NUMBER, _SIGN, _UNFINISHED)), word) for word in words):
        segments = [Segment(_ANY_RUNS if text.startswith(b"*") else _NO_NUMBER)]
        for word in words:
            segments += [Segment(b"(?:%s)%s" % (_like(word), _RUN_ENDS), word), Segment(_NO_NUMBER, b" ")]
        return Check(segments, not text.startswith(b"*"))
    segments = [Segment(rb"(?:(?s:.*)[^%s])?" % _IN_A_WORD)]
    for word in re.findall(rb"[%s]+" % _IN_A_WORD, text):
        segments += [Segment(b"(?i:%s)" % word, word), Segment(rb"[^%s]+" % _IN_A_WORD, b" ")]
    return Check([*segments[:-1], Segment(rb"[^%s]*" % _IN_A_WORD)] if segments[1:] else [ANYTHING], False)


def _like(number: bytes) -> bytes:
    """A whole number wants a whole number."""
    if whole := re.fullmatch(rb"([-+]?)0*([0-9]*)", number):
        return (b"-" if whole[1] == b"-" else rb"\+?") + b"0*" + whole[2] if whole[2] else rb"[-+]?0+|" + _SIGN
    if re.fullmatch(NUMBER, number) and float(number):
        return near(number, 0, _TOLERANCE)
    return b"|".join((near(b"0", _TOLERANCE, 0), _SIGN, _UNFINISHED))


def any_of(checks: Sequence[Check], status: int | None, *, marks_input: bool) -> list[Segment]:
    """A terminal's carriage returns are dropped. The output may be taken from the last line of input on.

    A `status` passes whatever the output is.
    """
    segments = checks[0].segments
    options = [b"".join(segment.pattern for segment in check.segments) for check in checks]
    text = b"".join(segment.text for segment in segments)
    if status is not None:
        options = [option + FILE_MARK + b"[0-9]{3}" for option in options]
        options.append(ANYTHING.pattern + FILE_MARK + b"%03d" % status)
    if options[1:]:
        segments = [Segment(b"|".join(options), text)]
    prompts = [Segment(rb"[^%s]*%s|\r*" % (INPUT_MARK, INPUT_MARK))] * marks_input
    return prompts + [segment._replace(ignored=b"\r" + INPUT_MARK) for segment in segments]
