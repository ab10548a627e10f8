"""A netlist as straight-line IR over one-bit variables, with one component per gate."""

from collections.abc import Collection

from cfc import tuning
from cfc.errors import InputError
from cfc.ir import build
from cfc.ir import nodes as ir
from cfc.ir.components import Component, Kind
from cfc.ir.types import U1
from cfc.options import Options

from .netlist import Gate, Netlist

# The operation of each gate, and whether it inverts.
_ASSOCIATIVE = {"AND": ("and", False), "NAND": ("and", True), "OR": ("or", False), "NOR": ("or", True)}
_ASSOCIATIVE |= {"XOR": ("xor", False), "XNOR": ("xor", True), "NXOR": ("xor", True)}
_OPERAND_COUNTS = {"NOT": 1, "INV": 1, "BUF": 1, "BUFF": 1, "MUX": 3, "GND": 0, "VDD": 0}


_INSIDE = " inside"
_CHOICE = ir.Choose(U1)


def in_cycle(net: str, cycle: int) -> str:
    return f"{net}@{cycle}"


def outer_name(net: str) -> str:
    """An input that may be faulty has a second net behind it, which the gates read."""
    return net.replace(_INSIDE, "")


def next_state(flip_flop: str) -> str:
    return f"{flip_flop}.next"


def with_next_states(netlist: Netlist) -> None:
    """Give what each flip-flop stores a net named after the flip-flop, by which two netlists can be compared."""
    for name, flip_flop in netlist.flip_flops.items():
        netlist.add(Gate(next_state(name), "BUFF", None, [flip_flop.data], flip_flop.span, name))
        netlist.flip_flops[name] = flip_flop._replace(data=next_state(name))


def translate(netlist: Netlist, options: Options, cycles: int = 0, given: Collection[str] = ()) -> ir.Program:
    """With no `cycles`, flip-flops are cut. Otherwise each cycle has its own nets, and shares the components.

    The flip-flops that are `given` start from an input, and the others from their initial value.
    """
    order = _topological(netlist)
    blamed = [gate for gate in netlist.gates.values() if gate.label]
    components = {gate.name: Component(n, Kind.GATE, gate.span, gate.label or "") for n, gate in enumerate(blamed)}
    for name, span in netlist.inputs.items() if options.faulty_inputs else ():
        if name != netlist.clock:
            components[name] = Component(len(components), Kind.GATE, span, name)
    start = ir.Function(ir.ENTRY, [], None)
    program = ir.Program({ir.ENTRY: start}, [], list(components.values()))
    nets: dict[str, ir.Var] = {}

    def drive(name: str, net: ir.Var, value: ir.Expression) -> None:
        nets[name], assignment = net, ir.Assign(net, value)
        program.variables.append(net)
        component = components.get(name)
        start.body.append(ir.Relax(component, [assignment], [ir.Assign(net, _CHOICE)]) if component else assignment)

    for cycle in range(1, max(cycles, 1) + 1):
        suffix = in_cycle("", cycle) if cycles else ""
        stored = {name: nets[flip_flop.data] for name, flip_flop in netlist.flip_flops.items() if cycle > 1}
        for name in (*netlist.inputs, *netlist.flip_flops):
            net = nets[name] = ir.Var(U1, name + suffix, True)
            if cycles and name in netlist.flip_flops and (cycle > 1 or name not in given):
                drive(name, net, stored[name] if cycle > 1 else ir.Const(U1, netlist.flip_flops[name].initial))
                continue
            program.inputs.append(net)
            program.variables.append(net)
            if name in components:
                drive(name, ir.Var(U1, name + _INSIDE + suffix, True), net)
        for gate in order:
            value = _function(gate, [nets[operand] for operand in gate.operands], options)
            drive(gate.name, ir.Var(U1, gate.name + suffix, True), value)
        cut = () if cycles else (flip_flop.data for flip_flop in netlist.flip_flops.values())
        program.outputs += (nets[name] for name in dict.fromkeys((*netlist.outputs, *cut)))
    if netlist.flip_flops and not cycles:
        program.notes.append(
            f"{len(netlist.flip_flops)} flip-flop(s) were cut as scan cells: each one's output is an input of the "
            "test, and its data input is an output"
        )
    if any(gate.kind == "MUX" for gate in order):
        program.notes.append(f"the {options.mux_select} operand of MUX is taken as its select (see --mux-select)")
    return program


