"""What every netlist format is read into: ports and gates."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cfc.source import Source, Span


class Gate(NamedTuple):
    """`table` is the truth table of a LUT. The operands are lark tokens, which know their places."""

    name: str
    kind: str
    table: str | None
    operands: list[Any]
    span: Span


@dataclass
class Netlist:
    """Each flip-flop is cut: its output counts as an input, and its input as an output."""

    source: Source
    inputs: dict[str, Span] = field(default_factory=dict)
    outputs: dict[str, Span] = field(default_factory=dict)
    gates: dict[str, Gate] = field(default_factory=dict)
    flip_flops: int = 0
