"""Runs a program on a test and judges the run. The user's code is never run natively."""

import sys
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import chain, repeat
from types import FrameType
from typing import Any, NamedTuple

from cfc import tuning
from cfc.deadline import NEVER, Deadline
from cfc.errors import InputError, LimitError
from cfc.ir import nodes as ir
from cfc.ir.calls import CallGraph
from cfc.ir.components import Component, Kind
from cfc.ir.formats import Directive, Scanned
from cfc.ir.operations import DivisionError, compute
from cfc.ir.types import I64, PTR, TYPES, Number, Type
from cfc.observations.programs.expected import ExpectedOutput
from cfc.observations.programs.tests import Test
from cfc.options import Options
from cfc.source import Span

from .failures import Failure, Poison
from .interpreted.memory import Memory
from .interpreted.translation import Translation

# The values that each `Choose` and `Advance` gave, in order. A replay repeats the last when they run out.
Choices = dict[ir.Choose | ir.Advance, list[Number]]

_FILE_NAME = "<cfc program>"


class Event(NamedTuple):
    """Undefined behaviour, a failed assertion or a hang."""

    kind: str
    message: str
    span: Span | None
    component: Component | None = None

    def is_about(self, component: Component) -> bool:
        """Whether the component is the size of the array, or the declaration of the variable, that this names."""
        is_unset = self.kind == "uninitialised-read" and component.kind is Kind.DECLARATION
        return self.component is component or (is_unset and f"'{component.name}'" in self.message)


@dataclass
class Run:
    """`status` is None if the run did not reach an exit; its last event then says why.

    `hits` counts each component's executions, `iterations` is the longest run of each loop and `depths`
    the deepest recursion of each function. `marks` tells which output component began at which byte,
    `gaps` where one printed anything, and `trace` what the faulty and the watched components produced.
    """

    test: Test
    hits: list[int]
    passed: bool = False
    output: bytes = b""
    status: int | None = None
    events: list[Event] = field(default_factory=list)
    steps: int = 0
    objects: int = 0
    chose: bool = False
    iterations: dict[int, int] = field(default_factory=dict)
    depths: dict[str, int] = field(default_factory=dict)
    marks: list[tuple[int, int]] = field(default_factory=list)
    gaps: list[int] = field(default_factory=list)
    trace: list[tuple[ir.Choose, Number | Poison]] = field(default_factory=list)

    @property
    def hung(self) -> bool:
        return self.status is None and self.events[-1].kind in ("hang", "stack-overflow")

    @property
    def pieces(self) -> list[bytes]:
        """The output, cut at the gaps."""
        return [self.output[start:end] for start, end in zip([0, *self.gaps], [*self.gaps, None], strict=True)]


class _Finished(Exception):
    pass


class _Scans(dict[tuple[Directive, int], Scanned]):
    def __init__(self, data: bytes) -> None:
        self.data = data

    def __missing__(self, key: tuple[Directive, int]) -> Scanned:
        if len(self) > 1000:
            self.clear()
        found = self[key] = key[0].scan(self.data, key[1])
        return found


