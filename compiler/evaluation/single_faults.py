"""Every gate that alone explains all failing vectors, found by simulation in about linear time.

With all inputs known, such a gate must flip in every failing vector. Tracing back from wrong nets leaves
few candidates, and each is then flipped to see whether exactly the wrong nets follow.
"""

import heapq
from collections import defaultdict
from collections.abc import Collection, Mapping

from ..deadline import Deadline
from ..ir.network import Network, Node
from .simulation import Signal, evaluate, judge, simulate

_TRACED_NETS = 12


def single_faults(
    network: Network, observed: Mapping[int, Signal], count: int, suspects: Collection[int], deadline: Deadline
) -> list[int] | None:
    """None if some input is unknown, which simulation cannot decide."""
    everything = (1 << count) - 1
    if any(sum(observed.get(net, (0, 0))) != everything for net in network.inputs):
        return None
    values = simulate(network, observed, count)
    wrong = {net: vectors for net, signal in observed.items() if (vectors := judge(values, {net: signal}).failing)}
    candidates = [node for node in network.nodes if node.component in suspects]
    for net in sorted(wrong, key=lambda net: -wrong[net].bit_count())[:_TRACED_NETS]:
        deadline.check()
        reached = _trace(network, values, net, wrong[net])
        candidates = [node for node in candidates if reached[node.net] == wrong[net]]
    readers = defaultdict(list)
    for node in network.nodes:
        for operand in node.operands:
            readers[abs(operand)].append(node)

    def explains(gate: Node) -> bool:
        deadline.check()
        flipped, pending, last = list(values), [gate], None
        while pending:
            if (node := heapq.heappop(pending)) is last:
                continue
            last, net = node, node.net
            flipped[net] = values[net][::-1] if node is gate else evaluate(node, flipped, everything)
            if net in observed and judge(flipped, {net: observed[net]}).failing:
                return False
            for reader in readers[net] if flipped[net] != values[net] else ():
                heapq.heappush(pending, reader)
        return not judge(flipped, observed).failing

    return [node.component for node in candidates if explains(node)]


def _trace(network: Network, values: list[Signal], start: int, vectors: int) -> list[int]:
    """For each net, the vectors in which a change of it could be what changes `start`.

    A conjunction that is false changes only if all its false operands do, so following one of them is enough.
    """
    reached = [0] * network.size
    reached[start] = vectors
    for net, is_parity, inverts, operands, _ in reversed(network.nodes):
        if active := reached[net]:
            every = active if is_parity else active & values[net][inverts]
            remaining = active & ~every
            for operand in operands:
                false = remaining & values[abs(operand)][operand > 0]
                reached[abs(operand)] |= every | false
                remaining &= ~false
    return reached
