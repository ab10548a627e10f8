"""The three standard streams, which `<stdio.h>` defines as small pointer constants."""

from cfc.frontends.c.parser import Node
from cfc.ir import nodes as ir

from .context import Context
from .values import rvalue

STDIN, STDOUT, STDERR = 1, 2, 3


def known_stream(cx: Context, node: Node) -> int | None:
    """The stream that `node` names, if that is known before the program runs."""
    with cx.changed(relaxes=False), cx.capture() as effects:
        value = rvalue(cx, node).ir
    return int(value.value) if isinstance(value, ir.Const) and not effects else None
