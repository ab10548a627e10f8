"""Whether some vector tells two concrete faults apart.

The cheap ways come first, since a large netlist cannot afford the last: the few gates behind the faults, with all that
they read left open; random vectors; and the whole circuit on the solver.
"""

import random
from collections.abc import Sequence
from itertools import islice

from cfc import tuning as prices
from cfc.backends.clauses.logic.formula import Formula
from cfc.deadline import Deadline
from cfc.execution.circuits.faults import Fault, with_faults
from cfc.execution.circuits.simulation import levels
from cfc.ir.network import TRUE_NET, Network, Node, readers
from cfc.runners import tuning

from .miter import Miter


class Distinguisher:
    """`nodes` are the network's, with any other faults in them. Each rival is held against the `chosen` fault."""

    def __init__(
        self, network: Network, nodes: list[Node], chosen: Fault, most_clauses: int, deadline: Deadline
    ) -> None:
        self.network, self.nodes, self.chosen = network, nodes, chosen
        self.most_clauses, self.deadline = most_clauses, deadline

    def example(self, rival: Fault) -> list[int] | None:
        """Values of the inputs; None if there are none."""
        self.deadline.spend(prices.WORK_PER_GATE * len(self.nodes) / 2)
        self.deadline.check()
        is_local = not (self.network.has_shared_components or rival.is_rewiring or self.chosen.is_rewiring)
        if is_local and self._are_alike_nearby(rival):
            return None
        ours, theirs = (with_faults(self.nodes, [fault]) or self.nodes for fault in (self.chosen, rival))
        return self._by_chance(ours, theirs) or self._solved(
            len(self.network.inputs), ours, theirs, self.network.outputs
        )

    def _solved(self, inputs: int, ours: Sequence[Node], theirs: Sequence[Node], exits: list[int]) -> list[int] | None:
        with Miter(Formula(self.most_clauses, self.deadline), inputs) as miter:
            versions = [miter.add(nodes, miter.inputs) for nodes in (ours, theirs)]
            return miter.example([miter.difference(*([literals[net] for net in exits] for literals in versions))])

    def _are_alike_nearby(self, rival: Fault) -> bool:
        faulty = [fault.nodes[0].net for fault in (self.chosen, rival)]
        near = {sign * net for net in faulty for sign in (1, -1)}
        for node in islice(readers(self.nodes, near), tuning.GATES_NEAR_A_FAULT):
            near.update((node.net, -node.net))
        window = [node for node in self.nodes if node.net in near]
        read_outside = {abs(net) for node in readers(self.nodes, near) if node.net not in near for net in node.operands}
        exits = near & {*read_outside, *self.network.outputs}
        given = sorted({abs(net) for node in window for net in node.operands} - near - {TRUE_NET})
        numbers = {net: number for number, net in enumerate([TRUE_NET, *given, *(node.net for node in window)], 1)}
        numbers |= {-net: -number for net, number in numbers.items()}
        ours, theirs = (
            [
                node._replace(net=numbers[node.net], operands=tuple(numbers[net] for net in node.operands))
                for node in with_faults(window, [fault]) or ()
            ]
            for fault in (self.chosen, rival)
        )
        return self._solved(len(given), ours, theirs, [numbers[net] for net in sorted(exits)]) is None

    def _by_chance(self, *versions: Sequence[Node]) -> list[int] | None:
        generator, count, differing = random.Random(0), tuning.RANDOM_VECTORS, 0
        inputs = [generator.getrandbits(count) for _ in self.network.inputs]
        ours, theirs = (levels(nodes, inputs, (1 << count) - 1) for nodes in versions)
        for net in self.network.outputs:
            differing |= ours[net] ^ theirs[net]
        return [bits >> differing.bit_length() - 1 & 1 for bits in inputs] if differing else None
