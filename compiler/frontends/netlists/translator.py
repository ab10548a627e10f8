"""A netlist as a network, with one component per gate."""

from collections.abc import Collection
from itertools import count, repeat
from operator import attrgetter, neg
from typing import NamedTuple

from cfc.errors import InputError
from cfc.ir.components import Component, Kind
from cfc.ir.network import TRUE_NET, Network, Node
from cfc.options import Options

from .functions import ASSOCIATIVE, Form, copy_of, form_of
from .netlist import Gate, Netlist, record, span_of_net

_INSIDE = " inside"


class _Blamed(NamedTuple):
    """`numbers` has the component of each of the `gates`, or -1, and `ports` those of inputs."""

    components: list[Component]
    gates: list[Gate]
    numbers: list[int]
    ports: dict[str, int]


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
    for name, span in (*netlist.outputs.items(), *((each.data, each.span) for each in netlist.flip_flops.values())):
        if name not in netlist.gates and name not in netlist.inputs and name not in netlist.flip_flops:
            raise InputError(f"net '{name}' is not defined", span)
    gates, components = list(netlist.gates.values()), _components(netlist, options)
    counter = count()
    numbers = [next(counter) if gate.label else -1 for gate in gates]
    ports = {component.name: component.id for component in components[next(counter) :]}
    try:
        # Most files define each net before they use it.
        network = _network(netlist, _Blamed(components, gates, numbers, ports), options, cycles, given)
    except KeyError:
        number_of, gates = dict(zip(netlist.gates, numbers, strict=True)), _topological(netlist)
        numbers = [number_of[gate.name] for gate in gates]
        network = _network(netlist, _Blamed(components, gates, numbers, ports), options, cycles, given)
    if netlist.flip_flops and not cycles:
        network.notes.append(
            f"{len(netlist.flip_flops)} flip-flop(s) were cut as scan cells: each one's output is an input of the "
            "test, and its data input is an output"
        )
    if "MUX" in map(attrgetter("kind"), gates):
        network.notes.append(f"the {options.mux_select} operand of MUX is taken as its select (see --mux-select)")
    return network


def _components(netlist: Netlist, options: Options) -> list[Component]:
    """The gates that have a label, and then the inputs that may be faulty."""
    gates = [gate for gate in netlist.gates.values() if gate.label]
    ports = [name for name in netlist.inputs if options.faulty_inputs and name != netlist.clock]
    spans = [*map(attrgetter("span"), gates), *(netlist.inputs[name] for name in ports)]
    return list(map(Component, count(), repeat(Kind.GATE), spans, [*map(attrgetter("label"), gates), *ports]))


def _network(netlist: Netlist, blamed: _Blamed, options: Options, cycles: int, given: Collection[str]) -> Network:
    """Raises `KeyError` if a gate stands before one of its operands."""
    (components, gates, numbers, ports), flip_flops = blamed, netlist.flip_flops
    suffixes = [in_cycle("", cycle) for cycle in range(1, cycles + 1)] or [""]
    free = [*netlist.inputs, *(name for name in flip_flops if not cycles or name in given)]
    inputs = [name + suffixes[0] for name in free] + [name + end for end in suffixes[1:] for name in netlist.inputs]
    network = Network(components, inputs, is_unrolled=cycles > 1 and bool(components))
    network.nets.update(zip(inputs, network.inputs, strict=True))
    nodes, first = network.nodes, network.size

    def add(form: Form, component: int = -1) -> int:
        nodes.append(Node(first + len(nodes), *form, component))
        return nodes[-1].net

    inside = {name: name + _INSIDE for name in ports}
    outputs = dict.fromkeys((*netlist.outputs, *(each.data for each in flip_flops.values() if not cycles)))
    stored = {name: TRUE_NET if each.initial else -TRUE_NET for name, each in flip_flops.items() if name not in free}
    for suffix in suffixes:
        nets = {name: network.nets[name + suffix] for name in free if name not in stored}
        nets |= {name: add(copy_of(nets[name]), number) for name, number in ports.items()}
        nets |= {name: add(copy_of(net)) for name, net in stored.items()}
        net_of = nets.__getitem__
        for gate, number in zip(gates, numbers, strict=True):
            name, kind, table, operands, _, _ = gate
            if kind in ASSOCIATIVE and operands and table is None:
                is_parity, inverts, negates = ASSOCIATIVE[kind]
                parts = tuple(map(neg, map(net_of, operands)) if negates else map(net_of, operands))
            else:
                is_parity, inverts, parts = form_of(gate, list(map(net_of, operands)), options, add)
            nets[name] = net = first + len(nodes)
            nodes.append(record(Node, (net, is_parity, inverts, parts, number)))
        stored = {name: nets[flip_flop.data] for name, flip_flop in flip_flops.items()}
        if suffix or inside:
            network.nets |= {inside.get(name, name) + suffix: net for name, net in nets.items()}
        else:
            network.nets = nets
        network.output_names += (inside.get(name, name) + suffix for name in outputs)
    return network


def _topological(netlist: Netlist) -> list[Gate]:
    gates, done, order = netlist.gates, {*netlist.inputs, *netlist.flip_flops}, []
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
                raise InputError(f"net '{operand}' is not defined", span_of_net(operand, gates[name].span))
            elif operand in path:
                loop = list(path)[list(path).index(operand) :]
                shown = " <- ".join([*loop[:8], *["..."] * (len(loop) > 8), operand])
                raise InputError(f"combinational loop: {shown}", span_of_net(operand, gates[name].span))
            else:
                path[operand] = iter(gates[operand].operands)
    return order
