"""What a traced run consists of."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple

from cfc.execution.programs.failures import Failure
from cfc.ir import nodes as ir
from cfc.ir.types import Type
from cfc.observations.programs.tests import Test
from cfc.source import Span


class Oddity(StrEnum):
    """What C allows, and a program seldom means."""

    LOSES_DIGITS = "loses digits"
    RETURNS_A_LOCAL = "returns a local"
    READS_NOTHING = "reads nothing"
    UNDEFINED = "undefined"
    OVERWRITES = "overwrites"


@dataclass(eq=False, repr=False, slots=True)
class Call:
    """One call of a function."""

    function: str
    caller: "Step | None"
    arguments: "list[Named]"


class Named(NamedTuple):
    """A value as the program calls it. That of a pointer is what it pointed to then, in words."""

    name: str
    value: Any
    type: Type


class Use(NamedTuple):
    node: ir.Var | ir.Load
    value: Any
    writer: "Step | None"


class Access(NamedTuple):
    step: int
    value: Any
    type: Type
    is_write: bool


class Step:
    """One execution of a statement or a condition, with the library's part in it. `index` is its place in the run.

    Its values come from `sources`, and `control` decided that it runs. It `is_used` once what it `writes` is read.
    A condition or a `return` has an `outcome`, and the calls in it have `results`. `points` are the executions of
    components in it. `printed` bytes had been printed before.
    """

    __slots__ = (
        *("call", "control", "index", "is_used", "oddity", "outcome", "points", "printed"),
        *("results", "sources", "span", "uses", "writes"),
    )

    def __init__(self, index: int, span: Span, call: Call, control: "Step | None", printed: int) -> None:
        self.index, self.span, self.call, self.control, self.printed = index, span, call, control, printed
        self.sources: dict[Step | None, None] = {}
        self.uses: list[Use] = []
        self.writes: list[Named] = []
        self.results: list[Named] = []
        self.points: list[tuple[ir.Relax, int]] = []
        self.is_used = False
        self.outcome: Named | None = None
        self.oddity: tuple[Oddity, str] | None = None


@dataclass(eq=False, repr=False, slots=True)
class Block:
    """An object, with its `ordinal` among those of its statement. `let_go` is the last step to drop a pointer to it."""

    origin: ir.Allocate
    size: int
    made: Step | None
    ordinal: int = 1
    was_cleared: bool = False
    ended: Step | None = None
    let_go: Step | None = None
    writers: dict[int, Step] = field(default_factory=dict)
    pointers: dict[int, int] = field(default_factory=dict)


@dataclass(eq=False, repr=False)
class Trace:
    """`symptom` is the step that fails or prints the first wrong byte, or else the last one.

    The last step met the `failure`, with these `values`. A bad access went through `pointer` to `block`.
    `branches` has the steps at which each `If` took each arm. `accesses` are kept by address, by global
    variable, or by call and local variable.
    """

    test: Test
    steps: list[Step] = field(default_factory=list)
    symptom: Step | None = None
    failure: Failure | None = None
    pointer: Use | None = None
    block: Block | None = None
    is_unterminated: bool = False
    is_misprinted: bool = False
    # What the globals point to at a leak.
    roots: list[int] = field(default_factory=list)
    values: list[Named] = field(default_factory=list)
    blocks: dict[int, Block] = field(default_factory=dict)
    branches: dict[tuple[ir.If, bool], list[Step]] = field(default_factory=dict)
    accesses: dict[Hashable, list[Access]] = field(default_factory=lambda: defaultdict(list))
    last_print: Step | None = None
    output: bytearray = field(default_factory=bytearray)
