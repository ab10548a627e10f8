"""The expressions and instructions of the IR, each with its meaning. `spec/ir.md` has the overview.

A value may be *undefined*. It can be copied and computed with, which gives an undefined result; the
run fails when one decides a branch, an address, a divisor, a size, output or the exit status.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, dataclass_transform, get_args

from cfc.source import Span

from .components import Component, Kind
from .formats import Conversion, Directive
from .types import I64, PTR, Number, Type

_Node = TypeVar("_Node")
_Rule = TypeVar("_Rule")


@dataclass_transform(eq_default=False, field_specifiers=(field,))
def node(cls: type[_Node]) -> type[_Node]:
    # Without one, `dataclass` takes as long again to make a docstring from the signature.
    cls.__doc__ = cls.__doc__ or cls.__name__
    return dataclass(slots=True, eq=False, repr=False)(cls)


@node
class Const:
    type: Type
    value: Number


@node
class Var:
    """A scalar that has no address. A local starts undefined in every call; a global starts as zero.

    One that `is_internal` has a name that the translation gave it, which no report shows.
    """

    type: Type
    name: str
    is_global: bool = False
    is_internal: bool = False


@node
class Undefined:
    """The undefined value. `what` names its origin in a finding."""

    type: Type
    what: str


@node
class Apply:
    """An operation of `operations.py`."""

    type: Type
    operation: str
    operands: "tuple[Expression, ...]"


@node
class Select:
    """Evaluates the condition, which counts as a branch, and then only the arm that it picks."""

    type: Type
    condition: "Expression"
    if_true: "Expression"
    if_false: "Expression"


@node
class Bounded:
    """`value`, with a finding unless it is an index for `limit` elements, or the one past them if that `may_be_past`.

    `message` has places for the `culprit`, the `value` and the `limit`. A fatal finding fails the run, and so does an
    undefined value then.
    """

    type: Type
    value: "Expression"
    limit: "Expression"
    kind: str
    message: str
    culprit: str
    fatal: bool = True
    may_be_past: bool = False


class Place(NamedTuple):
    """How the program writes an access, and the member or the array that it names. It changes no meaning."""

    span: Span
    member: str


@node
class Load:
    """Fails unless all its bytes lie in a live object. A byte or a word may be read `or_zero`, if undefined."""

    type: Type
    address: "Expression"
    or_zero: bool = False
    place: Place | None = None


@node
class Extent:
    """The number of bytes from a pointer to the end of its object, which must be live."""

    type: Type
    address: "Expression"


@node
class Input:
    """A field of what `directive` finds at `position` of the test's standard input.

    Of those with one directive that are `in_order`, none is at an earlier byte than one that ran before it.
    """

    type: Type
    directive: Directive
    part: str
    position: "Expression"
    in_order: bool = True


@node
class Choose:
    """Any value of the type, chosen anew each time unless `shared` by all executions and tests.

    A pointer is null, or a multiple of `stride` into a live object that holds a `pointee`. `usually_zero`
    changes no meaning: it hints that a search for a passing run should first try zero alone.
    """

    type: Type
    shared: bool = False
    pointee: str = ""
    stride: int = 1
    usually_zero: bool = False


@node
class Advance:
    """Any position of standard input from `position` on."""

    type: Type
    position: "Expression"


Expression = Const | Var | Undefined | Apply | Select | Bounded | Load | Extent | Input | Choose | Advance
_EXPRESSIONS = frozenset(get_args(Expression))


@node
class _Placed:
    """`span` is None inside the library, whose failures are charged to the calling line."""

    span: Span | None = field(default=None, kw_only=True)


Body = list["Instruction"]


@node
class Assign(_Placed):
    target: Var
    value: Expression


@node
class Store(_Placed):
    """Fails unless all its bytes lie in a live object that is not a literal."""

    address: Expression
    value: Expression
    place: Place | None = None


class Storage(StrEnum):
    STATIC = "static"
    LITERAL = "literal"
    STACK = "stack"
    BLOCK = "block"
    HEAP = "heap"


@node
class Allocate(_Placed):
    """Points `target` at a new object of `size` bytes. One on the stack ends when its function returns, and
    one of a block or the heap when it is released.

    It holds `data` and then zeros, or is undefined if there is no data. `holds` names the types inside
    it, for `Choose`; an empty set stands for any. `sized_by` is the component that gave the size, and `stride`
    the size of what the program counts it in, if that is known.
    """

    target: Var
    size: Expression
    storage: Storage
    name: str
    data: bytes | None = None
    holds: frozenset[str] = frozenset()
    sized_by: Component | None = None
    stride: int = 0

    def may_hold(self, pointee: str) -> bool:
        return not pointee or not self.holds or pointee in self.holds


@node
class Fill(_Placed):
    """Sets every byte of the object that `address` points into to zero, or makes them all undefined."""

    address: Expression
    defined: bool


@node
class Protect(_Placed):
    """Makes the object that `address` points into read-only. From then on it counts as made by `origin`, a literal."""

    address: Expression
    origin: Allocate


@node
class Release(_Placed):
    """Ends an object. Fails unless `address` is the start of a live one with this storage."""

    address: Expression
    storage: Storage = Storage.HEAP


@node
class Arguments(_Placed):
    """Sets `argc` and `argv` from the test."""

    count: Var
    vector: Var


@node
class Print(_Placed):
    text: bytes


@node
class PrintValue(_Placed):
    conversion: Conversion
    value: Expression


@node
class PrintAnything(_Placed):
    """Prints any text, or none."""


@node
class Check(_Placed):
    """Records a finding unless the condition holds. A fatal one fails the run.

    `component` is the size of the object that it is about. One that names a `culprit` can be tolerated.
    """

    condition: Expression
    kind: str
    message: str
    fatal: bool = True
    component: Component | None = None
    culprit: str = ""


@node
class Call(_Placed):
    target: Var | None
    function: str
    arguments: tuple[Expression, ...]


@node
class Return(_Placed):
    value: Expression | None


@node
class Exit(_Placed):
    """Ends the run, which passes if the output and the low byte of `status` are as expected."""

    status: Expression


@node
class If(_Placed):
    condition: Expression
    then: Body
    otherwise: Body


@node
class Block(_Placed):
    label: int
    body: Body


@node
class Loop(_Placed):
    """Runs `header`, then `body`, for ever. A loop bound limits how often the body is entered."""

    label: int
    header: Body
    body: Body


@node
class Leave(_Placed):
    """Goes to the end of the enclosing block or loop with this label."""

    label: int


@node
class Relax(_Placed):
    """Runs `healthy` or `faulty`, as the component's health variable says.

    `result`, if any, then holds the value that the component produced.
    """

    component: Component
    healthy: Body
    faulty: Body
    result: Var | None = None

    @property
    def choice(self) -> Choose | None:
        """What gives `result` in the faulty arm, if it is a number."""
        last = self.faulty[-1] if self.faulty else None
        if isinstance(last, Assign) and last.target is self.result and isinstance(last.value, Choose):
            return None if last.value.type is PTR else last.value
        return None

    @property
    def type(self) -> Type:
        """That of the number which it produces, if any."""
        return self.result.type if self.result else self.store.value.type if self.store else I64

    @property
    def store(self) -> Store | None:
        """What writes the number that the healthy arm computes, if that goes to memory and a fault may change it."""
        last = self.healthy[-1] if self.healthy and self.faulty and self.component.kind is Kind.ASSIGNMENT else None
        return last if isinstance(last, Store) and last.value.type is not PTR else None


Effect = Store | Allocate | Fill | Protect | Release | Arguments | Print | PrintValue | PrintAnything | Check
Control = Call | Return | Exit | If | Block | Loop | Leave | Relax
Instruction = Assign | Effect | Control


def by_class(union: Any, rule_for: Callable[[Any], _Rule]) -> dict[type, _Rule]:
    """A table is quicker than a `match`, but only a `match` is checked for a missing case. So one fills the other."""
    return {cls: rule_for(object.__new__(cls)) for cls in get_args(union)}


@node
class Function:
    name: str
    parameters: list[Var]
    result: Type | None
    body: Body = field(default_factory=list)
    variables: list[Var] = field(default_factory=list)
    is_library: bool = False


ENTRY = "start"
# The global that says how much of standard input has been read.
INPUT_POSITION = "stdin"
# The name of a block that the library allocates for itself.
RECORD = "memory of the library"
PROGRAM_NAME = b"./program"


@node
class Program:
    """A run calls `ENTRY`.

    In a circuit that function has one `Relax` per gate, in topological order, and the observation sets
    `inputs` before it. If `arbitrary_undefined`, a diagnosis may pick the undefined values, and undefined
    memory reads as zero.
    """

    functions: dict[str, Function]
    variables: list[Var]
    components: list[Component]
    inputs: list[Var] = field(default_factory=list)
    outputs: list[Var] = field(default_factory=list)
    arbitrary_undefined: bool = False
    notes: list[str] = field(default_factory=list)

    def instructions(self) -> Iterator[Instruction]:
        for function in self.functions.values():
            yield from walk(function.body)


_BODIES: dict[type, Callable[[Any], tuple[Body, ...]]] = {
    Relax: attrgetter("healthy", "faulty"),
    If: attrgetter("then", "otherwise"),
    Loop: attrgetter("header", "body"),
    Block: lambda block: (block.body,),
}


def bodies(instruction: Instruction) -> tuple[Body, ...]:
    return getter(instruction) if (getter := _BODIES.get(type(instruction))) else ()


def walk(body: Body) -> Iterator[Instruction]:
    """Every instruction, nested ones too, in the order in which they are printed."""
    pending = body[::-1]
    while pending:
        instruction = pending.pop()
        yield instruction
        if getter := _BODIES.get(type(instruction)):
            for nested in getter(instruction)[::-1]:
                pending += nested[::-1]


def operands(parent: Instruction | Expression) -> Sequence[Expression]:
    """The expressions directly inside an instruction or an expression."""
    if type(parent) is Apply:
        return parent.operands
    found: list[Expression] = []
    for name in () if type(parent) in (Var, Const) else parent.__match_args__:
        value = getattr(parent, name)
        found += value if type(value) is tuple else (value,) if type(value) in _EXPRESSIONS else ()
    return found


def subexpressions(parent: Instruction | Expression) -> Iterator[Expression]:
    pending = list(reversed(operands(parent)))
    while pending:
        yield (operand := pending.pop())
        pending += reversed(operands(operand))


@lru_cache(maxsize=4096)
def argument_objects(arguments: tuple[bytes, ...]) -> list[Allocate]:
    """What `Arguments` allocates: `argv`, which ends in a null pointer, and then each of its strings."""
    unused = Var(PTR, "")
    pointers, text = frozenset({"char *"}), frozenset({"char"})
    vector = Allocate(unused, Const(I64, 8 * len(arguments) + 16), Storage.STATIC, "argv", b"", pointers, stride=8)
    return [vector] + [
        Allocate(unused, Const(I64, len(word) + 1), Storage.STATIC, "an argument", word, text, stride=1)
        for word in (PROGRAM_NAME, *arguments)
    ]
