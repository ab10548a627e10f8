"""A program with its tests, run. It never changes: a wider or an edited one is another problem.

What only clauses, instances or CBMC need is imported where it is used, since loading takes half of a short run.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Self

from cfc import tuning
from cfc.backends.clauses.health import HealthVariables
from cfc.backends.clauses.logic.formula import Formula
from cfc.deadline import NEVER, Deadline
from cfc.errors import InputError
from cfc.execution.programs.divergence import divergence, miss_of
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import LIMIT, Behaviour, Choices, Event, Run
from cfc.execution.programs.tracing.history import History
from cfc.includes import System
from cfc.ir import nodes as ir
from cfc.ir.components import DEFINITIONS, PRINTING, Candidate, Component, Kind, Site
from cfc.languages.base import Change, Clues, Code
from cfc.observations.programs.formats import with_hidden
from cfc.observations.programs.tests import Observed, Test
from cfc.options import Options
from cfc.passes.bounds import BoundChooser, Bounds
from cfc.passes.tolerance import tolerate
from cfc.problems.base import Encoding, Problem, no_tests
from cfc.problems.course import Course
from cfc.report import Finding, Report
from cfc.source import Source

from .causes import Causes, passing_histories, trace_of
from .course import WITHOUT_INPUT, language_of, read_course, reference_evaluator
from .findings import findings, found_input, mismatch
from .latent import Suite
from .leaks import leaking
from .line_ends import as_the_program_needs
from .reasons import reason
from .separation import separated
from .stories import told

if TYPE_CHECKING:
    from cfc.backends.harness.harness import Harness


class ProgramProblem(Problem):
    """`gaps` and `definitions` may be edited, but are no suspects. Gaps become so only in a problem `with_gaps`.

    If the tests of a driver are taken alone, a fix must also pass them as they are `chained`.
    """

    def __init__(
        self,
        code: Code,
        course: Course[Test],
        options: Options,
        deadline: Deadline,
        *,
        opens_gaps: bool = False,
        looks_for_leaks: bool = False,
    ) -> None:
        self.code, self.system, self.course = code, code.system, course
        self.program = code.relaxed(opens_gaps=opens_gaps)
        super().__init__(code.system.name, self.program.notes, options)
        self.is_free = options.fault_model == "free" and not options.per_iteration
        evaluator = Evaluator(self.program, options)
        self._suite = suite = Suite(evaluator, self._tests(evaluator, deadline), deadline)
        self.evaluator, self.program, self.runs, self.tolerated = (
            suite.evaluator,
            suite.evaluator.program,
            suite.runs,
            suite.tolerated,
        )
        self.notes += code.notes(self.runs) + suite.notes
        self.hidden = {run.test.name for run in self.runs if run.test.is_hidden}
        self.failing_runs = sorted((run for run in self.runs if run.has_failed), key=_size)
        self.failing = [run.test.name for run in self.failing_runs]
        kinds = {index: self.components[index].kind for index in self.suspects}
        self.gaps = {index for index, kind in kinds.items() if kind is Kind.MISSING}
        # An array's size is suspected only once a run has gone past its end.
        overrun = {event.component.id for event in self.flaws if event.component}
        self.definitions = {
            c for c, kind in kinds.items() if kind in DEFINITIONS or (kind is Kind.SIZE and c not in overrun)
        }
        self.suspects -= self.definitions | (set() if opens_gaps else self.gaps)
        if self._complaint and not self.failing:
            raise self._complaint
        self._leaking = leaking(code, self.runs, options, deadline) if looks_for_leaks else []
        self.widening = 0
        self._bounds: dict[int, Bounds] = {}
        self._prefixes: dict[int, Run] = {}

    def _tests(self, evaluator: Evaluator, deadline: Deadline) -> list[Test]:
        """The course's, or else those of a driver, which is trusted."""
        tests, hidden = list(self.course.tests), self.options.hidden
        own = self.code.own_tests(() if tests else hidden)
        drivers = self.code.driver_files(bool(tests)) if own or not tests else set()
        drivers |= {source.name for source in self.system.sources if source.is_hidden or source in self.course.drivers}
        self.suspects -= {each.id for each in self.components if each.span.source.name in drivers}
        self.notes += [f"{name} holds the tests, and is trusted" for name in sorted(drivers)]
        if own and tests:
            raise InputError("the driver has its own tests, so there is no use for those of --tests; leave them out")
        # A crash needs no expected output, and no test at all unless the program could be missing its input.
        self._complaint = self.course.complaint
        if not tests and not any(
            isinstance(n, ir.Check) and n.kind == "assertion" for n in self.program.instructions()
        ):
            self._complaint = no_tests(Path(self.name))
            if _takes_input(self.program):
                raise self._complaint
        tests = tests or own or with_hidden([(Test(WITHOUT_INPUT), WITHOUT_INPUT)], hidden)
        suited = tests if self.course.reference else as_the_program_needs(tests, evaluator, deadline)
        self.notes += ["tests with Windows (CRLF) line ends were read as if they had Unix ones"] * (suited != tests)
        apart = separated(suited, evaluator, deadline)
        self.chained = [test for test, own in zip(suited, apart, strict=True) if test is not own]
        self.notes += ["each test ends alone as it does after the others, so it is diagnosed alone"] * bool(
            self.chained
        )
        return apart

    @classmethod
    def translate(cls, system: System, options: Options, deadline: Deadline) -> ir.Program:
        return language_of(system.name)(system, options, Observed(), deadline).relaxed(opens_gaps=True)

    read_course = staticmethod(read_course)

    @classmethod
    def load(cls, system: System, course: Course[Test], options: Options, deadline: Deadline) -> Self:
        language = language_of(system.name)
        whole = language.with_drivers(system, course.drivers, bool(options.hidden) and not course.tests)
        return cls(
            language(whole, options, Observed.by(course.tests), deadline),
            course,
            options,
            deadline,
            looks_for_leaks=True,
        )

    # ---- Other problems ----

    def with_gaps(self, deadline: Deadline) -> Self | None:
        if self.gaps <= self.suspects:
            return None
        other = type(self)(self.code, self.course, self.options, deadline, opens_gaps=True)
        other.notes, other.widening, other._leaking = self.notes, self.widening, self._leaking
        return other

    def widened(self) -> Self | None:
        if self.options.unwind or not self.has_bounds or self.widening == tuning.MOST_WIDENINGS:
            return None
        other = copy(self)
        other.widening, other._bounds = self.widening + 1, {}
        return other

    def admitting(self, needs: Mapping[int, Bounds]) -> Self:
        other = copy(self)
        other._bounds = self._bounds | {n: self.bounds(n).including(each) for n, each in needs.items()}
        return other

    def failing_only(self, runs: Sequence[Run]) -> Self:
        """As if these failed, and the other tests that do not pass were left out."""
        other = copy(self)
        for name, member in vars(type(self)).items():
            if isinstance(member, cached_property):
                vars(other).pop(name, None)
        other.failing_runs, other._bounds, other._prefixes = sorted(runs, key=_size), {}, {}
        other.failing = [run.test.name for run in other.failing_runs]
        other.runs = [*runs, *(run for run in self.runs if run.passed)]
        return other

    def edited(self, changes: Sequence[Change], deadline: Deadline) -> Self:
        code = self.code.edited(changes, deadline, is_checked=True)
        return type(self)(code, replace(self.course, complaint=None), self.options, deadline)

    def with_tests(self, further: Sequence[Test], deadline: Deadline) -> Self:
        course = replace(self.course, tests=[*(run.test for run in self.runs), *further])
        other = type(self)(self.code, course, self.options, deadline)
        other.notes, other._leaking = self.notes, self._leaking
        return other

    def evaluator_with(self, changes: Sequence[Change], deadline: Deadline, *, is_checked: bool = False) -> Evaluator:
        return self.evaluator_of(self.code.edited(changes, deadline, is_checked=is_checked).plain(), deadline)

    def evaluator_of(self, program: ir.Program, deadline: Deadline) -> Evaluator:
        evaluator = self.evaluator.like(tolerate(program, self.tolerated))
        deadline.spend(tuning.WORK_PER_LOWERED_INSTRUCTION * evaluator.outline.size)
        return evaluator

    @cached_property
    def reference(self) -> Evaluator | None:
        correct = self.course.reference
        return correct and reference_evaluator(correct, Observed.by(self.course.tests), self.options, NEVER)

    # ---- What the runs show ----

    @property
    def observations(self) -> range:
        return range(len(self.failing))

    @property
    def sources(self) -> list[Source]:
        files = (*self.system.sources, *(component.span.source for component in self.components))
        return [source for source in dict.fromkeys(files) if not source.builtin and not source.is_hidden]

    @cached_property
    def clues(self) -> Clues:
        """All that a sentence or an edit may be made from."""
        shown = [run for run in self.failing_runs if not run.test.is_hidden]
        tests = [run.test for run in self.runs if not run.test.is_hidden]
        flaws = self.flaws[: tuning.MOST_EVENTS]
        culprits = [each for each in self.components if any(event.is_about(each) for event in flaws)]
        return Clues(
            tests,
            shown[: tuning.TESTS_TO_TRY],
            {event.kind for event in self.flaws},
            culprits,
            cache(lambda: History(trace, self.program) if (trace := self.causes.trace) else None),
            cache(lambda: passing_histories(self.evaluator, self.runs)),
        )

    def reason(self, component: int) -> str | None:
        return reason(self.clues.failing, self.components[component])

    @cached_property
    def coverage(self) -> tuple[Counter[int], Counter[int]]:
        """For each component, the failing tests that come to it, and all tests that do."""
        failing, every = (Counter(c for run in runs for c in run.executed) for runs in (self.failing_runs, self.runs))
        return failing, every

    def ochiai(self, component: int) -> float:
        failed, executed = (counts[component] for counts in self.coverage)
        return failed / math.sqrt(len(self.failing) * executed) if failed else 0

    @cached_property
    def wrong_bytes(self) -> Counter[int]:
        """For each component, the percentage of failing tests in which it prints the first wrong byte."""
        found = list(filter(None, map(divergence, self.failing_runs[: tuning.TESTS_TO_TRY])))
        counts = Counter(each.component for each in found if each.component is not None)
        return Counter({component: 100 * count // len(found) for component, count in counts.items()})

    @cached_property
    def causes(self) -> Causes:
        """Of the shortest failing test, or of one that is not hidden if there is any."""
        run = (self.clues.failing or self.failing_runs)[0]
        return Causes(self.evaluator, trace_of(self.evaluator, run, Deadline()))

    @cached_property
    def flaws(self) -> list[Event]:
        """What the failing runs meet, and would meet if they went on."""
        later = self._suite.continuation.flaws
        return list(dict.fromkeys(e for run in self.failing_runs for e in (*run.events, *later.get(run.test, ()))))

    def is_flawed(self, component: Component) -> bool:
        """Whether a finding names it, or is on its line."""
        place, events = (component.span.source, component.span.line), self.flaws[: tuning.MOST_EVENTS]
        return any(
            e.is_about(component)
            or (e.span and (e.span.source, e.span.line) == place and component.id in self.suspects)
            for e in events
        )

    @cached_property
    def silent(self) -> frozenset[int]:
        """The suspects that print nothing."""
        return frozenset(index for index in self.suspects if self.components[index].kind not in PRINTING)

    def is_coupled(self, candidate: Candidate) -> bool:
        """A faulty constant has one value in all tests, so they cannot be taken one by one."""
        return any(self.components[site.component].kind is Kind.CONSTANT for site in candidate)

    @cached_property
    def idle_choices(self) -> Choices:
        """With which a faulty component leaves out all that it can."""
        nodes = (operand for node in self.program.instructions() for operand in ir.operands(node))
        return {node: [1] for node in nodes if isinstance(node, ir.Choose) and node.usually_zero}

    # ---- Further runs ----

    def run(
        self, observation: int, behaviour: Behaviour, deadline: Deadline, traces: int = 0, slowdown: int = 1
    ) -> Run:
        original, outline = self.failing_runs[observation], self.evaluator.outline
        steps = self.steps_for(original) * slowdown
        try:
            return self.evaluator.run(
                original.test, behaviour, steps=steps, is_trial=True, traces=traces, deadline=deadline
            )
        except InputError as error:
            return Run(original.test, outline, [1] * len(outline.points), events=[Event(LIMIT, error.message, None)])

    def prefix(self, observation: int, deadline: Deadline) -> Run:
        """The failing run, up to its first wrong byte."""
        if observation not in self._prefixes:
            run = self.failing_runs[observation]
            right = miss_of(run).right
            if right + 1 < len(run.output) or (right < len(run.output) and len(run.marks) > 1):
                run = self.evaluator.run(
                    run.test, steps=run.steps + 1, most_output=right, deadline=deadline.unlimited()
                )
            self._prefixes[observation] = run
        return self._prefixes[observation]

    def executions(self, observation: int, deadline: Deadline) -> int:
        """Of components, up to the first wrong byte. A run that ran away says nothing of how long others are."""
        prefix = self.prefix(observation, deadline)
        return 0 if prefix.ran_away and not prefix.output else sum(prefix.executions)

    def steps_for(self, original: Run) -> int:
        """How many a changed program gets on a test, before the change is given up."""
        longer, test = self._suite.continuation.runs.get(original.test, original), original.test
        usual = self._longest_finished if longer.ran_away else longer.steps
        return tuning.STEPS_FOR_A_TRIAL + tuning.TRIAL_FACTOR * (usual + len(test.stdin) + len(test.stdout or b""))

    @cached_property
    def _longest_finished(self) -> int:
        return max((run.steps for run in self.runs if not run.ran_away), default=0)

    @cached_property
    def work_of_a_run(self) -> float:
        """About what the shortest failing test takes natively. A run that ran away says nothing of that."""
        runs = [run for run in self.failing_runs[:1] if not run.ran_away]
        steps, executions = sum(run.steps for run in runs), sum(sum(run.executions) for run in runs)
        return tuning.WORK_PER_NATIVE_STEP * steps + tuning.WORK_PER_NATIVE_EXECUTION * executions

    def work_of(self, run: Run | None) -> float:
        """About what a trial has taken, whatever the engine had ready."""
        steps, executions = (run.steps, sum(run.executions)) if run else (0, 0)
        if self.evaluator.work_for_python > 0:
            return tuning.WORK_PER_RUN + tuning.WORK_PER_PYTHON_STEP * steps
        natively = tuning.WORK_PER_NATIVE_STEP * steps + tuning.WORK_PER_NATIVE_EXECUTION * executions
        return tuning.WORK_PER_NATIVE_RUN + tuning.WORK_PER_POINT * len(self.evaluator.outline.points) + 4 * natively

    @property
    def work_of_a_trial(self) -> float:
        return self.work_of(self.failing_runs[0])

    @cached_property
    def size_factor(self) -> float:
        """A large suite makes each edit dearer, and a large program has more to edit and to translate."""
        by_size = math.sqrt(len(self.suspects) / tuning.COMPONENTS_PER_BUDGET)
        return max(1, len(self.runs) / tuning.TESTS_PER_BUDGET, by_size)

    # ---- Bounds and formulas ----

    @cached_property
    def _chooser(self) -> BoundChooser:
        return BoundChooser(self.evaluator)

    def bounds(self, observation: int) -> Bounds:
        """A run that undefined behaviour cut short is measured as it goes on."""
        if observation not in self._bounds:
            run = self._suite.continuation.longer(self.failing_runs[observation])
            self._bounds[observation] = self._chooser.choose(run, self.widening)
        return self._bounds[observation]

    def admitted(self, observation: int, run: Run) -> Bounds | None:
        """The bounds that a run needs, unless it breaks those that the user gave."""
        needs = self._chooser.needed_by(run)
        return (
            None if (self.options.unwind or not self.is_free) and not self.bounds(observation).admit(needs) else needs
        )

    @property
    def has_bounds(self) -> bool:
        return bool(self.evaluator.loops or self.evaluator.calls.recursive)

    @property
    def rests_on_a_bound(self) -> bool:
        return any(run.is_forecast for run in self.failing_runs)

    def _encoding(self, formula: Formula, health: HealthVariables) -> Encoding:
        from .encoding import ProgramEncoding

        tests = [run.test for run in self.failing_runs]
        return ProgramEncoding(formula, health, self.program, tests, self.bounds, bool(self.options.fail_on))

    def harness(
        self, relaxed: Collection[int], observations: Collection[int], faulty: Collection[Site] | None = None
    ) -> "Harness":
        from cfc.backends.harness.programs import ProgramHarness

        scopes = [(self.failing_runs[observation], self.bounds(observation)) for observation in observations]
        return ProgramHarness(self.program, self.options, relaxed, scopes).write(self.name, faulty)

    def report(self) -> Report:
        runs, lucky, latent = self.runs, self._suite.lucky, set(self._suite.continuation.latent)
        failing, undecided = [run for run in runs if run.has_failed], [run for run in runs if run.is_undecided]
        status = "unexplained" if failing else "timeout" if undecided else "passing"
        names = [run.test.name for run in runs if not run.test.is_found]
        report = Report(status, self.name, tests=len(names), names=names, notes=list(self.notes))
        report.found = [found_input(run.test) for run in runs if run.test.is_found] or None
        report.failing = [run.test.name for run in runs if run.has_failed or run.test in lucky]
        report.undecided = [run.test.name for run in undecided]
        report.latent = [run.test.name for run in runs if run.test in lucky or (run.has_failed and run.test in latent)]
        leaks = {run.test: [e for e in run.events if e.kind == "leak"] for _, run in self._leaking}
        runs = [replace(run, events=run.events + leaks[run.test]) if run.test in leaks else run for run in runs]
        failing = [run for run in runs if run.has_failed]
        report.flawed = [run.test.name for run in runs if run.test in latent or (run.passed and run.events)]
        report.latent, report.flawed = (
            [name for name in each if name in names] for each in (report.latent, report.flawed)
        )
        report.points = {run.test.name: run.test.points for run in runs if run.test.points is not None} or None
        report.sources = {source.name: source.text for source in self.sources}
        report.findings = findings(
            [*failing, *undecided, *(run for run in runs if run.passed)], self._suite.continuation
        )
        report.findings = self._with_stories(report.findings)
        report.mismatch = next((mismatch(run) for run in failing if run.test.expected and not run.test.is_hidden), None)
        for bounds in (self.bounds(n) for n, run in enumerate(self.failing_runs) if not run.test.is_hidden):
            loops = ((self.evaluator.loops[label].span, count) for label, count in bounds.iterations.items())
            for place, count in (
                *((f"loop at {span}", count) for span, count in loops if span),
                *bounds.depths.items(),
            ):
                report.bounds[place] = max(count, report.bounds.get(place, 0))
        return report

    def _with_stories(self, found: list[Finding]) -> list[Finding]:
        """For the first few that end a run, and for leaks."""
        ended = {
            (run.test.name, run.failure.kind): (self.evaluator, run)
            for run in self.failing_runs
            if run.failure and not run.ran_away
        }
        leaks = [*self._leaking, *((self.evaluator, run) for run in self.failing_runs if run.status is not None)]
        runs, left = ended | {(run.test.name, "leak"): (each, run) for each, run in leaks}, tuning.FINDINGS_TO_TRACE
        for index, finding in enumerate(found):
            evaluator, run = runs.get((finding.test or "", finding.kind), (self.evaluator, None))
            if run and not run.test.is_hidden and (left := left - 1) >= 0:
                known = self.causes.trace if any(run is each for each in self.clues.failing[:1]) else None
                trace = known if known and known.failure else trace_of(evaluator, run, Deadline(), to_the_end=True)
                found[index] = told(finding, trace)
        return found


PROBLEM = ProgramProblem


def _takes_input(program: ir.Program) -> bool:
    nodes = (part for node in program.instructions() for part in (node, *ir.subexpressions(node)))
    return any(isinstance(node, ir.Input | ir.Arguments) for node in nodes)


def _size(run: Run) -> int:
    return len(run.test.stdin) + len(run.test.stdout or b"") + (0 if run.ran_away else run.steps)
