"""Where a run's output first goes wrong, and which component printed that."""

from bisect import bisect_right
from typing import NamedTuple

from cfc import tuning
from cfc.observations.programs.comparisons.literal import ExpectedOutput

from .runs import Run


class Divergence(NamedTuple):
    """`component` printed `printed` where the expected text goes on with `wanted`.

    It is the last one to print, if any, when the output is right but stops short; `printed` is then empty.
    """

    component: int | None
    printed: bytes
    wanted: bytes


def divergence(run: Run, mode: str) -> Divergence | None:
    if run.test.stdout is None:
        return None
    expected = ExpectedOutput(run.test.stdout, mode)
    position, consumed = expected.follow(0, run.output)
    if consumed == len(run.output) and (position == expected.end or run.status is None):
        return None
    index = bisect_right(run.marks, consumed, key=lambda mark: mark[0]) - 1
    if index + 1 >= tuning.MOST_MARKS:
        return None
    if consumed == len(run.output) or index < 0:
        return Divergence(run.marks[index][1] if run.marks else None, b"", expected.text[max(position, 0) :])
    start, component = run.marks[index]
    end = run.marks[index + 1][0] if index + 1 < len(run.marks) else len(run.output)
    position, _ = expected.follow(0, run.output[:start])
    return Divergence(component, run.output[start:end], expected.text[max(position, 0) :])
