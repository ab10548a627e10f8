"""A guess at many faults at once: stick one gate after another at the value that leaves the fewest bits wrong.

Faults far apart hardly disturb each other, so most of the gates are right even where a few bits stay wrong.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from cfc import tuning
from cfc.deadline import Deadline
from cfc.ir.network import TRUE_NET, Network, Node
from cfc.observations.circuits.vectors import Vector

from .simulation import levels, most_lanes, signals, work_to_simulate, wrong_lanes

# Each fault is simulated in this many lanes, which are read back as one unsigned short.
_LANES = 16
_EVERYTHING = (1 << _LANES) - 1


def stuck_gates(
    network: Network, vectors: Sequence[Vector], suspects: Collection[int], deadline: Deadline
) -> Iterator[int]:
    """Judged on the first few vectors, with unknown inputs at 0. A netlist too large for one simulation has none."""
    observed, nodes = signals(network, vectors[:_LANES]), list(network.nodes)
    inputs = [observed.pop(net, (0, 0))[0] for net in network.inputs]
    faults = [(node, value) for node in nodes if node.component in suspects for value in (0, _EVERYTHING)]
    lanes = _LANES * (len(faults) + 1)
    if lanes > most_lanes(network, tuning.LANES_FOR_STICKING):
        return
    everything = (1 << lanes) - 1
    copies = everything // _EVERYTHING
    while True:
        deadline.spend(work_to_simulate(len(nodes), lanes))
        deadline.check()
        plain, flips = levels(nodes, inputs, _EVERYTHING), {node.net: 0 for node, _ in faults}
        for place, (node, value) in enumerate(faults, 1):
            flips[node.net] |= (plain[node.net] ^ value) << place * _LANES
        values = levels(nodes, [bits * copies for bits in inputs], everything, flips)
        wrong = (wrong_lanes(values[net], signal, copies) for net, signal in observed.items())
        counts = _ones_by_copy(wrong, len(faults) + 1)
        if not (best := counts.index(min(counts))):
            return
        node, value = faults[best - 1]
        nodes[node.net - network.inputs.stop] = Node(node.net, False, not value, (TRUE_NET,), node.component)
        yield node.component


def _ones_by_copy(rows: Iterable[int], copies: int) -> list[int]:
    """The rows are first added up lane by lane, into one row for each binary digit."""
    digits: list[int] = []
    for carry in rows:
        for place, digit in enumerate(digits):
            digits[place], carry = digit ^ carry, digit & carry
        digits += [carry] * bool(carry)
    counts = [0] * copies
    for digit in reversed(digits):
        shorts = memoryview(digit.to_bytes(copies * _LANES // 8, "little")).cast("H")
        counts = [2 * count + bits.bit_count() for count, bits in zip(counts, shorts, strict=True)]
    return counts
