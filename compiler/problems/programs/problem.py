"""A C program with its tests."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from cfc.backends.clauses.evaluation import Choice
from cfc.backends.clauses.executor import Executor
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.arithmetic import Arithmetic
from cfc.backends.clauses.logic.formula import Formula
from cfc.backends.clauses.logic.values import Word
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator, Run
from cfc.execution.programs.suite import run_suite
from cfc.frontends.c.lowering.translator import parse, translate
from cfc.frontends.c.parser import Node, Syntax
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.observations.programs.tests import Test
from cfc.options import Options
from cfc.passes.bounds import BoundChooser, Bounds
from cfc.problems.base import Encoding, Problem
from cfc.report import Report
from cfc.source import Source

from .findings import findings, mismatch

_MOST_WIDENINGS = 3


class ProgramProblem(Problem):
    def __init__(self, sources: Sequence[Source], options: Options, deadline: Deadline) -> None:
        self.sources = sources
        self.syntax: Syntax
        self.units: list[list[Node]]
        self.syntax, self.units = parse(sources, options, deadline)
        super().__init__(sources[0].name, translate(self.syntax, self.units, options), options)
        self.evaluator = Evaluator(self.program, options)
        self.chooser = BoundChooser(self.evaluator)
        self.runs: list[Run] = []
        self.failing_runs: list[Run] = []
        self.widening = 0
        self._bounds: dict[int, Bounds] = {}

    @property
    def has_assertions(self) -> bool:
        instructions = self.program.instructions()
        return any(isinstance(node, ir.Check) and node.kind == "assertion" for node in instructions)

    @cached_property
    def results(self) -> dict[ir.Choose, int]:
        """The choices that stand in for a number which a component produces, each with that component."""
        instructions = self.program.instructions()
        return {node.choice: node.component.id for node in instructions if isinstance(node, ir.Relax) and node.choice}

    def observe(self, tests: Sequence[Test], deadline: Deadline) -> None:
        self.runs = run_suite(self.evaluator, tests, deadline)
        self.failing_runs = sorted((run for run in self.runs if not run.passed), key=_size)
        self.failing = [run.test.name for run in self.failing_runs]
        # An array's size is suspected only once a run has gone past its end.
        overrun = {event.component for run in self.failing_runs for event in run.events}
        self.suspects -= {c.id for c in self.program.components if c.kind is Kind.SIZE and c not in overrun}

    def bounds(self, observation: int) -> Bounds:
        if observation not in self._bounds:
            self._bounds[observation] = self.chooser.choose(self.failing_runs[observation], self.widening)
        return self._bounds[observation]

    def widen(self) -> bool:
        has_bounds = self.evaluator.loops or self.evaluator.calls.recursive
        if self.options.unwind or not has_bounds or self.widening == _MOST_WIDENINGS:
            return False
        self.widening += 1
        self._bounds.clear()
        return True

    def _encoding(self, formula: Formula, health: HealthVariables) -> "ProgramEncoding":
        return ProgramEncoding(self, formula, health)

    def report(self) -> Report:
        failing = [run for run in self.runs if not run.passed]
        report = Report("unexplained" if failing else "passing", self.name, tests=len(self.runs))
        report.failing, report.notes = [run.test.name for run in failing], list(self.notes)
        files = (*self.sources, *(component.span.source for component in self.program.components))
        report.sources = {source.name: source.text for source in files if not source.builtin}
        report.findings = findings([*failing, *(run for run in self.runs if run.passed)], self.options.compare)
        report.mismatch = mismatch(failing[0]) if failing else None
        for bounds in map(self.bounds, range(len(failing))):
            loops = ((self.evaluator.loops[label].span, count) for label, count in bounds.iterations.items())
            for place, count in (
                *((f"loop at {span}", count) for span, count in loops if span),
                *bounds.depths.items(),
            ):
                report.bounds[place] = max(count, report.bounds.get(place, 0))
        return report


def _size(run: Run) -> int:
    return len(run.test.stdin) + len(run.test.stdout or b"") + (0 if run.hung else run.steps)


def with_reference_outputs(
    tests: Sequence[Test], reference: Source, options: Options, deadline: Deadline
) -> list[Test]:
    evaluator = Evaluator(translate(*parse([reference], options, deadline), options, variants={}), options)
    completed = []
    for test in tests:
        run = evaluator.run(replace(test, stdout=None, exit=None), deadline=deadline)
        if run.status is None:
            event = run.events[-1]
            raise InputError(f"the reference itself fails on test {test.name}: {event.message}", event.span)
        completed.append(replace(test, stdout=run.output, exit=None if test.exit is None else run.status))
    return completed


class ProgramEncoding(Encoding):
    """`choices` holds what the faulty components may choose in each observation.

    If it `keeps_to_the_usual`, choices that are usually zero are zero. Where that `was_restricted`, the
    formula has only some of the passing runs, but is far smaller.
    """

    def __init__(self, problem: ProgramProblem, formula: Formula, health: HealthVariables) -> None:
        super().__init__(formula, health)
        self.problem = problem
        self.arithmetic = Arithmetic(formula)
        self.shared: dict[ir.Choose, Word] = {}
        self.choices: dict[int, list[Choice]] = {}
        self.keeps_to_the_usual = self.was_restricted = False

    def add(self, observation: int) -> None:
        problem = self.problem
        executor = Executor(
            self.arithmetic,
            problem.program,
            problem.failing_runs[observation].test,
            self.shared,
            health=self.health,
            bounds=problem.bounds(observation),
            compare=problem.options.compare,
        )
        executor.keeps_to_the_usual = self.keeps_to_the_usual
        executor.run()
        self.was_restricted |= executor.was_restricted
        self.choices[observation] = executor.choices
        self.observations.append(observation)

    @property
    def approximated(self) -> set[str]:
        return self.arithmetic.approximated
