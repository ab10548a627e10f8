"""Concrete faults of a gate: stuck at a value, of another type, or with another operand."""

from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from cfc.ir.network import Node, fan_out

# Whether each gate is a parity, inverts its result and inverts its operands.
_GATES = {"AND": (0, 0, 0), "NAND": (0, 1, 0), "OR": (0, 1, 1), "NOR": (0, 0, 1), "XOR": (1, 0, 0), "XNOR": (1, 1, 0)}
_SINGLE_OPERAND = {"BUFF": (0, 0, 0), "NOT": (0, 1, 0)}


class Fault(NamedTuple):
    """The `nodes` stand in for a component's own, one in each cycle. `prior` is its chance among that gate's faults."""

    nodes: tuple[Node, ...]
    kind: str
    prior: float
    is_rewiring: bool = False

    @property
    def component(self) -> int:
        return self.nodes[0].component


def _as(node: Node, form: tuple[int, int, int]) -> Node:
    is_parity, inverts, inverts_operands = form
    operands = tuple(-abs(operand) if inverts_operands else abs(operand) for operand in node.operands)
    return Node(node.net, bool(is_parity), bool(inverts), operands, node.component)


def kind_of_node(node: Node) -> str:
    forms = _GATES if len(node.operands) > 1 else _SINGLE_OPERAND
    return next((kind for kind, form in forms.items() if _as(node, form) == node), "")


def local_faults(nodes: Sequence[Node]) -> Iterator[Fault]:
    """Those that need no other net."""
    for kind, inverts in (("GND", True), ("VDD", False)):
        yield Fault(tuple(Node(node.net, False, inverts, (1,), node.component) for node in nodes), kind, 1 / 2)
    forms = _GATES if len(nodes[0].operands) > 1 else _SINGLE_OPERAND
    for kind, form in forms.items():
        if _as(nodes[0], form) != nodes[0]:
            yield Fault(tuple(_as(node, form) for node in nodes), kind, 1 / (len(forms) - 1))


def rewired(node: Node, slot: int, source: int, nets: int) -> Fault:
    operands = (*node.operands[:slot], source if node.operands[slot] > 0 else -source, *node.operands[slot + 1 :])
    changed = node._replace(operands=operands)
    # A design lists its gates mostly in the order in which signals flow.
    return Fault((changed,), kind_of_node(changed), (1 if source < node.net else 0.1) / (len(operands) * nets), True)


def with_faults(nodes: Sequence[Node], faults: Collection[Fault]) -> list[Node] | None:
    """In an order that can be simulated; None if the faults together close a loop."""
    result = list(nodes)
    for fault in faults:
        changed, node = {node.net: node for node in fault.nodes}, fault.nodes[0]
        result = list(map(changed.get, map(attrgetter("net"), result), result))
        if fault.is_rewiring:
            later = fan_out(result, node.net)
            if any(abs(operand) in later for operand in node.operands):
                return None
            result.sort(key=lambda each: each.net in later)
    return result
