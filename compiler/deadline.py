"""Time limits that long computations look at now and then."""

import math
import time

from .errors import OutOfTime


class Deadline:
    """A moment `seconds` from now, or never."""

    def __init__(self, seconds: float | None = None) -> None:
        self.end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.monotonic())

    @property
    def timeout(self) -> float | None:
        """`remaining` in the form that the standard library's waits take."""
        return None if self.end == math.inf else self.remaining

    def check(self) -> None:
        if time.monotonic() >= self.end:
            raise OutOfTime

    def within(self, seconds: float) -> "Deadline":
        """The earlier of this deadline and `seconds` from now."""
        return Deadline(min(seconds, self.remaining))


NEVER = Deadline()
