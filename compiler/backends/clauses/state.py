"""The state of one path of a symbolic run, and how paths are joined."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from cfc.ir import nodes as ir
from cfc.ir.formats import Directive, Scanned

from .logic.formula import TRUE, Formula
from .logic.values import UNDEFINED, Joined, Number, Value
from .memory import Contents, Memory
from .output import Cursor, Output

Variables = dict[ir.Var, Value | Joined]


class Guard:
    """The condition under which a path is taken. Its gate is made only if something asks for it."""

    __slots__ = ("condition", "parent")

    def __init__(self, parent: "Guard | None" = None, condition: int = TRUE) -> None:
        self.parent = parent
        self.condition = condition

    def literal(self, formula: Formula) -> int:
        """Without recursion, since each iteration of a loop adds a parent."""
        chain = [self]
        while (parent := chain[-1].parent) is not None:
            chain.append(parent)
        for outer, inner in pairwise(reversed(chain)):
            inner.condition, inner.parent = formula.both(outer.condition, inner.condition), None
        return self.condition


class Scan(NamedTuple):
    """What a directive finds at an unknown position. The `row` has the fields of `Scanned`."""

    directive: Directive
    position: Number
    row: Sequence[Number]

    def part(self, name: str) -> Number:
        return self.row[Scanned._fields.index(name)]


class State:
    """`owned` holds the objects that no other state shares, which may be written in place.

    `scanned` is the last row of a table of input that this path has looked up.
    """

    __slots__ = ("cursor", "globals", "guard", "locals", "objects", "owned", "scanned")

    def __init__(
        self, guard: Guard, locals: Variables, globals: Variables, objects: dict[int, Contents], cursor: Cursor
    ) -> None:
        self.guard = guard
        self.locals = locals
        self.globals = globals
        self.objects = objects
        self.cursor = cursor
        self.owned: set[int] = set()
        self.scanned: Scan | None = None

    def split(self, condition: int) -> "State":
        """Narrow this state to `condition`, and give the state in which it is false."""
        other = State(
            Guard(self.guard, -condition), self.locals.copy(), self.globals.copy(), self.objects.copy(), self.cursor
        )
        self.guard, self.owned, other.scanned = Guard(self.guard, condition), set(), self.scanned
        return other

    def writable(self, number: int) -> Contents:
        if number not in self.owned:
            self.owned.add(number)
            self.objects[number] = self.objects[number].copy()
        return self.objects[number]


def join_states(states: Sequence[State], selectors: Sequence[int], memory: Memory, output: Output | None) -> State:
    """The result takes over the first state; its guard is left for the caller to set."""
    joined = states[0]
    _join_variables([state.locals for state in states], selectors)
    _join_variables([state.globals for state in states], selectors)
    objects = joined.objects
    for number in dict.fromkeys(n for state in states[1:] for n, c in state.objects.items() if c is not objects.get(n)):
        having = [
            (s, state.objects[number]) for s, state in zip(selectors, states, strict=True) if number in state.objects
        ]
        versions = [contents for _, contents in having]
        same = all(version is versions[0] for version in versions)
        objects[number] = versions[0] if same else memory.join([selector for selector, _ in having], versions)
    joined.owned, joined.scanned = set(), None
    if output:
        joined.cursor = output.join(selectors, [state.cursor for state in states])
    return joined


def _join_variables(versions: list[Variables], selectors: Sequence[int]) -> None:
    first = versions[0]
    differing = {var for other in versions[1:] for var, value in other.items() if value is not first.get(var)}
    differing.update(*(first.keys() - other.keys() for other in versions[1:]))
    for var in differing:
        first[var] = Joined(selectors, [version.get(var, UNDEFINED) for version in versions])
