"""What watches a run from outside, whichever engine makes it: steps, output, and the verdict."""

from cfc import tuning
from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Span

from .failures import Failure, limit_reached
from .runs import LIMIT, Event, Run


class Monitor:
    """A run that `is_trial` matters only if it passes, so it ends soon after its output has gone wrong.

    Any run ends once it has printed more than `most_output` bytes, and traces only its first `traces` numbers.
    """

    def __init__(
        self,
        run: Run,
        steps: int,
        options: Options,
        is_trial: bool,
        most_output: int,
        traces: int,
        ends_at_a_hang: bool,
        deadline: Deadline,
    ) -> None:
        self.run = run
        self.steps, self.options = min(steps, options.max_steps), options
        self.is_trial = is_trial
        self.most_output = most_output
        self.traces = traces
        self.ends_at_a_hang = ends_at_a_hang
        self.deadline = deadline
        self.expected = run.test.expected
        self.position: int | None = 0
        self.checked = 0

    def ration(self, output: bytes | bytearray | memoryview, has_gaps: bool) -> int:
        """The steps that the run gets next, now that it has used up those before."""
        run = self.run
        self.deadline.check()
        is_patient = not self.is_trial and run.steps < min(self.steps, tuning.STEPS_ONCE_WRONG)
        if not is_patient and self._is_wrong(output, has_gaps):
            raise Failure("stopped", f"the output was already wrong, so the run was stopped after {run.steps:,} steps")
        if run.steps >= self.steps:
            option = "steps" if self.steps == self.options.max_steps else None
            raise limit_reached(f"the program was still running after {run.steps:,} steps", option)
        ration = min(max(run.steps, tuning.FIRST_RATION), tuning.LARGEST_RATION, self.steps - run.steps)
        run.steps += ration
        return ration

    def flooded(self, output: bytes | bytearray | memoryview, has_gaps: bool) -> Failure:
        if self._is_wrong(output, has_gaps):
            return Failure("stopped", f"the output was already wrong, so the run was stopped at {len(output):,} bytes")
        return limit_reached(f"the program printed more than {self.most_output:,} bytes", "output")

    def _is_wrong(self, output: bytes | bytearray | memoryview, has_gaps: bool) -> bool:
        if self.expected and self.position is not None and not has_gaps:
            self.deadline.spend(tuning.WORK_PER_BYTE * (len(output) - self.checked))
            self.position = self.expected.walk(self.position, bytes(output[self.checked :]))
            self.checked = len(output)
        return self.position is None

    def note(self, kind: str, message: str, span: Span | None) -> None:
        """Record the first event of its kind on a line. Library code may overflow freely."""
        events = self.run.events
        if span and len(events) < tuning.MOST_EVENTS and not any((e.kind, e.span) == (kind, span) for e in events):
            events.append(Event(kind, message, span))

    def conclude(self, failure: Failure | None, span: Span | None) -> None:
        """Judge the run, which the engine has filled in."""
        run, expected = self.run, self.expected
        if failure is None:
            is_right = expected is None or expected.accepts(run.pieces)
            run.passed = is_right and run.test.exit in (None, run.status)
            run.passed &= not any(event.kind in self.options.fatal_findings for event in run.events)
            return
        if failure.kind == "unsupported":
            raise InputError(failure.message, span)
        if failure.kind == LIMIT and self._is_wrong(run.output, bool(run.gaps)):
            failure = Failure("stopped", "the output was already wrong when the run reached a limit")
        if failure.kind in ("stopped", LIMIT) and not run.depths:
            loops = [(count, -label) for label, count in run.iterations.items() if run.outline.loops[label].span]
            span = run.outline.loops[-max(loops)[1]].span if loops else span
        run.events.append(
            Event(failure.kind, failure.message, span, failure.component, failure.culprit, failure.is_write)
        )
