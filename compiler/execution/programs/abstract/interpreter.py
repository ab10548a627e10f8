"""Whether a test could pass if some components were free to be faulty, judged on sets of values.

Both arms of an undecided branch are run, and their states joined. A loop is unrolled for a while, and then run until
its states stop growing. So "no" holds for runs of any length and for every subset of the components, and costs
little more for many components than for one. "Perhaps" says nothing.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, assert_never

from cfc import tuning
from cfc.deadline import Deadline
from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.ir import nodes as ir
from cfc.ir.types import PTR, U8
from cfc.observations.programs.tests import Test

from .effects import Effects
from .operations import as_pointers, wrapped
from .state import State, Variables
from .values import EITHER, UNDEFINED, members

States = list[State]
# States with the same key are joined.
_Key = tuple[object, ...]
_RETURN = 0
_RESULT = ir.Var(PTR, "result")

_AUTOMATIC = {ir.Storage.STACK, ir.Storage.BLOCK}


class Precision(NamedTuple):
    """Once runs leave a loop at different times, it shares `unrolling` iterations with the loops within it.

    If it `follows_text`, states that have read or printed different amounts are kept apart.
    """

    unrolling: int
    follows_text: bool


class _MayPass(Exception):
    pass


@lru_cache(maxsize=1024)
def _assigned_in(loop: ir.Loop) -> frozenset[ir.Var]:
    nodes = ir.walk(loop.header + loop.body)
    return frozenset(
        node.target for node in nodes if isinstance(node, ir.Assign | ir.Call | ir.Allocate) and node.target
    )


class _Activation:
    """`waiting` holds the states that have left for each label.

    `seen` has, for the loops that are being saturated, each state at the top and how often it has grown.
    """

    def __init__(self) -> None:
        self.waiting: dict[int, States] = defaultdict(list)
        self.seen: dict[int, dict[_Key, tuple[State, int]]] = {}


class Interpreter(Effects):
    """Each method takes states through an instruction, and gives those that go on after it."""

    def __init__(
        self, program: ir.Program, test: Test, lengths: Mapping[int, int], precision: Precision, deadline: Deadline
    ) -> None:
        """`lengths` says how long each loop is likely to be."""
        super().__init__(test)
        self.program = program
        self.lengths = lengths
        self.unrolling, self.follows_text = precision
        self.is_quick = not any(precision)
        self.deadline = deadline
        self.relaxed: Collection[int] = ()
        self.reached: set[int] = set()
        self.activation = _Activation()
        self.depths: Counter[str] = Counter()
        self.positions = [var for var in program.variables if var.name == ir.INPUT_POSITION and var.type is not PTR]
        self.controls = ir.by_class(ir.Control, self._control_for)

    def _control_for(self, node: ir.Control) -> Callable[[Any, States], States]:
        match node:
            case ir.Call():
                return self._call
            case ir.Return():
                return self._return
            case ir.Exit():
                return self._exit
            case ir.If():
                return self._if
            case ir.Block():
                return self._block
            case ir.Loop():
                return self._loop
            case ir.Leave():
                return self._leave
            case ir.Relax():
                return self._relax
            case _:
                assert_never(node)

    def conflict(self, relaxed: Collection[int]) -> set[int] | None:
        """Components, none of them `relaxed`, of which every diagnosis of the test has one; None if it may pass."""
        self.relaxed = relaxed
        variables: Variables = {var: as_pointers(0) if var.type is PTR else 0 for var in self.program.variables}
        try:
            self._call(ir.Call(None, ir.ENTRY, ()), [State(variables, {}, frozenset([0]))])
        except (_MayPass, Unknowable, RecursionError):
            return None
        finally:
            self._pay()
        return self.reached.difference(relaxed)

    def _pay(self) -> None:
        self.deadline.spend(tuning.WORK_PER_ABSTRACT_STEP * self.effort)
        self.effort = 0

    def _body(self, body: ir.Body, states: States) -> States:
        if self.effort > 256:
            self._pay()
            self.deadline.check()
        for node in body:
            if not states:
                break
            self.effort += len(states)
            if effect := self.effects.get(node.__class__):
                for state in states:
                    try:
                        state.last_test = None
                        effect(node, state)
                    except Impossible:
                        states = [other for other in states if other is not state]
            else:
                states = self.controls[node.__class__](node, states)
        return states

    def _key(self, state: State) -> _Key:
        return (state.cursor, *map(state.variables.get, self.positions)) if self.follows_text else ()

    def _merged(self, states: States) -> States:
        if len(states) <= 1:
            return states
        merged: dict[_Key, State] = {}
        for state in states:
            earlier = merged.setdefault(key := self._key(state), state)
            if earlier is not state:
                merged[key] = self._joined(earlier, state)
        return list(merged.values())

    def _joined(self, state: State, other: State, *, widens_memory: bool = False) -> State:
        changed = (c for number, c in other.objects.items() if c is not state.objects.get(number))
        self.effort += 2 + len(state.variables) // 32 + sum(2 + len(contents.cells) // 32 for contents in changed)
        return state.joined(other, widens_memory=widens_memory)

    def _grown(self, earlier: State, state: State, loop: ir.Loop, growths: int) -> State:
        """Memory is widened last, since what it holds mostly stops growing once the counters have."""
        joined = self._joined(earlier, state, widens_memory=growths > 4)
        if growths in (0, 4):
            return joined
        return joined.widened(earlier, _assigned_in(loop), is_cautious=growths == 1)

    def _if(self, node: ir.If, states: States) -> States:
        condition, then, otherwise = node.condition, node.then, node.otherwise
        if isinstance(condition, ir.Apply) and condition.operation == "not":
            condition, then, otherwise = condition.operands[0], otherwise, then
        trues, falses = [], []
        for state in states:
            true, false = self._outcomes(condition, state)
            trues += [true.copy() if false else true] if true else []
            falses += [false] if false else []
        return self._merged(self._body(then, trues) + self._body(otherwise, falses))

    def _outcomes(self, condition: ir.Expression, state: State) -> tuple[State | None, State | None]:
        """A condition is mostly a variable that has just been set, and it is that test which tells something."""
        if not state.last_test or state.last_test[0].target is not condition or state.variables[condition] != EITHER:
            return self.split(condition, state)
        test, earlier = state.last_test
        true, false = self.split(test.value, state.having(state.variables | {test.target: earlier}))
        return (
            true and true.having(true.variables | {test.target: 1}),
            false and false.having(false.variables | {test.target: 0}),
        )

    def _relax(self, node: ir.Relax, states: States) -> States:
        self.reached.add(node.component.id)
        if node.component.id not in self.relaxed:
            return self._body(node.healthy, states)
        faulty = self._body(node.faulty, [state.copy() for state in states])
        return self._merged(faulty + self._body(node.healthy, states))

    def _block(self, node: ir.Block, states: States) -> States:
        return self._merged(self._body(node.body, states) + self.activation.waiting.pop(node.label, []))

    def _loop(self, node: ir.Loop, states: States) -> States:
        if node.label not in self.activation.seen:
            states = self._unroll(node, states)
        if states:
            self._saturate(node, states)
        return self._merged(self.activation.waiting.pop(node.label, []))

    def _unroll(self, node: ir.Loop, states: States) -> States:
        """Gives the states that are still in the loop."""
        unrolling, waiting, undecided = self.unrolling, self.activation.waiting, 0
        diverted = sum(map(len, waiting.values()))
        length = max(1, min(self.lengths[node.label], unrolling, tuning.UNDECIDED_ITERATIONS))
        for _ in range(self._most_iterations(node)):
            states = self._body(node.header, states)
            if undecided or sum(map(len, waiting.values())) > diverted:
                self.unrolling, undecided = unrolling // length, undecided + 1
            states = self._body(node.body, states)
            if undecided >= length or not states:
                break
        self.unrolling = unrolling
        return states

    def _most_iterations(self, node: ir.Loop) -> int:
        length = self.lengths[node.label]
        if self.is_quick and length > tuning.DECIDED_ITERATIONS:
            return tuning.ITERATIONS_OF_A_LONG_LOOP
        return min(2 * length + 8, tuning.DECIDED_ITERATIONS)

    def _saturate(self, node: ir.Loop, states: States) -> None:
        """What an inner loop has seen in an earlier turn of this one has been followed to its end already."""
        outer, is_outermost = (self.unrolling, self.repeated), not self.activation.seen
        self.unrolling, self.repeated = 0, frozenset(ir.Storage)
        seen = self.activation.seen.setdefault(node.label, {})
        while states:
            grown = []
            for state in self._merged(states):
                earlier, growths = seen.get(key := self._key(state), (None, -1))
                joined = self._grown(earlier, state, node, growths) if earlier else state
                if joined != earlier:
                    seen[key] = joined, growths + 1
                    grown.append(joined.copy())
            states = self._body(node.header + node.body, grown)
        self.unrolling, self.repeated = outer
        if is_outermost:
            self.activation.seen.clear()

    def _leave(self, node: ir.Leave, states: States) -> States:
        self.activation.waiting[node.label] += states
        return []

    def _globals(self, state: State) -> Variables:
        return {var: state.variables[var] for var in self.program.variables}

    def _return(self, node: ir.Return, states: States) -> States:
        for state in states:
            with suppress(Impossible):
                result = self.evaluate(node.value, state) if node.value else UNDEFINED
                self.activation.waiting[_RETURN].append(state.having(self._globals(state) | {_RESULT: result}))
        return []

    def _call(self, node: ir.Call, states: States) -> States:
        function, after = self.program.functions[node.function], []
        if self.depths[node.function] > tuning.DEEPEST_ABSTRACT_RECURSION:
            raise Unknowable
        for state in states:
            with suppress(Impossible):
                arguments = zip(function.parameters, [self.evaluate(a, state) for a in node.arguments], strict=True)
                for end in self._activate(function, state.having(self._globals(state) | dict(arguments))):
                    result = {node.target: end.variables[_RESULT]} if node.target else {}
                    after.append(end.having(state.variables | self._globals(end) | result))
        return self._merged(after)

    def _activate(self, function: ir.Function, state: State) -> States:
        caller = self.activation, self.frame, self.repeated
        self.activation, self.frame, self.repeated = _Activation(), [], self.repeated - _AUTOMATIC
        self.depths[function.name] += 1
        self._return(ir.Return(None), self._body(function.body, [state]))
        self.depths[function.name] -= 1
        ends = self.activation.waiting[_RETURN]
        for end in ends:
            for number in self.frame:
                end.objects.pop(number, None)
        self.activation, self.frame, self.repeated = caller
        return self._merged(ends)

    def _exit(self, node: ir.Exit, states: States) -> States:
        expected, status = self.test.expected, self.test.exit
        for state in states:
            with suppress(Impossible):
                statuses = members(wrapped(self.defined(node.status, state), U8))
                if (not expected or not state.cursor.isdisjoint(expected.finals)) and (
                    status is None or status in statuses
                ):
                    raise _MayPass
        return []