def _topological(netlist: Netlist) -> list[Gate]:
    gates, done, order = netlist.gates, {*netlist.inputs, *netlist.flip_flops}, []
    for name, span in (*netlist.outputs.items(), *((each.data, each.span) for each in netlist.flip_flops.values())):
        if name not in done and name not in gates:
            raise InputError(f"net '{name}' is not defined", span)
    for root in gates.values():
        if root.name in done:
            continue
        if done.issuperset(root.operands):
            done.add(root.name)
            order.append(root)
            continue
        path = {root.name: iter(root.operands)}
        while path:
            name = next(reversed(path))
            operand = next((operand for operand in path[name] if operand not in done), None)
            if operand is None:
                path.popitem()
                done.add(name)
                order.append(gates[name])
            elif operand not in gates:
                raise InputError(f"net '{operand}' is not defined", gates[name].span_of(operand))
            elif operand in path:
                loop = list(path)[list(path).index(operand) :]
                shown = " <- ".join([*loop[:8], *["..."] * (len(loop) > 8), operand])
                raise InputError(f"combinational loop: {shown}", gates[name].span_of(operand))
            else:
                path[operand] = iter(gates[operand].operands)
    return order


def _function(gate: Gate, operands: list[ir.Var], options: Options) -> ir.Expression:
    if gate.kind in _ASSOCIATIVE and operands and gate.table is None:
        operation, inverts = _ASSOCIATIVE[gate.kind]
        value = ir.Apply(U1, operation, tuple(operands))
        return ir.Apply(U1, "not", (value,)) if inverts else value
    if gate.kind in ("COVER", "NCOVER") and gate.table is not None:
        return _cover(gate, operands)
    if gate.kind == "SELECT" and len(operands) == 3:
        return ir.Select(U1, *operands)
    if gate.kind == "LUT":
        return _lookup_table(gate, operands)
    if gate.table is not None or not (gate.kind in _ASSOCIATIVE or gate.kind in _OPERAND_COUNTS):
        known = ", ".join([*_ASSOCIATIVE, *_OPERAND_COUNTS, "LUT", "DFF"])
        raise InputError(f"unknown gate '{gate.kind} {gate.table or ''}".rstrip() + f"'; cfc knows {known}", gate.span)
    if len(operands) != _OPERAND_COUNTS.get(gate.kind, len(operands) or 1):
        wanted = _OPERAND_COUNTS.get(gate.kind, "one or more")
        raise InputError(f"{gate.kind} takes {wanted} operand(s), not {len(operands)}", gate.span)
    if gate.kind == "MUX":
        select = operands.pop({"first": 0, "second": 1, "last": 2}[options.mux_select])
        return build.select(select, operands[1], operands[0])
    if not operands:
        return build.TRUE if gate.kind == "VDD" else build.FALSE
    return operands[0] if gate.kind.startswith("BUF") else build.negate(operands[0])


def _cover(gate: Gate, operands: list[ir.Var]) -> ir.Expression:
    """Each row is a product. Those of an NCOVER say where the output is 0."""
    products: list[ir.Expression] = []
    for row in (gate.table or "").split():
        factors = [
            net if bit == "1" else build.negate(net) for net, bit in zip(operands, row, strict=True) if bit != "-"
        ]
        products.append(ir.Apply(U1, "and", tuple(factors)) if factors else build.TRUE)
    value = ir.Apply(U1, "or", tuple(products or [build.FALSE]))
    return value if gate.kind == "COVER" else ir.Apply(U1, "not", (value,))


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
