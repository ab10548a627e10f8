"""Expressions of the IR on sets of values, and what a condition tells of the variables in it."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, assert_never, cast

from cfc.execution.programs.dead_ends import Impossible
from cfc.ir import nodes as ir
from cfc.ir.types import PTR
from cfc.observations.programs.tests import Test

from . import operations
from .state import State
from .values import (
    UNDEFINED,
    Numbers,
    Pointers,
    Values,
    among,
    anything,
    between,
    join_all,
    limits,
    members,
    within,
)

# What holds if a comparison does not, with its operands swapped.
_OPPOSITES = {"eq": "ne", "ne": "eq", "lt": "le", "le": "lt"}


class Evaluation:
    def __init__(self, test: Test) -> None:
        self.test = test
        # Instructions and cells that have not been paid for yet.
        self.effort = 0
        self.rules = ir.by_class(ir.Expression, self._rule_for)

    def _rule_for(self, node: ir.Expression) -> Callable[[Any, State], Values]:
        match node:
            case ir.Const():
                return self._constant
            case ir.Var():
                return lambda own, state: state.variables.get(own, UNDEFINED)
            case ir.Undefined():
                return lambda own, state: UNDEFINED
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

    def evaluate(self, node: ir.Expression, state: State) -> Values:
        return self.rules[node.__class__](node, state)

    def defined(self, node: ir.Expression, state: State) -> Numbers:
        value = self.evaluate(node, state)
        if value == UNDEFINED:
            raise Impossible
        return cast("Numbers", value)

    def accessed(self, address: ir.Expression, state: State, size: int) -> Pointers:
        """The places that an access can reach without failing."""
        pointers, objects = cast("Pointers", self.defined(address, state)), state.objects
        valid = {number: objects[number].valid(at, size) for number, at in pointers.items() if number in objects}
        reached = Pointers({number: offsets for number, offsets in valid.items() if offsets != UNDEFINED})
        if not reached:
            raise Impossible
        for number, offsets in reached.items():
            self.effort += len(objects[number].cells if isinstance(offsets, range) else members(offsets)) // 2
        return reached

    def split(self, node: ir.Expression, state: State | None) -> tuple[State | None, State | None]:
        """The state where a condition is true and where it is false, or None for nowhere. They may share parts."""
        if state is None:
            return None, None
        if isinstance(node, ir.Select):
            arms = zip((node.if_true, node.if_false), self.split(node.condition, state), strict=True)
            first, second = (self.split(arm, narrowed) for arm, narrowed in arms)
            return _either(first[0], second[0]), _either(first[1], second[1])
        if isinstance(node, ir.Apply) and node.operation == "not":
            return self.split(node.operands[0], state)[::-1]
        try:
            if isinstance(node, ir.Apply) and node.operation in _OPPOSITES and node.operands[0].type.is_integer:
                return self._split_by_comparison(node, state)
            outcomes = members(self.defined(node, state))
        except Impossible:
            return None, None
        return state if 1 in outcomes else None, state if 0 in outcomes else None

    def _split_by_comparison(self, node: ir.Apply, state: State) -> tuple[State | None, State | None]:
        left, right = node.operands
        a, b = self.defined(left, state), self.defined(right, state)
        if (outcome := operations.apply(node, (a, b))) in (0, 1):
            return (state, None) if outcome else (None, state)
        return (
            _narrowed(state, (left, right), operations.satisfying(node.operation, a, b)),
            _narrowed(state, (right, left), operations.satisfying(_OPPOSITES[node.operation], b, a)),
        )

    def _constant(self, node: ir.Const, state: State) -> Values:
        bits = node.type.to_bits(node.value)
        return operations.as_pointers(bits) if node.type is PTR else bits

    def _apply(self, node: ir.Apply, state: State) -> Values:
        rules = self.rules
        self.effort += 1
        return operations.apply(node, [rules[operand.__class__](operand, state) for operand in node.operands])

    def _select(self, node: ir.Select, state: State) -> Values:
        values = []
        for arm, narrowed in zip((node.if_true, node.if_false), self.split(node.condition, state), strict=True):
            with suppress(Impossible):
                values += [] if narrowed is None else [self.evaluate(arm, narrowed)]
        if not values:
            raise Impossible
        return join_all(values)

    def _bounded(self, node: ir.Bounded, state: State) -> Values:
        if not node.fatal:
            return self.evaluate(node.value, state)
        highest = limits(self.defined(node.limit, state))[1] - (not node.may_be_past)
        if (inside := within(self.defined(node.value, state), 0, highest)) == UNDEFINED:
            raise Impossible
        return inside

    def _load(self, node: ir.Load, state: State) -> Values:
        reached = self.accessed(node.address, state, node.type.size)
        values = [state.objects[number].load(at, node.type) for number, at in reached.items()]
        return join_all([*values, 0] if node.or_zero else values)

    def _extent(self, node: ir.Extent, state: State) -> Values:
        reached = self.accessed(node.address, state, 0).items()
        return join_all([operations.arithmetic("sub", state.objects[number].size, at) for number, at in reached])

    def _input(self, node: ir.Input, state: State) -> Values:
        positions, beyond = self.defined(node.position, state), max(map(len, (self.test.stdin, self.test.tape))) + 1
        if isinstance(positions, range):
            # Everything outside the input reads as its end.
            positions = frozenset((*members(within(positions, 0, beyond)), beyond))
        self.effort += len(members(positions)) // 4
        return among(
            node.type.to_bits(getattr(self.test.scans[node.directive, at], node.part)) for at in members(positions)
        )

    def _advance(self, node: ir.Advance, state: State) -> Values:
        lowest, highest = limits(self.defined(node.position, state))
        return between(lowest, max(highest, len(self.test.stdin) + 1))

    def _choose(self, node: ir.Choose, state: State) -> Values:
        if node.type is not PTR:
            return anything(node.type)
        fitting = ((n, c) for n, c in state.objects.items() if c.origin.may_hold(node.pointee))
        return Pointers({0: 0} | {number: between(0, limits(c.size)[1], node.stride) for number, c in fitting})


def _either(a: State | None, b: State | None) -> State | None:
    return b if a is None else a if b is None or a is b else a.joined(b)


def _narrowed(state: State, nodes: tuple[ir.Expression, ...], values: tuple[Numbers, ...]) -> State | None:
    if UNDEFINED in values:
        return None
    named = {_variable_in(node): value for node, value in zip(nodes, values, strict=True)}
    return state.having(state.variables | {var: value for var, value in named.items() if var})


def _variable_in(node: ir.Expression) -> ir.Var | None:
    """The variable whose value the expression has."""
    if isinstance(node, ir.Apply) and node.operation == "convert":
        source = node.operands[0].type
        is_exact = source.is_integer and node.type.lowest <= source.lowest and source.highest <= node.type.highest
        return _variable_in(node.operands[0]) if is_exact else None
    return node if isinstance(node, ir.Var) else None
