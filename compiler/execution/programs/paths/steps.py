"""Instructions of the IR as closures, each of which changes a path and gives the next.

One that raises `Split` has changed nothing yet, so that it can start again.
"""

from collections.abc import Iterable
from functools import cache
from typing import cast

from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.ir import nodes as ir
from cfc.ir.liveness import Liveness
from cfc.ir.types import U8

from . import effects
from .arithmetic import converted
from .expressions import Evaluate, Expressions, defined, holds
from .path import Caller, Path, Question, Spot, Step
from .unknowns import Value


class Passed(Exception):
    """The path has come to an exit, with the right output and status."""


class Code:
    """A whole program. Each function is translated when it is first called."""

    def __init__(self, program: ir.Program) -> None:
        self.program = program
        self.function = cache(lambda name: _Function(self, program.functions[name]))

    def start(self, question: Question) -> Path:
        entry = self.function(ir.ENTRY)
        path = Path(question, entry.first, [0] * len(self.program.variables))
        path.locals = [None] * entry.size
        return path


class _Function:
    """Its locals are the parameters, then the variables, then a count for each loop. It is translated backwards."""

    def __init__(self, code: Code, function: ir.Function) -> None:
        self.code = code
        own = [*function.parameters, *function.variables]
        self.places = {var: place for each in (code.program.variables, own) for place, var in enumerate(each)}
        self.expressions = Expressions(self.places)
        self.liveness = Liveness(function)
        self.size = len(own)
        self.counts: tuple[int, ...] = ()
        self.after: dict[int, Step] = {}
        self.first = self._body(function.body, self._return(ir.Return(None)))

    def _body(self, body: ir.Body, following: Step) -> Step:
        for node in reversed(body):
            following = self._instruction(node, following)
        return following

    def _instruction(self, node: ir.Instruction, following: Step) -> Step:
        match node:
            case ir.Relax():
                return self._relax(node, following)
            case ir.Loop():
                return self._loop(node, following)
            case ir.Block():
                self.after[node.label] = following
                return self._body(node.body, following)
            case ir.Leave():
                return self.after[node.label]
            case ir.If():
                arms = self._body(node.then, following), self._body(node.otherwise, following)
                self.expressions.chooses = False
                step = _branch(self.expressions.of(node.condition), *arms)
            case _:
                self.expressions.chooses = False
                step = self._simple(node, following)
        return _choosing_anew(step) if self.expressions.chooses else step

    def _simple(self, node: ir.Assign | ir.Call | ir.Return | ir.Exit | ir.Effect, following: Step) -> Step:
        match node:
            case ir.Assign():
                return _assignment(self.places[node.target], node.target, self.expressions.of(node.value), following)
            case ir.Call():
                return self._call(node, following)
            case ir.Return():
                return self._return(node)
            case ir.Exit():
                return _exit(self.expressions.of(node.status))
        effect = effects.of(node, self.expressions)

        def step(path: Path) -> Step:
            effect(path)
            return following

        return step

    def _spot(self, live: Iterable[ir.Var]) -> Spot:
        return Spot(tuple(sorted(map(self.places.__getitem__, live))), self.counts)

    def _relax(self, node: ir.Relax, following: Step) -> Step:
        component, healthy = node.component.id, self._body(node.healthy, following)
        counts = self.counts

        @cache
        def faulty() -> tuple[Step, Spot]:
            """Few are ever needed."""
            self.counts = counts
            return self._body(node.faulty, following), self._spot(self.liveness.across[node])

        def step(path: Path) -> Step | None:
            question = path.question
            question.reached.add(component)
            if component not in question.faulty:
                return healthy
            path.step, path.spot = faulty()
            # The arm may have brought loops of its own.
            path.locals += [None] * (self.size - len(path.locals))
            return None

        return step

    def _loop(self, node: ir.Loop, following: Step) -> Step:
        label, place, outer = node.label, self.size, self.counts
        self.after[label], self.size, self.counts = following, place + 1, (*outer, place)

        def enter(path: Path) -> Step:
            path.locals[place] = 0
            return header

        def count(path: Path) -> Step:
            turns = cast("int", path.locals[place])
            if turns >= path.question.iterations[label]:
                path.question.cut_off.add(label)
                raise Impossible
            path.locals[place] = turns + 1
            return body

        body = self._body(node.body, lambda path: header)
        header = self._body(node.header, count)
        self.counts = outer
        return enter

    def _call(self, node: ir.Call, following: Step) -> Step:
        name, arguments = node.function, list(map(self.expressions.of, node.arguments))
        spot, function = self._spot(self.liveness.across[node]), self.code.function
        keep = effects.setter(node.target, self.expressions) if node.target else None

        def resume(path: Path, result: Value) -> Step:
            if keep:
                keep(path, result)
            return following

        def step(path: Path) -> Step:
            values, callee = [argument(path) for argument in arguments], function(name)
            if name in path.question.depths and _depth(path.caller, name) >= path.question.depths[name]:
                path.question.cut_off.add(name)
                raise Impossible
            path.caller = Caller(name, spot, resume, path.locals, path.frame, path.caller)
            path.locals, path.frame = values + [None] * (callee.size - len(values)), ()
            return callee.first

        return step

    def _return(self, node: ir.Return) -> Step:
        value = self.expressions.of(node.value) if node.value else None

        def step(path: Path) -> Step:
            result, caller = value(path) if value else None, path.caller
            if caller is None:
                raise Impossible
            for number in path.frame:
                path.end(number)
            path.locals, path.frame, path.caller = caller.locals.copy(), caller.frame, caller.outer
            return caller.resume(path, result)

        return step


def _depth(caller: Caller | None, name: str) -> int:
    depth = 0
    while caller:
        depth, caller = depth + (caller.callee == name), caller.outer
    return depth


def _choosing_anew(step: Step) -> Step:
    def then_forget(path: Path) -> Step | None:
        following = step(path)
        path.pending.clear()
        return following

    return then_forget


def _assignment(place: int, target: ir.Var, value: Evaluate, following: Step) -> Step:
    def to_a_local(path: Path) -> Step:
        path.locals[place] = value(path)
        return following

    def to_a_global(path: Path) -> Step:
        path.globals[place] = value(path)
        return following

    return to_a_global if target.is_global else to_a_local


def _branch(condition: Evaluate, then: Step, otherwise: Step) -> Step:
    def step(path: Path) -> Step:
        value = condition(path)
        return then if (value if value.__class__ is int else holds(path, value)) else otherwise

    return step


def _exit(status: Evaluate) -> Step:
    def step(path: Path) -> Step:
        number, test, knowledge = defined(status(path)), path.question.test, path.knowledge
        if test.expected and path.cursor.isdisjoint(test.expected.finals):
            raise Impossible
        if test.exit is not None:
            low_byte = converted(knowledge, number, U8)
            if low_byte is not None:
                knowledge.confined(low_byte, test.exit, test.exit)
            elif not knowledge.is_within(number, test.exit, test.exit):
                raise Unknowable
        raise Passed

    return step
