"""The layout of a picture of the suspect gates, their neighbours and the failing outputs."""

from collections import defaultdict
from typing import NamedTuple

from cfc.deadline import NEVER
from cfc.errors import InputError
from cfc.frontends.netlists.formats import read_netlist
from cfc.options import Options
from cfc.report import Report
from cfc.runners import tuning
from cfc.source import Source

_COLUMN, _ROW = 170, 58


class Box(NamedTuple):
    """`rank` is 0 for a neighbour."""

    name: str
    kind: str
    x: int
    y: int
    rank: int
    is_failing: bool


class Drawing(NamedTuple):
    """A wire that is not direct stands for a path through gates that are not drawn."""

    boxes: list[Box]
    wires: list[tuple[Box, Box, bool]]
    width: int
    height: int


def draw(report: Report) -> Drawing | None:
    try:
        gates = read_netlist([Source(report.system, report.sources[report.system])], Options(), NEVER).gates
    except InputError:
        return None  # It needs further files, which a report does not hold.
    nets = {gate.label: gate.name for gate in gates.values() if gate.label}
    readers = defaultdict(list)
    for gate in gates.values():
        for operand in dict.fromkeys(map(str, gate.operands)):
            readers[operand].append(gate.name)
    ranks = {
        nets[suspect.name]: rank
        for rank, suspect in enumerate(report.suspects[: tuning.DRAWN_SUSPECTS], 1)
        if suspect.name and suspect.name in nets
    }
    wrong = report.mismatch.expected.split() if report.mismatch else []
    failing = [item.rpartition("=")[0].partition("@")[0] for item in wrong[: tuning.DRAWN_OUTPUTS]]
    if not ranks:
        return None

    wires: dict[tuple[str, str], bool] = {}
    for name in ranks:
        wires.update({(str(operand), name): True for operand in gates[name].operands[: tuning.DRAWN_NEIGHBOURS]})
        wires.update({(name, reader): True for reader in readers[name][: tuning.DRAWN_NEIGHBOURS]})
    for name in ranks:
        for reader in readers[name][: tuning.DRAWN_NEIGHBOURS]:
            for output in _reached(reader, readers) & set(failing) if reader not in ranks else ():
                wires.setdefault((reader, output), output in readers[reader])

    columns = dict.fromkeys([*ranks, *(name for wire in sorted(wires) for name in wire), *failing], 0)
    for _ in columns:
        for source, target in wires:
            columns[target] = max(columns[target], columns[source] + 1)
    boxes: dict[str, Box] = {}
    rows: dict[int, int] = defaultdict(int)
    for name, column in columns.items():
        kind = gates[name].kind if name in gates else "input"
        boxes[name] = Box(
            name, kind, 10 + column * _COLUMN, 10 + rows[column] * _ROW, ranks.get(name, 0), name in failing
        )
        rows[column] += 1
    lines = [(boxes[source], boxes[target], is_direct) for (source, target), is_direct in sorted(wires.items())]
    return Drawing(list(boxes.values()), lines, _COLUMN * len(rows), _ROW * max(rows.values(), default=0) + 10)


def _reached(start: str, readers: dict[str, list[str]]) -> set[str]:
    found, pending = set(), list(readers[start])
    while pending:
        if (name := pending.pop()) not in found:
            found.add(name)
            pending += readers[name]
    return found
