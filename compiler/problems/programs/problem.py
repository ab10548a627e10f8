"""A C program with its tests."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from cfc import tuning
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import Formula
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.execution.programs.evaluator import Evaluator, Run
from cfc.execution.programs.failures import Poison
from cfc.execution.programs.suite import run_suite
from cfc.files import read_source
from cfc.frontends.c.lowering.translator import parse, translate
from cfc.frontends.c.parser import Node, Syntax
from cfc.ir import nodes as ir
from cfc.ir.components import Kind, Site
from cfc.ir.types import Number
from cfc.observations.programs.formats import read_tests
from cfc.observations.programs.tests import Test, with_unix_line_ends
from cfc.options import Options
from cfc.passes.bounds import BoundChooser, Bounds
from cfc.problems.base import Problem, no_tests
from cfc.report import Report
from cfc.source import Source

from .encoding import ProgramEncoding
from .findings import findings, mismatch
from .reasons import reason

if TYPE_CHECKING:
    from cfc.backends.harness.harness import Harness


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

    @classmethod
    def translate(cls, paths: Sequence[Path], options: Options, deadline: Deadline) -> ir.Program:
        return translate(*parse(_read(paths, options), options, deadline), options)

    @classmethod
    def load(
        cls, paths: Sequence[Path], tests: Path | None, reference: Path | None, options: Options, deadline: Deadline
    ) -> Self:
        problem = cls(_read(paths, options), options, deadline)
        if not tests and not problem.has_assertions:
            raise no_tests(paths[0])
        suite = (
            read_tests(tests, options.max_file_size, needs_outputs=not reference) if tests else [Test("empty input")]
        )
        if reference:
            suite = with_reference_outputs(suite, read_source(reference, options.max_file_size), options, deadline)
        elif not any("\\r" in source.text for source in problem.sources):
            saved, suite = suite, list(map(with_unix_line_ends, suite))
            if saved != suite:
                problem.notes.append("tests with Windows (CRLF) line ends were read as if they had Unix ones")
        problem.observe(suite, deadline)
        return problem

    def harness(
        self, relaxed: Collection[int], observations: Collection[int], faulty: Collection[Site] | None = None
    ) -> "Harness":
        from cfc.backends.harness.programs import ProgramHarness

        scopes = [(self.failing_runs[observation], self.bounds(observation)) for observation in observations]
        return ProgramHarness(self.program, self.options, relaxed, scopes).write(self.name, faulty)

    def reason(self, component: int) -> str | None:
        return reason(self.failing_runs, self.program.components[component], self.options.compare)

    def produced(
        self, observation: int, components: set[int], deadline: Deadline
    ) -> dict[ir.Choose, list[Number | None]]:
        """The values that components gave in a failing run, by the choice that replaces each. None is undefined."""
        original = self.failing_runs[observation]
        run = self.evaluator.run(
            original.test, steps=min(original.steps, 20_000) + 1, watched=components, deadline=deadline
        )
        values: dict[ir.Choose, list[Number | None]] = {}
        for choice, value in run.trace:
            values.setdefault(choice, []).append(None if isinstance(value, Poison) else value)
        return values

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
        if self.options.unwind or not has_bounds or self.widening == tuning.MOST_WIDENINGS:
            return False
        self.widening += 1
        self._bounds.clear()
        return True

    def _encoding(self, formula: Formula, health: HealthVariables) -> ProgramEncoding:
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


PROBLEM = ProgramProblem


def _read(paths: Sequence[Path], options: Options) -> list[Source]:
    return [read_source(path, options.max_file_size) for path in paths]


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
