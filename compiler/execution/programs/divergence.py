"""Where a run's output first goes wrong, and which component printed that."""

import math
import re
from bisect import bisect_right
from typing import NamedTuple

from cfc import tuning
from cfc.ir.types import Number
from cfc.observations.programs.comparisons.expectation import FILE_MARK, INPUT_MARK

from .runs import Run

_NUMBER = re.compile(rb"\s*(-?[0-9]{1,20}(\.[0-9]{1,20})?)")


class Divergence(NamedTuple):
    """`component` printed `printed` where the expected text goes on with `wanted`.

    It is the last one to print, if any, when the output is right but stops short; `printed` is then empty.
    """

    component: int | None
    printed: bytes
    wanted: bytes

    @property
    def skipped(self) -> bytes:
        """What is wanted before `printed`, however spaced, turns up at the start of a word; else nothing."""
        words = map(re.escape, re.split(rb"\s+", self.printed.lstrip()))
        pattern = rb"(?:\s+|\Z)".join(words) or re.escape(self.printed)
        later = re.search(rb"(?<=\s)" + pattern if self.printed else rb"\Z", self.wanted)
        return self.wanted[: later.start()] if later else b""


def wanted_next(run: Run) -> bytes:
    """The expected text from where the run goes wrong, or from where it is stopped."""
    if found := divergence(run):
        return found.wanted
    expected = run.test.expected
    return expected.as_written(expected.follow(0, run.output)[0], tuning.LONGEST_MISMATCH) if expected else b""


def divergence(run: Run) -> Divergence | None:
    expected = run.test.expected
    if expected is None:
        return None
    position, consumed = expected.follow(0, run.output)
    if consumed == len(run.output) and (run.status is None or expected.accepts([run.output])):
        return None
    index = bisect_right(run.marks, consumed, key=lambda mark: mark[0]) - 1
    if index + 1 >= tuning.MOST_MARKS:
        return None
    if consumed == len(run.output) or index < 0:
        return Divergence(
            run.marks[index][1] if run.marks else None, b"", expected.as_written(position, tuning.LONGEST_MISMATCH)
        )
    start, component = run.marks[index]
    end = run.marks[index + 1][0] if index + 1 < len(run.marks) else len(run.output)
    position, _ = expected.follow(0, run.output[:start])
    printed = run.output[start:end].partition(FILE_MARK)[0].replace(INPUT_MARK, b"")
    return Divergence(component, printed, expected.as_written(position, tuning.LONGEST_MISMATCH))


class Miss(NamedTuple):
    """How a run went wrong: after `right` bytes, with `got` for `wanted`, as numbers or else as bytes."""

    right: int
    matched: int
    got: Number | None
    wanted: Number | None
    finished: bool

    @property
    def badness(self) -> tuple[float, ...]:
        distance = math.inf if self.got is None or self.wanted is None else abs(self.got - self.wanted)
        return -self.matched, not self.finished, distance


def miss_of(run: Run) -> Miss:
    output, finished, expected = run.output, run.status is not None, run.test.expected
    if expected is None or run.gaps:
        return Miss(len(output), 0, None, None, finished)
    position, right = expected.follow(0, output)
    # Leading digits that happen to agree are no progress.
    back = len(output[:right][-24:]) - len(output[:right][-24:].rstrip(b"-.0123456789"))
    before = expected.follow(0, output[: right - back])[0] if back else position
    got, wanted = _NUMBER.match(output, right - back), _NUMBER.match(expected.wanted(before, 64))
    if wanted and (got is None or got[1] != wanted[1]):
        return Miss(right, expected.progress(before), got and _value(got), _value(wanted), finished)
    return Miss(right, expected.progress(position), None, next(iter(expected.wanted(position, 1)), None), finished)


def _value(match: re.Match[bytes]) -> Number:
    return float(match[1]) if match[2] else int(match[1])
