"""The tracer's half that deals in expressions and memory: each value that is read names the step that wrote it."""

from collections.abc import Callable
from typing import Any, assert_never

from cfc.execution.programs.failures import Failure, Poison, out_of_range, overflow_message
from cfc.execution.programs.interpreted.memory import Memory
from cfc.explanations import shown
from cfc.ir import nodes as ir
from cfc.ir.operations import RING, DivisionError, compute
from cfc.ir.types import OFFSET_BITS, PTR, U1, Number, split_pointer

from .naming import Namer, base_of, name_of
from .steps import Access, Call, Named, Oddity, Step, Trace, Use


class Frame:
    """The library's steps are part of its caller's, so only its variables are its own."""

    __slots__ = ("call", "control", "is_library", "objects", "values", "writers")

    def __init__(self, call: Call, control: Step | None, *, is_library: bool) -> None:
        self.call, self.control, self.is_library = call, control, is_library
        self.values: dict[ir.Var, Any] = {}
        self.writers: dict[ir.Var, Step] = {}
        self.objects: list[int] = []


class Values:
    def __init__(self, trace: Trace, first: Step) -> None:
        self.trace, self.step, self.memory = trace, first, Memory()
        self.namer = Namer(self.memory, trace.blocks)
        self.frame = Frame(first.call, None, is_library=False)
        self.statics = Frame(first.call, None, is_library=False)
        # The address of the latest access, the step that wrote what was there, and the read that gave the pointer.
        self.accessed = 0
        self.last_writer: Step | None = None
        self.pointer: Use | None = None
        self._quotient: tuple[ir.Apply | None, list[Any]] = None, []
        self._part: Step | None = None
        self.rules: dict[type, Callable[[Any], Any]] = ir.by_class(ir.Expression, self._rule_for)

    def _rule_for(self, node: ir.Expression) -> Callable[[Any], Any]:
        match node:
            case ir.Const():
                return lambda node: node.value
            case ir.Var():
                return self._variable
            case ir.Apply():
                return self._application
            case ir.Load():
                return self._load
            case ir.Select():
                return lambda node: self.value(node.if_true if self.value(node.condition) else node.if_false)
            case ir.Bounded():
                return self._bounded
            case ir.Undefined():
                return lambda node: Poison(node.what)
            case ir.Input():
                return self._input
            case ir.Extent():
                return lambda node: self.memory.extent(self.address(node.address))
            case ir.Choose() | ir.Advance():
                return lambda node: 0
            case _:
                assert_never(node)

    def value(self, node: ir.Expression) -> Any:
        return self.rules[node.__class__](node)

    def _variable(self, node: ir.Var) -> Any:
        frame = self.statics if node.is_global else self.frame
        value, writer = frame.values.get(node), frame.writers.get(node)
        if value is None:
            value = 0 if node.is_global else Poison(repr(node.name.partition(".")[0]))
        if not frame.is_library:
            self.step.sources[writer] = None
            if node.name[0] != "." and not self.frame.is_library:
                self._note_use(node, value, writer)
                self.note_access(node, value, is_write=False)
        return value

    def note_access(self, var: ir.Var, value: Any, *, is_write: bool) -> None:
        location = var if var.is_global else (self.frame.call, var)
        self.trace.accesses[location].append(Access(self.step.index, value, var.type, is_write))

    def _note_use(self, node: ir.Var | ir.Load, value: Any, writer: Step | None) -> None:
        self.step.uses.append(Use(node, value, writer))
        if writer:
            writer.is_used = True

    def address(self, node: ir.Expression) -> int:
        before = len(self.step.uses)
        self.accessed = address = self.value(node)
        if not self.frame.is_library:
            base = base_of(node)
            self.pointer = next((use for use in self.step.uses[before:] if use.node is base), None)
        return int(address)

    def _load(self, node: ir.Load, *, is_a_source: bool = True) -> Any:
        address = self.address(node.address)
        value = self.memory.tables[node.type][address]
        self.trace.accesses[address].append(Access(self.step.index, value, node.type, False))
        block = self.trace.blocks.get(address >> OFFSET_BITS)
        self.last_writer = writer = block.writers.get(address, block.made) if block else None
        if is_a_source:
            self.step.sources[writer] = None
        if not self.frame.is_library:
            self._note_use(node, value, writer)
        elif writer and writer is not self.step:
            writer.is_used = True
        return 0 if node.or_zero and isinstance(value, Poison) else value

    def _application(self, node: ir.Apply) -> Any:
        values = [self.rules[operand.__class__](operand) for operand in node.operands]
        for value in values:
            if value.__class__ is Poison:
                return value if value is values[0] or node.operation not in ("div", "rem") else value.fail()
        try:
            result = compute(node.operation, node.type, node.operands[0].type, values)
        except DivisionError as error:
            raise Failure("division-by-zero", str(error)) from None
        if node.operation == "convert" and not self.frame.is_library:
            self._look_at_conversion(node, values[0], result)
        elif node.operation == "div" and node.type.is_integer:
            self._quotient = node, values
        elif node.operation in RING and node.type.is_signed and node.type.is_integer and not self.frame.is_library:
            exact = RING[node.operation](*values)
            if exact != result:
                self.step.oddity = Oddity.UNDEFINED, overflow_message(node.type, exact)
        return result

    def _look_at_conversion(self, node: ir.Apply, old: Number, new: Number) -> None:
        operand = node.operands[0]
        if node.type.is_integer and old != new and node.type is not U1:
            is_a_fraction = operand.type.is_float
            if is_a_fraction or (operand.type is not PTR and not isinstance(operand, ir.Const) and node.type.size > 1):
                self.step.oddity = Oddity.LOSES_DIGITS, f"{shown(old, operand.type)} becomes {new}"
        elif node.type.is_float and isinstance(operand, ir.Apply) and operand.operation == "div":
            division, values = self._quotient
            if division is operand and values[0] % values[1]:
                self.step.oddity = (
                    Oddity.LOSES_DIGITS,
                    f"{values[0]} / {values[1]} gives {old}, as both are whole numbers",
                )

    def _bounded(self, node: ir.Bounded) -> Any:
        value, limit = self.value(node.value), self.value(node.limit)
        if node.fatal and not 0 <= int(value) < limit + node.may_be_past:
            self.accessed = 0
            raise out_of_range(node, value, limit)
        return value

    def _input(self, node: ir.Input) -> Any:
        test, position = self.trace.test, int(self.value(node.position))
        scanned = test.scans[node.directive, position]
        if node.part == "status" and scanned.status != 1 and test.stdin[position:].strip():
            rest = self.namer.quoted(test.stdin[position:])
            self.step.oddity = Oddity.READS_NOTHING, f"the input goes on with {rest}, which this format does not match"
        return getattr(scanned, node.part)

    def assign(self, target: ir.Var, value: Any, writer: Step) -> None:
        frame = self.statics if target.is_global else self.frame
        if not frame.is_library and target.name[0] != ".":
            if target.type is PTR:
                self.let_go(frame.values.get(target))
            if not self.frame.is_library and (name := name_of(target)):
                self._note_write(writer, self.namer.named(name, value, target.type), frame.writers.get(target))
                self.note_access(target, value, is_write=True)
        frame.values[target], frame.writers[target] = value, writer

    def _note_write(self, step: Step, written: Named, earlier: Step | None) -> None:
        step.writes.append(written)
        if earlier and not earlier.is_used and earlier.uses and earlier.writes and earlier.span != step.span:
            step.oddity = step.oddity or (
                Oddity.OVERWRITES,
                f"nothing has read what line {earlier.span.line} put there",
            )

    def let_go(self, pointer: Any) -> None:
        if pointer.__class__ is int and (block := self.trace.blocks.get(split_pointer(pointer)[0])):
            block.let_go = self.step

    def store(self, node: ir.Store) -> None:
        """A byte that the library copies depends on its own source, and not on all those that are copied with it."""
        step, type = self.step, node.value.type
        copied = node.value if self.frame.is_library and isinstance(node.value, ir.Load) else None
        value = self._load(copied, is_a_source=False) if copied else self.value(node.value)
        source, address = self.last_writer, self.address(node.address)
        cells = self.memory.tables[type]
        if address in cells:
            cells[address] = value
        else:
            self.memory.store(type, address, value)
        self.trace.accesses[address].append(Access(step.index, value, type, True))
        if not (block := self.trace.blocks.get(address >> OFFSET_BITS)):
            return
        if copied and source and source is not step:
            self.step = self._part_of(step, source)
        if block.pointers:
            self.let_go(block.pointers.pop(address, None))
        if type is PTR:
            block.pointers[address] = value
        if not self.frame.is_library and (name := name_of(node) or _own_name(block.origin, type.size == block.size)):
            self._note_write(step, self.namer.named(name, value, type), block.writers.get(address))
        block.writers[address], self.step = self.step, step

    def _part_of(self, step: Step, source: Step) -> Step:
        last = self._part
        if not last or last.control is not step or source not in last.sources:
            last = self._part = Step(step.index, step.span, step.call, step, step.printed)
            last.sources[source] = None
        return last


def _own_name(origin: ir.Allocate, is_whole: bool) -> str:
    return origin.name.strip("'") if is_whole and origin.name[:1] == "'" else ""
