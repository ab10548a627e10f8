"""One observation of a circuit, and what its formats share."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from cfc.errors import InputError
from cfc.source import Span

_CELLS = {"0": 0, "1": 1, "x": None, "": None, "0.0": 0, "1.0": 1, "false": 0, "true": 1}


class Vector(NamedTuple):
    """The nets whose values are known in one observation."""

    name: str
    values: dict[str, int]


class NetNames:
    """A name may differ from its net in letter case, if that leaves no doubt."""

    def __init__(self, nets: Collection[str]) -> None:
        self.nets = nets
        self.folded = defaultdict(list)
        for net in nets:
            self.folded[net.casefold()].append(net)

    def knows(self, name: str) -> bool:
        return name.casefold() in self.folded

    def resolve(self, name: str, span: Span) -> str:
        matches = [name] if name in self.nets else self.folded.get(name.casefold(), [])
        if len(matches) > 1:
            raise InputError(
                f"'{name}' could be any of the nets {', '.join(matches)}; spell it as the netlist does", span
            )
        if not matches:
            raise InputError(f"'{name}' is not a net of the circuit", span)
        return matches[0]


def vector_of(name: str, columns: list[str], cells: list[str], span: Span) -> Vector:
    values: dict[str, int] = {}
    for net, cell in zip(columns, cells, strict=True):
        if cell.lower() not in _CELLS or (cell and not net):
            problem = f"'{cell}' under {net} is not 0, 1 or x" if net else f"'{cell}' is in a column with no name"
            raise InputError(problem, span)
        value = _CELLS[cell.lower()]
        if value is not None and values.setdefault(net, value) != value:
            raise InputError(f"net '{net}' appears twice with different values", span)
    return Vector(name, values)
