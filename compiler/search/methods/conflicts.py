"""Conflicts: sets of components of which every diagnosis has one. One refutes all the candidates that miss it.

A candidate that abstract interpretation refutes, or whose prints cannot spell a test, is given more and more company,
for as long as that is still so. What could not be added is the conflict.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby, product

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import OutOfTime
from cfc.ir.components import Site
from cfc.passes.printable import Printable
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger, Refutation

from .base import Method, Question, Verdict

# A test, and the fields of a `Precision`.
_Way = tuple[int, tuple[int, bool]]
# Gives a conflict that some components miss, if it finds one.
_Attempt = Callable[[frozenset[int], Deadline], frozenset[int] | None]


class Spelling(Method):
    """It is asked first about all the components that print nothing, and goes on only if those are refuted."""

    name = "spelling"

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        # Sets that may spell every test, as all larger ones then may.
        self._enough: list[frozenset[int]] = []
        self._silent = frozenset(map(Site, problem.silent))

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        problem, start, relaxed = self.problem, budget.work, question.components | self.problem.silent
        is_first = question.candidate == self._silent
        if not is_first and (len(question.candidate) < 2 or self._silent not in self.ledger.refutations):
            return None
        if any(known <= relaxed for known in self._enough):
            return None
        for observation in misspelt(problem, relaxed, budget):
            found = frozenset(problem.suspects - relaxed)
            if not is_first:
                found = _shrunk(self, relaxed, found, partial(self._attempt, observation), budget.work - start, budget)
            return Refutation([observation], found, is_a_conflict=True)
        self._enough.append(relaxed)
        return None

    def _attempt(self, observation: int, relaxed: frozenset[int], deadline: Deadline) -> frozenset[int] | None:
        with suppress(OutOfTime):
            if observation in misspelt(self.problem, relaxed, deadline, [observation]):
                return frozenset(self.problem.suspects - relaxed)
        return None


def misspelt(
    problem: ProgramProblem, relaxed: Collection[int], deadline: Deadline, among: Collection[int] = ()
) -> Iterator[int]:
    """Of some observations, or else the first few, those whose text cannot be printed whatever these components do."""
    printable = Printable(problem.evaluator.calls, relaxed)
    for observation in among or range(min(len(problem.failing_runs), tuning.TESTS_TO_SPELL)):
        expected = problem.failing_runs[observation].test.expected
        if expected and not printable.includes(expected, deadline):
            yield observation


class Intervals(Method):
    """Abstract interpretation, on sets of values. It looks briefly at a few tests, and closely at one."""

    name = "intervals"

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        # Sets that were not refuted with so much work. Larger ones would not be either.
        self._open: dict[_Way, dict[frozenset[int], float]] = defaultdict(dict)

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        (quick, *close), passed = tuning.PRECISIONS, self.ledger.witnesses[question.candidate]
        tests = dict.fromkeys([question.observation, *(n for n in self.problem.observations if n not in passed)])
        for way in (
            *product(list(tests)[: tuning.TESTS_FOR_A_CONFLICT], [quick]),
            *product([question.observation], close),
        ):
            budget.check()
            start, attempt = budget.work, partial(self._attempt, way)
            if (found := attempt(question.components, budget)) is not None:
                found = _shrunk(self, question.components, found, attempt, budget.work - start, budget)
                return Refutation([way[0]], found, is_a_conflict=True)
        return None

    def _attempt(self, way: _Way, relaxed: frozenset[int], deadline: Deadline) -> frozenset[int] | None:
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


def _shrunk(
    method: Method, relaxed: frozenset[int], found: frozenset[int], attempt: _Attempt, price: float, deadline: Deadline
) -> frozenset[int]:
    """Add the cheapest first, as many at a time as will go. `price` is the work of the first attempt."""
    problem, weight, price = method.problem, method.problem.weight, price + tuning.WORK_PER_PROBE
    deadline = deadline.granting(min(tuning.RUNS_TO_SHRINK * price, tuning.WORK_TO_SHRINK_A_CONFLICT))
    others = sorted((weight(c), c) for c in problem.suspects - relaxed if weight(c) <= method.ledger.best_cost)
    groups = [[c for _, c in group] for _, group in groupby(others, lambda each: each[0])][::-1]
    while groups and deadline.work_left and deadline.remaining:
        if not (group := [component for component in groups.pop() if component in found]):
            continue
        smaller = attempt(relaxed.union(group), deadline.allowing(tuning.SLOWDOWN_WHILE_SHRINKING * price))
        if smaller is not None:
            relaxed, found = relaxed.union(group), smaller
        elif len(group) > 1:
            groups += group[len(group) // 2 :], group[: len(group) // 2]
    return found
