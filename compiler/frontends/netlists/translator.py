"""A netlist as straight-line IR over one-bit variables, with one component per gate."""

from collections.abc import Iterator

from cfc import tuning
from cfc.errors import InputError
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Component, Kind
from cfc.ir.types import U1
from cfc.options import Options
from cfc.parsing import span_of

from .netlist import Gate, Netlist

# The operation of each gate, and whether it inverts.
_ASSOCIATIVE = {"AND": ("and", False), "NAND": ("and", True), "OR": ("or", False), "NOR": ("or", True)}
_ASSOCIATIVE |= {"XOR": ("xor", False), "XNOR": ("xor", True), "NXOR": ("xor", True)}
_OPERAND_COUNTS = {"NOT": 1, "INV": 1, "BUF": 1, "BUFF": 1, "MUX": 3, "GND": 0, "VDD": 0}


def translate(netlist: Netlist, options: Options) -> ir.Program:
    nets = {name: ir.Var(U1, name, is_global=True) for name in netlist.inputs}
    components = {
        name: Component(index, Kind.GATE, gate.span, name) for index, (name, gate) in enumerate(netlist.gates.items())
    }
    start = ir.Function(ir.ENTRY, [], None)
    for gate in _topological(netlist):
        function = _function(gate, [nets[operand] for operand in gate.operands], options)
        net = nets[gate.name] = ir.Var(U1, gate.name, is_global=True)
        start.body.append(ir.Relax(components[gate.name], [ir.Assign(net, function)], [ir.Assign(net, ir.Choose(U1))]))
    for name, span in netlist.outputs.items():
        if name not in nets:
            raise InputError(f"net '{name}' is not defined", span)
    program = ir.Program({ir.ENTRY: start}, list(nets.values()), list(components.values()))
    program.inputs, program.outputs = [nets[name] for name in netlist.inputs], [nets[name] for name in netlist.outputs]
    if netlist.flip_flops:
        program.notes.append(
            f"{netlist.flip_flops} flip-flop(s) were cut as scan cells: each one's output is an input of the test, "
            "and its data input is an output"
        )
    if any(gate.kind == "MUX" for gate in netlist.gates.values()):
        program.notes.append(f"the {options.mux_select} operand of MUX is taken as its select (see --mux-select)")
    return program


def _topological(netlist: Netlist) -> Iterator[Gate]:
    done = set(netlist.inputs)
    for root in netlist.gates.values():
        path = {} if root.name in done else {root.name: iter(root.operands)}
        while path:
            name = next(reversed(path))
            operand = next((operand for operand in path[name] if operand not in done), None)
            if operand is None:
                path.popitem()
                done.add(name)
                yield netlist.gates[name]
            elif operand not in netlist.gates:
                raise InputError(f"net '{operand}' is not defined", span_of(netlist.source, operand))
            elif operand in path:
                loop = list(path)[list(path).index(operand) :]
                shown = " <- ".join([*loop[:8], *["..."] * (len(loop) > 8), operand])
                raise InputError(f"combinational loop: {shown}", span_of(netlist.source, operand))
            else:
                path[str(operand)] = iter(netlist.gates[operand].operands)


def _function(gate: Gate, operands: list[ir.Var], options: Options) -> ir.Expression:
    if gate.kind == "LUT":
        return _lookup_table(gate, operands)
    if gate.table is not None or not (gate.kind in _ASSOCIATIVE or gate.kind in _OPERAND_COUNTS):
        known = ", ".join([*_ASSOCIATIVE, *_OPERAND_COUNTS, "LUT", "DFF"])
        raise InputError(f"unknown gate '{gate.kind} {gate.table or ''}".rstrip() + f"'; cfc knows {known}", gate.span)
    if len(operands) != _OPERAND_COUNTS.get(gate.kind, len(operands) or 1):
        wanted = _OPERAND_COUNTS.get(gate.kind, "one or more")
        raise InputError(f"{gate.kind} takes {wanted} operand(s), not {len(operands)}", gate.span)
    if gate.kind in _ASSOCIATIVE:
        operation, inverts = _ASSOCIATIVE[gate.kind]
        value = ir.Apply(U1, operation, tuple(operands))
        return ir.Apply(U1, "not", (value,)) if inverts else value
    if gate.kind == "MUX":
        select = operands.pop({"first": 0, "second": 1, "last": 2}[options.mux_select])
        return build.select(select, operands[1], operands[0])
    if not operands:
        return build.TRUE if gate.kind == "VDD" else build.FALSE
    return operands[0] if gate.kind.startswith("BUF") else build.negate(operands[0])


def _lookup_table(gate: Gate, operands: list[ir.Var]) -> ir.Expression:
    """Bit n of the table is the output when the operands, lowest first, spell n."""

    def expand(table: int, count: int) -> ir.Expression:
        if table in (0, (1 << (1 << count)) - 1):
            return build.TRUE if table else build.FALSE
        high, low = divmod(table, 1 << (1 << count - 1))
        if high == low:
            return expand(low, count - 1)
        return build.select(operands[count - 1], expand(high, count - 1), expand(low, count - 1))

    try:
        table = int(gate.table or "", 16)
    except ValueError:
        raise InputError("LUT needs a hexadecimal truth table, as in LUT 0x96 (a, b, c)", gate.span) from None
    if len(operands) > tuning.WIDEST_TABLE or table >> (1 << len(operands)):
        raise InputError(
            f"this table does not fit its operands, of which a LUT may have {tuning.WIDEST_TABLE}", gate.span
        )
    return expand(table, len(operands))
