"""Expressions of the IR on one path of a symbolic run."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, NamedTuple, assert_never

from cfc import tuning
from cfc.ir import nodes as ir
from cfc.ir.formats import Directive
from cfc.ir.types import I32, I64, PTR, U1, Type
from cfc.observations.programs.tests import Test

from .logic.arithmetic import Arithmetic, fold
from .logic.formula import FALSE, TRUE
from .logic.tables import Table
from .logic.values import (
    UNDEFINED,
    Cases,
    Defined,
    Joined,
    Number,
    Pointer,
    Tainted,
    Value,
    Word,
    boolean,
    cases_of,
    count_of,
    limits,
)
from .memory import Contents, Memory
from .state import Guard, Scan, State


class Impossible(Exception):
    """The current path cannot be part of a passing run."""


class Choice(NamedTuple):
    """One execution of a `Choose` or an `Advance`, which happens if `guard` holds."""

    node: ir.Choose | ir.Advance
    guard: Guard
    value: Defined


class Evaluation:
    """Whatever would be undefined behaviour is required not to happen on the path."""

    def __init__(self, arithmetic: Arithmetic, program: ir.Program, test: Test, shared: dict[ir.Choose, Word]) -> None:
        self.arithmetic = arithmetic
        self.formula = arithmetic.formula
        self.memory = Memory(arithmetic)
        self.program = program
        self.test = test
        self.shared = shared
        self.state = State(Guard(), {}, dict.fromkeys(program.variables, 0), {}, {0: TRUE})
        self.keeps_to_the_usual = self.was_restricted = False
        self.choices: list[Choice] = []
        self.wide_reads = 0
        self.scans = cache(self._table_of_scans)
        self.rules = ir.by_class(ir.Expression, self._rule_for)

    def _rule_for(self, node: ir.Expression) -> Callable[[Any], Value]:
        match node:
            case ir.Const():
                return self._constant
            case ir.Var():
                return self._variable
            case ir.Undefined():
                return self._undefined
            case ir.Apply():
                return self._apply
            case ir.Select():
                return self._select
            case ir.Bounded():
                return self._bounded
            case ir.Load():
                return self._load
            case ir.Extent():
                return self._extent
            case ir.Input():
                return self._input
            case ir.Choose():
                return self._choose
            case ir.Advance():
                return self._advance
            case _:
                assert_never(node)

    def evaluate(self, node: ir.Expression) -> Value:
        return self.rules[node.__class__](node)

    def require(self, literal: int) -> None:
        if literal == FALSE:
            raise Impossible
        if literal != TRUE:
            self.formula.require(-self.state.guard.literal(self.formula), literal)

    def defined(self, node: ir.Expression) -> Defined:
        value = self.rules[node.__class__](node)
        if not isinstance(value, Tainted):
            return value
        self.require(-value.undefined)
        assert value.value is not None
        if isinstance(node, ir.Var):
            (self.state.globals if node.is_global else self.state.locals)[node] = value.value
        return value.value

    def number(self, node: ir.Expression) -> Number:
        return self.arithmetic.as_number(self.defined(node))

    def condition(self, node: ir.Expression) -> int:
        value = self.defined(node)
        if isinstance(value, int):
            return TRUE if value else FALSE
        return self.arithmetic.truth(self.arithmetic.as_number(value))

    def accessed(self, address: ir.Expression, size: int, *, writing: bool = False) -> tuple[dict[int, int], Number]:
        """The objects that an access can reach, each with its condition, and the offset."""
        pointer = self.arithmetic.as_pointer(self.defined(address))
        reached = {}
        for number, literal in cases_of(pointer.target).items():
            contents = self.state.objects.get(number)
            usable = contents is not None and not (writing and contents.origin.storage is ir.Storage.LITERAL)
            valid = self.memory.holds(contents, pointer.offset, size) if contents and usable else FALSE
            self.require(self.formula.either(-literal, valid))
            if valid != FALSE:
                reached[number] = literal
        if not reached:
            raise Impossible
        if isinstance(pointer.offset, Word):
            largest = max(limits(self.state.objects[number].size)[1] for number in reached)
            return reached, self.arithmetic.confine(pointer.offset, 0, largest - size)
        return reached, pointer.offset

    def _constant(self, node: ir.Const) -> Value:
        if node.type.is_integer:
            return int(node.value)
        bits = node.type.to_bits(node.value)
        return self.arithmetic.as_pointer(bits) if node.type is PTR else bits

    def _variable(self, node: ir.Var) -> Value:
        value = (self.state.globals if node.is_global else self.state.locals).get(node, UNDEFINED)
        return self.arithmetic.resolve(value) if isinstance(value, Joined) else value

    def _undefined(self, node: ir.Undefined) -> Value:
        return self._any(ir.Choose(node.type)) if self.program.arbitrary_undefined else UNDEFINED

    def _apply(self, node: ir.Apply) -> Value:
        rules = self.rules
        operands: list[Any] = [rules[operand.__class__](operand) for operand in node.operands]
        if node.operation in ("div", "rem") and node.type.is_integer:
            operands[1] = self._divisor(node.type, *operands)
        for operand in operands:
            if operand.__class__ is not int:
                return self.arithmetic.apply(node, operands)
        return fold(node, operands)

    def _divisor(self, type: Type, dividend: Value, divisor: Value) -> Defined:
        arithmetic = self.arithmetic
        (top, top_undefined), (bottom, undefined) = arithmetic.strip(dividend), arithmetic.strip(divisor)
        self.require(-undefined)
        assert bottom is not None
        bottom = arithmetic.as_number(bottom)
        self.require(-arithmetic.equal(bottom, 0))
        if type.is_signed and top is not None and (is_minus_one := arithmetic.equal(bottom, -1)) != FALSE:
            is_lowest = arithmetic.equal(arithmetic.as_number(top), type.lowest)
            self.require(-self.formula.all([is_minus_one, is_lowest, -top_undefined]))
        return bottom

    def _select(self, node: ir.Select) -> Value:
        condition = self.condition(node.condition)
        if condition in (TRUE, FALSE):
            return self.evaluate(node.if_true if condition == TRUE else node.if_false)
        state = self.state
        outer, locals, globals, scanned = state.guard, state.locals, state.globals, state.scanned
        selectors, values = [], []
        for selector, arm in ((condition, node.if_true), (-condition, node.if_false)):
            # What an arm learns about a variable being defined holds only in that arm.
            state.guard, state.locals, state.globals = Guard(outer, selector), locals.copy(), globals.copy()
            try:
                values.append(self.evaluate(arm))
                selectors.append(selector)
            except Impossible:
                self.formula.require(-state.guard.literal(self.formula))
            state.scanned = scanned
        state.guard, state.locals, state.globals = outer, locals, globals
        if not values:
            raise Impossible
        return values[0] if len(values) == 1 else self.arithmetic.join(selectors, values)

    def _bounded(self, node: ir.Bounded) -> Value:
        if not node.fatal:
            return self.evaluate(node.value)
        arithmetic, index = self.arithmetic, self.number(node.value)
        beyond = arithmetic.linear(self.number(node.limit), 1, node.may_be_past)
        self.require(self.formula.both(-arithmetic.less(index, 0), arithmetic.less(index, beyond)))
        return index

    def _load(self, node: ir.Load) -> Value:
        reached, offset = self.accessed(node.address, node.type.size)
        values = [self.memory.load(self.state.objects[number], offset, node.type) for number in reached]
        value = values[0] if len(values) == 1 else self.arithmetic.join(list(reached.values()), values)
        if node.or_zero and isinstance(value, Tainted):
            return self.arithmetic.join([value.undefined, -value.undefined], [0, value.value]) if value.value else 0
        return value

    def _extent(self, node: ir.Extent) -> Value:
        reached, offset = self.accessed(node.address, 0)
        rests = [self.arithmetic.add(self.state.objects[number].size, offset, -1) for number in reached]
        return self.arithmetic.join(list(reached.values()), [self.arithmetic.wrap(rest, I64) for rest in rests])

    def _positions(self, position: Number) -> dict[int, int]:
        if not isinstance(position, Word):
            return cases_of(position)
        # Everything outside the input reads as its end.
        beyond = len(self.test.stdin) + 1
        inside = range(max(position.lowest, 0), min(position.highest, beyond - 1) + 1)
        options = {at: self.arithmetic.equal(position, at) for at in inside}
        return {**options, beyond: -self.formula.any(options.values())}

    def _is_routed(self, positions: int) -> bool:
        """Whether to stop comparing the cursor with each position that it may have."""
        is_wide = min(positions, len(self.test.stdin)) > tuning.WIDE_CURSOR
        self.wide_reads += is_wide
        return is_wide and self.wide_reads > tuning.WIDE_ACCESSES

    def _table_of_scans(self, directive: Directive) -> Table:
        size = len(self.test.stdin)
        scans = {at: self.test.scans[directive, at] for at in range(size + 2)}
        rows = {at: (status, directive.type.to_bits(value), *rest) for at, (status, value, *rest) in scans.items()}
        return Table(self.arithmetic, rows, range(size))

    def _input(self, node: ir.Input) -> Value:
        position, state = self.number(node.position), self.state
        if (last := state.scanned) and last.directive == node.directive and last.position is position:
            return last.part(node.part)
        if node.in_order and not isinstance(position, int) and self._is_routed(count_of(position)):
            row = self.scans(node.directive).row(state.guard.literal(self.formula), position)
            state.scanned = Scan(node.directive, position, row)
            return state.scanned.part(node.part)
        found = [
            (node.type.to_bits(getattr(self.test.scans[node.directive, at], node.part)), literal)
            for at, literal in self._positions(position).items()
        ]
        return found[0][0] if len(found) == 1 else self.arithmetic.gather(found)

    def _advance(self, node: ir.Advance) -> Value:
        arithmetic, start, end = self.arithmetic, self.number(node.position), len(self.test.stdin) + 1
        if self._is_routed(end - limits(start)[0]):
            value: Number = arithmetic.any_from(0, end)
        else:
            start = arithmetic.gather(self._positions(start).items())
            value = self._one_of(list(range(min(cases_of(start)), end + 1)))
        self.require(-arithmetic.less(value, start))
        self.choices.append(Choice(node, self.state.guard, value))
        return value

    def _one_of(self, constants: list[int]) -> int | Cases:
        """A ladder of literals that say "a later one", of which each implies the one before."""
        later = [TRUE, *self.formula.fresh_bits(len(constants) - 1), FALSE]
        for index in range(1, len(constants)):
            self.formula.require(later[index], -later[index + 1])
        return self.arithmetic.gather((c, self.formula.both(later[i], -later[i + 1])) for i, c in enumerate(constants))

    def _choose(self, node: ir.Choose) -> Value:
        if node.usually_zero and self.keeps_to_the_usual:
            self.was_restricted = True
            return 0
        if node.shared and node not in self.shared:
            self.shared[node] = self.arithmetic.fresh(node.type)
        value = self.shared[node] if node.shared else self._any(node)
        self.choices.append(Choice(node, self.state.guard, value))
        return value

    def _any(self, node: ir.Choose) -> Defined:
        arithmetic = self.arithmetic
        if node.type is not PTR:
            return boolean(self.formula.fresh()) if node.type is U1 else arithmetic.fresh(node.type)
        candidates = dict(self._holding(node.pointee))
        target, offset = self._one_of([0, *candidates]), arithmetic.linear(arithmetic.fresh(I32), node.stride, 0)
        for number, literal in cases_of(target).items():
            valid = self.memory.holds(candidates[number], offset, 0) if number else arithmetic.equal(offset, 0)
            self.require(self.formula.either(-literal, valid))
        return Pointer(target, offset)

    def _holding(self, pointee: str) -> Iterator[tuple[int, Contents]]:
        for number, contents in self.state.objects.items():
            if contents.is_live != FALSE and contents.origin.may_hold(pointee):
                yield number, contents
