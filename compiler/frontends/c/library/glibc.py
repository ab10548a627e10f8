"""What glibc defines and its headers declare, whether or not cfc supports it. That decides what gcc accepts."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from cfc.frontends.c import types as c

TABLE = Path(__file__).with_name("glibc.txt")
# A program that includes one of these is built on Windows, whose library is not known.
WINDOWS_HEADERS = {"conio.h", "windows.h", "Windows.h", "dos.h", "process.h"}
_LETTERS: dict[c.CType, str] = {c.VOID: "v", c.INT: "i", c.UNSIGNED: "u", c.LONG: "l", c.UNSIGNED_LONG: "L"}
_LETTERS |= {c.LONG_LONG: "q", c.UNSIGNED_LONG_LONG: "Q", c.FLOAT: "f", c.DOUBLE: "d", c.LONG_DOUBLE: "e"}


class Prototype(NamedTuple):
    """`shape` has a letter for the result and for each parameter: see `shape_of`. A macro has none."""

    shape: str
    headers: list[str]
    is_iso: bool
    is_builtin: bool


@cache
def _entries() -> dict[str, str]:
    return {line.partition(" ")[0]: line for line in TABLE.read_text().splitlines()}


def defines(name: str) -> bool:
    """The names that begin with an underscore are not listed."""
    return name.startswith("_") or name in _entries()


@cache
def prototype(name: str) -> Prototype | None:
    match _entries().get(name, "").split():
        case [_, shape, headers, *marks]:
            return Prototype(
                shape.replace("macro", ""),
                [f"{header}.h" for header in headers.split(",")],
                "iso" in marks,
                "builtin" in marks,
            )
    return None


def shape_of(function: c.Function) -> str:
    """A pointer is `p`, or `c` if it points to something constant. `?` is any type without a letter."""
    letters = (
        "pc"[type.is_to_const] if isinstance(type, c.Pointer) else _LETTERS.get(type, "?")
        for type in (function.result, *function.parameters)
    )
    return "".join(letters) + "." * function.is_variadic


def has_shape(function: c.Function, shape: str) -> bool:
    """A `?` in the table is a struct or a pointer to a function."""
    own = shape_of(function)
    pairs = list(zip(own, shape, strict=False))[: None if function.has_prototype else 1]
    is_as_long = len(own) == len(shape) if function.has_prototype else "." not in shape and "f" not in shape[1:]
    return is_as_long and all(letter == wanted or letter + wanted == "p?" for letter, wanted in pairs)
