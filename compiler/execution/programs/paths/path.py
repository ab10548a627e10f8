"""The state of one run, which can be copied and compared."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from cfc.execution.programs.dead_ends import Impossible
from cfc.ir import nodes as ir
from cfc.ir.types import OFFSET_BITS, split_pointer
from cfc.observations.programs.tests import Test

from .arithmetic import difference
from .memory import Contents
from .unknowns import BEYOND, Domain, Knowledge, Number, Value

# Carries out an instruction and gives the next, or None if the path has come to a faulty component.
Step = Callable[["Path"], "Step | None"]


@dataclass(eq=False, repr=False)
class Question:
    """Can the test pass, with these components faulty and within these bounds? All its paths share one.

    They note the components that they have `reached`, and the bounds that have `cut_off` one of them.
    """

    test: Test
    faulty: Collection[int]
    iterations: dict[int, int]
    depths: dict[str, int]
    reached: set[int] = field(default_factory=set)
    cut_off: set[int | str] = field(default_factory=set)


class Spot(NamedTuple):
    """Where a function is: the places among its locals of the live variables, and of the counts of its open loops."""

    live: tuple[int, ...]
    counts: tuple[int, ...]


class Caller(NamedTuple):
    """A function that waits for `callee`. It will `resume` with the result."""

    callee: str
    spot: Spot
    resume: Callable[["Path", Value], Step]
    locals: list[Value]
    frame: tuple[int, ...]
    outer: "Caller | None"


class Drawn(NamedTuple):
    node: ir.Choose | ir.Advance
    number: Number
    earlier: "Drawn | None"


class Path:
    """`frame` has the objects that end with the current function, and `owned` those that no other path shares.

    `drawn` is the latest choice. Those of the instruction at hand are also `pending`, since it may start again.
    Since then it has been followed for so many `stretches`.
    """

    __slots__ = (
        *("caller", "cursor", "drawn", "frame", "globals", "knowledge", "locals", "objects", "owned"),
        *("allocated", "pending", "question", "spot", "step", "stretches"),
    )

    def __init__(self, question: Question, step: Step, globals: list[Value]) -> None:
        self.question = question
        self.step = step
        self.spot = Spot((), ())
        self.allocated = self.stretches = 0
        self.locals: list[Value] = []
        self.globals = globals
        self.caller: Caller | None = None
        self.objects: dict[int, Contents] = {}
        self.owned: set[int] = set()
        self.frame: tuple[int, ...] = ()
        self.cursor = frozenset([0])
        self.knowledge = Knowledge()
        self.drawn: Drawn | None = None
        self.pending: dict[ir.Choose | ir.Advance, Number] = {}

    def narrowed(self, symbol: int, domain: Domain) -> Self:
        twin = object.__new__(type(self))
        twin.question, twin.step, twin.spot, twin.allocated = self.question, self.step, self.spot, self.allocated
        twin.caller, twin.frame, twin.cursor, twin.drawn = self.caller, self.frame, self.cursor, self.drawn
        twin.locals, twin.globals, twin.objects = self.locals.copy(), self.globals.copy(), self.objects.copy()
        twin.owned, twin.pending, twin.knowledge = set(), self.pending.copy(), self.knowledge.narrowed(symbol, domain)
        twin.stretches = 0
        return twin

    def draw(self, node: ir.Choose | ir.Advance, number: Number) -> None:
        self.drawn, self.pending[node] = Drawn(node, number, self.drawn), number
        self.stretches = 0

    def allocate(self, origin: ir.Allocate, size: Number) -> int:
        self.allocated = number = self.allocated + 1
        self.objects[number] = Contents(origin, size, origin.data)
        self.owned.add(number)
        if origin.storage is ir.Storage.STACK:
            self.frame += (number,)
        return number << OFFSET_BITS

    def end(self, number: int) -> Contents:
        self.owned.discard(number)
        return self.objects.pop(number)

    def locate(self, address: Value, size: int) -> tuple[int, Number]:
        """The object and the offset of an access."""
        if address is None:
            raise Impossible
        knowledge = self.knowledge
        offset: Number
        if isinstance(address, int):
            number, offset = split_pointer(address)
        else:
            number = split_pointer(knowledge.limits(address)[0])[0]
            offset = address._replace(shift=address.shift - (number << OFFSET_BITS))
        if not (contents := self.objects.get(number)):
            raise Impossible
        if isinstance(contents.size, int):
            return number, knowledge.confined(offset, 0, contents.size - size)
        offset = knowledge.confined(offset, 0, BEYOND)
        knowledge.confined(difference(knowledge, contents.size, offset), size, BEYOND)
        return number, knowledge.settled(offset)

    def writable(self, number: int) -> Contents:
        if self.objects[number].origin.storage is ir.Storage.LITERAL:
            raise Impossible
        if number not in self.owned:
            self.objects[number] = self.objects[number].copy()
            self.owned.add(number)
            self.knowledge.effort += len(self.objects[number].cells) >> 2
        return self.objects[number]
