"""Looking for a passing run by Newton's method, where a few real numbers are free and the test expects a few.

Clauses for the products and quotients of floats are hard to solve, though the numbers that are printed mostly follow
the free ones smoothly. Each free one keeps its value for the whole run.
"""

import math
import re
from collections.abc import Sequence
from functools import partial
from random import Random

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.runs import Behaviour, Choices, Run
from cfc.ir import nodes as ir
from cfc.ir.components import Candidate
from cfc.problems.programs.problem import ProgramProblem
from cfc.search.ledger import Ledger

from .base import Method, Question, Verdict
from .steering import Runner, choices_of, fitted

_NUMBER = re.compile(rb"-?[0-9]{1,20}(?:\.[0-9]{1,20})?")
_Vector = list[float]


class Newton(Method):
    name = "newton"

    def __init__(self, problem: ProgramProblem, ledger: Ledger) -> None:
        super().__init__(problem, ledger)
        self._descents: dict[tuple[Candidate, int], _Descent] = {}

    def decide(self, question: Question, budget: Deadline) -> Verdict:
        points = (
            point for each in sorted(question.components) for point in self.problem.evaluator.outline.points_of[each]
        )
        reals = [node for point in points for node in choices_of(point) if node.type.is_float]
        if not 0 < len(reals) <= tuning.MOST_AIMED:
            return None
        descent = _Descent(question.components, reals, partial(self.problem.run, question.observation))
        return self.witness(question.observation, *self._descents.setdefault(question[:2], descent).advance(budget))


class _Passed(Exception):
    pass


class _Descent:
    """One test, with the `free` choices of the `faulty` components. `advance` starts from other values each time."""

    def __init__(self, faulty: frozenset[int], free: Sequence[ir.Choose], run: Runner) -> None:
        self.faulty = faulty
        self.free = free
        self.run = run
        self.random = Random(0)

    def advance(self, deadline: Deadline) -> tuple[Behaviour, Run]:
        try:
            while True:
                self._descend([float(self.random.randint(-9, 9)) for _ in self.free], deadline)
        except _Passed as passed:
            behaviour, run = passed.args
            return behaviour, run

    def _descend(self, values: _Vector, deadline: Deadline) -> None:
        if not (errors := self._errors(values, deadline)):
            return
        for _ in range(tuning.STEPS_OF_NEWTON):
            step = _shortest_step(self._slopes(values, errors, deadline), errors)
            for length in (1, 1 / 2, 1 / 4, 1 / 16):
                moved = _sum(values, step, length)
                if (nearer := self._errors(moved, deadline)) and math.hypot(*nearer) < math.hypot(*errors):
                    values, errors = moved, nearer
                    break
            else:
                return

    def _slopes(self, values: _Vector, errors: _Vector, deadline: Deadline) -> list[_Vector]:
        """For each error, along each value. The nudge is large, since few digits are printed."""
        columns = []
        for index, value in enumerate(values):
            nudge = max(abs(value), 1) * tuning.NUDGE
            nudged = self._errors([*values[:index], value + nudge, *values[index + 1 :]], deadline) or errors
            columns.append([(new - old) / nudge for new, old in zip(nudged, errors, strict=True)])
        return list(map(list, zip(*columns, strict=True)))

    def _errors(self, values: _Vector, deadline: Deadline) -> _Vector:
        """By how much each printed number is too large; nothing if there are more or fewer than expected."""
        deadline.check()
        choices: Choices = {node: [fitted(node.type, value)] for node, value in zip(self.free, values, strict=True)}
        run = self.run(behaviour := Behaviour(self.faulty, choices), deadline)
        if run.passed:
            raise _Passed(behaviour, run)
        got, wanted = (_NUMBER.findall(text) for text in (run.output, run.test.stdout or b""))
        return [_value(a) - _value(b) for a, b in zip(got, wanted, strict=True)] if len(got) == len(wanted) else []


def _value(number: bytes) -> float:
    """`-0.00` is a little less than `0.00`."""
    return float(number) or float(number + b"25") * (b"-0." in number)


def _shortest_step(slopes: list[_Vector], errors: _Vector) -> _Vector:
    """One that undoes each error in turn, at right angles to the slopes of those before it."""
    step = [0.0] * len(slopes[0])
    taken: list[_Vector] = []
    for slope, error in zip(slopes, errors, strict=True):
        direction = slope
        for earlier in taken:
            direction = _sum(direction, earlier, -_dot(direction, earlier) / _dot(earlier, earlier))
        if _dot(direction, direction) > 1e-6 * _dot(slope, slope):
            step = _sum(step, direction, -(error + _dot(slope, step)) / _dot(slope, direction))
            taken.append(direction)
    return step


def _dot(a: _Vector, b: _Vector) -> float:
    return sum(x * y for x, y in zip(a, b, strict=True))


def _sum(a: _Vector, b: _Vector, factor: float) -> _Vector:
    return [x + factor * y for x, y in zip(a, b, strict=True)]
