"""Conflicts: sets of components of which every diagnosis has one. One refutes all the candidates that miss it.

A candidate that runs on sets of values refute, or whose prints cannot spell a test, is given more and more company, for
as long as that is still so. What could not be added is the conflict.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby, product
from typing import TYPE_CHECKING, NamedTuple

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime

from .bases import misspelt

if TYPE_CHECKING:
    from .problem import ProgramProblem


class Conflict(NamedTuple):
    observation: int
    components: frozenset[int]


# A test, and the fields of a `Precision`.
_Way = tuple[int, tuple[int, bool]]
# Gives a conflict that some components miss, if it finds one.
_Attempt = Callable[[frozenset[int], Deadline], frozenset[int] | None]


class Conflicts:
    def __init__(self, problem: "ProgramProblem") -> None:
        self.problem = problem
        self.known: list[Conflict] = []
        # Sets that were not refuted with so much work. Larger ones would not be either.
        self._open: dict[_Way, dict[frozenset[int], float]] = defaultdict(dict)
        self._wasted = 0.0
        # Sets that may spell every test, as all larger ones then may.
        self._spelling: list[frozenset[int]] = []
        self._work_to_spell = tuning.WORK_TO_SPELL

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
            attempt = partial(self._on_sets, way)
            if (found := attempt(components, deadline.granting(allowed))) is not None:
                return Conflict(way[0], self._shrunk(components, found, attempt, ceiling, start, deadline))
            self._wasted += deadline.work - start
        return None

    def find_by_spelling(self, components: frozenset[int], ceiling: float, deadline: Deadline) -> Conflict | None:
        """A new one of prints, in a program whose text is misspelt."""
        problem, silent, start = self.problem, self.problem.investigation.silent, deadline.work
        relaxed = components | silent
        if not silent or self._work_to_spell <= 0 or any(known <= relaxed for known in self._spelling):
            return None
        with suppress(OutOfTime):
            for observation in misspelt(problem, relaxed, deadline.granting(self._work_to_spell)):
                attempt, others = partial(self._by_spelling, observation), frozenset(problem.suspects - relaxed)
                return Conflict(observation, self._shrunk(relaxed, others, attempt, ceiling, start, deadline))
        self._spelling.append(relaxed)
        self._work_to_spell -= deadline.work - start
        return None

    def _shrunk(
        self,
        relaxed: frozenset[int],
        found: frozenset[int],
        attempt: _Attempt,
        ceiling: float,
        start: float,
        deadline: Deadline,
    ) -> frozenset[int]:
        """Add the cheapest first, as many at a time as will go. The first attempt took the work since `start`."""
        weight, price = self.problem.weight, deadline.work - start + tuning.WORK_PER_PROBE
        deadline = deadline.granting(min(tuning.RUNS_TO_SHRINK * price, tuning.WORK_TO_SHRINK_A_CONFLICT))
        others = sorted(
            (c for c in self.problem.suspects - relaxed if weight(c) <= ceiling), key=lambda c: (weight(c), c)
        )
        groups = [list(group) for _, group in groupby(others, weight)][::-1]
        while groups and deadline.work_left and deadline.remaining:
            if not (group := [component for component in groups.pop() if component in found]):
                continue
            smaller = attempt(relaxed.union(group), deadline.allowing(tuning.SLOWDOWN_WHILE_SHRINKING * price))
            if smaller is not None:
                relaxed, found = relaxed.union(group), smaller
            elif len(group) > 1:
                groups += group[len(group) // 2 :], group[: len(group) // 2]
        return found

    def _by_spelling(self, observation: int, relaxed: frozenset[int], deadline: Deadline) -> frozenset[int] | None:
        with suppress(OutOfTime):
            if observation in misspelt(self.problem, relaxed, deadline, [observation]):
                return frozenset(self.problem.suspects - relaxed)
        return None

    def _on_sets(self, way: _Way, relaxed: frozenset[int], deadline: Deadline) -> frozenset[int] | None:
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
