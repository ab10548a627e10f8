"""The three standard streams, which `<stdio.h>` defines as small pointer constants."""

from cfc.frontends.c import types as c
from cfc.frontends.c.parser import Node
from cfc.frontends.c.tree import arguments_of
from cfc.ir import nodes as ir
from cfc.ir.types import PTR

from .context import Context
from .values import convert, rvalue

STDIN, STDOUT, STDERR = 1, 2, 3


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
