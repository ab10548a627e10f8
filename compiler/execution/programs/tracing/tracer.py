"""A plain interpreter that records a run. It is far slower than the engines, and is given only short runs."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple, assert_never

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.failures import Failure, Poison, unmet
from cfc.ir import nodes as ir
from cfc.ir.components import Kind
from cfc.ir.types import I8, OFFSET_BITS, PTR, split_pointer
from cfc.observations.programs.tests import Test
from cfc.source import Source, Span

from .naming import name_of
from .steps import Block, Call, Named, Oddity, Step, Trace, Use
from .values import Frame, Values

_NOWHERE = Span(Source("", "", builtin=True), 0, 0)
# What an instruction ends with, if it is neither None nor the label of a block that is left.
_RETURNED = -1


class Limits(NamedTuple):
    """The symptom is the print of the byte with the index `wrong_byte`, if there is one."""

    instructions: int
    wrong_byte: int


class _Ended(Exception):
    pass


def traced(program: ir.Program, test: Test, limits: Limits, deadline: Deadline) -> Trace | None:
    """None if the limit comes before the symptom."""
    (tracer := Tracer(program, test, limits, deadline)).run()
    return tracer.trace if tracer.trace.symptom and tracer.trace.symptom.span is not _NOWHERE else None


@lru_cache(maxsize=tuning.TRACED_INSTRUCTIONS)
def _ways_out(node: ir.Instruction) -> frozenset[int]:
    if isinstance(node, ir.Leave | ir.Return | ir.Exit):
        return frozenset([node.label if isinstance(node, ir.Leave) else _RETURNED])
    inside = node.healthy if isinstance(node, ir.Relax) else [each for body in ir.bodies(node) for each in body]
    return frozenset[int]().union(*map(_ways_out, inside)) - {getattr(node, "label", None)}


class Tracer(Values):
    def __init__(self, program: ir.Program, test: Test, limits: Limits, deadline: Deadline) -> None:
        super().__init__(Trace(test), Step(-1, _NOWHERE, Call("", None, []), None, 0))
        self.program, self.limits, self.left, self.deadline = program, limits, limits.instructions, deadline
        self.span: Span | None = None
        self.result: Any = None
        self.executions: Counter[ir.Relax] = Counter()
        self.allocations: Counter[tuple[ir.Allocate, Span]] = Counter()
        # Those of the headers count as the library's.
        self.is_library = cache(
            lambda f: f.is_library or (f.name != ir.ENTRY and not any(n.span for n in ir.walk(f.body)))
        )
        self.instructions: dict[type, Callable[[Any], int | None]] = ir.by_class(ir.Instruction, self._rule)

    def run(self) -> None:
        try:
            self.call(ir.Call(None, ir.ENTRY, ()))
        except Failure as failure:
            self._note_failure(failure.with_traceback(None))
        except (_Ended, RecursionError):
            pass
        self.deadline.spend(
            tuning.WORK_PER_TRACE + tuning.WORK_PER_TRACED_INSTRUCTION * (self.limits.instructions - self.left)
        )

    def _rule(self, node: ir.Instruction) -> Callable[[Any], int | None]:
        match node:
            case ir.Assign():
                return lambda node: self.assign(node.target, self.value(node.value), self.step)
            case ir.Store():
                return self.store
            case ir.Relax():
                return self._relax
            case ir.If():
                return self._branch
            case ir.Block() | ir.Loop():
                return self._labelled
            case ir.Leave() | ir.Return():
                return self._jump
            case ir.Call():
                return self.call
            case ir.Allocate():
                return self._allocate
            case ir.Fill() | ir.Protect() | ir.Release():
                return self._change_object
            case ir.Arguments():
                return self._arguments
            case ir.Print():
                return lambda node: self._print(node.text)
            case ir.PrintValue():
                return lambda node: self._print(node.conversion.render(self._defined(node.value)))
            case ir.PrintAnything():
                return lambda node: None
            case ir.Check():
                return self._check
            case ir.Exit():
                return self._exit
            case _:
                assert_never(node)

    def _defined(self, node: ir.Expression) -> Any:
        value = self.value(node)
        return value.fail() if value.__class__ is Poison else value

    def body(self, body: ir.Body) -> int | None:
        self.left -= len(body)
        for node in body:
            if node.span is not None and node.span != self.span:
                self._begin(node.span)
            if (outcome := self.instructions[node.__class__](node)) is not None:
                return outcome
        return None

    def _begin(self, span: Span) -> None:
        steps = self.trace.steps
        self.span, self.step = span, Step(len(steps), span, self.frame.call, self.frame.control, len(self.trace.output))
        steps.append(self.step)
        if not len(steps) % tuning.FIRST_RATION:
            self.deadline.check()

    def _relax(self, node: ir.Relax) -> int | None:
        if node.span is None and node.component.span != self.span:
            self._begin(node.component.span)
        self.step.points.append((node, self.executions[node]))
        self.executions[node] += 1
        outcome = self.body(node.healthy)
        if node.result and node.component.kind in (Kind.CONDITION, Kind.RETURN):
            self.step.outcome = self.namer.named("", self.frame.values.get(node.result), node.result.type)
        return outcome

    def _branch(self, node: ir.If) -> int | None:
        """What follows a branch that could have jumped depends on it too."""
        holds, frame = bool(self.value(node.condition)), self.frame
        if frame.is_library:
            return self.body(node.then if holds else node.otherwise)
        outer, frame.control = frame.control, self.step
        self.trace.branches.setdefault((node, holds), []).append(self.step)
        outcome = self.body(node.then if holds else node.otherwise)
        frame.control = frame.control if _ways_out(node) else outer
        return outcome

    def _labelled(self, node: ir.Block | ir.Loop) -> int | None:
        frame, outer = self.frame, self.frame.control
        outcome = self.body(node.body) if isinstance(node, ir.Block) else None
        while isinstance(node, ir.Loop) and outcome is None:
            if (left := self.left - 1) < 0:
                raise _Ended
            self.left, self.span = left, self.span if frame.is_library else None
            outcome = self.body(node.header) or self.body(node.body)
        if not frame.is_library and not _ways_out(node):
            frame.control = outer
        return None if outcome == node.label else outcome

    def _jump(self, node: ir.Leave | ir.Return) -> int:
        self.frame.control = self.step
        if isinstance(node, ir.Leave):
            return node.label
        self.result = node.value and self.value(node.value)
        if node.value and node.value.type is PTR and self.result.__class__ is int and not self.frame.is_library:
            number = split_pointer(self.result)[0]
            if number << OFFSET_BITS in self.frame.objects:
                name = self.trace.blocks[number].origin.name
                self.step.oddity = Oddity.RETURNS_A_LOCAL, f"{name} ends with the call, and this returns its address"
        return _RETURNED

    def call(self, node: ir.Call) -> None:
        if self.left < 0:
            raise _Ended
        function, caller, step, span = self.program.functions[node.function], self.frame, self.step, self.span
        frame = Frame(Call(function.name, step, []), step, is_library=self.is_library(function))
        if frame.is_library:
            frame.call, values = caller.call, list(map(self.value, node.arguments))
            frame.values = dict(zip(function.parameters, values, strict=True))
            self.frame = frame
        else:
            self._pass(node, function, frame)
        self.body(function.body)
        result, returning = self.result, self.step
        self._leave(frame)
        self.frame, self.step, self.span = caller, step, span
        if not frame.is_library and not caller.is_library and span:
            self._begin(span)
            self.step.uses, self.step.results = step.uses[:], step.results[:]
            if node.target:
                self.step.sources[returning] = None
                step.results.append(self.namer.named(f"{function.name}()", result, node.target.type, with_text=True))
        elif frame.is_library and not caller.is_library:
            self._note_strings(node, values)
        if node.target:
            if not frame.is_library:
                self.step.sources[returning] = None
            self.assign(node.target, result, self.step)

    def _pass(self, node: ir.Call, function: ir.Function, frame: Frame) -> None:
        """Each argument is a step of its own, beside those of the run."""
        step, passed = self.step, []
        for parameter, argument in zip(function.parameters, node.arguments, strict=True):
            self.step = own = Step(step.index, step.span, step.call, step.control, step.printed)
            passed.append((parameter, self.value(argument), own))
            own.sources[step if self.frame.is_library else None] = None
            step.uses += own.uses
            step.oddity = own.oddity or step.oddity
        self.frame, self.step, self.span = frame, step, None
        for parameter, value, own in passed:
            self.assign(parameter, value, own)
            frame.call.arguments.extend(own.writes)

    def _leave(self, frame: Frame) -> None:
        for var, value in () if frame.is_library else frame.values.items():
            if var.type is PTR and var.name[0] != "." and value is not self.result:
                self.let_go(value)
        for address in frame.objects:
            self._end(address)
        self.memory.end(frame.objects)

    def _note_strings(self, node: ir.Call, values: list[Any]) -> None:
        """Those that the library has written to."""
        for argument, value in zip(node.arguments, values, strict=True):
            block = (
                self.trace.blocks.get(value >> OFFSET_BITS) if argument.type is PTR and value.__class__ is int else None
            )
            writer = block and block.writers.get(value)
            name = name_of(argument) if isinstance(argument, ir.Var | ir.Load) else ""
            if name and writer and writer.index == self.step.index and (text := self.namer.text_at(value)):
                self.step.writes.append(Named(name, text, PTR))

    def _allocate(self, node: ir.Allocate) -> None:
        size = self.value(node.size)
        address = self.memory.allocate(node, size)
        self.allocations[node, self.step.span] += 1
        self.trace.blocks[address >> OFFSET_BITS] = Block(node, size, self.step, self.allocations[node, self.step.span])
        self.frame.objects += [address] * (node.storage is ir.Storage.STACK)
        frame = self.statics if node.target.is_global else self.frame
        frame.values[node.target], frame.writers[node.target] = address, self.step
        if not self.frame.is_library:
            self.note_access(node.target, address, is_write=True)

    def _change_object(self, node: ir.Fill | ir.Protect | ir.Release) -> None:
        address = self.address(node.address)
        if isinstance(node, ir.Protect):
            self.memory.protect(address, node.origin)
        elif isinstance(node, ir.Release):
            self.memory.release(address, node.storage)
            self._end(address)
        else:
            self.memory.fill(address, node.defined)
            if block := self.trace.blocks.get(address >> OFFSET_BITS):
                block.writers.clear()
                block.made, block.was_cleared = self.step, node.defined

    def _end(self, address: int) -> None:
        block = self.trace.blocks[address >> OFFSET_BITS]
        block.ended = self.step
        for pointer in block.pointers.values():
            self.let_go(pointer)

    def _arguments(self, node: ir.Arguments) -> None:
        words = self.trace.test.arguments
        self.frame.values |= {node.count: len(words) + 1, node.vector: self.memory.allocate_arguments(words)}

    def _print(self, text: bytes) -> None:
        trace, step = self.trace, self.step
        if len(trace.output) <= self.limits.wrong_byte < len(trace.output) + len(text):
            trace.symptom, trace.is_misprinted = step, True
            if self.frame.is_library and self.last_writer:
                # Of all that the call has read, this is the byte that matters.
                trace.symptom = self._part_of(step, self.last_writer)
            self.left = min(self.left, tuning.INSTRUCTIONS_AFTER_A_SYMPTOM)
        trace.last_print = trace.last_print if trace.symptom else step
        trace.output += text

    def _check(self, node: ir.Check) -> None:
        if self.value(node.condition):
            return
        if node.fatal or node.kind == "leak":
            self.accessed = 0
            raise unmet(node)
        self.step.oddity = Oddity.UNDEFINED, node.message

    def _exit(self, node: ir.Exit) -> None:
        self._defined(node.status)
        # Once `main` has returned, the current step is none of the program's.
        self.trace.symptom = self.trace.symptom or (self.trace.steps or [self.step])[-1]
        raise _Ended

    def _note_failure(self, failure: Failure) -> None:
        trace, step = self.trace, self.step
        trace.failure, trace.symptom = failure, trace.symptom or step
        number = split_pointer(self.accessed)[0] if self.accessed.__class__ is int else -1
        if failure.kind in _OF_POINTERS or (failure.kind == "uninitialised-read" and self.frame.is_library):
            passed = (use for use in step.uses if use.node.type is PTR and _object_of(use) == number)
            trace.block, trace.pointer = (
                trace.blocks.get(number),
                next(passed, None) if self.frame.is_library else self.pointer,
            )
        if self.frame.is_library and trace.block and not failure.is_write and not trace.block.ended:
            with suppress(Failure):
                is_first = trace.pointer and trace.pointer.value == self.accessed
                trace.is_unterminated = not is_first and bool(self.memory.tables[I8][self.accessed - 1])
        named = (self.namer.named(name_of(u.node), u.value, u.node.type, with_text=True) for u in step.uses)
        trace.roots = [value for var, value in self.statics.values.items() if var.type is PTR and type(value) is int]
        trace.values = [*step.results, *named]


_OF_POINTERS = ("null-pointer", "invalid-pointer", "use-after-free", "out-of-bounds", "read-only", "invalid-free")


def _object_of(use: Use) -> int:
    return split_pointer(use.value)[0] if use.value.__class__ is int else -1
