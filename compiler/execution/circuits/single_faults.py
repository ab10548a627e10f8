"""Every gate that alone explains all failing vectors, found by simulation in about linear time.

With all inputs known, such a gate must flip in every failing vector. Tracing back from wrong nets leaves
few candidates, and each is then flipped to see whether exactly the wrong nets follow.
"""

from collections.abc import Collection, Mapping

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import Network, Node

from .simulation import Signal, levels, mismatches, simulate


def single_faults(
    network: Network, observed: Mapping[int, Signal], count: int, suspects: Collection[int], deadline: Deadline
) -> list[int] | None:
    """None if some input is unknown or the circuit is sequential, which simulation cannot decide."""
    everything = (1 << count) - 1
    if network.is_unrolled or any(sum(observed.get(net, (0, 0))) != everything for net in network.inputs):
        return None
    values = simulate(network, observed, count)
    wrong = mismatches(values, observed)
    candidates = [node for node in network.nodes if node.component in suspects]
    for net in sorted(wrong, key=lambda net: -wrong[net].bit_count())[: tuning.TRACED_NETS]:
        deadline.check()
        reached = _trace(network, values, net, wrong[net])
        candidates = [node for node in candidates if reached[node.net] == wrong[net]]
    done = 0
    while candidates and done < count:
        width = min(max(1, tuning.LANES // len(candidates)), count - done)
        some = {net: (ones >> done, zeros >> done) for net, (ones, zeros) in observed.items()}
        groups = (candidates[start : start + tuning.LANES] for start in range(0, len(candidates), tuning.LANES))
        candidates = [gate for group in groups for gate in _surviving(network, some, width, group, deadline)]
        done += width
    return [node.component for node in candidates]


def _surviving(
    network: Network, observed: Mapping[int, Signal], width: int, gates: list[Node], deadline: Deadline
) -> list[Node]:
    """The gates whose flip mends the first `width` vectors. Each has its own copy of those in one simulation."""
    deadline.check()
    lane, everything = (1 << width) - 1, (1 << width * len(gates)) - 1
    copies = everything // lane
    repeated = {net: ((ones & lane) * copies, (zeros & lane) * copies) for net, (ones, zeros) in observed.items()}
    flips = {gate.net: lane << index * width for index, gate in enumerate(gates)}
    values = levels(network.nodes, [repeated[net][0] for net in network.inputs], everything, flips)
    failing = 0
    for net, (ones, zeros) in repeated.items():
        failing |= values[net] & zeros | ones & ~values[net]
    return [gate for gate in gates if not failing & flips[gate.net]]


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
