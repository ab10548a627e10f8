"""AIGER. The binary form is first written out as the ASCII one, to whose lines reports refer."""

import re
from collections.abc import Iterator, Sequence

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source, Span

from .netlist import FlipFlop, Gate, Netlist

_HEADER = re.compile(r"a[ai]g((?: [0-9]{1,8}){5,9}) *")


def _counts(header: str, name: str) -> list[int]:
    match = _HEADER.fullmatch(header)
    if not match:
        raise InputError(f"{name} does not start with 'aag' or 'aig' and five counts")
    counts = list(map(int, match[1].split()))
    if any(counts[5:]):
        raise InputError(f"{name} has properties or constraints, which are not supported")
    return counts[:5]


def as_text(name: str, data: bytes) -> str:
    header, _, rest = data.partition(b"\n")
    _, inputs, latches, outputs, ands = _counts(header.decode("latin-1"), name)
    *listed, rest = rest.split(b"\n", latches + outputs)
    lines = ["aag" + header[3:].decode("latin-1"), *map(str, range(2, 2 * inputs + 1, 2))]
    for index, line in enumerate(listed):
        lines.append(f"{2 * (inputs + index + 1)} " * (index < latches) + line.decode("latin-1"))
    stream = iter(rest)
    try:
        for index in range(ands):
            own = 2 * (inputs + latches + index + 1)
            first = own - _number(stream)
            lines.append(f"{own} {first} {first - _number(stream)}")
    except StopIteration:
        raise InputError(f"{name} ends before its last AND gate") from None
    return "\n".join(lines) + "\n" + bytes(stream).decode("latin-1")


def _number(stream: Iterator[int]) -> int:
    """Seven bits in each byte, the lowest first."""
    value = shift = 0
    while (byte := next(stream)) & 128:
        value, shift = value | (byte & 127) << shift, shift + 7
    return value | byte << shift


def read(sources: Sequence[Source], options: Options, deadline: Deadline) -> Netlist:
    (source,) = sources
    _, *counts = _counts(source.lines[0], source.name)
    if len(source.lines) <= sum(counts):
        raise InputError(f"{source.name} has fewer lines than its header counts")
    spans = map(source.line_span, range(2, len(source.lines) + 1))
    inputs, latches, outputs, ands = (
        [_row(next(spans), lengths) for _ in range(count)]
        for count, lengths in zip(counts, ((1,), (2, 3), (1,), (3,)), strict=True)
    )
    symbols = dict(re.findall(r"(?m)^([ilo]\d+) (.+)", "\n".join(source.lines[1 + sum(counts) :]).split("\nc\n")[0]))
    names: dict[int, str] = {
        row[0]: symbols.get(f"{letter}{index}", f"{letter}{index}").split()[0]
        for letter, rows in (("i", inputs), ("l", latches))
        for index, (_, row) in enumerate(rows)
    }
    netlist = Netlist(source)

    def net(literal: int, span: Span) -> str:
        if literal not in names and literal < 2:
            names[literal] = netlist.helper("VDD" if literal else "GND", (), span)
        elif literal not in names:
            names[literal] = netlist.helper("NOT", [net(literal - 1, span)], span) if literal % 2 else f"and{literal}"
        return names[literal]

    for span, (own,) in inputs:
        netlist.claim(names[own], span)
        netlist.inputs[names[own]] = span
    for span, (own, data, *initial) in latches:
        netlist.claim(names[own], span)
        if initial not in ([], [0], [1], [own]):
            raise InputError("a latch starts at 0, at 1, or at its own literal if that is unknown", span)
        start = None if initial == [own] else int(initial == [1])
        netlist.flip_flops[names[own]] = FlipFlop(net(data, span), span, start, names[own])
    for span, (own, *operands) in ands:
        deadline.check()
        if own % 2 or own < 2:
            raise InputError("an AND gate needs an even literal of its own", span)
        netlist.add(Gate(net(own, span), "AND", None, [net(each, span) for each in operands], span, net(own, span)))
    for index, (span, (literal,)) in enumerate(outputs):
        name = symbols.get(f"o{index}", f"o{index}").split()[0]
        if name != net(literal, span):
            netlist.add(Gate(name, "BUFF", None, [net(literal, span)], span, None))
        netlist.outputs[name] = span
    return netlist


def _row(span: Span, lengths: tuple[int, ...]) -> tuple[Span, list[int]]:
    words = span.text.split()
    if len(words) not in lengths or not all(re.fullmatch(r"[0-9]{1,9}", word) for word in words):
        raise InputError(f"expected {' or '.join(map(str, lengths))} literal(s) here", span)
    return span, list(map(int, words))
