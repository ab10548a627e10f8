"""The ISCAS .bench format and its dialects. See `grammars/bench.lark`."""

from collections.abc import Sequence
from functools import cache

from lark import Token

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.options import Options
from cfc.parsing import parse, span_of
from cfc.source import Source, Span

from .netlist import FlipFlop, Gate, Netlist, record

_FLIP_FLOPS = ("DFF", "DFFR", "FF")


def read(sources: Sequence[Source], options: Options, deadline: Deadline) -> Netlist:
    (source,) = sources
    netlist = Netlist(source, spell=_spell)
    gates, inputs, flip_flops = netlist.gates, netlist.inputs, netlist.flip_flops
    # Fresh memory is much of the time, so gates share their kind, and their operands get no spare room.
    upper = cache(str.upper)

    def gate(children: list[Token]) -> None:
        name, _, definition = children[0].partition("=")
        head, _, listed = definition.partition("(")
        (kind, *table), operands = head.split(), tuple(listed[:-1].replace(",", " ").split())
        name, span = name.rstrip(), span_of(source, children[0])
        if not len(gates) & 4095:
            deadline.check()
        if name in gates or name in inputs or name in flip_flops:
            netlist.claim(name, span._replace(end=span.start + len(name)))
        if upper(kind) not in _FLIP_FLOPS:
            gates[name] = record(Gate, (name, upper(kind), table[0] if table else None, operands, span, name))
        elif len(operands) == 1:
            flip_flops[name] = FlipFlop(operands[0], span, None if options.start == "unknown" else 0, name)
        else:
            raise InputError("a flip-flop takes one operand, its data input", span)

    rules = {"gate": gate, "port": lambda children: _port(netlist, span_of(source, children[0]))}
    parse(source, "bench", rules, "INPUT(net), OUTPUT(net) or net = GATE(net, ...)")
    return netlist


def _port(netlist: Netlist, whole: Span) -> None:
    word, name = whole.text[:-1].replace("(", " ").split()
    start = whole.start + whole.text.rindex(name)
    keyword, net = whole._replace(end=whole.start + len(word)), Span(whole.source, start, start + len(name))
    if word.upper() in ("OUTPUT", "POUTPUT"):
        netlist.outputs.setdefault(name, net)
    elif word.upper() not in ("INPUT", "PINPUT"):
        raise InputError(f"expected INPUT or OUTPUT, or a net and '=' before {word}", keyword)
    elif name not in netlist.inputs:
        netlist.claim(name, net)
        netlist.inputs[name] = net


def _spell(gate: Gate, kind: str, operands: Sequence[str]) -> str | None:
    if gate.label != gate.name:
        return f"{gate.label} = DFF({operands[0]})" if kind == "BUFF" and "=" in gate.span.text else None
    return f"{gate.name} = {kind}({', '.join(operands)})" if operands else f"{gate.name} = {kind.lower()}"
