"""The IR of a circuit: flat arrays, which is how passes over a million gates want it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import attrgetter, not_
from typing import NamedTuple

from . import nodes as ir
from .components import Component
from .types import U1

TRUE_NET = 1


class Node(NamedTuple):
    """The parity or the conjunction of `operands`, perhaps inverted.

    An operand is the number of an earlier net, negated for its inverse. `component` is -1 for wiring, and
    for the inner nodes of a MUX, a LUT or a cell.
    """

    net: int
    is_parity: bool
    inverts: bool
    operands: tuple[int, ...]
    component: int


@dataclass
class Network:
    """Net 1 is true, the inputs come next, and then `nodes` in topological order. Inner nodes have no name.

    It `has_shared_components` if one has several nodes: in each clock cycle, or at each output of a cell.
    """

    components: list[Component]
    input_names: list[str]
    has_shared_components: bool = False
    # The inputs that are the state in the first cycle.
    starts: list[str] = field(default_factory=list)
    nets: dict[str, int] = field(default_factory=dict)
    nodes: list[Node] = field(default_factory=list)
    output_names: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def inputs(self) -> range:
        return range(TRUE_NET + 1, TRUE_NET + 1 + len(self.input_names))

    @property
    def outputs(self) -> list[int]:
        return [self.nets[name] for name in self.output_names]

    @property
    def size(self) -> int:
        return self.inputs.stop + len(self.nodes)


def readers(nodes: Sequence[Node], literals: set[int]) -> Iterator[Node]:
    """The nodes that have one of these operands. The caller may add to them on the way."""
    operands = map(attrgetter("operands"), nodes)
    return compress(nodes, map(not_, map(literals.isdisjoint, operands)))


def fan_out(nodes: Sequence[Node], net: int) -> set[int]:
    """The nets that depend on one, and their inverses."""
    reached = {net, -net}
    for node in readers(nodes, reached):
        reached.update((node.net, -node.net))
    return reached


def as_program(network: Network) -> ir.Program:
    """Straight-line instructions over one-bit globals, for the printer and the harness."""
    variables = {net: ir.Var(U1, name, True) for name, net in network.nets.items()}
    values: dict[int, ir.Expression] = {**variables, TRUE_NET: ir.Const(U1, 1), -TRUE_NET: ir.Const(U1, 0)}
    start, choice = ir.Function(ir.ENTRY, [], None), ir.Choose(U1)
    for net, is_parity, inverts, operands, component in network.nodes:
        operation = "xor" if is_parity else "and"
        if not is_parity and max(operands) < 0:
            operation, inverts, operands = "or", not inverts, tuple(-operand for operand in operands)
        parts = tuple(values.get(operand) or ir.Apply(U1, "not", (values[-operand],)) for operand in operands)
        value = ir.Apply(U1, operation, parts) if parts[1:] else parts[0]
        value = ir.Apply(U1, "not", (value,)) if inverts else value
        if net not in variables:
            values[net] = value
            continue
        healthy, faulty = ir.Assign(variables[net], value), ir.Assign(variables[net], choice)
        start.body.append(healthy if component < 0 else ir.Relax(network.components[component], [healthy], [faulty]))
    inputs, outputs = ([variables[net] for net in ports] for ports in (network.inputs, network.outputs))
    listed = list(variables.values())
    return ir.Program({ir.ENTRY: start}, listed, network.components, inputs, outputs, notes=network.notes)
