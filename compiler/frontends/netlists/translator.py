"""A netlist as a network, with one component per gate."""

from collections.abc import Collection
from itertools import count, repeat
from operator import neg

from cfc.errors import InputError
from cfc.ir.components import Component, Kind
from cfc.ir.network import TRUE_NET, Network, Node
from cfc.options import Options

from .functions import ASSOCIATIVE, Form, copy_of, form_of
from .netlist import Gate, Netlist, record

_INSIDE = " inside"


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


def translate(netlist: Netlist, options: Options, cycles: int = 0, given: Collection[str] = ()) -> Network:
    """With no `cycles`, flip-flops are cut. Otherwise each cycle has its own nets, and shares the components.

    The flip-flops that are `given` start from an input, and the others from their initial value.
    """
    order, flip_flops = _topological(netlist), netlist.flip_flops
    suffixes = [in_cycle("", cycle) for cycle in range(1, cycles + 1)] or [""]
    free = [*netlist.inputs, *(name for name in flip_flops if not cycles or name in given)]
    inputs = [name + suffixes[0] for name in free] + [name + end for end in suffixes[1:] for name in netlist.inputs]
    components, numbers = _components(netlist, options)
    network = Network(components, inputs, is_unrolled=cycles > 1 and bool(components))
    network.nets.update(zip(inputs, network.inputs, strict=True))
    nodes, first = network.nodes, network.size

    def add(form: Form, component: int = -1) -> int:
        nodes.append(Node(first + len(nodes), *form, component))
        return nodes[-1].net

    stored = {name: TRUE_NET if each.initial else -TRUE_NET for name, each in flip_flops.items() if name not in free}
    for suffix in suffixes:
        nets = {name: network.nets[name + suffix] for name in free if name not in stored}
        inside = {name: name + _INSIDE for name in nets if name in numbers}
        nets |= {name: add(copy_of(nets[name]), numbers[name]) for name in inside}
        nets |= {name: add(copy_of(net)) for name, net in stored.items()}
        net_of = nets.__getitem__
        for gate in order:
            name, kind, table, operands, _, _ = gate
            if kind in ASSOCIATIVE and operands and table is None:
                is_parity, inverts, negates = ASSOCIATIVE[kind]
                parts = tuple(map(neg, map(net_of, operands)) if negates else map(net_of, operands))
            else:
                is_parity, inverts, parts = form_of(gate, list(map(net_of, operands)), options, add)
            nets[name] = net = first + len(nodes)
            nodes.append(record(Node, (net, is_parity, inverts, parts, numbers.get(name, -1))))
        stored = {name: nets[flip_flop.data] for name, flip_flop in flip_flops.items()}
        network.nets |= (
            {inside.get(name, name) + suffix: net for name, net in nets.items()} if suffix or inside else nets
        )
        outputs = dict.fromkeys((*netlist.outputs, *(each.data for each in flip_flops.values() if not cycles)))
        network.output_names += (inside.get(name, name) + suffix for name in outputs)
    if flip_flops and not cycles:
        network.notes.append(
            f"{len(flip_flops)} flip-flop(s) were cut as scan cells: each one's output is an input of the "
            "test, and its data input is an output"
        )
    if "MUX" in {gate.kind for gate in order}:
        network.notes.append(f"the {options.mux_select} operand of MUX is taken as its select (see --mux-select)")
    return network


def _components(netlist: Netlist, options: Options) -> tuple[list[Component], dict[str, int]]:
    """With the number of each, by the net that it drives."""
    blamed = [gate for gate in netlist.gates.values() if gate.label]
    for name, span in netlist.inputs.items() if options.faulty_inputs else ():
        blamed += [Gate(name, "BUFF", None, [name], span, name)] * (name != netlist.clock)
    spans, labels = [gate.span for gate in blamed], [gate.label or "" for gate in blamed]
    components = list(map(Component, count(), repeat(Kind.GATE), spans, labels))
    return components, dict(zip([gate.name for gate in blamed], count(), strict=False))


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
