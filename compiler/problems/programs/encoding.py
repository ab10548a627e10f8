"""A program's failing tests as clauses."""

from collections.abc import Callable, Collection, Sequence

from cfc.backends.clauses.evaluation import Choice
from cfc.backends.clauses.executor import Executor
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.arithmetic import Arithmetic
from cfc.backends.clauses.logic.formula import Formula
from cfc.backends.clauses.logic.values import Word
from cfc.ir import nodes as ir
from cfc.observations.programs.tests import Test
from cfc.passes.bounds import Bounds, Place
from cfc.problems.base import FINDINGS, PATTERN, Encoding


class ProgramEncoding(Encoding):
    """`choices` holds what the faulty components may choose in each observation.

    If it `keeps_to_the_usual`, choices that are usually zero are zero, and a loop that the fault could end soon
    does. Where that `was_restricted`, the formula has only some of the passing runs, but is far smaller.
    """

    def __init__(
        self,
        formula: Formula,
        health: HealthVariables,
        program: ir.Program,
        tests: Sequence[Test],
        bounds: Callable[[int], Bounds],
        has_fatal_findings: bool,
    ) -> None:
        super().__init__(formula, health)
        self.program, self.tests, self.bounds = program, tests, bounds
        self.has_fatal_findings = has_fatal_findings
        self.arithmetic = Arithmetic(formula)
        self.shared: dict[ir.Choose, Word] = {}
        self.choices: dict[int, list[Choice]] = {}
        self.keeps_to_the_usual = self.was_restricted = False
        self.escapes: list[tuple[Place, int]] = []

    def add(self, observation: int, bounds: Bounds | None = None, may_escape: Collection[Place] = ()) -> None:
        executor = Executor(
            self.arithmetic,
            self.program,
            self.tests[observation],
            self.shared,
            health=self.health,
            bounds=bounds or self.bounds(observation),
            may_escape=may_escape,
        )
        executor.keeps_to_the_usual = self.keeps_to_the_usual
        executor.run()
        self.cut_off |= executor.cut_off
        self.escapes += executor.escapes
        self.was_restricted |= executor.was_restricted
        self.choices[observation] = executor.choices
        self.observations.append(observation)

    @property
    def approximated(self) -> set[str]:
        expectations = (self.tests[observation].expected for observation in self.observations)
        patterns = {PATTERN} if any(each and not each.is_exact for each in expectations) else set()
        return self.arithmetic.approximated | patterns | ({FINDINGS} if self.has_fatal_findings else set())
