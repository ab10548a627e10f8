"""The ISCAS .bench format and its dialects. No word is reserved: a net may be called INPUT or vdd.

A line is a port, `INPUT(a)`, or a gate: `y = NAND(a, b)`, `y = gnd`, `y = LUT 0x96 (a, b, c)`. One pattern reads it,
which is several times faster than a grammar on the millions of lines that a netlist can have.
"""

import re
from collections.abc import Sequence
from functools import cache

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.source import Source, Span

from .netlist import FlipFlop, Gate, Netlist, record

_FLIP_FLOPS = ("DFF", "DFFR", "FF")
_LINE = re.compile(
    r"~(?:(N)~(?:=~(N)(?:[^\S\n]+(N))?(?:~\(~(N(?:~,~N)*+)?~\))?|\(~(N)~\)))?()~(?:#.*)?$|(.+)".replace(
        "N", r"[^\s(),=#]++"
    ).replace("~", r"[^\S\n]*+"),
    re.MULTILINE,
)


def read(sources: Sequence[Source], options: Options, deadline: Deadline) -> Netlist:
    (source,) = sources
    netlist = Netlist(source, spell=_spell)
    gates, inputs, flip_flops = netlist.gates, netlist.inputs, netlist.flip_flops
    # Fresh memory is much of the time, so gates share their kind, and their operands get no spare room.
    upper = cache(str.upper)
    for count, line in enumerate(_LINE.finditer(source.text)):
        name, kind, table, listed, port, _, stray = line.groups()
        if not count & 4095:
            deadline.check()
        if kind:
            span, kind = record(Span, (source, line.start(1), line.start(6))), upper(kind)
            if name in gates or name in inputs or name in flip_flops:
                netlist.claim(name, Span(source, *line.span(1)))
            operands = tuple(listed.replace(",", " ").split()) if listed else ()
            if kind not in _FLIP_FLOPS:
                gates[name] = record(Gate, (name, kind, table, operands, span, name))
            elif len(operands) == 1:
                flip_flops[name] = FlipFlop(operands[0], span, None if options.start == "unknown" else 0, name)
            else:
                raise InputError("a flip-flop takes one operand, its data input", span)
        elif port:
            _port(netlist, Span(source, *line.span(1)), Span(source, *line.span(5)))
        elif stray:
            expected = "syntax error: expected INPUT(net), OUTPUT(net) or net = GATE(net, ...)"
            raise InputError(expected, Span(source, *line.span()))
    return netlist


def _port(netlist: Netlist, keyword: Span, net: Span) -> None:
    if keyword.text.upper() in ("OUTPUT", "POUTPUT"):
        netlist.outputs.setdefault(net.text, net)
    elif keyword.text.upper() not in ("INPUT", "PINPUT"):
        raise InputError(f"expected INPUT or OUTPUT, or a net and '=' before {keyword.text}", keyword)
    elif net.text not in netlist.inputs:
        netlist.claim(net.text, net)
        netlist.inputs[net.text] = net


def _spell(gate: Gate, kind: str, operands: Sequence[str]) -> str | None:
    if gate.label != gate.name:
        return f"{gate.label} = DFF({operands[0]})" if kind == "BUFF" and "=" in gate.span.text else None
    return f"{gate.name} = {kind}({', '.join(operands)})" if operands else f"{gate.name} = {kind.lower()}"
