"""A circuit's IR as flat arrays, which is how the passes over large netlists want it."""

from typing import NamedTuple

from . import nodes as ir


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


class Network:
    """Net 1 is true, the inputs come next, and then `nodes` in topological order.

    It `is_unrolled` if a component has a node in each of several clock cycles.
    """

    def __init__(self, program: ir.Program) -> None:
        self.nets = {var.name: number for number, var in enumerate(program.inputs, 2)}
        self.inputs = list(self.nets.values())
        self.size = len(self.inputs) + 2
        self.nodes: list[Node] = []
        relaxed = 0
        for gate in program.functions[ir.ENTRY].body:
            assignment, component = (gate.healthy[0], gate.component.id) if isinstance(gate, ir.Relax) else (gate, -1)
            assert isinstance(assignment, ir.Assign)
            self.nets[assignment.target.name] = self._node(assignment.value, component)
            relaxed += component >= 0
        self.is_unrolled = relaxed > len(program.components)
        self.outputs = [self.nets[var.name] for var in program.outputs]

    def _add(self, is_parity: bool, inverts: bool, operands: list[int], component: int = -1) -> int:
        self.nodes.append(Node(self.size, is_parity, inverts, tuple(operands), component))
        self.size += 1
        return self.size - 1

    def _operand(self, node: ir.Expression) -> int:
        if isinstance(node, ir.Var):
            return self.nets[node.name]
        return (1 if node.value else -1) if isinstance(node, ir.Const) else self._node(node, -1)

    def _node(self, node: ir.Expression, component: int, inverts: bool = False) -> int:
        if isinstance(node, ir.Select):
            condition = self._operand(node.condition)
            arms = (condition, node.if_true), (-condition, node.if_false)
            products = [self._add(False, True, [guard, self._operand(arm)]) for guard, arm in arms]
            return self._add(False, not inverts, products, component)
        if not isinstance(node, ir.Apply):
            return self._add(False, inverts, [self._operand(node)], component)
        if node.operation == "not":
            return self._node(node.operands[0], component, not inverts)
        operands = list(map(self._operand, node.operands))
        if node.operation == "or":
            return self._add(False, not inverts, [-operand for operand in operands], component)
        return self._add(node.operation == "xor", inverts, operands, component)
