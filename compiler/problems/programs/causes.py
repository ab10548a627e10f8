"""What the trace of a failing test says of each component."""

from collections import defaultdict
from collections.abc import Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.divergence import miss_of
from cfc.execution.programs.evaluator import Evaluator
from cfc.execution.programs.runs import Run
from cfc.execution.programs.tracing.history import History
from cfc.execution.programs.tracing.slices import Slice
from cfc.execution.programs.tracing.steps import Oddity, Step, Trace
from cfc.execution.programs.tracing.tracer import Limits, traced
from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.source import Source

# What an execution of a component and a step come to, in instructions.
_PER_EXECUTION, _PER_STEP = 3, 4
_FAR = 99
_Line = tuple[Source, int]


def trace_of(evaluator: Evaluator, run: Run, deadline: Deadline, *, to_the_end: bool = False) -> Trace | None:
    """None if the run is too long."""
    most = tuning.TRACED_INSTRUCTIONS + tuning.TRACED_FOR_EACH_INSTRUCTION * evaluator.outline.size
    right = miss_of(run).right if not to_the_end else len(run.output)
    share = (right + 1) / (len(run.output) + 1)
    if share * _length(run) > most:
        return None
    return traced(evaluator.program, run.test, Limits(most, right), deadline)


def passing_histories(evaluator: Evaluator, runs: Sequence[Run]) -> list[History]:
    """Of a few short ones, from all over the suite."""
    short = [run for run in runs if run.passed and not run.test.is_hidden and _length(run) < tuning.TRACED_IF_PASSING]
    chosen = short[:: len(short) // tuning.PASSING_TRACES or 1][: tuning.PASSING_TRACES]
    traces = (trace_of(evaluator, run, Deadline(), to_the_end=True) for run in chosen)
    return [History(trace, evaluator.program) for trace in traces if trace]


def _length(run: Run) -> int:
    return _PER_EXECUTION * sum(run.executions) + _PER_STEP * run.steps


class Causes:
    """`executions` has, for each point, the one that is nearest in the slice. Without a trace it is empty."""

    def __init__(self, evaluator: Evaluator, trace: Trace | None) -> None:
        self.trace, self.slice = trace, trace and Slice(trace, evaluator.calls)
        self.executions: dict[ir.Relax, int] = {}
        self.nearest: dict[_Line, Step] = {}
        self.steps: dict[_Line, list[Step]] = defaultdict(list)
        self._data: dict[_Line, int] = {}
        self._pointer: dict[_Line, int] = {}
        if not (trace and self.slice):
            return
        for step in trace.steps:
            self.steps[_line(step)].append(step)
        for step in self.slice.distances:
            self.nearest.setdefault(_line(step), step)
            for point, execution in trace.steps[step.index].points:
                self.executions.setdefault(point, execution)
        self._order = {line: index for index, line in enumerate(self.nearest)}
        for lines, steps in ((self._data, self.slice.of_data), (self._pointer, self.slice.of_the_pointer)):
            for step, distance in steps.items():
                lines.setdefault(_line(step), distance)

    def distance(self, component: Component) -> int:
        step = self.nearest.get((component.span.source, component.span.line))
        return min(self.slice.distances[step], _FAR - 1) if step and self.slice else _FAR

    def step_of(self, component: Component) -> Step | None:
        """The execution of its line that tells most: an odd one, or the nearest in the slice, or the last."""
        line = component.span.source, component.span.line
        nearest, steps = self.nearest.get(line), self.steps.get(line, [])
        if nearest and self.trace:
            nearest = self.trace.steps[nearest.index]
        odd = [step for step in (nearest, *reversed(steps)) if step and step.oddity]
        return next(iter(odd), nearest or (steps[-1] if steps else None))

    def chain(self, component: Component) -> list[Step]:
        """From its line to the symptom, if that depends on it."""
        step = self.nearest.get((component.span.source, component.span.line))
        return self.slice.chain(step) if step and self.slice else []

    def features(self, component: Component) -> dict[str, float]:
        trace, line = self.trace, (component.span.source, component.span.line)
        if not (trace and trace.symptom):
            return {}
        steps = [step for step in self.steps.get(line, ()) if step.index <= trace.symptom.index]
        writing, block = [step for step in steps if step.writes], trace.block
        return {
            "traced": 1,
            "distance in the slice": self.distance(component),
            "lines nearer in the slice": self._order.get(line, 10 * _FAR),
            "distance by values": min(self._data.get(line, _FAR), _FAR),
            "distance by the bad pointer": self._pointer.get(line, _FAR) + 1 if trace.pointer else 0,
            "on the bad pointer": self.is_on_the_bad_pointer(component),
            "odd in the slice": self.is_odd(component),
            "steps before the symptom": trace.symptom.index - steps[-1].index if steps else 10**6,
            "first run before the symptom": trace.symptom.index - steps[0].index if steps else 10**6,
            "made the bad block": block is not None and block.made is not None and _line(block.made) == line,
            "ended the bad block": block is not None and block.ended is not None and _line(block.ended) == line,
            "share of values unused": sum(not step.is_used for step in writing) / len(writing) if writing else 0,
            **{f"oddity: {step.oddity[0]}": 1 for step in steps if step.oddity},
        }

    def is_on_the_bad_pointer(self, component: Component) -> bool:
        """Whether its line uses that pointer, or is the last that made it."""
        line, trace = (component.span.source, component.span.line), self.trace
        return bool(trace and trace.pointer and (self._pointer.get(line) == 0 or _line(trace.steps[-1]) == line))

    def is_odd(self, component: Component) -> bool:
        """Whether the symptom depends on a step of its line in which C did what is seldom meant."""
        step = self.nearest.get((component.span.source, component.span.line))
        oddity = self.trace.steps[step.index].oddity if step and self.trace else None
        return oddity is not None and oddity[0] is not Oddity.OVERWRITES


def _line(step: Step) -> _Line:
    return step.span.source, step.span.line
