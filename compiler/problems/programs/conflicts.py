"""Conflicts: sets of components of which every diagnosis has one. One refutes all the candidates that miss it.

A candidate that runs on sets of values refute is given more and more company, for as long as they still do. What
could not be added is the conflict.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import groupby, product
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime

if TYPE_CHECKING:
    from .problem import ProgramProblem


class Conflict(NamedTuple):
    observation: int
    components: frozenset[int]


# A test, and the fields of a `Precision`.
_Way = tuple[int, tuple[int, bool]]


class Conflicts:
    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self.known: list[Conflict] = []
        # Sets that were not refuted with so much work. Larger ones would not be either.
        self._open: dict[_Way, dict[frozenset[int], float]] = defaultdict(dict)
        self._wasted = 0.0

    def add(self, conflict: Conflict) -> None:
        self.known.append(conflict)
        self.known.sort(key=lambda each: len(each.components))

    def missed_by(self, components: Collection[int]) -> Conflict | None:
        """The smallest."""
        return next((conflict for conflict in self.known if conflict.components.isdisjoint(components)), None)

    def find(
        self,
        components: frozenset[int],
        observations: Sequence[int],
        ceiling: float,
        deadline: Deadline,
        *,
        closely: bool,
    ) -> Conflict | None:
        """A new one that they miss. The first test may be looked at `closely`. Failed tries get a share of all work."""
        quick, *close = tuning.PRECISIONS
        ways = list(product(observations[: tuning.TESTS_FOR_A_CONFLICT], [quick]))
        ways += product(observations[:1], close) if closely else ()
        for way in ways:
            start = deadline.work
            wanted = max(deadline.work_left if closely else 0, tuning.WORK_FOR_A_CONFLICT)
            allowed = min(wanted, tuning.SHARE_FOR_FAILED_CONFLICTS * start - self._wasted)
            if allowed < tuning.WORK_PER_PROBE:
                break
            if (found := self._try(components, way, deadline.unlimited().allowing(allowed))) is not None:
                return self._shrunk(components, found, way, ceiling, deadline.work - start, deadline)
            self._wasted += deadline.work - start
        return None

    def _shrunk(
        self,
        relaxed: frozenset[int],
        found: frozenset[int],
        way: _Way,
        ceiling: float,
        price: float,
        deadline: Deadline,
    ) -> Conflict:
        """Add the cheapest first, as many at a time as will go. The first run had that `price`."""
        weight, price = self.problem.weight, price + tuning.WORK_PER_PROBE
        deadline = deadline.unlimited().allowing(min(tuning.RUNS_TO_SHRINK * price, tuning.WORK_TO_SHRINK_A_CONFLICT))
        others = sorted(
            (c for c in self.problem.suspects - relaxed if weight(c) <= ceiling), key=lambda c: (weight(c), c)
        )
        groups = [list(group) for _, group in groupby(others, weight)][::-1]
        while groups and deadline.work_left and deadline.remaining:
            if not (group := [component for component in groups.pop() if component in found]):
                continue
            smaller = self._try(relaxed.union(group), way, deadline.allowing(tuning.SLOWDOWN_WHILE_SHRINKING * price))
            if smaller is not None:
                relaxed, found = relaxed.union(group), smaller
            elif len(group) > 1:
                groups += group[len(group) // 2 :], group[: len(group) // 2]
        return Conflict(way[0], found)

    def _try(self, relaxed: frozenset[int], way: _Way, deadline: Deadline) -> frozenset[int] | None:
        from cfc.execution.programs.abstract.interpreter import Interpreter, Precision

        problem, (observation, precision), work = self.problem, way, deadline.work_left
        if any(earlier <= relaxed and work < 2 * spent for earlier, spent in self._open[way].items()):
            return None
        test, lengths = problem.failing_runs[observation].test, problem.bounds(observation).iterations
        with suppress(OutOfTime):
            found = Interpreter(problem.program, test, lengths, Precision(*precision), deadline).conflict(relaxed)
            if found is not None:
                return frozenset(found & problem.suspects)
            work = math.inf
        self._open[way][relaxed] = work
        return None
