"""What the instructions without control do to one state, which they change in place."""

from collections.abc import Callable, Collection
from itertools import count
from typing import Any, assert_never

from cfc.execution.programs.dead_ends import Impossible
from cfc.ir import nodes as ir
from cfc.ir.operations import OFFSET_LIMIT
from cfc.ir.types import PTR, U1
from cfc.observations.programs.tests import Test

from .evaluation import Evaluation
from .memory import Contents
from .output import after_printing
from .state import State
from .values import UNDEFINED, Numbers, Pointers, members, within


class Effects(Evaluation):
    def __init__(self, test: Test) -> None:
        super().__init__(test)
        # The objects that end when the current function returns.
        self.frame: list[int] = []
        # The kinds of storage that the code at hand may allocate any number of times.
        self.repeated: frozenset[ir.Storage] = frozenset()
        self._numbers = count(1)
        self._sites: dict[ir.Allocate, int] = {}
        self.effects = ir.by_class(ir.Assign | ir.Effect, self._effect_for)

    def _effect_for(self, node: ir.Assign | ir.Effect) -> Callable[[Any, State], None]:
        match node:
            case ir.Assign():
                return self._assign
            case ir.Store():
                return self._store
            case ir.Allocate():
                return self._allocate
            case ir.Fill():
                return self._fill
            # Allowing the writes that would fail only adds runs.
            case ir.Protect():
                return lambda own, state: None
            case ir.Release():
                return self._release
            case ir.Arguments():
                return self._arguments
            case ir.Check():
                return self._check
            case ir.Print() | ir.PrintValue() | ir.PrintAnything():
                return self._print
            case _:
                assert_never(node)

    def _assign(self, node: ir.Assign, state: State) -> None:
        value = self.evaluate(node.value, state)
        if node.target.type is U1:
            state.last_test = node, state.variables.get(node.target, UNDEFINED)
        state.variables[node.target] = value

    def _check(self, node: ir.Check, state: State) -> None:
        if node.fatal:
            if (holding := self.split(node.condition, state)[0]) is None:
                raise Impossible
            state.variables = holding.variables

    def _store(self, node: ir.Store, state: State) -> None:
        type, objects = node.value.type, state.objects
        value, reached = self.evaluate(node.value, state), self.accessed(node.address, state, type.size)
        for number, offsets in reached.items():
            is_certain = _is_one(reached) and isinstance(offsets, int)
            objects[number] = objects[number].stored(offsets, type, value, is_certain=is_certain)

    def _new_object(self, origin: ir.Allocate, size: Numbers, state: State) -> Pointers:
        contents = Contents(origin, size, frozenset(() if origin.data is None else [origin.data]), {}, {})
        if origin.storage in self.repeated:
            number = self._sites.setdefault(origin, -1 - len(self._sites))
        else:
            number = next(self._numbers)
            self.frame += [number] * (origin.storage is ir.Storage.STACK)
        state.objects[number] = state.objects[number].joined(contents) if number in state.objects else contents
        return Pointers({number: 0})

    def _allocate(self, node: ir.Allocate, state: State) -> None:
        size = within(self.defined(node.size, state), 0, OFFSET_LIMIT - 1)
        if size == UNDEFINED:
            raise Impossible
        state.variables[node.target] = self._new_object(node, size, state)

    def _arguments(self, node: ir.Arguments, state: State) -> None:
        origins = ir.argument_objects(self.test.arguments)
        vector, *words = [self._new_object(origin, self.defined(origin.size, state), state) for origin in origins]
        (number,) = vector
        for index, word in enumerate(words):
            state.objects[number] = state.objects[number].stored(8 * index, PTR, word, is_certain=True)
        state.variables.update({node.count: len(words), node.vector: vector})

    def _fill(self, node: ir.Fill, state: State) -> None:
        objects, reached = state.objects, self.accessed(node.address, state, 0)
        for number in reached:
            fresh = objects[number]._replace(images=frozenset([b""] if node.defined else ()), cells={}, scattered={})
            objects[number] = fresh if _is_one(reached) else objects[number].joined(fresh)

    def _release(self, node: ir.Release, state: State) -> None:
        starts = [number for number, at in self.accessed(node.address, state, 0).items() if 0 in members(at)]
        ended = [number for number in starts if state.objects[number].origin.storage is node.storage]
        if not ended:
            raise Impossible
        if _is_one(ended):
            del state.objects[ended[0]]

    def _print(self, node: ir.Print | ir.PrintValue | ir.PrintAnything, state: State) -> None:
        values = self.defined(node.value, state) if isinstance(node, ir.PrintValue) else UNDEFINED
        if self.test.expected:
            self.effort += len(state.cursor) // 2
            state.cursor = after_printing(self.test.expected, state.cursor, node, values)
        if not state.cursor:
            raise Impossible


def _is_one(objects: Collection[int]) -> bool:
    return len(objects) == 1 and min(objects) > 0
