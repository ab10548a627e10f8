"""The three standard streams, which `<stdio.h>` defines as small pointer constants, and how a program uses streams."""

from collections.abc import Collection

from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of, called_name, descendants, names_stream
from cfc.ir import nodes as ir
from cfc.ir.types import PTR

from .context import Context, StreamUse
from .values import convert, rvalue

STDIN, STDOUT, STDERR = 1, 2, 3
_OPENERS = {"fopen", "freopen", "tmpfile"}
# The position of the stream among the arguments.
_MOVERS = {"ungetc": 1, "freopen": 2, "fseek": 0, "ftell": 0, "rewind": 0, "fgetpos": 0, "fsetpos": 0}


def stream_use(root: Node, defined: Collection[str]) -> StreamUse:
    calls = [(name, node) for node in descendants(root) if (name := called_name(node)) and name not in defined]
    opens = any(name in _OPENERS for name, _ in calls)
    moved = [
        (name, stream) for name, call in calls if name in _MOVERS for stream in arguments_of(call)[_MOVERS[name] :][:1]
    ]
    # Any stream that is not named outright may be a standard one.
    return StreamUse(
        opens,
        any(not names_stream(stream, STDOUT) and not names_stream(stream, STDERR) for _, stream in moved),
        any(name == "freopen" and not names_stream(stream, STDIN) for name, stream in moved),
    )


def known_stream(cx: Context, node: Node) -> int | None:
    """The stream that `node` names, if that is known before the program runs."""
    with cx.changed(relaxes=False), cx.capture() as effects:
        value = rvalue(cx, node).ir
    return int(value.value) if isinstance(value, ir.Const) and not effects else None


def stream_of(cx: Context, call: Node, position: int | None, standard: int) -> ir.Expression:
    """The stream of a call, evaluated once more. If that has effects, it is taken to be the `standard` one."""
    nodes = arguments_of(call)[position:][:1] if position is not None else []
    if not nodes or cx.has_effects(nodes[0]):
        return ir.Const(PTR, standard)
    with cx.changed(relaxes=False):
        return convert(cx, rvalue(cx, nodes[0]), c.VOID_POINTER)
