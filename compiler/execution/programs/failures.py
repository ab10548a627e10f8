"""How a concrete run goes wrong."""

from typing import NoReturn

from cfc.ir.components import Component


class Failure(Exception):
    """Ends a run. `component` is the size of the array that it ran out of, if that is a component."""

    def __init__(self, kind: str, message: str, component: Component | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.message = message
        self.component = component


class Poison:
    """An undefined value. Arithmetic passes it on at no cost to defined values; any use of it fails."""

    __slots__ = ("what",)

    def __init__(self, what: str) -> None:
        self.what = what

    def fail(self, *_: object) -> NoReturn:
        raise Failure("uninitialised-read", f"{self.what} is used before it has a value")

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
