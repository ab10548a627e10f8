"""A program's failing tests as clauses."""

import math
from collections.abc import Collection, Mapping
from itertools import takewhile
from typing import TYPE_CHECKING

from cfc import tuning
from cfc.backends.clauses.evaluation import Choice
from cfc.backends.clauses.executor import Executor
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.arithmetic import Arithmetic
from cfc.backends.clauses.logic.formula import Formula
from cfc.backends.clauses.logic.values import Cases, Word
from cfc.deadline import Deadline
from cfc.instance.format import Entry, Trace
from cfc.ir import nodes as ir
from cfc.ir.types import Number
from cfc.passes.bounds import Bounds, Place
from cfc.problems.base import FINDINGS, PATTERN, Encoding

if TYPE_CHECKING:
    from .problem import ProgramProblem


class ProgramEncoding(Encoding):
    """`choices` holds what the faulty components may choose in each observation.

    If it `keeps_to_the_usual`, choices that are usually zero are zero, and a loop that the fault could end soon
    does. Where that `was_restricted`, the formula has only some of the passing runs, but is far smaller.
    """

    def __init__(self, problem: "ProgramProblem", formula: Formula, health: HealthVariables) -> None:
        super().__init__(formula, health)
        self.problem = problem
        self.arithmetic = Arithmetic(formula)
        self.shared: dict[ir.Choose, Word] = {}
        self.choices: dict[int, list[Choice]] = {}
        self.keeps_to_the_usual = self.was_restricted = False
        self.cut_off: set[Place] = set()
        self.escapes: list[tuple[Place, int]] = []

    def add(self, observation: int, bounds: Bounds | None = None, may_escape: Collection[Place] = ()) -> None:
        problem = self.problem
        executor = Executor(
            self.arithmetic,
            problem.program,
            problem.failing_runs[observation].test,
            self.shared,
            health=self.health,
            bounds=bounds or problem.bounds(observation),
            may_escape=may_escape,
        )
        executor.keeps_to_the_usual = self.keeps_to_the_usual
        executor.run()
        self.cut_off |= executor.cut_off
        self.escapes += executor.escapes
        problem.met_a_bound |= bool(executor.cut_off)
        self.was_restricted |= executor.was_restricted
        self.choices[observation] = executor.choices
        self.observations.append(observation)

    @property
    def approximated(self) -> set[str]:
        expectations = (self.problem.failing_runs[observation].test.expected for observation in self.observations)
        unseen = {FINDINGS} if self.problem.options.fail_on else set()
        return (
            self.arithmetic.approximated
            | unseen
            | ({PATTERN} if any(e and not e.is_exact for e in expectations) else set())
        )

    def annotate(self, entries: Mapping[int, list[Entry]], deadline: Deadline) -> None:
        is_a_run = not self.problem.options.per_iteration and not self.arithmetic.approximated
        for observation in self.observations[: tuning.TRACED_TESTS] if is_a_run else ():
            if not self.problem.failing_runs[observation].test.is_hidden:
                self._add_traces(observation, entries, deadline)

    def _add_traces(self, observation: int, entries: Mapping[int, list[Entry]], deadline: Deadline) -> None:
        problem = self.problem
        points = [point for point in problem.evaluator.outline.points if point.choice and point.component.id in entries]
        actual: dict[ir.Choose, list[Number | None]] = {}
        for point, _, number, _ in problem.values_in(observation, points, tuning.STEPS_TO_TRACE, deadline):
            assert point.choice
            actual.setdefault(point.choice, []).append(number)
        executions: dict[ir.Choose, list[tuple[int, list[int]]]] = {choice: [] for choice in actual}
        for node, guard, value in self.choices[observation]:
            if isinstance(node, ir.Choose) and node in actual and len(executions[node]) < tuning.TRACED_EXECUTIONS:
                bits = [value[1]] if isinstance(value, Cases) else value.bits if isinstance(value, Word) else None
                executions[node].append((guard.literal(self.formula) if bits else 0, bits or []))
        for choice, traced in executions.items():
            # After an execution whose choice no clause mentions, the count of executions would be off.
            known = list(takewhile(lambda execution: execution[1], traced))
            values = actual[choice][: tuning.TRACED_EXECUTIONS]
            # JSON has no infinity and no NaN.
            if known and all(math.isfinite(value or 0) for value in values):
                trace = Trace(problem.failing[observation], str(choice.type), values, known)
                entries[problem.results[choice]][0].traces.append(trace)
