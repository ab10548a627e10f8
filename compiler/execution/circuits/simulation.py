"""Simulating a circuit on all vectors at once: bit n of each Python integer belongs to vector n."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cfc import tuning
from cfc.ir.network import Network, Node
from cfc.observations.circuits.vectors import Vector

# The vectors in which a net is 1, and those in which it is 0. In the rest it is unknown.
Signal = tuple[int, int]


class Verdict(NamedTuple):
    """The vectors that surely fail, and those that may, depending on their unknown inputs."""

    failing: int
    undecided: int


def signals(network: Network, vectors: Sequence[Vector]) -> dict[int, Signal]:
    found: dict[str, list[int]] = {}
    for index, vector in enumerate(vectors):
        bit = 1 << index
        for name, value in vector.values.items():
            found.setdefault(name, [0, 0])[not value] |= bit
    return {network.nets[name]: (ones, zeros) for name, (ones, zeros) in found.items()}


def evaluate(node: Node, values: Sequence[Signal], everything: int) -> Signal:
    ones, zeros = (0, everything) if node.is_parity else (everything, 0)
    for operand in node.operands:
        high, low = values[operand] if operand > 0 else values[-operand][::-1]
        if node.is_parity:
            ones, zeros = ones & low | zeros & high, ones & high | zeros & low
        else:
            ones, zeros = ones & high, zeros | low
    return (zeros, ones) if node.inverts else (ones, zeros)


def simulate(
    network: Network, observed: Mapping[int, Signal], count: int, replaced: Mapping[int, Node] | None = None
) -> list[Signal]:
    """Every net's signal. `replaced` gives other nodes for some components."""
    everything = (1 << count) - 1
    values = [(0, 0), (everything, 0), *(observed.get(net, (0, 0)) for net in network.inputs)]
    for node in network.nodes:
        values.append(evaluate(replaced.get(node.component, node) if replaced else node, values, everything))
    return values


def judge(values: Sequence[Signal], observed: Mapping[int, Signal]) -> Verdict:
    failing = undecided = 0
    for net, (ones, zeros) in observed.items():
        high, low = values[net]
        failing |= ones & low | zeros & high
        undecided |= (ones | zeros) & ~(high | low)
    return Verdict(failing, undecided & ~failing)


def mismatches(values: Sequence[Signal], observed: Mapping[int, Signal]) -> dict[int, int]:
    """The observed nets that are wrong in some vectors, each with those vectors."""
    return {net: vectors for net, signal in observed.items() if (vectors := judge(values, {net: signal}).failing)}


def observabilities(network: Network, vectors: Sequence[Vector]) -> list[int]:
    """For each net, a bit for each observed net and vector, set if a flip would show there.

    An estimate, from one pass backwards: paths that meet again are taken neither to cancel nor to combine.
    """
    count, observed = len(vectors), signals(network, vectors)
    values, lane = simulate(network, observed, count), (1 << count) - 1
    copies = sum(1 << count * index for index in range(tuning.NETS_TOLD_APART))
    seen = [0] * network.size
    for index, net in enumerate(sorted(observed.keys() - set(network.inputs))):
        seen[net] = lane << count * (index % tuning.NETS_TOLD_APART)
    for net, is_parity, _, operands, _ in reversed(network.nodes):
        falses = [0 if is_parity else values[abs(operand)][operand > 0] for operand in operands]
        once = twice = 0
        for false in falses:
            once, twice = once | false, twice | once & false
        for operand, false in zip(operands, falses, strict=True):
            seen[abs(operand)] |= seen[net] & copies * (lane & ~(twice | once & ~false))
    return seen
