"""What the parts of a function's translation know of the whole."""

from typing import Protocol

from cfc.frontends.c.lowering.context import Context
from cfc.frontends.c.parser import Node


class InAFunction(Protocol):
    cx: Context
    body: Node
    is_main: bool
    break_label: int | None
    continue_label: int | None

    def statement(self, node: Node) -> None: ...

    def expression_statement(self, node: Node) -> None: ...
