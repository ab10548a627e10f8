"""A C program with its tests.

What only clauses, instances or CBMC need is imported where it is used, since loading takes half of a short run.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from cfc import tuning
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import Formula
from cfc.deadline import NEVER, Deadline
from cfc.edits.kinds import definitions
from cfc.errors import InputError, OutOfTime
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Behaviour, Event, Run, Traced
from cfc.execution.programs.suite import run_suite
from cfc.frontends.c.library.sources import SUPPLIED_SOURCES
from cfc.frontends.c.lowering.context import Variants
from cfc.frontends.c.lowering.translator import parse_and_check, translate
from cfc.frontends.c.parser import Node, Syntax
from cfc.includes import System
from cfc.ir import nodes as ir
from cfc.ir.components import Kind, Site
from cfc.observations.programs.formats import with_hidden
from cfc.observations.programs.tests import Observed, Test
from cfc.options import Options
from cfc.passes.bounds import BoundChooser, Bounds
from cfc.passes.tolerance import Flaw, tolerate
from cfc.problems.base import Clauses, Encoding, Problem, no_tests
from cfc.problems.course import Course
from cfc.problems.weights import MISSING_WEIGHT, assign_weights
from cfc.report import Report, distinct_fixes, likeliest_first

from .course import read_course, reference_evaluator
from .drivers import UNITY_IGNORED, WITHOUT_INPUT, driver_files, holds_tests, unity_tests
from .findings import findings, mismatch
from .investigation import Investigation
from .latent import Continuation, tolerant_runs
from .line_ends import as_the_program_needs
from .reasons import reason

if TYPE_CHECKING:
    from cfc.backends.harness.harness import Harness
    from cfc.instance.format import Entry


class ProgramProblem(Problem):
    def __init__(self, system: System, options: Options, observed: Observed, deadline: Deadline) -> None:
        self.observed = observed
        self.system = system
        self.course: Course[Test]
        self.syntax: Syntax
        self.units: list[list[Node]]
        self.syntax, self.units = parse_and_check(system, options, deadline)
        self.continuation: Continuation
        self.program = self._translated(options, opens_gaps=False)
        super().__init__(system.name, self.program.notes, options)
        self.evaluator = Evaluator(self.program, options)
        self.chooser = BoundChooser(self.evaluator)
        self.runs: list[Run] = []
        self.failing_runs: list[Run] = []
        self.widening = 0
        self._bounds: dict[int, Bounds] = {}
        self.tolerated: set[Flaw] = set()
        # The tests whose output is right only by luck, while the flaw that it depends on is tolerated.
        self.lucky: set[Test] = set()
        # Whether any formula so far had a path that a bound cut off.
        self.met_a_bound = False
        # Missing code is suspected only once nothing cheaper can explain the tests.
        self.gaps = {c for c in self.suspects if self.components[c].kind is Kind.MISSING}
        self.definitions = {c for c in self.suspects if self.components[c].kind in (Kind.TYPE, Kind.MACRO, Kind.LABEL)}
        self.suspects -= self.gaps | self.definitions

    def _translated(self, options: Options, *, opens_gaps: bool) -> ir.Program:
        program = translate(self.syntax, self.units, options, observed=self.observed, opens_gaps=opens_gaps)
        definitions.add_components(program.components, self.syntax, self.units)
        return program

    @classmethod
    def translate(cls, system: System, options: Options, deadline: Deadline) -> ir.Program:
        return translate(*parse_and_check(_own(system), options, deadline), options, opens_gaps=True)

    read_course = staticmethod(read_course)

    @classmethod
    def load(cls, system: System, course: Course[Test], options: Options, deadline: Deadline) -> Self:
        tests, own = list(course.tests), _own(system)
        theirs = [each for each in own.sources if not (course.drivers and holds_tests(each))]
        for source in (*theirs, *course.drivers) if options.hidden and not tests else ():
            source.is_hidden = source in course.drivers or holds_tests(source)
        problem = cls(own._replace(sources=[*theirs, *course.drivers]), options, Observed.by(tests), deadline)
        problem.course = course
        if len(own.sources) < len(system.sources):
            problem.notes.append("cfc's own unity.h and cs50.h stand in for the given ones and their .c files")
        unity = unity_tests(problem.syntax, problem.units, options.hidden if not tests else ())
        problem.trust_drivers(bool(unity) or not tests, has_other_tests=bool(tests))
        if unity and tests:
            raise InputError("each RUN_TEST is a test, so there is no use for those of --tests; leave them out")
        if not tests and not problem.has_assertions:
            raise no_tests(Path(system.name))
        tests = tests or unity or with_hidden([(Test(WITHOUT_INPUT), WITHOUT_INPUT)], options.hidden)
        if not course.reference:
            saved, tests = tests, as_the_program_needs(tests, problem.evaluator, deadline)
            if saved != tests:
                problem.notes.append("tests with Windows (CRLF) line ends were read as if they had Unix ones")
        problem.observe(tests, deadline)
        if ignored := [run.test.name for run in problem.runs if unity and run.output.endswith(UNITY_IGNORED)]:
            problem.notes.append(
                f"{len(ignored)} of {len(unity)} tests are ignored by the driver, from {ignored[0]} on"
            )
        return problem

    @cached_property
    def reference(self) -> Evaluator | None:
        correct = self.course.reference
        return correct and reference_evaluator(correct, self.observed, self.options, NEVER)

    def trust_drivers(self, has_own_tests: bool, has_other_tests: bool) -> None:
        drivers = driver_files(self.syntax, self.units, has_other_tests) if has_own_tests else set()
        drivers |= {source.name for source in self.system.sources if source.is_hidden or source in self.course.drivers}
        trusted = {c.id for c in self.program.components if c.span.source.name in drivers}
        self.suspects -= trusted
        self.gaps -= trusted
        self.definitions -= trusted
        self.notes += [f"{name} holds the tests, and is trusted" for name in sorted(drivers)]

    def harness(
        self, relaxed: Collection[int], observations: Collection[int], faulty: Collection[Site] | None = None
    ) -> "Harness":
        from cfc.backends.harness.programs import ProgramHarness

        scopes = [(self.failing_runs[observation], self.bounds(observation)) for observation in observations]
        return ProgramHarness(self.program, self.options, relaxed, scopes).write(self.name, faulty)

    def reason(self, component: int) -> str | None:
        return reason(self.shown_runs, self.components[component])

    @property
    def shown_runs(self) -> list[Run]:
        """The failing runs that a report may quote."""
        return [run for run in self.failing_runs if not run.test.is_hidden]

    def investigate(self, deadline: Deadline) -> None:
        self.investigation.survey(deadline)
        if self.investigation.prober.best_cost >= MISSING_WEIGHT:
            self.open_gaps(deadline)
        with suppress(OutOfTime):
            self.investigation.complete(deadline.within(deadline.remaining * tuning.SHARE_FOR_EVIDENCE))
        deadline.check()

    def open_gaps(self, deadline: Deadline) -> bool:
        if not self.gaps or self.gaps <= self.suspects:
            return False
        program = self._translated(self.options, opens_gaps=True)
        assign_weights(program.components, self.options.weights)
        self.program, self.evaluator = program, self.evaluator.like(program)
        self.chooser = BoundChooser(self.evaluator)
        self.suspects |= self.gaps
        self.observe([run.test for run in self.runs], deadline)
        self.notes = list(dict.fromkeys(self.notes))
        self._forget()
        return True

    def _forget(self) -> None:
        """What was worked out from the failing runs."""
        self._bounds = {}
        for name in ("investigation", "results", "coverage"):
            self.__dict__.pop(name, None)

    @cached_property
    def coverage(self) -> tuple[Counter[int], Counter[int]]:
        """For each component, the failing tests that come to it, and all tests that do."""
        failing, every = (Counter(c for run in runs for c in run.executed) for runs in (self.failing_runs, self.runs))
        return failing, every

    def optimised(self, deadline: Deadline) -> Clauses:
        from .cases import optimised

        return optimised(self, deadline)

    def add_hints(
        self, report: Report, entries: Mapping[int, list["Entry"]], with_fixes: bool, deadline: Deadline
    ) -> None:
        from .hints import add_hints

        add_hints(self, report, entries, with_fixes, deadline)

    def suspect_long_runs(self, report: Report, with_fixes: bool, deadline: Deadline) -> None:
        """They might still pass, so only a fix makes a suspect. With one test, a right program has many."""
        if len(self.runs) < 2:
            return
        supposed = copy(self)
        supposed.failing_runs = sorted((run for run in self.runs if run.is_undecided), key=_size)
        supposed.failing = [run.test.name for run in supposed.failing_runs]
        supposed._forget()
        repairs = supposed.investigation.repairs
        with suppress(OutOfTime):
            supposed.investigation.complete(deadline)
        if fixes := repairs.fixes:
            order = [component for component in likeliest_first(repairs.scores()) if component in fixes]
            report.suspects = [self.describe([Site(component)])[0] for component in order]
            report.why = repairs.reason(order[0])
            report.fixes = distinct_fixes(fixes, order) if with_fixes else None

    @cached_property
    def investigation(self) -> Investigation:
        return Investigation(self)

    def evaluator_of(self, syntax: Syntax, units: list[list[Node]], variants: Variants | None) -> Evaluator:
        """For an edited version of the program. Only one without `variants` has components."""
        program = translate(syntax, units, self.options, variants, observed=self.observed)
        return self.evaluator.like(tolerate(program, self.tolerated))

    def steps_for(self, original: Run, spare: int = tuning.STEPS_FOR_A_TRIAL) -> int:
        """How many a changed program gets on a test, before the change is given up."""
        longer, test = self.continuation.runs.get(original.test, original), original.test
        usual = self._longest_finished if longer.ran_away else longer.steps
        return spare + tuning.TRIAL_FACTOR * (usual + len(test.stdin) + len(test.stdout or b""))

    @property
    def work_of_a_run(self) -> float:
        """About what the shortest failing test takes natively. A run that ran away says nothing of that."""
        runs = [run for run in self.failing_runs[:1] if not run.ran_away]
        steps, executions = sum(run.steps for run in runs), sum(sum(run.executions) for run in runs)
        return tuning.WORK_PER_NATIVE_STEP * steps + tuning.WORK_PER_NATIVE_EXECUTION * executions

    @cached_property
    def _longest_finished(self) -> int:
        return max((run.steps for run in self.runs if not run.ran_away), default=0)

    def values_in(self, observation: int, points: Collection[ir.Relax], most: int, deadline: Deadline) -> list[Traced]:
        """The first numbers that these points gave in a failing run."""
        original = self.failing_runs[observation]
        steps, watching = min(original.steps, tuning.STEPS_TO_TRACE) + 1, Behaviour(steered=dict.fromkeys(points, ()))
        return self.evaluator.run(original.test, watching, steps=steps, traces=most, deadline=deadline).trace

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
        self.hidden = {test.name for test in tests if test.is_hidden}
        self.runs = run_suite(self.evaluator, tests, deadline)
        self.continuation = continuation = Continuation(self.evaluator, self.runs, deadline)
        latent = set(continuation.latent)
        if latent and any(run.has_failed and run.test not in latent for run in self.runs):
            self._tolerate_latent_flaws(deadline)
        self.failing_runs = sorted((run for run in self.runs if run.has_failed), key=_size)
        self.failing = [run.test.name for run in self.failing_runs]
        # An array's size is suspected only once a run has gone past its end.
        overrun = {event.component for event in self.flaws}
        self.suspects -= {c.id for c in self.program.components if c.kind is Kind.SIZE and c not in overrun}

    @property
    def flaws(self) -> list[Event]:
        """What the failing runs meet, and would meet if they went on."""
        later = self.continuation.flaws
        return [event for run in self.failing_runs for event in (*run.events, *later.get(run.test, ()))]

    def _tolerate_latent_flaws(self, deadline: Deadline) -> None:
        """Wrong output is explained first, in a program that goes on past what changes no output."""
        continuation = self.continuation
        self.tolerated = continuation.latent_flaws
        self.evaluator = self.evaluator.like(tolerate(self.program, self.tolerated))
        self.program, self.chooser = self.evaluator.program, BoundChooser(self.evaluator)
        self.runs = tolerant_runs(self.evaluator, self.tolerated, [run.test for run in self.runs], deadline)
        self.lucky = {run.test for run in self.runs if run.passed} & set(continuation.latent)
        self.lucky -= continuation.harmless(deadline)
        self.notes.append(
            "diagnoses and fixes are of the wrong output; they take the latent flaws to do no harm, so mend those too"
        )

    def bounds(self, observation: int) -> Bounds:
        """A run that undefined behaviour cut short is measured as it goes on."""
        if observation not in self._bounds:
            run = self.continuation.longer(self.failing_runs[observation])
            self._bounds[observation] = self.chooser.choose(run, self.widening)
        return self._bounds[observation]

    def admit(self, observation: int, needed: Bounds) -> None:
        self._bounds[observation] = self.bounds(observation).including(needed)

    @property
    def is_free_of_bounds(self) -> bool:
        return not self.met_a_bound and not any(run.is_forecast for run in self.failing_runs)

    @property
    def has_bounds(self) -> bool:
        return bool(self.evaluator.loops or self.evaluator.calls.recursive)

    def widen(self) -> bool:
        if self.options.unwind or not self.has_bounds or self.widening == tuning.MOST_WIDENINGS:
            return False
        self.widening += 1
        self._bounds.clear()
        self.investigation.prober.refutations.clear()
        return True

    def _encoding(self, formula: Formula, health: HealthVariables) -> Encoding:
        from .encoding import ProgramEncoding

        return ProgramEncoding(self, formula, health)

    def report(self) -> Report:
        failing = [run for run in self.runs if run.has_failed]
        undecided = [run for run in self.runs if run.is_undecided]
        status = "unexplained" if failing else "timeout" if undecided else "passing"
        report = Report(status, self.name, tests=len(self.runs), notes=list(self.notes))
        report.failing = [run.test.name for run in self.runs if run.has_failed or run.test in self.lucky]
        report.undecided = [run.test.name for run in undecided]
        files = (*self.system.sources, *(component.span.source for component in self.program.components))
        report.sources = {source.name: source.text for source in files if not source.builtin and not source.is_hidden}
        latent = set(self.continuation.latent)
        report.names = [run.test.name for run in self.runs]
        report.latent = [
            run.test.name for run in self.runs if run.test in self.lucky or (run.has_failed and run.test in latent)
        ]
        report.flawed = [run.test.name for run in self.runs if run.test in latent or (run.passed and run.events)]
        report.points = {run.test.name: run.test.points for run in self.runs if run.test.points is not None} or None
        runs = [*failing, *undecided, *(run for run in self.runs if run.passed)]
        report.findings = findings(runs, self.continuation)
        report.mismatch = next((mismatch(run) for run in failing if run.test.expected and not run.test.is_hidden), None)
        for bounds in (self.bounds(n) for n, run in enumerate(self.failing_runs) if not run.test.is_hidden):
            loops = ((self.evaluator.loops[label].span, count) for label, count in bounds.iterations.items())
            for place, count in (
                *((f"loop at {span}", count) for span, count in loops if span),
                *bounds.depths.items(),
            ):
                report.bounds[place] = max(count, report.bounds.get(place, 0))
        return report


PROBLEM = ProgramProblem


def _own(system: System) -> System:
    sources = [source for source in system.sources if Path(source.name).name not in SUPPLIED_SOURCES]
    return system._replace(sources=sources or system.sources)


def _size(run: Run) -> int:
    return len(run.test.stdin) + len(run.test.stdout or b"") + (0 if run.ran_away else run.steps)