class Evaluator:
    def __init__(self, program: ir.Program, options: Options) -> None:
        self.program = program
        self.options = options
        self.calls = CallGraph(program)
        self.memory = memory = Memory(options.max_cells)
        self.translation = Translation(program, self.calls)
        self.loops = {node.label: node for node in program.instructions() if isinstance(node, ir.Loop)}
        self.namespace: dict[str, Any] = {
            **self.translation.objects,
            **{str(type): type for type in TYPES},
            **{f"cells_{type}": table for type, table in memory.tables.items()},
            **{name: getattr(memory, name) for name in ("store", "allocate", "fill", "release", "end", "extent")},
            **{"enter": self._enter, "recall": self._recall, "arguments": self._arguments},
            **{"check": self._check, "overflow": self._overflow},
            **{"choose": self._choose, "advance": self._advance, "Finished": _Finished},
            **{"wrap": _wrap, "move": _move, "divide": _divide, "compute": _compute},
        }
        try:
            exec(compile(self.translation.text, _FILE_NAME, "exec"), self.namespace)
        except (SyntaxError, MemoryError, RecursionError) as error:
            span = self.translation.spans[(getattr(error, "lineno", None) or 1) - 1]
            raise InputError(
                "this is nested too deeply: cfc allows 18 levels of loops and 45 of branches", span
            ) from None

    def run(
        self,
        test: Test,
        *,
        steps: int | None = None,
        faulty: Collection[int] = (),
        watched: Collection[int] = (),
        choices: Choices | None = None,
        deadline: Deadline = NEVER,
    ) -> Run:
        """Run with the `faulty` components making the given `choices`, for at most `steps` steps."""
        count = len(self.program.components)
        run = self.current = Run(test, [0] * count, iterations=dict.fromkeys(self.loops, 0))
        mode = [0] * count
        for component in (*watched, *faulty):
            mode[component] = 1 if component in faulty else 2
        self.expected = None if test.stdout is None else ExpectedOutput(test.stdout, self.options.compare)
        self.output = bytearray()
        self.results: dict[str, dict[tuple[Number, ...], Any]] = defaultdict(dict)
        self.may_remember = not any(mode[component] for component in self.translation.inside_pure_recursion)
        self.depth: dict[str, int] = defaultdict(int)
        self.choices = {node: chain(values, repeat(values[-1])) for node, values in (choices or {}).items() if values}
        self.fuel = chain.from_iterable(self._fuel(steps or self.options.max_steps, deadline))
        self.ration: Any = repeat(None, 0)
        self.namespace.update(
            {name: getattr(run, name) for name in ("hits", "marks", "gaps", "trace")},
            mode=mode,
            remembers=False,
            results=self.results,
            peak=run.iterations,
            depth=self.depth,
            fuel=self.fuel,
            output=self.output,
            write=self.output.extend,
            scanned=_Scans(test.stdin),
        )
        self._execute()
        run.steps -= self.ration.__length_hint__()
        run.output = bytes(self.output)
        run.passed = run.status is not None and test.exit in (None, run.status) and self._output_is_right()
        return run

    def _execute(self) -> None:
        limit = sys.getrecursionlimit()
        sys.setrecursionlimit(max(limit, 3 * tuning.DEEPEST_RECURSION))
        try:
            self.namespace[self.translation.functions[ir.ENTRY]]()
        except _Finished as finished:
            self.current.status = finished.args[0] & 0xFF
        except RecursionError:
            self.current.events.append(Event("stack-overflow", "the recursion does not end", None))
        except Failure as failure:
            span, traceback = None, failure.__traceback__
            while traceback:
                span = self._span(traceback.tb_frame, traceback.tb_lineno) or span
                traceback = traceback.tb_next
            if failure.kind == "unsupported":
                raise InputError(f"{failure.message} is not supported", span) from None
            if failure.kind == "hang" and not self.current.depths:
                span = self._longest_loop() or span
            self.current.events.append(Event(failure.kind, failure.message, span, failure.component))
        finally:
            sys.setrecursionlimit(limit)
            self.current.objects = len(self.memory.objects)
            self.memory.reset()

    def _span(self, frame: FrameType, line: int) -> Span | None:
        return self.translation.spans[line - 1] if frame.f_code.co_filename == _FILE_NAME else None

    def _longest_loop(self) -> Span | None:
        loops = [(count, -label) for label, count in self.current.iterations.items() if self.loops[label].span]
        return self.loops[-max(loops)[1]].span if loops else None

    def _output_is_right(self) -> bool:
        if self.expected is None:
            return True
        run = self.current
        return self.expected.fill_gaps(run.pieces) is not None if run.gaps else self.expected.accepts(run.output)

    def _fuel(self, limit: int, deadline: Deadline) -> Iterator[Iterator[None]]:
        """Hands out steps in rations, and looks at the clock and the limits between them."""
        run = self.current
        states: set[int] = set()
        while run.steps < limit:
            ration = min(4096, limit - run.steps)
            run.steps += ration
            self.ration = repeat(None, ration)
            yield self.ration
            deadline.check()
            self.memory.check_size()
            self.namespace["remembers"] = self.may_remember and run.steps > tuning.STEPS_BEFORE_REMEMBERING
            if not run.chose and (state := self._fingerprint()) is not None:
                if state in states:
                    raise Failure("hang", "this loop never ends: it comes back to the same state")
                states.add(state)
            expected = self.expected
            if (
                expected
                and not run.gaps
                and (run.steps > tuning.STEPS_ONCE_WRONG or len(self.output) > 4 * expected.end)
            ):
                limit = min(limit, run.steps) if expected.walk(0, bytes(self.output)) is None else limit
            if len(self.output) > self.options.max_output and run.steps < limit:
                raise LimitError("the program's output", "output", self.options.max_output)
        raise Failure("hang", f"the program was still running after {run.steps:,} steps")

    def _fingerprint(self) -> int | None:
        """A hash of all that decides how the run goes on, unless that is too much to look at."""
        tables = self.memory.tables.values()
        if sum(map(len, tables)) + len(self.memory.objects) + sum(self.depth.values()) > tuning.SMALL_STATE:
            return None
        state: list[object] = [*tables, [self.namespace[name] for name in self.translation.globals]]
        state.append(
            [target.is_live for target in self.memory.objects.values() if target.origin.storage is ir.Storage.HEAP]
        )
        frame: FrameType | None = sys._getframe()
        while frame:
            if frame.f_code.co_filename == _FILE_NAME:
                state += frame.f_lasti, [value for name, value in frame.f_locals.items() if name.startswith("v")]
            frame = frame.f_back
        return hash(repr(state))

    def _enter(self, function: str) -> None:
        next(self.fuel)
        depth = self.depth[function] = self.depth[function] + 1
        if depth == 1:
            # What it reads may have changed since the last outermost call.
            self.results.pop(function, None)
        if depth > self.current.depths.get(function, 0):
            self.current.depths[function] = depth
            if depth > tuning.DEEPEST_RECURSION:
                raise Failure("stack-overflow", f"{function} calls itself more than {tuning.DEEPEST_RECURSION:,} deep")

    def _recall(self, function: str, *arguments: Any) -> tuple[Any, ...] | None:
        """The key under which this call's result is or will be kept, if it can be."""
        return arguments if self.depth[function] and Poison not in map(type, arguments) else None

    def _arguments(self) -> tuple[int, int]:
        words = self.current.test.arguments
        return len(words) + 1, self.memory.allocate_arguments(words)

    def _note(self, kind: str, message: str) -> None:
        """Record the first event of its kind on the line that is running. Library code may overflow freely."""
        frame = sys._getframe(2)
        span, events = self._span(frame, frame.f_lineno), self.current.events
        if span and len(events) < 20 and not any(event.kind == kind and event.span == span for event in events):
            events.append(Event(kind, message, span))

    def _check(self, check: ir.Check) -> None:
        if check.fatal:
            raise Failure(check.kind, check.message)
        self._note(check.kind, check.message)

    def _overflow(self, type: Type, value: int | Poison) -> int | Poison:
        if isinstance(value, Poison):
            return value
        self._note("signed-overflow", f"{value} does not fit in {type.bits} bits, and wraps to {type.wrap(value)}")
        return type.wrap(value)

    def _choose(self, node: ir.Choose) -> Number:
        self.current.chose = True
        return next(self.choices[node]) if node in self.choices else node.type.from_bits(0)

    def _advance(self, node: ir.Advance, position: int) -> Number:
        self.current.chose = True
        wanted = next(self.choices[node]) if node in self.choices else 0
        return max(position, min(wanted, len(self.current.test.stdin) + 1))


def _wrap(type: Type, value: int | Poison) -> int | Poison:
    return value if isinstance(value, Poison) else type.wrap(value)


def _compute(node: ir.Apply, *values: Any) -> Any:
    for value in values:
        if type(value) is Poison:
            return value
    return compute(node.operation, node.type, node.operands[0].type, values)


def _move(pointer: Any, index: Any, scale: int) -> Any:
    distance = index * scale
    if -(1 << 37) <= distance <= 1 << 37 or Poison in (type(pointer), type(index)):
        return pointer + distance
    return compute("offset", PTR, I64, (pointer, index, scale))


def _divide(node: ir.Apply, left: Any, right: Any) -> Any:
    if right > 0 and left >= 0:
        return left // right if node.operation == "div" else left % right
    try:
        return _compute(node, left if right else 0, right)
    except DivisionError as error:
        raise Failure("division-by-zero", str(error)) from None
