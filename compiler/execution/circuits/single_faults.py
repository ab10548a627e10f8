"""Every gate that alone explains all failing vectors, found by simulation in about linear time.

With all inputs known, such a gate must flip in every failing vector. Tracing back from wrong nets leaves
few candidates, and each is then flipped to see whether exactly the wrong nets follow.
"""

from collections.abc import Collection, Mapping
from itertools import compress

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import TRUE_NET, Network, Node

from .simulation import Known, Signal, flip_each, levels, mismatches, most_lanes, wrong_lanes


def single_faults(
    network: Network, observed: Mapping[int, Signal], count: int, suspects: Collection[int], deadline: Deadline
) -> list[int] | None:
    """None if some input is unknown or a component has several nodes, which simulation cannot decide."""
    everything = (1 << count) - 1
    if network.has_shared_components or any(sum(observed.get(net, (0, 0))) != everything for net in network.inputs):
        return None
    values = levels(network.nodes, [observed[net][0] for net in network.inputs], everything)
    wrong = mismatches(Known(values), observed)
    candidates = [node for node in _traced(network, values, wrong) if node.component in suspects]
    lanes, done = most_lanes(network, tuning.LANES_FOR_FLIPS), 0
    while candidates and done < count:
        is_few = len(candidates) * tuning.VECTORS_WORTH_A_PASS <= tuning.LANES
        width = min(tuning.LANES // len(candidates), count - done) if is_few else 1
        lane = (1 << width) - 1
        some = {net: (ones >> done & lane, zeros >> done & lane) for net, (ones, zeros) in observed.items()}
        groups = (candidates[start : start + lanes] for start in range(0, len(candidates), lanes))
        candidates = [gate for group in groups for gate in _surviving(network, some, width, group, deadline)]
        done += width
    return [node.component for node in candidates]


def _surviving(
    network: Network, observed: Mapping[int, Signal], width: int, gates: list[Node], deadline: Deadline
) -> list[Node]:
    """The gates whose flip mends all these vectors."""
    deadline.check()
    values = flip_each(network.nodes, [observed[net][0] for net in network.inputs], width, [gate.net for gate in gates])
    lane, failing = (1 << width) - 1, 0
    copies = values[TRUE_NET] // lane
    for net, signal in observed.items():
        failing |= wrong_lanes(values[net], signal, copies)
    return [gate for place, gate in enumerate(gates) if not failing >> place * width & lane]


def _traced(network: Network, values: list[int], wrong: Mapping[int, int]) -> list[Node]:
    """The nodes whose change could be what changes the earliest wrong net of every vector.

    A conjunction that is false changes only if all its false operands do, so following one of them is enough.
    """
    reached, first, failing = [0] * network.size, network.inputs.stop, 0
    for net in sorted(wrong):
        reached[net] = wrong[net] & ~failing
        failing |= wrong[net]
    for net in filter(reached.__getitem__, range(network.size - 1, first - 1, -1)):
        _, is_parity, inverts, operands, _ = network.nodes[net - first]
        every = reached[net]
        remaining = 0 if is_parity else every & (values[net] if inverts else ~values[net])
        every ^= remaining
        for operand in operands:
            if remaining:
                false = remaining & (~values[operand] if operand > 0 else values[-operand])
                reached[abs(operand)] |= every | false
                remaining ^= false
            elif every:
                reached[abs(operand)] |= every
    return list(compress(network.nodes, map(failing.__eq__, reached[first:])))
