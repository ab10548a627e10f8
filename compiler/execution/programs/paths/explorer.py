"""Whether a test can pass, found by following every path that the faulty components allow.

A path that goes wrong ends at once, and one that comes to a faulty component in a state that has been seen there is
dropped. So this is quick where clauses are slow: in nested loops and recursion, of which a formula must unroll all that
the bounds allow. It is slow where many choices stay open for long. A path that goes on and on with nothing left open is
handed to a concrete run, which is hundreds of times faster.
"""

import heapq
from collections.abc import Callable, Hashable
from itertools import count
from operator import le

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.dead_ends import Impossible
from cfc.execution.programs.runs import Behaviour, Choices, Run

from .likeness import Likeness
from .path import Path, Question
from .steps import Code, Passed
from .unknowns import Detour, Split, Unknown


class Explorer:
    """`advance` may be called again and again, with more work each time. Its memory grows with `cells`."""

    def __init__(self, code: Code, question: Question, run: Callable[[Behaviour, Deadline], Run]) -> None:
        self.question = question
        self.run = run
        self.contents: dict[Hashable, int] = {}
        self.seen: dict[Hashable, list[int]] = {}
        self.queue: list[tuple[int, int, int, Path]] = []
        self.order = count()
        self.cells = 0
        self._put(code.start(question), 0)

    def advance(self, deadline: Deadline) -> Choices | None:
        """Choices with which it may pass, which a replay has to confirm; None if there are none.

        Raises `Unknowable` if a path comes to something that cannot be followed.
        """
        while self.queue:
            deadline.check()
            detours, _, _, path = heapq.heappop(self.queue)
            try:
                if self._follow(path, deadline):
                    self._put(path, detours)
            except Split as split:
                path.knowledge.effort += tuning.CELLS_FOR_A_PATH * len(split.parts)
                for place, part in reversed(list(enumerate(split.parts))):
                    self._put(path.narrowed(split.symbol, part), detours + place * isinstance(split, Detour))
            except Impossible:
                pass
            except Passed:
                return _choices(path)
            finally:
                self._pay(path, deadline)
        return None

    def _pay(self, path: Path, deadline: Deadline) -> None:
        cells, path.knowledge.effort = path.knowledge.effort + tuning.CELLS_FOR_A_PATH, 0
        self.cells += cells
        deadline.spend(tuning.WORK_PER_PATH_CELL * cells)

    def _put(self, path: Path, detours: int) -> None:
        """Of the paths with fewest detours, those that have printed most go first, and of those the latest.

        After a free print that is a range. Either end alone can lead far astray, so they take turns.
        """
        printed = max(path.cursor) if len(self.seen) % 2 else min(path.cursor)
        heapq.heappush(self.queue, (detours, -printed, -next(self.order), path))

    def _follow(self, path: Path, deadline: Deadline) -> bool:
        """Up to the next faulty component, or for a while. Whether it is worth following further."""
        step, steps = path.step, 0
        try:
            for steps in range(1, tuning.STEPS_AT_A_TIME):  # noqa: B007
                if (following := step(path)) is None:
                    step = path.step
                    break
                step = following
        finally:
            path.step = step
            deadline.spend(tuning.WORK_PER_PATH_STEP * steps)
        if following is None:
            return self._is_new(path)
        path.stretches += 1
        if path.stretches == tuning.STRETCHES_BEFORE_A_RUN and path.drawn and path.knowledge.is_settled():
            self._finish(path, deadline)
        return True

    def _finish(self, path: Path, deadline: Deadline) -> None:
        """Its run decides it, unless that comes to another choice, or an inexact result may have led here."""
        choices = _choices(path)
        if (made := sum(map(len, choices.values()))) != path.knowledge.count:
            return
        run = self.run(Behaviour(self.question.faulty, choices), deadline.unlimited())
        if run.passed:
            raise Passed
        if run.has_failed and run.choices <= made:
            self.question.reached |= run.executed
            raise Impossible

    def _is_new(self, path: Path) -> bool:
        """A state that was seen with less room left in its loops is followed again."""
        likeness = Likeness(path, self.contents)
        earlier = self.seen.get(likeness.key)
        if earlier is not None and all(map(le, earlier, likeness.counts)):
            return False
        self.seen[likeness.key] = likeness.counts
        path.knowledge.retain(likeness.symbols)
        return True


def _choices(path: Path) -> Choices:
    examples, drawn = path.knowledge.examples(), path.drawn
    latest_first: Choices = {}
    while drawn:
        node, number, drawn = drawn
        bits = number.scale * examples[number.symbol] + number.shift if isinstance(number, Unknown) else number
        latest_first.setdefault(node, []).append(node.type.from_bits(bits))
    return {node: values[::-1] for node, values in latest_first.items()}
