"""Observations of circuits: CSV tables and Atalanta pattern files."""

import csv
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from cfc.errors import InputError
from cfc.files import read_source
from cfc.parsing import parse, span_of
from cfc.source import Source, Span

_CELLS = {"0": 0, "1": 1, "x": None, "": None, "0.0": 0, "1.0": 1, "false": 0, "true": 1}
# How far down a title may push the header.
_TITLE_LINES = 20


class Vector(NamedTuple):
    """The nets whose values are known in one observation."""

    name: str
    values: dict[str, int]


def read_vectors(path: Path, nets: Collection[str], limit: int) -> list[Vector]:
    source = read_source(path, limit)
    names = _NetNames(nets)
    is_atalanta = path.suffix.lower() == ".test" or "primary inputs" in source.text[:4000].lower()
    vectors = list((_atalanta if is_atalanta else _table)(source, names))
    if not vectors:
        raise InputError(f"{path} holds no vectors")
    return vectors


class _NetNames:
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


def _vector(name: str, columns: list[str], cells: list[str], span: Span) -> Vector:
    values: dict[str, int] = {}
    for net, cell in zip(columns, cells, strict=True):
        if cell.lower() not in _CELLS or (cell and not net):
            problem = f"'{cell}' under {net} is not 0, 1 or x" if net else f"'{cell}' is in a column with no name"
            raise InputError(problem, span)
        value = _CELLS[cell.lower()]
        if value is not None and values.setdefault(net, value) != value:
            raise InputError(f"net '{net}' appears twice with different values", span)
    return Vector(name, values)


def _cells(source: Source, number: int, delimiter: str) -> list[str]:
    line = source.lines[number - 1]
    try:
        cells = (
            line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        )
    except csv.Error as error:
        raise InputError(f"this row cannot be read: {error}", source.line_span(number)) from None
    return [cell.strip() for cell in cells]


def _header(source: Source, names: _NetNames) -> tuple[int, str]:
    """The early line that names the most nets, and what separates them."""
    numbers = [number for number, line in enumerate(source.lines, 1) if line.strip(" \t,;")][:_TITLE_LINES]
    best = 0, numbers[0] if numbers else 1, ","
    for number in numbers:
        for delimiter in ",;\t| ":
            known = sum(map(names.knows, set(_cells(source, number, delimiter))))
            if known > best[0]:
                best = known, number, delimiter
    return best[1], best[2]


def _table(source: Source, names: _NetNames) -> Iterator[Vector]:
    first, delimiter = _header(source, names)
    header = source.line_span(first)
    columns = [name and names.resolve(name, header) for name in _cells(source, first, delimiter)]
    while columns and not columns[-1]:
        columns.pop()
    count = 0
    for number in range(first + 1, len(source.lines) + 1):
        cells = _cells(source, number, delimiter)
        if not any(cells) or cells[0].startswith("#"):
            continue
        span = source.line_span(number)
        if len(cells) < len(columns) or any(cells[len(columns) :]):
            raise InputError(f"this row has {len(cells)} cell(s), but the header names {len(columns)} nets", span)
        count += 1
        yield _vector(f"row {count}", columns, cells[: len(columns)], span)


def _atalanta(source: Source, names: _NetNames) -> Iterator[Vector]:
    rules: dict[str, Any] = dict.fromkeys(("start", "inputs", "outputs", "patterns", "pattern"), list)
    expected = "'* Primary inputs :', '* Primary outputs:' and '* Test patterns', then rows such as '1: 01101 10'"
    inputs, outputs, patterns = parse(source, "atalanta", rules, expected)
    columns = [names.resolve(str(name), span_of(source, name)) for name in (*inputs, *outputs)]
    seen: dict[str, int] = defaultdict(int)
    for number, given, observed in patterns:
        span = span_of(source, number).through(span_of(source, observed))
        if (len(given), len(observed)) != (len(inputs), len(outputs)):
            raise InputError(f"this pattern needs {len(inputs)} input bits and {len(outputs)} output bits", span)
        name = f"pattern {number.rstrip(': ')}"
        seen[name] += 1
        yield _vector(name if seen[name] == 1 else f"{name} ({seen[name]})", columns, [*given, *observed], span)
