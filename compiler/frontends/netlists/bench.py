"""A .bench file as ports and gates."""

from typing import Any

from cfc.deadline import Deadline
from cfc.errors import InputError
from cfc.parsing import parse, span_of
from cfc.source import Source, Span

from .netlist import Gate, Netlist

_FLIP_FLOPS = ("DFF", "DFFR", "FF")


def read(source: Source, deadline: Deadline) -> Netlist:
    netlist = Netlist(source)

    def define(token: Any) -> str:
        name = str(token)
        earlier = netlist.gates[name].span if name in netlist.gates else netlist.inputs.get(name)
        if earlier:
            raise InputError(f"net '{name}' is already driven on line {earlier.line}", span_of(source, token))
        return name

    def port(children: list[Any]) -> None:
        keyword, net = children
        if keyword.upper() in ("OUTPUT", "POUTPUT"):
            netlist.outputs.setdefault(str(net), span_of(source, net))
        elif keyword.upper() not in ("INPUT", "PINPUT"):
            raise InputError(f"expected INPUT or OUTPUT, or a net and '=' before {keyword}", span_of(source, keyword))
        elif net not in netlist.inputs:
            netlist.inputs[define(net)] = span_of(source, net)

    def gate(children: list[Any]) -> None:
        deadline.check()
        net, kind, table, operands = children
        end = kind.end_pos if operands is None else source.text.index(")", (operands or [kind])[-1].end_pos) + 1
        name, span = define(net), Span(source, net.start_pos, end)
        if kind.upper() not in _FLIP_FLOPS:
            netlist.gates[name] = Gate(name, kind.upper(), table, operands or [], span)
            return
        if len(operands or ()) != 1:
            raise InputError("a flip-flop takes one operand, its data input", span)
        netlist.inputs[name] = span
        netlist.outputs.setdefault(str(operands[0]), span_of(source, operands[0]))
        netlist.flip_flops += 1

    rules = {"port": port, "gate": gate, "operands": list, "start": len}
    parse(source, "bench", rules, "INPUT(net), OUTPUT(net) or net = GATE(net, ...)")  # type: ignore[arg-type]
    if not netlist.outputs:
        raise InputError(f"{source.name} has no OUTPUT")
    return netlist
