"""Symbolic execution of a program on one test: clauses that hold exactly when the test can pass.

Both arms of an undecided branch are run, and their states joined where they meet. Loops are unrolled and
calls inlined up to the bounds. A path that goes beyond them is ruled out, which makes every model a real run, or
else it *escapes* and counts as passing, which makes a formula without a model hold for any bounds.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from typing import Any, assert_never

from cfc import tuning
from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.ir.operations import OFFSET_LIMIT
from cfc.ir.types import I32, PTR, U8
from cfc.observations.programs.tests import Test
from cfc.passes.bounds import Bounds, Place, usual_length

from .evaluation import Evaluation, Impossible
from .logic.arithmetic import Arithmetic
from .logic.formula import FALSE, TRUE
from .logic.values import UNDEFINED, Joined, Number, Pointer, Value, Word
from .memory import Contents
from .output import At, Cursor, Output
from .state import Guard, State, join_states

# The literal that says a component is healthy, in the given iterations of the loops around it.
Health = Callable[[Component, list[int]], int]

_RETURN = 0
_RESULT = ir.Var(I32, "result")


class Executor(Evaluation):
    """Each method takes `self.state` through an instruction, and says whether any path goes on after it."""

    def __init__(
        self,
        arithmetic: Arithmetic,
        program: ir.Program,
        test: Test,
        shared: dict[ir.Choose, Word],
        *,
        health: Health,
        bounds: Bounds,
        may_escape: Collection[Place] = (),
    ) -> None:
        super().__init__(arithmetic, program, test, shared)
        self.health = health
        self.bounds = bounds
        self.may_escape = may_escape
        # The bounds that cut a path off, and those that a path escapes from if its literal holds.
        self.cut_off: set[Place] = set()
        self.escapes: list[tuple[Place, int]] = []
        self.output = Output(arithmetic, test.expected) if test.expected else None
        self.executed = self.allocated = 0
        self.usual_length = usual_length(test)
        # Paths that have left for a label, and how many paths are waiting there or have exited.
        self.waiting: dict[int, list[State]] = defaultdict(list)
        self.diverted = 0
        self.iterations: list[int] = []
        self.frame: list[int] = []
        self.depths: Counter[str] = Counter()
        self.steps = ir.by_class(ir.Instruction, self._step_for)

    def _step_for(self, node: ir.Instruction) -> Callable[[Any], bool | None]:
        match node:
            case ir.Assign():
                return self._assign
            case ir.Store():
                return self._store
            case ir.Allocate():
                return self._allocate
            case ir.Fill():
                return self._fill
            case ir.Protect():
                return self._protect
            case ir.Release():
                return self._release
            case ir.Arguments():
                return self._arguments
            case ir.Print():
                return self._print
            case ir.PrintValue():
                return self._print_value
            case ir.PrintAnything():
                return self._print_anything
            case ir.Check():
                return self._check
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

    def run(self) -> None:
        self.body([ir.Call(None, ir.ENTRY, ())])
        self.pay()

    def pay(self) -> None:
        self.formula.deadline.spend(tuning.WORK_PER_SYMBOLIC_INSTRUCTION * self.executed)
        self.executed = 0
        self.formula.check_limits()

    def body(self, body: ir.Body) -> bool:
        steps = self.steps
        self.executed += len(body) + 1
        if self.executed > 256:
            self.pay()
        try:
            # A plain loop keeps the recursion of a deep run off the C stack.
            for node in body:
                if steps[node.__class__](node) is False:
                    return False
        except Impossible:
            self.formula.require(-self.state.guard.literal(self.formula))
            return False
        return True

    def _resume(self, states: list[State], selectors: list[int] | None, entry: Guard, diverted: int) -> bool:
        """Go on with the paths that reach the end of a construct. If none went elsewhere, nothing was learnt."""
        if not states:
            return False
        whole = self.diverted == diverted
        if len(states) == 1:
            self.state = states[0]
            self.state.guard = entry if whole else states[0].guard
            return True
        guards = [] if whole and selectors else [state.guard.literal(self.formula) for state in states]
        self.executed += len(states) * (len(self.state.locals) + len(self.state.objects) + len(self.state.cursor)) >> 4
        self.state = join_states(states, selectors or guards, self.memory, self.output)
        self.state.guard = entry if whole else Guard(None, self.formula.any(guards))
        return True

    def _branch(self, condition: int, then: ir.Body, otherwise: ir.Body) -> bool:
        if condition in (TRUE, FALSE):
            return self.body(then if condition == TRUE else otherwise)
        entry, diverted = self.state.guard, self.diverted
        other = self.state.split(condition)
        states = [self.state] if self.body(then) else []
        self.state = other
        if self.body(otherwise):
            states.append(self.state)
        return self._resume(states, [condition, -condition], entry, diverted)

    def _if(self, node: ir.If) -> bool:
        return self._branch(self.condition(node.condition), node.then, node.otherwise)

    def _relax(self, node: ir.Relax) -> bool:
        healthy = self.health(node.component, self.iterations)
        if healthy == TRUE:
            return self.body(node.healthy)
        first_choice = len(self.choices)
        goes_on = self._branch(healthy, node.healthy, node.faulty)
        if goes_on and node.result and len(self.choices) > first_choice and healthy != FALSE:
            self._bind(node.result, healthy)
        return goes_on

    def _bind(self, result: ir.Var, healthy: int) -> None:
        """Use the cheaper join for the usual case: a value of the component's own, or a fresh choice."""
        variables = self.state.globals if result.is_global else self.state.locals
        joined, choice = variables.get(result), self.choices[-1]
        if not isinstance(joined, Joined) or joined.value is not None or joined.selectors[0] != healthy:
            return
        own, chosen = joined.values
        if chosen is choice.value and isinstance(chosen, Word) and not getattr(choice.node, "shared", False):
            value, undefined = self.arithmetic.strip(self.arithmetic.resolve(own))
            if value is not None:
                bound = self.arithmetic.bound(healthy, self.arithmetic.as_number(value), chosen)
                variables[result] = self.arithmetic.taint(bound, self.formula.both(healthy, undefined))

    def _collect(self, label: int, goes_on: bool, entry: Guard, diverted: int) -> bool:
        states = self.waiting.pop(label, [])
        self.diverted -= len(states)
        return self._resume([*states, self.state] if goes_on else states, None, entry, diverted)

    def _block(self, node: ir.Block) -> bool:
        entry, diverted = self.state.guard, self.diverted
        return self._collect(node.label, self.body(node.body), entry, diverted)

    def _loop(self, node: ir.Loop) -> bool:
        entry, diverted, bound = self.state.guard, self.diverted, self.bounds.iterations[node.label]
        self.iterations.append(1)
        undecided = 0
        while self.body(node.header):
            if self.iterations[-1] > bound:
                self._beyond_bound(node.label)
                break
            undecided += self.diverted > diverted
            if self.keeps_to_the_usual and self.usual_length < min(undecided, bound // 2):
                self.was_restricted = True
                self.formula.require(-self.state.guard.literal(self.formula))
                break
            if not self.body(node.body):
                break
            self.iterations[-1] += 1
        self.iterations.pop()
        return self._collect(node.label, False, entry, diverted)

    def _beyond_bound(self, place: Place) -> None:
        guard = self.state.guard.literal(self.formula)
        if place not in self.may_escape:
            self.cut_off.add(place)
            self.formula.require(-guard)
            return
        self.escapes.append((place, guard))
        cursor = self.state.cursor
        self.formula.require(-guard, *([cursor.holds] if isinstance(cursor, At) else cursor.values()))
        self.diverted += 1

    def _leave(self, node: ir.Leave) -> bool:
        self.waiting[node.label].append(self.state)
        self.diverted += 1
        return False

    def _return(self, node: ir.Return) -> bool:
        self.state.locals = {_RESULT: self.evaluate(node.value)} if node.value else {}
        return self._leave(ir.Leave(_RETURN))

    def _call(self, node: ir.Call) -> bool:
        function, name = self.program.functions[node.function], node.function
        arguments = dict(zip(function.parameters, map(self.evaluate, node.arguments), strict=True))
        if self.depths[name] >= self.bounds.depths.get(name, 1):
            self._beyond_bound(name)
            return False
        entry, diverted = self.state.guard, self.diverted
        caller = self.state.locals, self.waiting, self.iterations, self.frame
        self.state.locals, self.waiting, self.iterations, self.frame = {**arguments}, defaultdict(list), [], []
        self.depths[name] += 1
        if self.body(function.body):
            self._return(ir.Return(None))
        self.depths[name] -= 1
        for state in self.waiting[_RETURN]:
            for number in self.frame:
                state.objects.pop(number, None)
        returns = self._collect(_RETURN, False, entry, diverted)
        locals, self.waiting, self.iterations, self.frame = caller
        if returns:
            result, self.state.locals = self.state.locals.get(_RESULT, UNDEFINED), locals
            if node.target:
                self._set(node.target, result)
        return returns

    def _exit(self, node: ir.Exit) -> bool:
        status = self.number(node.status)
        if self.test.exit is not None:
            self.require(self.arithmetic.equal(self.arithmetic.wrap(status, U8), self.test.exit))
        if self.output:
            self.require(self.output.at_the_end(self.state.cursor))
        self.diverted += 1
        return False

    def _set(self, target: ir.Var, value: Value | Joined) -> None:
        (self.state.globals if target.is_global else self.state.locals)[target] = value

    def _assign(self, node: ir.Assign) -> None:
        self._set(node.target, self.evaluate(node.value))

    def _check(self, node: ir.Check) -> None:
        if node.fatal:
            self.require(self.condition(node.condition))

    def _store(self, node: ir.Store) -> None:
        type = node.value.type
        value = self.evaluate(node.value)
        reached, offset = self.accessed(node.address, type.size, writing=True)
        for number, literal in reached.items():
            self.memory.store(self.state.writable(number), offset, type, value, literal if len(reached) > 1 else TRUE)

    def _new_object(self, origin: ir.Allocate, size: Number) -> Pointer:
        self.allocated += 1
        data = b"" if origin.data is None and self.program.arbitrary_undefined else origin.data
        self.state.objects[self.allocated] = Contents(origin, size, data)
        if origin.storage is ir.Storage.STACK:
            self.frame.append(self.allocated)
        return Pointer(self.allocated, 0)

    def _allocate(self, node: ir.Allocate) -> None:
        size = self.number(node.size)
        self.require(self.arithmetic.within(size, 0, OFFSET_LIMIT - 1))
        self._set(node.target, self._new_object(node, size))

    def _arguments(self, node: ir.Arguments) -> None:
        origins = ir.argument_objects(self.test.arguments)
        vector, *words = [self._new_object(origin, self.number(origin.size)) for origin in origins]
        for index, word in enumerate(words):
            self.memory.store(self.state.writable(self.allocated - len(words)), 8 * index, PTR, word, TRUE)
        self._set(node.count, len(words))
        self._set(node.vector, vector)

    def _fill(self, node: ir.Fill) -> None:
        reached, _ = self.accessed(node.address, 0, writing=True)
        for number, literal in reached.items():
            old = self.state.objects[number]
            new = Contents(old.origin, old.size, b"" if node.defined or self.program.arbitrary_undefined else None)
            self.state.objects[number] = self.memory.join((literal, -literal), (new, old)) if len(reached) > 1 else new

    def _protect(self, node: ir.Protect) -> None:
        for number in self.accessed(node.address, 0)[0]:
            self.state.writable(number).origin = node.origin

    def _release(self, node: ir.Release) -> None:
        reached, offset = self.accessed(node.address, 0)
        self.require(self.arithmetic.equal(offset, 0))
        for number, literal in reached.items():
            contents = self.state.writable(number)
            self.require(TRUE if contents.origin.storage is node.storage else -literal)
            contents.is_live = self.formula.both(contents.is_live, -literal) if len(reached) > 1 else FALSE
            if node.storage is ir.Storage.BLOCK and len(reached) == 1:
                del self.state.objects[number]

    def _move_cursor(self, cursor: Cursor) -> None:
        if isinstance(cursor, At):
            self.require(cursor.holds)
            cursor = At(cursor.state)
        elif len(cursor) <= 1:
            self.require(next(iter(cursor.values()), FALSE))
            cursor = dict.fromkeys(cursor, TRUE)
        self.executed += len(cursor) >> 3
        self.state.cursor = cursor

    def _guard(self) -> int:
        return self.state.guard.literal(self.formula)

    def _print(self, node: ir.Print) -> None:
        if self.output:
            self._move_cursor(self.output.text(self.state.cursor, node.text, self._guard))

    def _print_value(self, node: ir.PrintValue) -> None:
        value = self.number(node.value)
        if self.output:
            self._move_cursor(
                self.output.value(self.state.cursor, node.conversion, value, node.value.type, self._guard)
            )

    def _print_anything(self, node: ir.PrintAnything) -> None:
        if self.output:
            self._move_cursor(self.output.anything(self.state.cursor))
