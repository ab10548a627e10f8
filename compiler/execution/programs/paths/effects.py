"""What the instructions without control do to a path: memory, checks and output."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import assert_never, cast

from cfc.execution.programs.abstract.output import after_printing
from cfc.execution.programs.dead_ends import Impossible, Unknowable
from cfc.ir import nodes as ir
from cfc.ir.operations import OFFSET_LIMIT
from cfc.ir.types import OFFSET_BITS, PTR

from .expressions import Evaluate, Expressions, defined, holds
from .memory import Contents
from .path import Path
from .unknowns import Unknown, Value

_Set = Callable[[Path, Value], None]


def setter(target: ir.Var, expressions: Expressions) -> _Set:
    place = expressions.places[target]

    def set_it(path: Path, value: Value) -> None:
        (path.globals if target.is_global else path.locals)[place] = value

    return set_it


def of(node: ir.Effect, expressions: Expressions) -> Callable[[Path], None]:
    match node:
        case ir.Store():
            return partial(_store, node, expressions.of(node.address), expressions.of(node.value))
        case ir.Allocate():
            return partial(_allocate, node, expressions.of(node.size), setter(node.target, expressions))
        case ir.Fill():
            return partial(_fill, node, expressions.of(node.address))
        case ir.Protect():
            return partial(_protect, node, expressions.of(node.address))
        case ir.Release():
            return partial(_release, node, expressions.of(node.address))
        case ir.Arguments():
            return partial(_arguments, setter(node.count, expressions), setter(node.vector, expressions))
        case ir.Check():
            return partial(_check, expressions.of(node.condition)) if node.fatal else lambda path: None
        case ir.PrintValue():
            return partial(_print_value, node, expressions.of(node.value))
        case ir.Print() | ir.PrintAnything():
            return partial(_print, node, 0)
        case _:
            assert_never(node)


def _store(node: ir.Store, address: Evaluate, value: Evaluate, path: Path) -> None:
    pointer, stored, type = address(path), value(path), node.value.type
    if pointer.__class__ is int and (number := pointer >> OFFSET_BITS) in path.owned:
        contents, at = path.objects[number], pointer - (number << OFFSET_BITS)
        if (cell := contents.cells.get(at)) and cell[0] is type:
            contents.cells[at], contents.likeness = (type, stored), None
            return
    number, offset = path.locate(pointer, type.size)
    path.writable(number).store(path.knowledge, offset, type, stored)


def _allocate(node: ir.Allocate, size: Evaluate, keep: _Set, path: Path) -> None:
    knowledge = path.knowledge
    keep(path, path.allocate(node, knowledge.unwrapped(knowledge.confined(defined(size(path)), 0, OFFSET_LIMIT - 1))))


def _fill(node: ir.Fill, address: Evaluate, path: Path) -> None:
    number, _ = path.locate(address(path), 0)
    old = path.objects[number]
    path.objects[number] = Contents(old.origin, old.size, b"" if node.defined else None)


def _protect(node: ir.Protect, address: Evaluate, path: Path) -> None:
    number, _ = path.locate(address(path), 0)
    path.writable(number).origin = node.origin
    path.owned.discard(number)


def _release(node: ir.Release, address: Evaluate, path: Path) -> None:
    number, offset = path.locate(address(path), 0)
    path.knowledge.confined(offset, 0, 0)
    if path.end(number).origin.storage is not node.storage:
        raise Impossible


def _arguments(keep_count: _Set, keep_vector: _Set, path: Path) -> None:
    origins = ir.argument_objects(path.question.test.arguments)
    vector, *words = [path.allocate(origin, int(cast("ir.Const", origin.size).value)) for origin in origins]
    for index, word in enumerate(words):
        path.objects[vector >> OFFSET_BITS].store(path.knowledge, PTR.size * index, PTR, word)
    keep_count(path, len(words))
    keep_vector(path, vector)


def _check(condition: Evaluate, path: Path) -> None:
    if not holds(path, condition(path)):
        raise Impossible


def _print(node: ir.Print | ir.PrintValue | ir.PrintAnything, bits: int, path: Path) -> None:
    if expected := path.question.test.expected:
        path.knowledge.effort += 4 * len(path.cursor)
        path.cursor = after_printing(expected, path.cursor, node, bits)
        if not path.cursor:
            raise Impossible


def _print_value(node: ir.PrintValue, value: Evaluate, path: Path) -> None:
    """An unknown number gets a path for each text that could come next."""
    knowledge, expected = path.knowledge, path.question.test.expected
    number = knowledge.settled(defined(value(path)))
    if not isinstance(number, Unknown):
        _print(node, number, path)
    elif expected:
        path.knowledge.effort += 20 * len(path.cursor)
        spellings = [
            each for state in path.cursor for each in expected.spellings(state, node.conversion, node.value.type)
        ]
        if not expected.is_exact:
            raise Unknowable
        fitting = {limits for limits in {each[:2] for each in spellings} if knowledge.where(number, *limits)}
        edges = sorted({edge for lowest, highest in fitting for edge in (lowest, highest + 1)})
        knowledge.separate(number, [(lowest, beyond - 1) for lowest, beyond in pairwise(edges)])
        path.cursor = frozenset(each.end for each in spellings if each[:2] in fitting)
        if not path.cursor:
            raise Impossible
