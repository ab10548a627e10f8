"""How a concrete run goes wrong."""

from typing import NoReturn

from cfc.ir import nodes as ir
from cfc.ir.components import Component
from cfc.ir.types import Type

from .runs import LIMIT

_ENDS = {
    ir.Storage.HEAP: "it was freed",
    ir.Storage.STACK: "its function has returned",
    ir.Storage.BLOCK: "its block has ended",
}


class Failure(Exception):
    """Ends a run. `component` is the size of the array that it ran out of, if that is a component."""

    def __init__(self, kind: str, message: str, component: Component | None = None, culprit: str = "") -> None:
        super().__init__(message)
        self.kind = kind
        self.message = message
        self.component = component
        self.culprit = culprit
        self.is_write = False


def limit_reached(what: str, option: str | None) -> Failure:
    """There is no `option` if the limit is one that cfc has set itself."""
    return Failure(LIMIT, f"{what}, with nothing wrong so far" + f"; --max-{option} allows more" * bool(option))


def unset(what: str) -> Failure:
    culprit = what.removeprefix("a part of ")
    return Failure("uninitialised-read", f"{what} is used before it has a value", culprit=culprit)


def part_of(origin: ir.Allocate, is_whole: bool) -> str:
    return origin.name if is_whole else f"a part of {origin.name}"


def invalid_size(origin: ir.Allocate, size: int) -> Failure:
    amount = f"{size // origin.stride} elements" if origin.stride and not size % origin.stride else f"{size} bytes"
    return Failure("invalid-size", f"{origin.name} cannot have {amount}", origin.sized_by)


def invalid_free(origin: ir.Allocate | None, offset: int) -> Failure:
    if origin is None or offset or origin.storage is not ir.Storage.HEAP:
        return Failure("invalid-free", "this frees a pointer that malloc did not return")
    return Failure("invalid-free", f"{origin.name} is freed twice")


def wild_access(number: int, offset: int, verb: str) -> Failure:
    if number == 0 and 0 <= offset < 4096:
        return Failure("null-pointer", f"memory is {verb} through a null pointer, or a small integer")
    return Failure("invalid-pointer", f"memory is {verb} through a pointer that points to nothing")


def bad_access(origin: ir.Allocate, is_live: bool, room: int, offset: int, size: int, verb: str) -> Failure:
    """Why `size` bytes at `offset` of an object of `room` bytes cannot be accessed."""
    if not is_live:
        message = f"{origin.name} is {verb} after {_ENDS[origin.storage]}"
        return Failure("use-after-free", message, culprit=origin.name * (origin.storage is not ir.Storage.STACK))
    if 0 <= offset <= room - size:
        return Failure("read-only", f"{origin.name} is written to, but is constant")
    if (step := origin.stride) and not 0 <= offset // step < room // step:
        message = f"{origin.name} is {verb} at index {offset // step}, but has room for {room // step}"
    else:
        place = f"bytes {offset} to {offset + size - 1}" if size > 1 else f"byte {offset}"
        message = f"{origin.name} is {verb} at {place}, but has only {room} byte{'s' * (room != 1)}"
    failure = Failure("out-of-bounds", message, origin.sized_by if offset >= 0 else None, origin.name)
    failure.is_write = verb == "written"
    return failure


def unmet(check: ir.Check) -> Failure:
    return Failure(check.kind, check.message, check.component, check.culprit)


def out_of_range(node: ir.Bounded, value: int, limit: int) -> Failure:
    message = node.message.format(culprit=node.culprit, value=node.type.wrap(value), limit=limit)
    return Failure(node.kind, message, culprit=node.culprit)


def hang() -> Failure:
    return Failure("hang", "this loop never ends: all that decides it comes back to the same state")


def overflow_message(type: Type, value: int) -> str:
    return f"{value} does not fit in {type.bits} bits, and wraps to {type.wrap(value)}"


class Poison:
    """An undefined value. Arithmetic passes it on at no cost to defined values; any use of it fails."""

    __slots__ = ("what",)

    def __init__(self, what: str) -> None:
        self.what = what

    def fail(self, *_: object) -> NoReturn:
        raise unset(self.what)

    def _propagate(self, *_: object) -> "Poison":
        return self

    def _outside_every_range(self, _: object) -> bool:
        """Translated code keeps `<=` for range checks, whose slow path then passes the poison on."""
        return False

    __bool__ = __index__ = __int__ = __float__ = __hash__ = __abs__ = fail
    __le__ = __ge__ = _outside_every_range
    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __invert__ = _propagate
    __and__ = __rand__ = __or__ = __ror__ = __xor__ = __rxor__ = __rshift__ = __lshift__ = _propagate
    __lt__ = __gt__ = __eq__ = __ne__ = _propagate  # type: ignore[assignment]
